"""What MARC-8 and ISO 5426 share: a diacritic stands before its letter, not after it."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from gndconv.records.unicode import normalized

UNKNOWN = "\ufffd"
# Unicode prefers one mark over both letters to a half on each.
_HALVES = str.maketrans({"\ufe20": "\u0361", "\ufe21": "", "\ufe22": "\u0360", "\ufe23": ""})
_DOUBLE_TILDE = re.compile("\ufe20(?=.\ufe23)")  # in ISO 5426 it starts like a ligature
_SECOND_HALVES = {"\ufe20": "\ufe21", "\ufe22": "\ufe23"}


def table(name: str) -> list[list[str]]:
    """The rows of a table beside this file."""
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines[1:]]


def in_unicode_order(characters: Iterable[tuple[str, bool]]) -> str:
    """Join characters, each with whether it is a diacritic that waits for its letter."""
    text: list[str] = []
    waiting: list[str] = []
    for character, is_diacritic in characters:
        if is_diacritic:
            waiting.append(character)
            continue
        if waiting and character < " ":  # it has no letter, and must not take the one before it
            text += " ", *waiting, character
        else:
            text += character, *waiting
        waiting = []
    joined = _DOUBLE_TILDE.sub("\ufe22", "".join(text + [" "] * bool(waiting) + waiting))
    if all(joined.count(first) == joined.count(last) for first, last in _SECOND_HALVES.items()):
        return joined.translate(_HALVES)
    return joined


def composed(text: str) -> str:
    """Compose the subfields one by one, so that no diacritic joins a subfield code."""
    first, *subfields = text.split("\x1f")
    values = [subfield[:1] + normalized(subfield[1:], "NFC") for subfield in subfields]
    return "\x1f".join([normalized(first, "NFC"), *values])


def is_diacritic(character: str) -> bool:
    return unicodedata.category(character) == "Mn"


def unknown(name: str, data: bytes, at: int, errors: str) -> str:
    """What stands for a byte that means nothing, with `errors` as for `bytes.decode`."""
    if errors == "strict":
        raise UnicodeDecodeError(name, data, at, at + 1, "no such character")
    return UNKNOWN
