"""PICA+ with its control characters: normalized (`plus`), `binary` and the `import` format."""

import re
from collections.abc import Iterator
from functools import lru_cache

from gndconv.errors import RecordError, refusal
from gndconv.findings import Log
from gndconv.formats import framing
from gndconv.formats.base import (
    BLANKS,
    PADDING,
    Dialect,
    Format,
    bad_code,
    bad_tag,
    one_line,
    split_lines,
)
from gndconv.formats.decoding import BLOCK_SIZE, Stream
from gndconv.formats.framing import TRUNCATED, Frame
from gndconv.pica import Pair, PicaField, PicaRecord, split_key
from gndconv.text import quote

SUBFIELD = "\x1f"
FIELD = "\x1e"
RECORD = "\x1d"
_SUBFIELDS = re.compile("\x1f(.)([^\x1f]*)", re.DOTALL)
# One search for all that is out of the ordinary: a control character, a bad code, no value.
_ODD = re.compile("[\x00-\x08\x0a-\x1d\x1f\ufffe\uffff](?:(?<!\x1f)|(?![0-9A-Za-z][^\x1e\x1f]))")
_BAD_CODE = re.compile("\x1f([^0-9A-Za-z]|$)")
_HEAD = re.compile(rb"[ \t\x1e]*[0-9]{3}[A-Z@](?:/[0-9]+)?[ \t]*\x1f")


@lru_cache(maxsize=4096)
def read_head(head: str) -> Pair | None:
    """Split `047A/03 ` into tag and occurrence."""
    return split_key(head.strip(PADDING))


class Plus(Format[PicaRecord]):
    idn = re.compile(rb"003@ ?\x1f0([-0-9A-Za-z]+)")
    field_line = re.compile(rb"[^\r\n]*[\x1d-\x1f]")
    end = "\n"

    def frames(self, stream: Stream) -> Iterator[Frame]:
        by_field = _has_a_line_per_field(stream.peek(BLOCK_SIZE))
        held: Frame | None = None
        closes_fields = True
        for frame in framing.paragraphs(stream) if by_field else framing.lines(stream):
            if held and not _HEAD.match(frame.raw) and b"\x1e" in frame.raw and closes_fields:
                frame = framing.joined(held, frame)  # a line end inside a value
            elif held:
                closes_fields = False
                yield held
            held = None
            if frame.raw.endswith(b"\x1e\n") or frame.raw.rstrip(b" \t\r\n\x1a").endswith(b"\x1e"):
                closes_fields = True
                yield frame
            else:
                held = frame
        if held:
            # Either the last 0x1E or the last line end may be missing; both, if it was cut off.
            whole = held.raw.endswith((b"\n", b"\r")) or held.raw[0] == 0x1E or not closes_fields
            yield held if whole else held._replace(fault=held.fault or TRUNCATED)

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[PicaRecord, bool]:
        text = dialect.encoding.decode(frame.raw, frame.line).rstrip("\r\n" + RECORD)
        odd = _ODD.search(text) is not None
        pieces = self.pieces(text, frame.line) if odd else text.split(FIELD)
        fields = []
        for piece in pieces:
            head, mark, _ = piece.partition(SUBFIELD)
            parts = read_head(head) if len(head) < 20 else None
            if parts and mark:
                fields.append(PicaField(parts[0], _SUBFIELDS.findall(piece), parts[1]))
            elif parts:
                odd = True
                fields.append(PicaField(parts[0], [], parts[1]))
            elif piece.strip(PADDING):
                raise _bad_head(head, frame.line)
        return PicaRecord(fields), odd

    def pieces(self, text: str, line: int | None) -> list[str]:
        """The text of each field, without the line ends that may stand around it."""
        pieces = [piece.strip("\r\n") for piece in text.split(FIELD)]
        for piece in pieces:
            if found := _BAD_CODE.search(piece):
                raise bad_code(found[1], piece.partition(SUBFIELD)[0].strip(PADDING), line)
        return pieces

    def write(self, record: PicaRecord, log: Log) -> bytes:
        return (FIELD.join(self.spelled(record, log)) + FIELD + self.end).encode()

    def spelled(self, record: PicaRecord, log: Log) -> list[str]:
        texts = [
            f"{field.key} {SUBFIELD}{SUBFIELD.join(map(''.join, field.subfields))}"
            for field in record.fields
        ]
        whole = "".join(texts)
        if "\n" in whole or "\r" in whole:
            names = (self.table.name_of(field.key) for field in record.fields)
            return [one_line(text, name, log) for text, name in zip(texts, names, strict=True)]
        return texts


def _bad_head(head: str, line: int | None) -> RecordError:
    tag, _, rest = head.strip(PADDING).partition(" ")
    if rest and split_key(tag):
        message = f"the text {quote(rest)} stands before the first subfield"
        return refusal("bad-code", message, tag, rest, line)
    return bad_tag(head.strip(PADDING), "028A or 047A/03", line)


def _has_a_line_per_field(head: bytes) -> bool:
    lines = head.splitlines()
    filled = [line.strip(b"\x1e") for line in lines if line.strip()]
    if any(b"\x1e" in line for line in filled):
        return False
    tags = {line[:4] for line in filled}
    return len(tags) > 1 and (len(filled) < len(lines) or not tags.isdisjoint((b"002@", b"003@")))


class Binary(Plus):
    end = RECORD
    separator = RECORD.encode()

    def frames(self, stream: Stream) -> Iterator[Frame]:
        return terminated(stream)


def terminated(stream: Stream) -> Iterator[Frame]:
    """Yield records that end in 0x1D. They have no lines, only byte offsets."""
    for frame in framing.cut(stream, re.compile(b"\x1d")):
        if frame.raw != b"\x1d":
            fault = frame.fault or ("" if frame.raw.endswith(b"\x1d") else TRUNCATED)
            yield Frame(frame.raw, None, frame.offset, fault)


class Import(Plus):
    field_line = re.compile(rb"#|[^\r\n]*[\x1d-\x1f]")

    def frames(self, stream: Stream) -> Iterator[Frame]:
        for frame in framing.cut(stream, re.compile(rb"[\r\n](?='?\x1d)")):
            if frame.fault or any(line[:1] not in b"#'\x1d" for line in frame.raw.splitlines()):
                yield frame

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[PicaRecord, bool]:
        fields = []
        lines = split_lines(dialect.encoding.decode(frame.raw, frame.line))
        for number, line in enumerate(lines, frame.line or 1):
            if line.strip(PADDING + RECORD + "'") and not line.startswith("#"):
                for piece in self.pieces(line.lstrip(BLANKS + "'" + RECORD + FIELD), number):
                    head = piece.partition(SUBFIELD)[0]
                    if parts := read_head(head[:20]):
                        subfields = _SUBFIELDS.findall(piece)
                        fields.append(PicaField(parts[0], subfields, parts[1], number))
                    elif piece.strip(PADDING):
                        raise _bad_head(head, number)
        return PicaRecord(fields), True

    def write(self, record: PicaRecord, log: Log) -> bytes:
        lines = [f"{FIELD}{text}\n" for text in self.spelled(record, log)]
        return f"{RECORD}\n{''.join(lines)}".encode()
