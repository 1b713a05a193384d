"""Validate records of either type: one by one for programs, as a task for the pipeline."""

from collections.abc import Iterable

from gndconv.converter import AnyRecord, FilePath
from gndconv.findings import Finding


def validate(
    record: AnyRecord,
    *,
    ignore: Iterable[str] = (),
    concordance: FilePath | None = None,
    links: FilePath | None = None,
) -> list[Finding]:
    """Return what is wrong with a record of either type, the reader's findings included.

    `ignore` names rules to switch off. With `links`, an index, the links are checked too.
    """
    from gndconv.checking.task import validate_record  # converting needs none of it

    return validate_record(record, ignore, concordance, links)
