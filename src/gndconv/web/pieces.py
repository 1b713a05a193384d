"""Cut a value into the pieces that the page draws apart: codes, non-sorting text, a URI's path."""

import re
from typing import Literal, NamedTuple

from gndconv.mapping.subfields.filing import FILES_FROM, SKIPS_WORD
from gndconv.records.marc import NONSORT_END, NONSORT_START
from gndconv.views.rows import Row

_MARC_NONSORTING = re.compile(f"{NONSORT_START}([^{NONSORT_START}{NONSORT_END}]*){NONSORT_END}")
_SKIPPED_WORD = re.compile(re.escape(SKIPS_WORD) + r"(\S+)")
_URI = re.compile(r"[()\w]+://[!-~]+")
_SEGMENT = re.compile(r"[^/#?&]*[/#?&]*")
_CODE_SEPARATOR = re.compile(r"(;\s*|\A\w:)")  # as in PICA3's `f;s` and MARC's `$94:ortg`


class Piece(NamedTuple):
    kind: Literal["text", "code", "nonsorting", "sign", "segment"]
    text: str
    label: str = ""
    """Of a code."""


def pieces(value: str, row: Row, is_marc: bool) -> list[Piece]:
    labels = dict(row.codes)
    if labels and labels.keys() & set(texts := _CODE_SEPARATOR.split(value)):
        found = [Piece("code", it, labels[it]) if it in labels else _plain(it) for it in texts]
    elif _URI.fullmatch(value):
        found = [Piece("segment", text) for text in _SEGMENT.findall(value)]
    elif is_marc:
        found = _marked(_MARC_NONSORTING, value, "«", "»")
    elif row.spec and row.spec.name_codes:
        found = _filed(value)
    else:
        found = [_plain(value)]
    return [piece for piece in found if piece.text]


def _filed(value: str) -> list[Piece]:
    skipped, mark, rest = value.partition(FILES_FROM)
    if not mark:
        return _marked(_SKIPPED_WORD, value, SKIPS_WORD, "")
    leading = [Piece("nonsorting", skipped), Piece("sign", mark)]
    return leading + _marked(_SKIPPED_WORD, rest, SKIPS_WORD, "")


def _marked(pattern: re.Pattern[str], value: str, opening: str, closing: str) -> list[Piece]:
    """The pattern's one group is text that does not sort. Signs stand for the marks around it."""
    first, *others = pattern.split(value)
    found = [_plain(first)]
    for skipped, after in zip(others[::2], others[1::2], strict=True):
        found += [Piece("sign", opening), Piece("nonsorting", skipped), Piece("sign", closing)]
        found.append(_plain(after))
    return found


def _plain(text: str) -> Piece:
    return Piece("text", text)
