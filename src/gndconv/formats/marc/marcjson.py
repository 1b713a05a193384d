"""MARC-in-JSON: one object for one record, which is all that yaz reads; an array for several."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from pymarc import Field, Indicators, Record

from gndconv.findings.errors import refusal
from gndconv.findings.finding import Log
from gndconv.findings.text import quote
from gndconv.formats.base import Wrapping
from gndconv.formats.json import JsonFormat, dump_json, misshapen
from gndconv.records import marc

_RECORD_KEYS = frozenset(("leader", "fields"))
_FIELD_KEYS = frozenset(("ind1", "ind2", "subfields"))


class MarcJson(JsonFormat[Record]):
    is_marc = True
    extensions = (".json", ".jsonl")
    wrapping = Wrapping(b"[\n", b",\n", b"\n]\n", bare_if_single=True)
    idn = re.compile(rb'"001"\s*:\s*"([^"]+)"')

    def build(self, value: Any, log: Log) -> Record:
        parts = _parts(value, _RECORD_KEYS, None, log)
        leader, fields = parts.get("leader"), parts.get("fields")
        if type(leader) is not str or type(fields) is not list:
            raise misshapen(value, "an object with leader and fields")
        return marc.record(leader, [_field(tag, content, log) for tag, content in _members(fields)])

    def write(self, record: Record, log: Log) -> bytes:
        fields = [{field.tag: _content(field)} for field in record.fields]
        return dump_json({"leader": marc.text_leader(record), "fields": fields}).encode()


def _members(objects: list[Any]) -> Iterator[tuple[str, Any]]:
    for each in objects:
        if type(each) is not tuple:
            raise misshapen(each, "an object")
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


def _field(tag: str, content: Any, log: Log) -> Field:
    if type(content) is str:
        return marc.control_field(tag, content)
    parts = _parts(content, _FIELD_KEYS, tag, log)
    if type(parts.get("subfields")) is list:
        indicators = Indicators(parts.get("ind1") or " ", parts.get("ind2") or " ")
        subfields = list(map(marc.subfield, _members(parts["subfields"])))
        if set(map(type, chain(indicators, *subfields))) == {str}:
            return marc.data_field(tag, indicators, subfields)
    message = "the field is neither text nor an object with ind1, ind2 and subfields of text"
    raise refusal("bad-json", message, tag)


def _content(field: Field) -> object:
    if field.control_field:
        return field.data
    subfields = [{code: value} for code, value in field.subfields]
    return {"ind1": field.indicator1, "ind2": field.indicator2, "subfields": subfields}
