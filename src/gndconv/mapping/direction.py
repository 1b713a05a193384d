"""What the two directions share: a record is begun, its fields are mapped, and it is finished."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from gndconv.findings.errors import attempt_each
from gndconv.findings.finding import Log
from gndconv.mapping.drafts import MarcDraft, PicaDraft

Given = TypeVar("Given")
Made = TypeVar("Made")
D = TypeVar("D", MarcDraft, PicaDraft)

Column = list[tuple[Any, D]]
"""The fields of one tag in several records, each with the draft of its record."""


class Direction(Generic[Given, D, Made]):
    """Only `begin` and `finish` may refuse a record, by raising `RecordError`."""

    def begin(self, record: Given, log: Log) -> D:
        raise NotImplementedError

    def map_fields(self, drafts: list[D]) -> None:
        raise NotImplementedError

    def finish(self, draft: D, log: Log) -> Made:
        raise NotImplementedError

    def __call__(self, record: Given, log: Log) -> Made:
        draft = self.begin(record, log)
        self.map_fields([draft])
        return self.finish(draft, log)

    def together(self, records: Sequence[Given | None], logs: list[Log]) -> list[Made | None]:
        """Map each record as a call would. None stands for one that is refused.

        A processor runs one rule on many fields much faster than many rules in turn. Mapping
        several records side by side, tag by tag, saves a fifth of a whole conversion.
        """
        drafts = attempt_each(self.begin, records, logs)
        self.map_fields([draft for draft in drafts if draft])
        return attempt_each(self.finish, drafts, logs)


def columns(drafts: list[D]) -> dict[str, Column[D]]:
    """The fields to be mapped, by tag in ascending order. Those of a record keep their order."""
    found: dict[str, Column[D]] = defaultdict(list)
    for draft in drafts:
        for field in draft.source:
            found[field.tag].append((field, draft))
    return {tag: found[tag] for tag in sorted(found)}
