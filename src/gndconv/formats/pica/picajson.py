"""PICA/JSON: a record is an array of fields, a field `[tag, occurrence, code, value, ...]`."""

import re
from itertools import chain
from typing import Any

from gndconv.findings.finding import Log
from gndconv.formats.json import JsonFormat, dump_json, misshapen, pairs_of, unwrapped
from gndconv.formats.pica.fields import pica_field
from gndconv.records.pica import PicaField, PicaRecord


class PicaJson(JsonFormat[PicaRecord]):
    idn = re.compile(rb'"003@"[^\]]*?"0"\s*,\s*"([^"]+)"')

    def build(self, value: Any, log: Log) -> PicaRecord:
        fields = value if type(value) is list else unwrapped(value, log)
        if fields is None:
            raise misshapen(value, "an array of fields")
        return PicaRecord([_field(parts) for parts in fields])

    def write(self, record: PicaRecord, log: Log) -> bytes:
        fields = [[it.tag, it.occurrence or None, *chain(*it.subfields)] for it in record.fields]
        return (dump_json(fields) + "\n").encode()


def _field(parts: Any) -> PicaField:
    if type(parts) is list and parts and not len(parts) % 2:
        tag, occurrence, *rest = parts
        occurrence = "" if occurrence is None else occurrence
        if set(map(type, (tag, occurrence, *rest))) == {str}:
            key = f"{tag}/{occurrence.removeprefix('/').zfill(2)}" if occurrence else tag
            return pica_field(key, pairs_of(rest), None)
    raise misshapen(parts, "a field: [tag, occurrence, code, value, ...]")
