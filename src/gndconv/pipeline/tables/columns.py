"""The columns of a table: names such as `gnd` and `name`, and paths such as `550$4`."""

from collections import Counter

from gndconv.concordance import Concordance
from gndconv.findings.errors import UsageError
from gndconv.findings.text import quote
from gndconv.gnd.description import description_of
from gndconv.gnd.paths import FieldPath
from gndconv.pipeline.selection.criteria import Words, words
from gndconv.records.pica import PicaRecord

NAMES = (
    *("idn", "gnd", "uri", "type", "level", "subsets", "entities", "name", "variants", "dates"),
    *("changed", "status", "redirect"),
)
DEFAULT_COLUMNS = ("idn", "gnd", "type", "name", "dates", "changed", "status", "redirect")
VALUE_JOINER = "|"


class Columns:
    def __init__(self, given: Words, table: Concordance) -> None:
        self.table = table
        self.header = words(given) or list(DEFAULT_COLUMNS)
        self.paths = {it: _path(it, table) for it in self.header if it.lower() not in NAMES}
        for column, count in Counter(self.header).most_common(1):
            if count > 1:
                raise UsageError(f"the column {quote(column)} is named twice")

    def cells(self, record: PicaRecord) -> list[str]:
        description = description_of(record, self.table)
        return [
            _cell(
                self.paths[it].values(record)
                if it in self.paths
                else getattr(description, it.lower())
            )
            for it in self.header
        ]


def _path(column: str, table: Concordance) -> FieldPath:
    if not column[0].isdigit():
        known = f"use {', '.join(NAMES)}, or a path such as 043 or 550$4"
        raise UsageError(f"unknown column {quote(column)}; {known}")
    return FieldPath(column, table)


def _cell(value: object) -> str:
    if isinstance(value, list | tuple):
        return VALUE_JOINER.join(value)
    return "" if value is None else str(value)
