"""MARC-in-JSON: one object for one record, which is all that yaz reads; an array for several."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from pymarc import Field, Indicators, Record

from gndconv.findings.errors import refusal
from gndconv.findings.finding import Log
from gndconv.formats.base import Wrapping
from gndconv.formats.json import JsonFormat, dump_json, members, misshapen, pairs_of, unwrapped
from gndconv.formats.marc import assembly
from gndconv.records import marc

_RECORD_KEYS = frozenset(("leader", "fields"))
_FIELD_KEYS = frozenset(("ind1", "ind2", "subfields"))


class MarcJson(JsonFormat[Record]):
    is_marc = True
    extensions = (".json", ".jsonl")
    wrapping = Wrapping(b"[\n", b",\n", b"\n]\n", bare_if_single=True)
    idn = re.compile(rb'"001"\s*:\s*"([^"]+)"')

    def build(self, value: Any, log: Log) -> Record:
        leaders = []
        if (listed := unwrapped(value, log)) is not None:
            fields = [_catmandu_field(field) for field in listed]
        else:
            parts = members(value, _RECORD_KEYS, None, log)
            leaders = [parts["leader"]] if "leader" in parts else []
            if type(parts.get("leader", "")) is not str or type(parts.get("fields")) is not list:
                raise misshapen(value, "an object with leader and fields")
            fields = [_field(tag, content, log) for tag, content in _members(parts["fields"])]
        leaders += [field.data or "" for field in fields if field.tag in assembly.LEADER_TAGS]
        fields = [field for field in fields if field.tag not in assembly.LEADER_TAGS]
        return assembly.assembled(leaders, fields, log)

    def write(self, record: Record, log: Log) -> bytes:
        fields = [{field.tag: _content(field)} for field in record.fields]
        return dump_json({"leader": marc.text_leader(record), "fields": fields}).encode()


def _members(objects: list[Any]) -> Iterator[tuple[str, Any]]:
    for each in objects:
        if type(each) is not tuple:
            raise misshapen(each, "an object")
        yield from each


def _catmandu_field(parts: Any) -> Field:
    """Catmandu gives a control field the code `_`."""
    if type(parts) is list and len(parts) >= 5 and len(parts) % 2:
        tag, ind1, ind2, *rest = [" " if part is None else part for part in parts]
        if set(map(type, (tag, ind1, ind2, *rest))) == {str}:
            if len(rest) == 2 and rest[0] == "_":
                return marc.control_field(tag, rest[1])
            subfields = list(map(marc.subfield, pairs_of(rest)))
            return marc.data_field(tag, Indicators(ind1 or " ", ind2 or " "), subfields)
    raise misshapen(parts, "a field: [tag, ind1, ind2, code, value, ...]")


def _field(tag: str, content: Any, log: Log) -> Field:
    if type(content) is str:
        return marc.control_field(tag, content)
    parts = members(content, _FIELD_KEYS, tag, log)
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
