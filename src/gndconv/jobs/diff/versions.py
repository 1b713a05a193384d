"""One version of a record, in a form that shows nothing of serialization or Unicode form."""

from typing import Any, NamedTuple

from gndconv.findings.errors import attempt
from gndconv.findings.finding import Finding, Log, Origin
from gndconv.gnd.facts import facts_of
from gndconv.gnd.numbers import gnd_number
from gndconv.gnd.stamps import time_of_change
from gndconv.mapping.layouts import shape_of
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.tasks import Task
from gndconv.pipeline.writers import Writer
from gndconv.records.either import AnyRecord, origin_of
from gndconv.records.pica import Pair, PicaField, PicaRecord

_LEFT_OUT = ("field-left-out", "subfield-left-out", "unknown-field")


class Written(NamedTuple):
    """A record as it would go into the file of changes; None if it is refused there."""

    product: object
    findings: list[Finding]


def written(record: AnyRecord, writer: Writer[Any]) -> Written:
    log = Log()
    return Written(attempt(writer.act, record, log), log)


class Version(NamedTuple):
    idn: str
    number: str
    changed: str
    fields: list[tuple[str, list[Pair], str]]
    origin: Origin
    shape: str
    """For a MARC record, the tags and codes that tell its layout; else empty."""

    left_out: list[Pair]
    """Tag and content of what the input had, but PICA+ has no place for."""

    written: Written | None

    @property
    def record(self) -> PicaRecord:
        return PicaRecord([PicaField(*field) for field in self.fields])


class Prepare(Task[Version]):
    """Needs a mapper that normalizes text. With a `writer`, each record is made ready for it."""

    def __init__(self, mapper: Mapper, writer: Writer[Any] | None = None) -> None:
        super().__init__(mapper)
        self.writer = writer

    def act(self, record: AnyRecord, log: Log) -> Version:
        # Written first, as the partner is to get the text as it is and not normalized.
        ready = written(record, self.writer) if self.writer else None
        pica = self.mapper.as_pica(record, log)
        if ready:
            ready = ready._replace(findings=[it for it in ready.findings if it not in log])
        facts = facts_of(pica, self.table)
        return Version(
            idn="" if facts.foreign else facts.idn.upper(),
            number=gnd_number(pica, self.table),
            changed=time_of_change(facts, self.table),
            fields=[(field.tag, field.subfields, field.occurrence) for field in pica.fields],
            origin=origin_of(record),
            shape="" if isinstance(record, PicaRecord) else shape_of(record),
            left_out=[(it.field or "", it.value or "") for it in log if it.rule in _LEFT_OUT],
            written=ready,
        )
