"""A task that works on several records at once, so that they can be mapped side by side."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TypeVar

from gndconv.findings.finding import Log
from gndconv.pipeline.selection.selection import Selection
from gndconv.pipeline.sources import Batch
from gndconv.pipeline.tasks import Handled, Parsed, Task
from gndconv.records.either import AnyRecord

T = TypeVar("T")

GROUP_SIZE = 32
"""Many more records than this would not fit into a processor's cache."""


class GroupTask(Task[T]):
    def act_on_group(self, records: Sequence[AnyRecord | None], logs: list[Log]) -> list[T | None]:
        """What `act` would make of each record. None stands for one that is refused."""
        raise NotImplementedError

    def each(self, batch: Batch, selection: Selection | None = None) -> Iterator[Handled[T]]:
        items = self.parsed(batch, selection)
        while group := list(islice(items, GROUP_SIZE)):
            parsed = [item for item in group if isinstance(item, Parsed)]
            records, logs = [it.record for it in parsed], [it.log for it in parsed]
            products = iter(self.act_on_group(records, logs) if parsed else [])
            for item in group:
                yield self.handled(item, next(products)) if isinstance(item, Parsed) else item
