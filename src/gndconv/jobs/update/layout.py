"""Find the layout of a MARC copy, so that PICA changes go into it in the same one."""

from collections import Counter

from gndconv import formats
from gndconv.concordance import Concordance
from gndconv.findings.finding import Log
from gndconv.mapping.layouts import distance, shape_of
from gndconv.mapping.mapper import plain_mapper
from gndconv.pipeline.sources import Batch
from gndconv.pipeline.tasks import Task
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaRecord

RECORDS_LOOKED_AT = 20


class _Distances(Task[dict[Concordance, int]]):
    def act(self, record: AnyRecord, log: Log) -> dict[Concordance, int]:
        if isinstance(record, PicaRecord):
            return {}
        shape, pica = shape_of(record), self.mapper.to_pica(record, log)
        return {it: distance(shape, pica, plain_mapper(it)) for it in self.table.layouts}


def layout_of(first: Batch, table: Concordance) -> Concordance:
    """The layout that fits the copy's first records best. In doubt, and for PICA, it is `table`."""
    if not formats.FORMATS[first.format].is_marc:
        return table
    sample = first._replace(items=first.items[:RECORDS_LOOKED_AT])
    totals: Counter[Concordance] = Counter()
    for distances in _Distances(plain_mapper(table))(sample).products:
        totals.update(distances)
    return min(table.layouts, key=lambda layout: totals[layout])
