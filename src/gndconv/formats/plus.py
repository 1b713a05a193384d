"""PICA+ with its control characters: normalized (`plus`), `binary` and the `import` format."""

import re
from collections.abc import Iterator
from functools import cached_property

from gndconv.errors import RecordError
from gndconv.findings import Log
from gndconv.formats import framing
from gndconv.formats.base import (
    BLANKS,
    PADDING,
    Dialect,
    Format,
    bad_tag,
    one_line,
    pica_field,
    split_lines,
    text_before_subfields,
)
from gndconv.formats.decoding import BLOCK_SIZE, Stream
from gndconv.formats.framing import TRUNCATED, Frame
from gndconv.pica import Pair, PicaField, PicaRecord, split_key

SUBFIELD = "\x1f"
FIELD = "\x1e"
RECORD = "\x1d"
_SUBFIELDS = re.compile("\x1f([^\x1f]?)([^\x1f]*)")
_ODD_SUBFIELD = re.compile("\x1f(?![0-9A-Za-z][^\x1e\x1f])")
_HEAD = re.compile(rb"[ \t\x1e]*[0-9]{3}[A-Z@](?:/[0-9]+)?[ \t]*\x1f")


_PLAIN = bytes(range(0x1E, 0x100))


class Plus(Format[PicaRecord]):
    idn = re.compile(rb"003@ ?\x1f0([-0-9A-Za-z]+)")
    field_line = re.compile(rb"[^\r\n]*[\x1d-\x1f]")
    close = FIELD + "\n"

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
        text = dialect.encoding.decode(frame.raw, frame.line)
        is_plain = frame.raw.translate(None, _PLAIN) == self.separator and text.endswith(self.close)
        if is_plain and (fields := self._plain_fields(text)):
            return PicaRecord(fields), False
        return PicaRecord(self.fields(text.rstrip("\r\n" + RECORD), frame.line)), True

    def _plain_fields(self, text: str) -> list[PicaField] | None:
        """Read a record as the dumps have it. None if anything in it needs a closer look."""
        if _ODD_SUBFIELD.search(text) or "\ufffe" in text or "\uffff" in text:
            return None
        fields = []
        heads, allocate = self._heads, object.__new__
        for piece in text[:-2].split(FIELD):
            parts = piece.split(SUBFIELD)
            try:
                head = heads[parts[0]]
            except KeyError:
                if not (head := split_key(parts[0].removesuffix(" "))):
                    return None
            if len(parts) == 1:
                return None
            if head:
                field = allocate(PicaField)  # calling the class would cost as much as all the rest
                field.tag, field.occurrence = head
                field.line = None
                field.subfields = subfields = [(parts[1][0], parts[1][1:])]
                if len(parts) > 2:
                    for part in parts[2:]:
                        subfields.append((part[0], part[1:]))
                fields.append(field)
        return fields

    @cached_property
    def _heads(self) -> dict[str, Pair | None]:
        """Tag and occurrence of each known field by its head; None if it is unwanted."""
        return {
            f"{key} ": None if key in self.unwanted else (spec.tag, spec.occurrence)
            for key, spec in self.table.fields.items()
        }

    def fields(self, text: str, line: int | None) -> list[PicaField]:
        """Read fields that may have line ends around them, and odd things in them."""
        fields = []
        for piece in text.split(FIELD):
            head = piece.partition(SUBFIELD)[0].strip(PADDING)
            if split_key(head):
                subfields = _SUBFIELDS.findall(piece.strip("\r\n"))
                fields.append(pica_field(head, subfields, line))
            elif piece.strip(PADDING):
                raise _bad_head(head, line)
        return fields

    def write(self, record: PicaRecord, log: Log) -> bytes:
        return (FIELD.join(self.spelled(record, log)) + self.close).encode()

    def spelled(self, record: PicaRecord, log: Log) -> list[str]:
        texts = []
        for field in record.fields:
            text = (field.key if field.occurrence else field.tag) + " "
            for code, value in field.subfields:
                text += f"{SUBFIELD}{code}{value}"
            texts.append(text)
        whole = "".join(texts)
        if "\n" in whole or "\r" in whole:
            names = (self.table.name_of(field.key) for field in record.fields)
            return [one_line(text, name, log) for text, name in zip(texts, names, strict=True)]
        return texts


def _bad_head(head: str, line: int | None) -> RecordError:
    tag, _, rest = head.strip(PADDING).partition(" ")
    if rest and split_key(tag):
        return text_before_subfields(rest, tag, line)
    return bad_tag(head.strip(PADDING), "028A or 047A/03", line)


def _has_a_line_per_field(head: bytes) -> bool:
    lines = head.splitlines()
    filled = [line.strip(b"\x1e") for line in lines if line.strip()]
    if any(b"\x1e" in line for line in filled):
        return False
    tags = {line[:4] for line in filled}
    return len(tags) > 1 and (len(filled) < len(lines) or not tags.isdisjoint((b"002@", b"003@")))


class Binary(Plus):
    close = FIELD + RECORD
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
        for frame in framing.cut(stream, re.compile(rb"[\r\n](?=(?:\xef\xbb\xbf)?[ \t]*+'?\x1d)")):
            starts = (line.lstrip(b" \t\xef\xbb\xbf")[:1] for line in frame.raw.splitlines())
            if frame.fault or any(start not in b"#'\x1d" for start in starts):
                yield frame

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[PicaRecord, bool]:
        fields = []
        lines = split_lines(dialect.encoding.decode(frame.raw, frame.line))
        # Blanks at the end belong to the value, unless even the opening line has them.
        padding = BLANKS if lines[0].endswith(tuple(BLANKS)) else ""
        for number, line in enumerate(lines, frame.line or 1):
            line = line.lstrip(PADDING + "'" + RECORD).rstrip(padding)
            if not line.startswith("#"):
                fields += self.fields(line, number)
        return PicaRecord(fields), True

    def write(self, record: PicaRecord, log: Log) -> bytes:
        lines = [f"{FIELD}{text}\n" for text in self.spelled(record, log)]
        return f"{RECORD}\n{''.join(lines)}".encode()
