"""Get a selection ready for a run: read the list of numbers, and look ahead for links."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain
from typing import NamedTuple

from gndconv.findings.finding import Log
from gndconv.gnd.description import links_of
from gndconv.gnd.numbers import GND_PREFIX, IDN_PREFIX, Number
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.selection.criteria import Criteria
from gndconv.pipeline.selection.lists import NumberList
from gndconv.pipeline.selection.selection import Selection
from gndconv.pipeline.selection.wanted import Checklist, WantedNumbers
from gndconv.pipeline.sources import Sources
from gndconv.pipeline.tasks import Task
from gndconv.pipeline.workers import in_order
from gndconv.records.either import AnyRecord


class Picking(NamedTuple):
    """The `selection` goes to the workers; the `checklist` stays in the main process."""

    selection: Selection | None = None
    checklist: Checklist | None = None
    options: Sequence[str] = ()
    """The criteria as the command line spells them."""


def picking(criteria: Criteria, sources: Sources, jobs: int = 1) -> Picking:
    """Raises `UsageError` for criteria that cannot be used, before any record is read."""
    criteria = criteria.settled()
    if criteria.picks_all:
        return Picking()
    checklist = None if criteria.ids is None else Checklist(NumberList(criteria.ids))
    wanted = checklist.wanted if checklist else None
    selection = Selection(criteria, sources.table, wanted)
    if criteria.with_linked:
        linked = WantedNumbers(_link_targets(selection, sources, jobs))
        selection = Selection(criteria, sources.table, wanted, linked)
    return Picking(selection, checklist, criteria.as_options())


class _CollectLinks(Task[list[Number]]):
    def act(self, record: AnyRecord, log: Log) -> list[Number]:
        return [
            Number(IDN_PREFIX, link.idn) if link.idn else Number(GND_PREFIX, link.gnd or "")
            for link in links_of(self.mapper.as_pica(record, log), self.table)
        ]


def _link_targets(selection: Selection, sources: Sources, jobs: int) -> Iterator[Number]:
    """Go through the input once in silence. Its faults are reported on the second reading."""
    work = partial(_CollectLinks(Mapper(sources.table)), selection=selection)
    with (
        sources.rewinding("--with-linked"),
        closing(in_order(work, sources.batches(), jobs)) as outcomes,
    ):
        for outcome in outcomes:
            yield from chain(*outcome.products)
