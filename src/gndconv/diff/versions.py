"""One version of a record, in a form that shows nothing of serialization or Unicode form."""

from functools import cached_property
from typing import NamedTuple

from pymarc import Record

from gndconv.converter import AnyRecord
from gndconv.findings import Log, Origin
from gndconv.mapping.identifiers import NumberField, gnd_number, number_fields
from gndconv.pica import NOWHERE, TYPE_TAG, Pair, PicaField, PicaRecord, require_authority
from gndconv.pipeline.tasks import Task

_LEFT_OUT = ("field-left-out", "subfield-left-out", "unknown-field")


class Version(NamedTuple):
    idn: str
    number: str
    fields: list[tuple[str, list[Pair], str]]
    origin: Origin
    shape: str
    """For a MARC record, the tags and codes that tell its layout; else empty."""

    left_out: list[Pair]
    """Tag and content of what the input had, but PICA+ has no place for."""

    @property
    def record(self) -> PicaRecord:
        return PicaRecord([PicaField(*field) for field in self.fields])


def shape_of(record: Record) -> str:
    parts = {
        field.tag + code + (value[:2] if code in "09" else "")
        for field in record.fields
        for code, value in field.subfields
    }
    return "\n".join(sorted(parts))


class Prepare(Task[Version]):
    """Needs an engine that normalizes text."""

    @cached_property
    def _numbers(self) -> list[NumberField]:
        return number_fields(self.engine.table)

    def act(self, record: AnyRecord, log: Log) -> Version:
        pica = self.engine.to_pica(record, log)
        require_authority(pica, self.engine.table.name_of(TYPE_TAG))
        facts = self.engine.forward.find_facts(pica.fields)
        return Version(
            "" if facts.foreign else facts.idn.upper(),
            gnd_number(pica, self._numbers).upper(),
            [(field.tag, field.subfields, field.occurrence) for field in pica.fields],
            getattr(record, "origin", NOWHERE),
            "" if isinstance(record, PicaRecord) else shape_of(record),
            [(it.field or "", it.value or "") for it in log if it.rule in _LEFT_OUT],
        )
