"""One version of a record, in a form that shows nothing of serialization or Unicode form."""

from typing import NamedTuple

from pymarc import Record

from gndconv.findings.finding import Log, Origin
from gndconv.gnd.facts import facts_of
from gndconv.gnd.numbers import gnd_number
from gndconv.pipeline.tasks import Task
from gndconv.records.either import AnyRecord, origin_of
from gndconv.records.pica import Pair, PicaField, PicaRecord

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
    """Needs a mapper that normalizes text."""

    def act(self, record: AnyRecord, log: Log) -> Version:
        pica = self.mapper.as_pica(record, log)
        facts = facts_of(pica, self.table)
        return Version(
            "" if facts.foreign else facts.idn.upper(),
            gnd_number(pica, self.table),
            [(field.tag, field.subfields, field.occurrence) for field in pica.fields],
            origin_of(record),
            "" if isinstance(record, PicaRecord) else shape_of(record),
            [(it.field or "", it.value or "") for it in log if it.rule in _LEFT_OUT],
        )
