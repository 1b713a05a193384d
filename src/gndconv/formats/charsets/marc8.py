"""MARC-8, by pymarc's code tables. pymarc's own decoder drops what it does not know."""

import re
from collections.abc import Iterator
from functools import cache

from pymarc.marc8_mapping import CODESETS

from gndconv.formats.charsets import base

NAME = "marc-8"
_ASCII, _ANSEL, _EAST_ASIAN = b"BE1"
_SEVEN_BITS = 0x7F7F7F
ESCAPE = re.compile(rb"\x1b(?:([gbps])|(?:\$?([(,)-])|\$)!?([1-4BENQS]))")
# For what MARC-8 lacks. One for a delimiter or a surrogate stays text.
_REFERENCE = re.compile(
    rb"&#x(?!0?00[01].;|0?[Dd][89A-Fa-f]..;)([0-9A-Fa-f]{4,5}|10[0-9A-Fa-f]{4});"
)


@cache
def _set(final: int) -> dict[int, tuple[str, bool]]:
    """The set that an escape sequence ends in. It may be called into either half of the bytes."""
    characters = CODESETS[final].items()
    return {code & _SEVEN_BITS: (chr(point), bool(mark)) for code, (point, mark) in characters}


def is_plain(data: bytes) -> bool:
    """Whether the bytes mean the same in MARC-8 as in ASCII."""
    return data.isascii() and b"\x1b" not in data and not _REFERENCE.search(data)


def decode(data: bytes, errors: str = "strict") -> str:
    if is_plain(data):
        return data.decode()
    return base.composed(base.in_unicode_order(_read(data, errors)))


def _read(data: bytes, errors: str) -> Iterator[tuple[str, bool]]:
    sets = [_ASCII, _ANSEL]  # for the bytes below and above 0x80
    at = 0
    while at < len(data):
        byte, size = data[at], 1
        if escape := byte == 0x1B and ESCAPE.match(data, at):
            final = (escape[1] or escape[3]).replace(b"s", b"B")
            sets[escape[2] in (b")", b"-")] = final[0]
            size = len(escape[0])
        elif reference := byte == 0x26 and sets[0] == _ASCII and _REFERENCE.match(data, at):
            yield chr(int(reference[1], 16)), False
            size = len(reference[0])
        elif byte <= 0x20 and byte != 0x1B:
            yield chr(byte), False
            if byte < 0x20:  # each subfield and line starts with the usual sets
                sets = [_ASCII, _ANSEL]
        else:
            final_byte = _ANSEL if 0x80 <= byte < 0xA0 else sets[byte >> 7]
            size = 3 if final_byte == _EAST_ASIAN else 1
            known = _set(final_byte).get(int.from_bytes(data[at : at + size]) & _SEVEN_BITS)
            if not known or byte == 0x1B:
                known, size = (base.unknown(NAME, data, at, errors), False), 1
            yield known
        at += size
