"""Links and their expansions: the copy of the target's name that follows `$9`.

An expansion comes as subfields (DNB's dumps, GBV, K10plus), as PICA3 text in `$8` (WinIBW), or
not at all. `split_link` reads every form into a `Link`; `as_subfields` and `as_text` write the
dump's form and WinIBW's.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from gndconv.concordance import FieldSpec, codes
from gndconv.facts import AUTHORITY_MARK
from gndconv.pica import Pair, spell

LINK = "9"
TEXT = "8"
NUMBER_PREFIX = "gnd"
_PREFIXED = NUMBER_PREFIX + "/"
OMITTED = "..."
_K10PLUS_NUMBER = "6"
_TEXT_SUFFIX = re.compile(r"(?: \[(T[a-z]\w{0,3})\]| ; ID: gnd/([-0-9Xx]+))+\s*$")
_DIGIT = re.compile("[0-9]")
_TEXT_MARK = re.compile(r"\$([$0-9A-Za-z])")


class Period(NamedTuple):
    """The four ways in which PICA gives a time."""

    start: str = ""
    end: str = ""
    point: str = ""
    about: str = ""


NO_PERIOD = Period()
_TIMES = {role: at for at, role in enumerate(Period._fields)}


class Link:
    """What is known of a link's target. `name` holds subfields as in the target's heading."""

    __slots__ = ("creator", "dates", "entity", "guessed", "idn", "name", "number", "type")

    def __init__(self, idn: str = "") -> None:
        self.idn = idn
        self.number = self.type = self.entity = ""
        self.dates = NO_PERIOD
        self.name: list[Pair] = []
        self.creator: Link | None = None
        self.guessed = False

    @property
    def kind(self) -> str:
        """The kind of name (`person`, `body` and so on), if the target's type is known."""
        return kind_of(self.type)


@lru_cache(maxsize=256)
def kind_of(record_type: str) -> str:
    entry = codes.code_list("types").get(record_type[1:2])
    return entry["kind"] if entry else ""


def main_entity(entities: list[str]) -> str:
    """A link has room for one entity code; the one that shows in an indicator matters most."""
    listed = codes.code_list("entities")
    return next((code for code in entities if listed.get(code, {}).get("ind1")), entities[0])


def type_of(kind: str) -> str:
    return AUTHORITY_MARK + codes.kinds()[kind]["code"]


@cache
def _roles(form: str) -> dict[str, str]:
    entries = codes.code_list("expansions")
    return {code: entry[form] for code, entry in entries.items() if entry[form]}


@cache
def _dump_codes() -> dict[str, str]:
    return {role: code for code, role in reversed(_roles("dump").items())}


@cache
def _link_codes() -> frozenset[str]:
    """Subfields that only a linked field has."""
    return frozenset((LINK, TEXT, _dump_codes()["type"], _dump_codes()["number"]))


@cache
def _meanings(spec: FieldSpec, form: str) -> dict[str, str]:
    """What a code means in a linked field, where that does not depend on its place."""
    roles = _roles(form)
    meanings = {code: role for code, role in roles.items() if code not in spec.by_code}
    for code, rows in spec.by_code.items():
        if code not in roles and not rows[0].leads and code not in (LINK, TEXT):
            meanings[code] = "name" if code in spec.name_codes else "own"
    return meanings


def split_link(spec: FieldSpec, subfields: list[Pair]) -> tuple[Link | None, list[Pair]]:
    """Part a field into its link and its own subfields. Without a link, all are its own."""
    if not subfields or (subfields[0][0] != LINK and _link_codes().isdisjoint(dict(subfields))):
        return None, subfields
    form = "dump"
    for code, _ in subfields:
        if code == _K10PLUS_NUMBER:
            form = "k10plus"
    meanings = _meanings(spec, form)
    link = Link()
    own: list[Pair] = []
    text = None
    ended = described = False
    for pair in subfields:
        code, value = pair
        meaning = meanings.get(code)
        if meaning is None:
            if code == LINK and not link.idn:
                link.idn = value
                continue
            if code == TEXT and text is None:
                text = value
                continue
            meaning = _meaning_here(spec, form, code, link, ended, described)
        if meaning == "name" and text is None:
            link.name.append(pair)
        elif meaning in ("own", "name"):
            own.append(pair)
            ended = ended or bool(link.name)
        else:
            described = True
            if meaning == "number":
                number = value.removeprefix(_PREFIXED)
                if link.number or "/" in number:
                    own.append(pair)  # not the target's GND number, so it will be reported
                else:
                    link.number = number
            elif meaning == "entity":
                link.entity = main_entity([link.entity, value]) if link.entity else value
            elif meaning != "authority":
                link = _describe(link, meaning, value)
    if text is not None:
        _read_text(link, text, spec.rule)
    return link, own


def _meaning_here(
    spec: FieldSpec, form: str, code: str, link: Link, ended: bool, described: bool
) -> str:
    """Decide on a code that the field and the expansion both have, or neither."""
    role, rows = _roles(form).get(code), spec.by_code.get(code)
    if role and described and not ended and not link.name:
        return role
    if code in spec.name_codes or (rows and rows[0].leads and (link.idn or described)):
        return "name"
    if rows or not code.isalpha():
        return "own"
    # A term may lead to any kind of name, and a work's creator is a person or a body.
    is_term = spec.rule not in codes.kinds() and not ended
    in_creator = spec.rule == "work" and not ended and link.creator is None and link.kind != "work"
    return "name" if is_term or in_creator else "own"


