"""What every serialization offers: framing, parsing and writing of one record at a time."""

import re
from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

from pymarc import Record

from gndconv.concordance import Concordance
from gndconv.errors import RecordError, refusal
from gndconv.findings import Finding, Log
from gndconv.formats.decoding import Encoding, Stream
from gndconv.formats.framing import Frame
from gndconv.pica import CODES, Pair, PicaField, PicaRecord, split_key
from gndconv.text import quote

R = TypeVar("R", PicaRecord, Record)

BLANKS = " \t\xa0"
PADDING = BLANKS + "\r\n\ufeff\x0c\x1a\x00"
_TEXT = b"\t\r\n" + bytes(range(0x20, 0x100))
_LINE_END = re.compile("\r*\n|\r")


class Dialect(NamedTuple):
    """What a parser must know about the input that a frame comes from."""

    encoding: Encoding = Encoding()
    florin: bool | None = None
    """Whether `ƒ` marks the subfields. None if the start of the input does not tell."""


class Layout(NamedTuple):
    """What a file has around and between its records."""

    opening: bytes = b""
    between: bytes = b""
    closing: bytes = b""
    bare_if_single: bool = False


class Format(Generic[R]):
    layout = Layout()
    idn = re.compile(b"(?!)")
    """Finds the IDN in the bytes of a record that cannot be parsed."""
    field_line: re.Pattern[bytes] | None = None
    """Matches a line that is meant as a field, even a malformed one. Others may be a title."""
    separator = b"\n"
    """What the bytes of a record must end in before another may follow."""
    unwanted: frozenset[str] = frozenset()
    """PICA+ keys that nobody will look at. A parser may save itself the work."""

    def __init__(self, table: Concordance) -> None:
        self.table = table

    def frames(self, stream: Stream) -> Iterator[Frame | Finding]:
        raise NotImplementedError

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[R, bool]:
        """Return the record, and whether it may hold empty subfields or forbidden characters."""
        raise NotImplementedError

    def write(self, record: R, log: Log) -> bytes:
        """Serialize a scrubbed record."""
        raise NotImplementedError


def split_lines(text: str) -> list[str]:
    """Split at LF, CRLF and CR only: U+0085, U+2028 and the PICA delimiters end no line."""
    return _LINE_END.split(text) if "\r" in text else text.split("\n")


def one_line(text: str, field: str, log: Log) -> str:
    """For formats in which a line end would end the field."""
    if "\n" not in text and "\r" not in text:
        return text
    message = "a line end inside a value is written as a blank"
    log.add("warning", "line-end-replaced", message, field, text)
    return _LINE_END.sub(" ", text)


def untrailed(line: str, field: str, log: Log) -> str:
    """For formats whose readers take blanks at the end of a line for padding."""
    line = one_line(line, field, log)
    if line[-1] in PADDING:
        message = "the blank at the end of the last value will not be read back"
        log.add("warning", "trailing-blank", message, field, line)
    return line


def has_controls(raw: bytes) -> bool:
    """Whether the bytes may hold a character that `scrub` drops. Far quicker than a pattern."""
    return bool(raw.translate(None, _TEXT)) or (0xEF in raw and b"\xef\xbf" in raw)


def has_gaps(fields: list[PicaField]) -> bool:
    """Whether a field has no subfields, or a subfield no value or an impossible code."""
    return not all(
        field.subfields and all(value and code in CODES for code, value in field.subfields)
        for field in fields
    )


def bad_tag(tag: str, example: str, line: int | None) -> RecordError:
    message = f"{quote(tag)} is malformed: a field starts with a tag such as {example}"
    return refusal("bad-tag", message, tag.split(" ")[0] or None, tag, line)


def text_before_subfields(text: str, field: str, line: int | None) -> RecordError:
    message = f"the text {quote(text)} stands before the first subfield"
    return refusal("bad-code", message, field, text, line)


def pica_field(key: str, subfields: list[Pair], line: int | None) -> PicaField:
    """Build a field from parts that are not checked yet."""
    parts = split_key(key)
    if parts is None:
        raise bad_tag(key, "028A or 047A/03", line)
    return PicaField(parts[0], subfields, parts[1], line)
