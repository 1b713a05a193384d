"""The two JSON formats: PICA/JSON (`picajson`) and MARC-in-JSON (`marcjson`)."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pymarc import Field, Record

from gndconv import marc
from gndconv.errors import RecordError, refusal
from gndconv.findings import Finding, Log
from gndconv.formats import json_framing
from gndconv.formats.base import Dialect, Format, Layout, R, has_controls, has_gaps, pica_field
from gndconv.formats.decoding import Stream
from gndconv.formats.framing import MAX_DEPTH, Frame
from gndconv.pica import PicaField, PicaRecord
from gndconv.scrub import is_plain_marc
from gndconv.text import quote

_ESCAPED_CONTROL = re.compile(r"\\(?:[bf]|u(?:00[01]|[dD][89a-fA-F]|[fF]{3}))")
_RECORD_KEYS = frozenset(("leader", "fields"))
_FIELD_KEYS = frozenset(("ind1", "ind2", "subfields"))
_dump = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


class JsonFormat(Format[R]):
    def frames(self, stream: Stream) -> Iterator[Frame | Finding]:
        return json_framing.frames(stream)

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[R, bool]:
        text = dialect.encoding.decode(frame.raw, frame.line).lstrip("\ufeff")
        try:
            record, odd = self.build(json.loads(text, strict=False, object_pairs_hook=tuple), log)
        except (RecordError, ValueError, RecursionError) as error:
            if json_framing.too_deep(frame.raw):
                message = f"JSON nested deeper than {MAX_DEPTH} is refused"
                raise refusal("too-deep", message) from None
            if isinstance(error, RecordError):
                raise
            line = (frame.line or 1) + getattr(error, "lineno", 1) - 1
            problem = (
                str(getattr(error, "msg", error)).removesuffix(" starting at").removesuffix(" at")
            )
            message = f"the JSON is malformed: {problem}"
            raise refusal("bad-json", message, line=line) from None
        return record, odd or has_controls(frame.raw) or _ESCAPED_CONTROL.search(text) is not None

    def build(self, value: Any, log: Log) -> tuple[R, bool]:
        """Make a record of parsed JSON. Objects are tuples of pairs, so no repeated key is lost."""
        raise NotImplementedError


def _misshapen(value: object, wanted: str) -> RecordError:
    return refusal("bad-json", f"{quote(str(value))} is not {wanted}")


class PicaJson(JsonFormat[PicaRecord]):
    idn = re.compile(rb'"003@"[^\]]*?"0"\s*,\s*"([^"]+)"')

    def build(self, value: Any, log: Log) -> tuple[PicaRecord, bool]:
        if type(value) is not list:
            raise _misshapen(value, "an array of fields")
        fields = [_pica_field(field) for field in value]
        return PicaRecord(fields), has_gaps(fields)

    def write(self, record: PicaRecord, log: Log) -> bytes:
        fields = [
            [
                field.tag,
                field.occurrence or None,
                *(part for pair in field.subfields for part in pair),
            ]
            for field in record.fields
        ]
        return (_dump(fields) + "\n").encode()


def _pica_field(parts: Any) -> PicaField:
    if type(parts) is list and parts and not len(parts) % 2:
        tag, occurrence, *rest = parts
        occurrence = "" if occurrence is None else occurrence
        if set(map(type, (tag, occurrence, *rest))) == {str}:
            key = f"{tag}/{occurrence.removeprefix('/').zfill(2)}" if occurrence else tag
            return pica_field(key, list(zip(rest[::2], rest[1::2], strict=True)), None)
    raise _misshapen(parts, "a field: [tag, occurrence, code, value, ...]")


class MarcJson(JsonFormat[Record]):
    """One object for one record, which is all that yaz reads; an array for several."""

    layout = Layout(b"[\n", b",\n", b"\n]\n", bare_if_single=True)
    idn = re.compile(rb'"001"\s*:\s*"([^"]+)"')

    def build(self, value: Any, log: Log) -> tuple[Record, bool]:
        parts = _parts(value, _RECORD_KEYS, None, log)
        leader, fields = parts.get("leader"), parts.get("fields")
        if type(leader) is not str or type(fields) is not list:
            raise _misshapen(value, "an object with leader and fields")
        record = marc.record(leader, [_marc_field(tag, it, log) for tag, it in _members(fields)])
        return record, not is_plain_marc(record)

    def write(self, record: Record, log: Log) -> bytes:
        fields = [{field.tag: _content(field)} for field in record.fields]
        return _dump({"leader": marc.text_leader(record), "fields": fields}).encode()


def _members(objects: list[Any]) -> Iterator[tuple[str, Any]]:
    for each in objects:
        if type(each) is not tuple:
            raise _misshapen(each, "an object")
        yield from each


def _parts(value: Any, keys: frozenset[str], tag: str | None, log: Log) -> dict[str, Any]:
    """The first member of an object for each of the keys. Any other member is reported."""
    parts: dict[str, Any] = {}
    for key, member in value if type(value) is tuple else ():
        if key in keys and key not in parts:
            parts[key] = member
        else:
            reason = "it is repeated" if key in keys else "MARC-in-JSON does not have it here"
            message = f"the key {quote(key)} is left out: {reason}"
            log.add("warning", "key-left-out", message, tag, str(member))
    return parts


def _marc_field(tag: str, content: Any, log: Log) -> Field:
    if type(content) is str:
        return marc.control_field(tag, content)
    parts = _parts(content, _FIELD_KEYS, tag, log)
    both = parts.get("ind1") or " ", parts.get("ind2") or " "
    pairs = list(_members(parts["subfields"])) if type(parts.get("subfields")) is list else None
    if pairs is None or {type(part) for pair in (both, *pairs) for part in pair} != {str}:
        message = "the field is neither text nor an object with ind1, ind2 and subfields of text"
        raise refusal("bad-json", message, tag)
    return marc.data_field(tag, marc.indicators(both), pairs)


def _content(field: Field) -> object:
    if field.control_field:
        return field.data
    subfields = [{code: value} for code, value in field.subfields]
    return {"ind1": field.indicator1, "ind2": field.indicator2, "subfields": subfields}
