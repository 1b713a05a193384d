"""MARCMaker's mnemonics: names in braces for the bytes of MARC-8, and for Unicode characters."""

import re
from functools import cache
from html.entities import name2codepoint

from gndconv.formats.charsets import base, marc8

_SYNTAX = {"{dollar}": "$", "{lcub}": "{", "{rcub}": "}", "{bsol}": "\\"}
_MNEMONIC = re.compile(r"\{([0-9A-Za-z_#+]{1,12})\}")
_BYTE = re.compile("[0-9A-F]{2}")
_CODE_POINT = re.compile(r"(?:U\+|#x|(?=[0-9A-F]{4}\Z))([0-9A-Fa-f]{4,5})")


def escape(text: str) -> str:
    """Braces are escaped only where they would be read as a mnemonic."""
    if "{" in text:
        text = _MNEMONIC.sub(r"{lcub}\1{rcub}", text)
    return text.replace("$", "{dollar}").replace("\\", "{bsol}")


def unescape(text: str, has_references: bool, unknown: list[str]) -> str:
    """Mnemonics that are not known stay as text, and are added to `unknown`.

    `has_references` says that the record is in MARC-8, where `&#x00FC;` is a character.
    """
    names = _MNEMONIC.findall(text) if "{" in text else []
    unknown += [f"{{{name}}}" for name in names if _as_marc8(name) is None]
    for_letters = [name for name in names if f"{{{name}}}" not in _SYNTAX and _as_marc8(name)]
    if for_letters or (has_references and "&#x" in text):
        try:
            return marc8.decode(_in_marc8(text, has_references))
        except UnicodeDecodeError:
            unknown += [f"{{{name}}}" for name in for_letters]
    return _MNEMONIC.sub(lambda found: _SYNTAX.get(found[0], found[0]), text) if names else text


def _in_marc8(text: str, has_references: bool) -> bytes:
    """Only the decoder knows which mnemonics are diacritics, and which sets `{esc}` calls."""
    data = []
    for at, piece in enumerate(_MNEMONIC.split(text)):
        if at % 2:
            data.append(_as_marc8(piece) or b"{%b}" % piece.encode())
        else:
            literal = "[^\0-\x7f]" if has_references else "[^\0-\x7f]|&(?=#x)"
            data.append(re.sub(literal, lambda found: _reference(ord(found[0])), piece).encode())
    return b"".join(data)


def _as_marc8(name: str) -> bytes | None:
    if byte := _bytes().get(name) or (_BYTE.fullmatch(name) and name):
        return bytes.fromhex(byte)
    if found := _CODE_POINT.fullmatch(name):
        return _reference(int(found[1], 16)).encode()
    # Whole letters, such as {auml}, have the names that they have in HTML.
    return _reference(name2codepoint[name]).encode() if name in name2codepoint else None


def _reference(code_point: int) -> str:
    return f"&#x{code_point:04X};"


@cache
def _bytes() -> dict[str, str]:
    return dict(base.table("mnemonics.tsv"))
