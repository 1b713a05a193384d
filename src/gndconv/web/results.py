"""As much of an upload as the page shows."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from gndconv.findings.errors import GndconvError
from gndconv.findings.finding import Finding, Log, Severity
from gndconv.formats.input.framing import Frame, Item
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.sources import Batch
from gndconv.records.either import AnyRecord
from gndconv.views.record import Layout, RecordView, SideBySide
from gndconv.web import limits
from gndconv.web.upload import Upload


class Results(NamedTuple):
    format: str
    records: list[RecordView]
    total: int
    """The records in the input, shown or not."""
    notes: list[Finding]
    """About the input as a whole."""

    @property
    def counts(self) -> Counter[Severity]:
        findings = [finding for record in self.records for finding in record.all_findings]
        return Counter(finding.severity for finding in (*self.notes, *findings))


class _NoRoom(GndconvError):
    """A record has more fields or subfields than the page has room for."""


class _Bounded(SideBySide):
    """Gives up before it maps and checks what would not be shown."""

    def __init__(self, mapper: Mapper, language: str) -> None:
        super().__init__(mapper, language)
        self._subfields = 0

    def act(self, record: AnyRecord, log: Log) -> Layout:
        fields = len(record.fields) + len(log)  # the log has those that reading has left out
        self._subfields += sum(len(field.subfields) for field in record.fields)
        if fields > limits.MAX_FIELDS_SHOWN or self._subfields > limits.MAX_SUBFIELDS_SHOWN:
            raise _NoRoom
        return super().act(record, log)


def results_of(upload: Upload, mapper: Mapper, language: str) -> Results:
    batches, total = _first_records(upload, mapper)
    records, notes = [], []
    room = limits.MAX_FIELDS_SHOWN
    with suppress(_NoRoom):  # the page says how many records it leaves out
        for view in _Bounded(mapper, language).views(batches):
            if isinstance(view, Finding):
                notes.append(view)
                continue
            room -= max(len(view.rows[:-1]), len(view.all_findings))
            if room < 0:
                break
            records.append(view)
    return Results(batches[0].format, records, total, notes)


def _first_records(upload: Upload, mapper: Mapper) -> tuple[list[Batch], int]:
    """The batches cut down to what is shown, and the number of all records. None is parsed."""
    batches: list[Batch] = []
    records = size = notes = 0
    for batch in upload.batches(mapper.table):
        kept: list[Item] = []
        for item in batch.items:
            if isinstance(item, Frame):
                records += 1
                size += len(item.raw)
                has_room = records <= limits.MAX_RECORDS_SHOWN and size <= limits.MAX_BYTES_SHOWN
            else:
                notes += 1
                has_room = notes <= limits.MAX_NOTES_SHOWN
            if has_room:
                kept.append(item)
        batches.append(batch._replace(items=kept))
    return batches, records