def _describe(link: Link, role: str, value: str) -> Link:
    if role == "type":
        if link.type or link.name:
            link = _open_work(link)
        link.type = value
    elif role == "title":
        if link.name:
            link = _open_work(link)
        link.name.append(("a", value))
    elif role[0] == "$":
        link.name.append((role[1], value))
    elif role in _TIMES:
        times = list(link.dates)
        times[_TIMES[role]] = value
        link.dates = Period._make(times)
    return link


def _open_work(creator: Link) -> Link:
    """What was read so far describes the creator; the link itself leads to the work."""
    work = Link(creator.idn)
    work.creator = creator
    if creator.kind in ("", "work"):
        work.type, work.number, work.entity = creator.type, creator.number, creator.entity
        creator.number = creator.entity = ""
        _guess_creator(work, creator, is_text=False)
    creator.idn = ""
    return work


def _read_text(link: Link, text: str, kind: str) -> None:
    if ("[T" in text or "ID: " in text) and (suffix := _TEXT_SUFFIX.search(text)):
        text = text[: suffix.start()]
        link.type = suffix[1] or link.type
        link.number = suffix[2] or link.number
    name = _split_text(text)
    used = [code for code, _ in name] if kind == "work" else []
    if "a" in used[1:]:
        title = used.index("a", 1)
        link.creator = creator = Link()
        creator.name, name = name[:title], name[title:]
        _guess_creator(link, creator, is_text=True)
        if creator.kind == "person":
            creator.name = _person_from_text(creator.name)
    link.name = _person_from_text(name) if kind == "person" else name or link.name


def _split_text(text: str) -> list[Pair]:
    if "$" not in text:
        return [("a", text)] if text else []
    first, *rest = _TEXT_MARK.split(text)
    name = [("a", first)]
    for code, value in zip(rest[::2], rest[1::2], strict=True):
        if code == "$":
            name[-1] = (name[-1][0], f"{name[-1][1]}${value}")
        else:
            name.append((code, value))
    return [pair for pair in name if pair[1]]


def name_from_text(text: str, kind: str) -> list[Pair]:
    """Read link text as a name of the given kind."""
    return _person_from_text(_split_text(text)) if kind == "person" else _split_text(text)


def _person_from_text(name: list[Pair]) -> list[Pair]:
    """Link text has no `$P`: a name without a comma is a personal name."""
    if not name or name[0][0] != "a" or any(code == "d" for code, _ in name):
        return name
    surname, comma, forename = name[0][1].partition(", ")
    if comma and surname and forename:
        return [("d", forename), ("a", surname), *name[1:]]
    return [("P", name[0][1]), *name[1:]]


def _guess_creator(work: Link, creator: Link, is_text: bool) -> None:
    """Without `$7`, only the form of the name says what a work's creator is."""
    parts = dict(reversed(creator.name))
    main = parts.get("a", "")
    words = main.partition(", ")[0].count(" ") + 1
    if "d" in parts:  # a date, except that in subfields it may be a forename
        kind = "meeting" if is_text or _DIGIT.search(parts["d"]) else "person"
    elif "b" in parts:
        kind = "body"
    elif "P" in parts or "l" in parts or (", " in main and words < 3 and "g" not in parts):
        kind = "person"
    else:
        work.guessed = True
        if _fold(main) in _place_names():
            kind = "place"
        elif "c" in parts:
            kind = "person" if parts["c"][0].islower() else "meeting"
        elif "n" in parts:
            kind = "person" if words == 1 else "meeting"
        else:
            kind = "person" if words == 1 and "g" not in parts else "body"
    creator.type = type_of(kind)


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


@cache
def _place_names() -> frozenset[str]:
    labels = (entry["label"] for entry in codes.code_list("countries").values())
    return frozenset(_fold(re.split(r" [(<]|, ", label)[0]) for label in labels)


def as_subfields(link: Link, kind: str) -> list[Pair]:
    """Write a link in the form of DNB's dumps, with whatever is known of the target."""
    head = [(LINK, link.idn)] if link.idn else []
    if link.creator:
        head += _group(link.creator, link.creator.name)
    name = link.name
    if kind == "work":
        name = [(_dump_codes()["title"] if code == "a" else code, value) for code, value in name]
    return head + _group(link, name)


def _group(link: Link, name: list[Pair]) -> list[Pair]:
    code = _dump_codes()
    group = [(code["type"], link.type)] if link.type else []
    if link.entity:
        group.append((code["entity"], link.entity))
    if link.number:
        group += [(code["authority"], NUMBER_PREFIX), (code["number"], link.number)]
    elif link.idn and name and not group:  # or the name would pass for the field's own text
        group.append((code["authority"], NUMBER_PREFIX))
    if link.dates is not NO_PERIOD:
        times = zip(Period._fields, link.dates, strict=True)
        group += [(code[role], value) for role, value in times if value]
    return group + name


def as_text(link: Link, kind: str = "") -> str:
    """Write the target's name as WinIBW shows it after `!IDN!`."""
    if link.creator and link.creator.name:
        return as_text(link.creator) + spell(link.name)
    parts = dict(reversed(link.name))
    main = next((code for code in "Pa" if code in parts), None)
    if main is None:
        return spell(link.name)
    rest = list(link.name)
    rest.remove((main, parts[main]))
    text = parts[main].replace("$", "$$")
    # In a person's name $d is the forename; a conference has its date there.
    kind = link.kind or (kind if kind in codes.kinds() else "")
    if "d" in parts and (kind == "person" if kind else not _DIGIT.search(parts["d"])):
        rest.remove(("d", parts["d"]))
        text += ", " + parts["d"].replace("$", "$$")
    return text + spell(rest)
