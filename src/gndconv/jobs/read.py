"""`read`: the records of files, one by one, for a program."""

from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Self

from gndconv.concordance import load
from gndconv.concordance.table import FilePath
from gndconv.findings.errors import OnError, RecordError, raises
from gndconv.findings.finding import Log
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.run import Run
from gndconv.pipeline.sources import Places, Sources
from gndconv.pipeline.tasks import Task, kept_bytes
from gndconv.records.either import AnyRecord


class Parse(Task[AnyRecord]):
    def act(self, record: AnyRecord, log: Log) -> AnyRecord:
        return record


class Reader(Iterator[AnyRecord]):
    """The records of some inputs, parsed as they are asked for. `read` makes it.

    `refused` holds an error for each bad record that was collected. `summary` counts all
    findings so far, those about an input as a whole included.
    """

    def __init__(self, sources: Sources, mapper: Mapper, raises: bool) -> None:
        self.refused: list[RecordError] = []
        self._run = Run("")
        self.summary = self._run.summary
        self._records = self._read(sources, Parse(mapper), raises)

    def __next__(self) -> AnyRecord:
        return next(self._records)

    def close(self) -> None:
        """Close the input before its end."""
        self._records.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _read(
        self, sources: Sources, task: Parse, raises: bool
    ) -> Generator[AnyRecord, None, None]:
        with closing(sources.batches()) as batches:
            for batch in batches:
                for frame, record, findings in task.each(batch):
                    self._run.note(findings)
                    if record is not None:
                        record.findings = list(findings)  # type: ignore[union-attr]
                        self.summary.written += 1
                        yield record
                    elif findings[-1].severity == "error":
                        self.summary.refused += frame is not None
                        error = RecordError(findings[-1], kept_bytes(frame, batch))
                        if raises:
                            raise error
                        self.refused.append(error)


def read(
    source: Places,
    *,
    format: str | None = None,
    encoding: str | None = None,
    concordance: FilePath | None = None,
    on_error: OnError = "raise",
) -> Reader:
    """Read PICA records as `PicaRecord` and MARC records as `pymarc.Record`, lazily.

    `source` is a path or a binary file object, or a list of them. A bad record raises
    `RecordError`; with `on_error="collect"` it goes to the reader's `refused` instead.
    """
    mapper = Mapper(load(None, concordance))
    return Reader(Sources(source, mapper.table, format, encoding), mapper, raises(on_error))
