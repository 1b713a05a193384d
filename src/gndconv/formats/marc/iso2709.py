"""MARC 21 in ISO 2709. pymarc writes it; its reader gives up too easily to be used."""

import re
from collections.abc import Iterator
from itertools import accumulate

from pymarc import Field, Indicators, Record
from pymarc.marc8 import MARC8ToUnicode

from gndconv.findings.errors import RecordError, refusal
from gndconv.findings.finding import Log
from gndconv.findings.text import quote
from gndconv.formats.base import Dialect, Format, has_controls
from gndconv.formats.input import framing
from gndconv.formats.input.decoding import UTF8, Encoding, Stream
from gndconv.formats.input.framing import Frame
from gndconv.records import marc
from gndconv.records.either import AnyRecord
from gndconv.records.scrub import FORBIDDEN, is_well_formed

MAX_FIELD_SIZE = 9_999
MAX_RECORD_SIZE = 99_999
ENTRY_SIZE = 12
CODING = 9
_ENTRY = re.compile("(...)([0-9]{4})([0-9]{5})", re.DOTALL)
_SUBFIELDS = re.compile("\x1f([^\x1f]?)([^\x1f]*)")
_MARC8_MARKS = {b"\x88": marc.NONSORT_START, b"\x89": marc.NONSORT_END}
_MARC8_MARKS |= {b"\x8d": "\u200d", b"\x8e": "\u200c"}


class Iso2709(Format[Record]):
    is_marc = True
    extensions = (".mrc",)
    idn = re.compile(rb"^.{24}001[^\x1e]*\x1e([-0-9A-Za-z]+)\x1e", re.DOTALL)
    separator = b"\x1d"

    def frames(self, stream: Stream) -> Iterator[Frame]:
        stream.take_as_it_is()
        return framing.terminated(stream)

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> Record:
        raw = frame.raw.removeprefix(b"\xef\xbb\xbf")
        leader = raw[: marc.LEADER_LENGTH].decode("latin-1")
        marc.check_leader(leader)
        directory, _, body = raw[marc.LEADER_LENGTH : -1].partition(b"\x1e")
        entries = _ENTRY.findall(directory.decode("latin-1"))
        if len(entries) * ENTRY_SIZE != len(directory):
            raise refusal("bad-directory", "the directory after the leader is malformed", "LDR")
        if leader[:5] != f"{len(raw):05}":
            message = f"the leader gives the length {quote(leader[:5])}, but it is {len(raw)}"
            log.add("info", "wrong-length", message, "LDR", leader)
        texts = _decode(_cut_fields(entries, body), leader, dialect.encoding, log)
        fields = [_field(entry[0], text) for entry, text in zip(entries, texts, strict=True)]
        return marc.record(f"{leader[:CODING]}a{leader[CODING + 1 :]}", fields)

    def is_clean(self, frame: Frame, record: AnyRecord) -> bool:
        controls = "".join([getattr(field, "data", None) or "" for field in record.fields])
        return (
            not has_controls(frame.raw, delimiters=b"\x1d\x1e\x1f")
            and frame.raw.count(b"\x1e") == len(record.fields) + 1
            and not FORBIDDEN.search(controls)
            and is_well_formed(record)
        )

    def write(self, record: Record, log: Log) -> bytes:
        """Past either limit, pymarc writes a corrupt record without a word."""
        raw = marc.record(marc.text_leader(record), record.fields).as_marc()
        for field in record.fields if len(raw) > MAX_FIELD_SIZE else ():
            if len(field.as_marc(UTF8)) > MAX_FIELD_SIZE:
                raise _too_long("the field", MAX_FIELD_SIZE, field.tag)
        if len(raw) > MAX_RECORD_SIZE:
            raise _too_long("the record", MAX_RECORD_SIZE, None)
        return raw


def _too_long(what: str, limit: int, tag: str | None) -> RecordError:
    message = f"{what} is longer than the {limit:,} bytes that ISO 2709 allows; write MARCXML"
    return refusal("too-long", message, tag)


def _cut_fields(entries: list[tuple[str, str, str]], body: bytes) -> list[bytes]:
    """Trust the terminators where they agree with the directory in number and order."""
    pieces = body.split(b"\x1e")
    starts = [start for _, _, start in entries]
    if len(pieces) == len(entries) + 1 and not pieces[-1] and starts == sorted(starts):
        return pieces[:-1]
    places = [(int(start), int(length)) for _, length, start in entries]
    pieces = [body[start : start + length] for start, length in places]
    ends = list(accumulate((length for _, length in sorted(places)), initial=0))
    gapless = ends == [*(start for start, _ in sorted(places)), len(body)]
    if not gapless or not all(piece.endswith(b"\x1e") for piece in pieces):
        raise refusal("bad-directory", "the directory does not fit the record's fields", "LDR")
    return [piece[:-1] for piece in pieces]


def _decode(pieces: list[bytes], leader: str, encoding: Encoding, log: Log) -> list[str]:
    if encoding.chosen or leader[CODING] == "a":
        return [encoding.decode(piece, None) for piece in pieces]
    if not any(b"\x1b" in piece for piece in pieces):
        try:
            return [piece.decode() for piece in pieces]
        except UnicodeDecodeError:
            pass
    log.add("info", "encoding-assumed", "Leader/09 is blank, so the record is read as MARC-8")
    return [_from_marc8(piece) for piece in pieces]


class _StrictMarc8(MARC8ToUnicode):
    """pymarc's decoder writes a blank for a byte that it does not know; count them to see it."""

    def decode(self, data: bytes) -> str:
        text: str = self.translate(data)  # type: ignore[no-untyped-call]
        if text.count(" ") > data.count(b" ") or (data and not text and b"\x1b" not in data):
            raise ValueError(data)
        return text


def _from_marc8(piece: bytes) -> str:
    decoder = _StrictMarc8(quiet=True)
    try:
        return "".join(
            _MARC8_MARKS.get(part) or (part.decode() if at % 2 else decoder.decode(part))
            for at, part in enumerate(re.split(b"(\x1f[!-~]?|[\x88\x89\x8d\x8e])", piece))
        )
    except (ValueError, IndexError, TypeError, KeyError):
        message = "the record is neither UTF-8 nor MARC-8; name its encoding with --encoding"
        raise refusal("bad-encoding", message, value=piece.decode("latin-1")) from None


def _field(tag: str, text: str) -> Field:
    if tag.startswith("00"):
        return marc.control_field(tag, text)
    head = text.partition("\x1f")[0]
    if len(head) != 2:
        raise refusal("bad-indicator", f"{quote(head)} are not two indicators", tag, head)
    subfields = list(map(marc.subfield, _SUBFIELDS.findall(text)))
    return marc.data_field(tag, Indicators(*head), subfields)
