"""ISO 5426, the character set of MAB and of older German systems."""

from collections.abc import Iterator
from functools import cache

from gndconv.formats.charsets import base

NAME = "iso5426"


@cache
def _characters() -> dict[int, str]:
    upper = {int(byte, 16): chr(int(code, 16)) for byte, code, _ in base.table("iso5426.tsv")}
    return {byte: chr(byte) for byte in range(0x80)} | upper


def decode(data: bytes, errors: str = "strict") -> str:
    if data.isascii():
        return data.decode()
    return base.composed(base.in_unicode_order(_read(data, errors)))


def _read(data: bytes, errors: str) -> Iterator[tuple[str, bool]]:
    characters = _characters()
    for at, byte in enumerate(data):
        character = characters.get(byte) or base.unknown(NAME, data, at, errors)
        yield character, base.is_diacritic(character)
