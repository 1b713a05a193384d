"""What PICA3 and plain PICA+ share as WinIBW downloads: header lines, and `ƒ` for `$`."""

import re
from collections.abc import Iterator
from functools import cache

from gndconv.concordance import codes
from gndconv.findings.finding import Finding, Log
from gndconv.findings.text import quote
from gndconv.formats.input import framing, paragraphs
from gndconv.formats.input.decoding import Stream
from gndconv.formats.input.framing import Frame
from gndconv.records.pica import IDN_TAG, PicaField

FLORIN = "ƒ"
OPENERS = ("SET:", "Eingabe:")
NO_MILLISECONDS = ".000"
_SET = b"SET:"
_BLANKS = rb"(?:[\s>]|\xc2?\xa0|\xef\xbb\xbf)*+"
_ONLY_HEADERS = re.compile(rb"(?:%b(?:SET|Eingabe):[^\r\n]*+)++%b" % (_BLANKS, _BLANKS))
_PPN = re.compile(r"PPN:\s*([0-9]+[Xx]?)")
_STAMP = r"\s*((?:\S*:)?[0-9]{2}-[0-9]{2}-[0-9]{2})"
_TIME = r"(?:\s+([0-9:]{8}))?"


def frames(stream: Stream, head: bytes, single: tuple[bytes, ...]) -> Iterator[Frame | Finding]:
    """Yield records, each with the header lines that stand above it. See `Outline`."""
    header: Frame | None = None
    for item in paragraphs.records(stream, paragraphs.Outline(_SET, head, single)):
        if isinstance(item, Finding):
            yield item
            continue
        if header and _SET in item.raw[:20]:
            yield header
        elif header:
            item = framing.joined(header, item)
        header = item if _ONLY_HEADERS.fullmatch(item.raw) else None
        if header is None:
            yield item
    if header:
        yield header


@cache
def _stamps() -> list[tuple[codes.Entry, re.Pattern[str]]]:
    return [
        (row, re.compile(re.escape(row["label"]) + _STAMP + (_TIME if row["time"] else "")))
        for row in codes.entries("stamps")
    ]


def header_fields(line: str, number: int) -> list[PicaField]:
    """The fields that a `SET:` or `Eingabe:` line stands for."""
    if ppn := _PPN.search(line):
        return [PicaField(IDN_TAG, [("0", ppn[1])], line=number)]
    fields = []
    for row, pattern in _stamps():
        if found := pattern.search(line):
            time = [(row["time"], found[2] + NO_MILLISECONDS)] if found.lastindex == 2 else []
            fields.append(PicaField(row["picaplus"], [(row["date"], found[1]), *time], line=number))
    return fields


def add_header(fields: list[PicaField], header: list[PicaField], log: Log) -> None:
    """Add the header's fields, in their place, unless the record has them itself."""
    present = {field.tag: field for field in fields}
    for field in header if fields else ():
        value = field.subfields[0][1]
        if field.tag not in present:
            at = next((at for at, other in enumerate(fields) if other.tag > field.tag), len(fields))
            fields.insert(at, field)
        elif value.upper() not in str(present[field.tag]).upper():
            message = f"{quote(value)} of the header line is left out: the record says otherwise"
            log.add("warning", "field-left-out", message, field.tag, value, field.line)


def uses_florin(data: bytes) -> bool | None:
    """Whether `ƒ` marks the subfields in this text. None if there are too few marks to tell."""
    text = data.decode(errors="surrogateescape")
    florins = len(re.findall("[ƒ\udc83][0-9A-Za-z]", text))  # 0x83 is Windows-1252's
    dollars = len(re.findall(r"\$[0-9A-Za-z]", text))
    if dollars and dollars >= florins:
        return False
    return True if florins >= 3 else None


def is_stored(text: str) -> bool:
    """Whether a PICA3 record has a date of entry, which only the database gives."""
    return "Eingabe:" in text or text.lstrip("> ").startswith("001 ")
