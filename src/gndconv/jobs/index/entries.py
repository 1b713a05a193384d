"""What the index keeps of one record."""

from typing import NamedTuple

from gndconv.concordance import Concordance
from gndconv.findings.errors import refusal
from gndconv.findings.finding import Log
from gndconv.formats.input.framing import DeletedHeader
from gndconv.gnd.facts import facts_of
from gndconv.gnd.heading import creator_specs, heading_of, status_of
from gndconv.gnd.index import store
from gndconv.gnd.numbers import GND_PREFIX, Number, former_numbers, gnd_number
from gndconv.gnd.stamps import time_of_change
from gndconv.jobs.deletions import Deletion, deletion_of
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.tasks import Handled, Task
from gndconv.records import marc
from gndconv.records.either import AnyRecord
from gndconv.records.pica import TYPE_TAG, PicaRecord

CURRENT, CURRENT_WITHOUT_IDN, FORMER = range(3)


class NumberRow(NamedTuple):
    """A row of `numbers`."""

    number: str
    key: str
    rank: int


class Indexed(NamedTuple):
    entry: store.Entry
    numbers: list[NumberRow]


class Extract(Task[Indexed | Deletion]):
    def __init__(self, mapper: Mapper) -> None:
        super().__init__(mapper)
        specs = *self.table.with_rule("period", "redirect"), *creator_specs(self.table).values()
        self.needed_tags = {spec.marc for spec in specs}

    def act(self, record: AnyRecord, log: Log) -> Indexed:
        if isinstance(record, PicaRecord):
            return _indexed(record, self.table)
        # Only codes, heading, dates, creator and redirect count, so nothing else is a loss.
        fields = [it for it in record.fields if it.tag < "2" or it.tag in self.needed_tags]
        return _indexed(
            self.mapper.to_pica(marc.record(str(record.leader), fields), Log()), self.table
        )

    def act_on_deletion(self, header: DeletedHeader, file: str) -> Handled[Indexed | Deletion]:
        return super().act_on_deletion(header, file)._replace(product=deletion_of(header))


def _indexed(record: PicaRecord, table: Concordance) -> Indexed:
    facts = facts_of(record, table)
    number = gnd_number(record, table)
    idn = "" if facts.foreign else facts.idn.upper()
    if not idn and not number:
        raise refusal("no-identifier", "the record has neither an IDN nor a GND number")
    prefixed = str(Number(GND_PREFIX, number))
    key = idn or prefixed
    numbers = [NumberRow(str(former), key, FORMER) for former in former_numbers(record, table)]
    if number:
        numbers.append(NumberRow(prefixed, key, CURRENT if idn else CURRENT_WITHOUT_IDN))
    heading, status = heading_of(record, facts, table), status_of(facts, table)
    for link in heading.creator, status.target:
        if link and facts.foreign:
            link.idn = ""
    entry = store.Entry(
        key=key,
        number=number,
        type=record.get(TYPE_TAG, "0") or "",
        entities=" ".join(facts.entities),
        name=store.pack_name(heading),
        dates=store.pack_dates(heading),
        creator=store.pack_link(heading.creator),
        status=status.state,
        target=store.pack_link(status.target),
        changed=time_of_change(facts, table),
    )
    return Indexed(entry, numbers)
