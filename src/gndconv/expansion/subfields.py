"""An expansion as subfields, in the forms of DNB's dumps, GBV and K10plus."""

from functools import cache

from gndconv.concordance import FieldSpec, codes
from gndconv.expansion.creators import guess_creator
from gndconv.expansion.link import (
    LINK,
    MAIN,
    NO_PERIOD,
    NUMBER_PREFIX,
    TEXT,
    Link,
    Period,
    main_entity,
)
from gndconv.expansion.text import read_text
from gndconv.pica import Pair

_PREFIXED = NUMBER_PREFIX + "/"
_TIMES = {role: at for at, role in enumerate(Period._fields)}


@cache
def _roles(form: str) -> dict[str, str]:
    entries = codes.code_list("expansions")
    return {code: entry[form] for code, entry in entries.items() if entry[form]}


_K10PLUS_NUMBER = next(code for code, role in _roles("k10plus").items() if role == "number")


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


def describes_target(code: str) -> bool:
    """Whether an expansion in any form has this subfield beside the name."""
    return code in _roles("dump") or code in _roles("k10plus")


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
                if (further := _describe(link, meaning, value)) is None:
                    own.append(pair)  # one too many, so it will be reported
                else:
                    link = further
            elif value.lower() != NUMBER_PREFIX:
                own.append(pair)  # another file than the GND, so it will be reported
    if text is not None:
        own[:0], link.name = link.name, []  # beside link text, name subfields are the field's own
        read_text(link, text, spec.rule)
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


def _describe(link: Link, role: str, value: str) -> Link | None:
    """Return the link that is being described now. None if it has no room for the value."""
    if role == "type":
        if link.type or link.name:
            if link.creator:
                return None
            link = _open_work(link)
        link.type, link.described = value, True
    elif role == "title":
        if link.name and not link.creator:
            link = _open_work(link)
        link.name.append((MAIN, value))
    elif role[0] == "$":
        link.name.append((role[1], value))
    elif role in _TIMES:
        times = list(link.dates)
        if times[_TIMES[role]] not in ("", value):
            return None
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
        guess_creator(work, creator, is_text=False)
    creator.idn = ""
    return work


def as_subfields(link: Link, kind: str) -> list[Pair]:
    """Write a link in the form of DNB's dumps, with whatever is known of the target."""
    head = [(LINK, link.idn)] if link.idn else []
    if link.creator:
        head += _group(link.creator, link.creator.name)
    name = link.name
    if kind == "work":
        name = [(_dump_codes()["title"] if code == MAIN else code, value) for code, value in name]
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
