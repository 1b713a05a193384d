"""Read the copy that is being updated. A record that no change concerns is not even parsed."""

from collections.abc import Set
from typing import NamedTuple

from gndconv.findings.errors import RecordError
from gndconv.findings.finding import Finding, Log
from gndconv.formats.base import Dialect
from gndconv.formats.input.decoding import UTF8
from gndconv.formats.input.framing import Frame
from gndconv.gnd.facts import facts_of
from gndconv.gnd.numbers import IDN_PREFIX, Number, all_numbers
from gndconv.jobs.update.changes import Identity, identify
from gndconv.jobs.update.verbatim import Verbatim
from gndconv.mapping.mapper import plain_mapper
from gndconv.pipeline.selection.glance import Glance, glance_at
from gndconv.pipeline.selection.selection import Selection, without_names
from gndconv.pipeline.sources import Batch
from gndconv.pipeline.tasks import Outcome, Task
from gndconv.pipeline.writers import Serialize
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaRecord

_TRANSCODED = "the new copy is in UTF-8, so the records that stay are not copied byte for byte"
_RESPELLED = "records whose spelling cannot be mixed with that of the changes are written anew"


class Held(NamedTuple):
    """A record of the copy that a change may concern."""

    data: bytes
    identity: Identity
    numbers: list[Number]
    is_stub: bool = False
    local_fields: frozenset[str] = frozenset()
    """The PICA+ fields that MARC does not carry."""
    is_readable: bool = True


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
        return held._replace(data=self.verbatim.fitted(self.writer.act(record, log)))

    def __call__(
        self, batch: Batch, selection: Selection | None = None, with_contexts: bool = False
    ) -> Outcome[Held | bytes]:
        """A loop of its own, as that of other tasks would double the cost of a mere copy."""
        if batch.format != self.verbatim.format:
            return super().__call__(batch, selection, with_contexts)
        outcome: Outcome[Held | bytes] = Outcome(batch._replace(items=[]))
        glance, dialect = glance_at(batch.format, self.table), batch.dialect
        number = batch.first_number
        for item in batch.items:
            if isinstance(item, Frame) and (data := self.verbatim.copy(item, dialect)):
                is_untouched = glance and not self._may_concern(glance, data)
                outcome.products.append(
                    data if is_untouched else self._look_at(item, data, dialect)
                )
            else:
                self._write_anew(batch._replace(first_number=number, items=[item]), outcome)
            number += isinstance(item, Frame)
        outcome.passed = len(outcome.products)
        if outcome.products and (dialect.encoding.name != UTF8 or dialect.encoding.wide):
            outcome.findings.insert(0, _rewritten(_TRANSCODED, batch))
        return outcome

    def _write_anew(self, batch: Batch, outcome: Outcome[Held | bytes]) -> None:
        anew = super().__call__(batch)
        outcome.products += anew.products
        outcome.refused.items.extend(anew.refused.items)
        outcome.findings += anew.findings + [_rewritten(_RESPELLED, batch)] * anew.passed

    def _may_concern(self, glance: Glance, data: bytes) -> object:
        return glance.may_have_number(self.keys, data) or (
            self.drop_stubs and glance.may_be_stub(data)
        )

    def _look_at(self, frame: Frame, data: bytes, dialect: Dialect) -> Held:
        """Even a record that cannot be parsed is copied, and is replaced if it shows its IDN."""
        reader = self.writer.format
        try:
            return self._held(reader.read(frame, dialect, Log()), data)
        except RecordError:
            idns = {it.decode(errors="replace").upper() for it in reader.idn.findall(frame.raw)}
            idn = idns.pop() if len(idns) == 1 else ""  # or two records have run together
            return Held(data, Identity(idn, "", ""), [Number(IDN_PREFIX, idn)], is_readable=False)

    def _held(self, record: AnyRecord, data: bytes) -> Held:
        table = self.table
        if isinstance(record, PicaRecord):
            pica, keys = record, {field.key for field in record.fields}
        else:
            pica, keys = plain_mapper(table).to_pica(without_names(record, table), Log()), set()
        facts = facts_of(pica, table)
        local = (key for key in keys if key not in table.fields or not table.fields[key].exchanged)
        identity = identify(pica, facts, table)
        return Held(data, identity, all_numbers(pica, table), facts.is_stub, frozenset(local))


def _rewritten(message: str, batch: Batch) -> Finding:
    return Finding("info", "copy-rewritten", message, batch.file)
