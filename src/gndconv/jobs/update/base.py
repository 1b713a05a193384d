"""Read the copy that is being updated. A record that no change concerns is not even parsed."""

from collections.abc import Set
from typing import NamedTuple

from gndconv.findings.errors import RecordError
from gndconv.findings.finding import Log
from gndconv.formats.input.framing import Frame
from gndconv.gnd.facts import facts_of
from gndconv.jobs.update.changes import Identity, identify
from gndconv.jobs.update.verbatim import Verbatim
from gndconv.mapping.mapper import plain_mapper
from gndconv.pipeline.selection.glance import glance_at
from gndconv.pipeline.selection.selection import Selection, without_names
from gndconv.pipeline.sources import Batch
from gndconv.pipeline.tasks import Outcome, Task, idn_in
from gndconv.pipeline.writers import Serialize
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaRecord


class Held(NamedTuple):
    """A record of the copy that a change may concern."""

    data: bytes
    identity: Identity
    is_stub: bool = False
    local_fields: frozenset[str] = frozenset()
    """The PICA+ fields that MARC does not carry."""


class ReadBase(Task[Held | bytes]):
    """Copies records byte for byte where the output has their format, and converts the others."""

    def __init__(
        self, writer: Serialize, verbatim: Verbatim, keys: Set[bytes], drop_stubs: bool
    ) -> None:
        super().__init__(writer.mapper)
        self.writer = writer
        self.verbatim = verbatim
        self.keys = keys
        self.drop_stubs = drop_stubs

    def act(self, record: AnyRecord, log: Log) -> Held:
        held = self._held(record, b"")  # before writing, which may change the record's text
        return held._replace(data=self.writer.act(record, log))

    def __call__(
        self, batch: Batch, selection: Selection | None = None, with_contexts: bool = False
    ) -> Outcome[Held | bytes]:
        if not self.verbatim.suits(batch):
            return super().__call__(batch, selection, with_contexts)
        glance = glance_at(batch.format, self.table)
        frames = [item for item in batch.items if isinstance(item, Frame)]
        rest = batch._replace(items=[it for it in batch.items if not isinstance(it, Frame)])
        outcome = super().__call__(rest)
        outcome.passed = len(frames)
        for frame in frames:
            data = self.verbatim.copy(frame.raw)
            is_untouched = (
                glance
                and not glance.may_have_number(self.keys, data)
                and not (self.drop_stubs and glance.may_be_stub(data))
            )
            outcome.products.append(data if is_untouched else self._look_at(frame, data, batch))
        return outcome

    def _look_at(self, frame: Frame, data: bytes, batch: Batch) -> Held:
        """Even a record that cannot be parsed is copied, and is replaced if it shows its IDN."""
        reader = self.writer.format
        try:
            return self._held(reader.read(frame, batch.dialect, Log()), data)
        except RecordError:
            return Held(data, Identity((idn_in(frame, reader) or "").upper(), "", ""))

    def _held(self, record: AnyRecord, data: bytes) -> Held:
        table = self.table
        if isinstance(record, PicaRecord):
            pica, keys = record, {field.key for field in record.fields}
        else:
            pica, keys = plain_mapper(table).to_pica(without_names(record, table), Log()), set()
        facts = facts_of(pica, table)
        local = (key for key in keys if key not in table.fields or not table.fields[key].exchanged)
        return Held(data, identify(pica, facts, table), facts.is_stub, frozenset(local))
