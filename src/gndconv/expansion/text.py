"""An expansion as PICA3 text: what WinIBW shows after `!IDN!`, and keeps in `$8`."""

import re
import unicodedata
from functools import cache

from gndconv.concordance import codes
from gndconv.expansion.link import (
    Link,
    type_of,
)
from gndconv.pica import Pair, spell

_TEXT_SUFFIX = re.compile(r"(?: \[(T[a-z]\w{0,3})\]| ; ID: gnd/([-0-9Xx]+))+\s*$")
_DIGIT = re.compile("[0-9]")
_TEXT_MARK = re.compile(r"\$([$0-9A-Za-z])")


def read_text(link: Link, text: str, kind: str) -> None:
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
        guess_creator(link, creator, is_text=True)
        if creator.kind == "person":
            creator.name = _person_from_text(creator.name)
    link.name = _person_from_text(name) if kind == "person" else name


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


def guess_creator(work: Link, creator: Link, is_text: bool) -> None:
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
