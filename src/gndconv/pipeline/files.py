"""`read`, `write` and `convert`: the library's functions for whole files."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Any, Literal, Self

from gndconv.concordance import load
from gndconv.converter import AnyRecord, Engine, FilePath, all_findings, located
from gndconv.errors import RecordError, UsageError
from gndconv.findings import Log
from gndconv.output import Place, SafeFile
from gndconv.pica import PicaRecord
from gndconv.pipeline.conversion import (
    STRICT,
    Settings,
    convert_files,
    default_format,
    named_format,
)
from gndconv.pipeline.run import Run
from gndconv.pipeline.sinks import RecordSink
from gndconv.pipeline.sources import Places, Sources
from gndconv.pipeline.tasks import Parse, Serialize, kept_bytes
from gndconv.summary import Summary
from gndconv.text import quote

OnError = Literal["raise", "collect"]


class Reader(Iterator[AnyRecord]):
    """The records of some inputs, parsed as they are asked for. `read` makes it.

    `refused` holds an error for each bad record that was collected. `summary` counts all
    findings so far, those about an input as a whole included.
    """

    def __init__(self, sources: Sources, engine: Engine, raises: bool) -> None:
        self.refused: list[RecordError] = []
        self._run = Run("")
        self.summary = self._run.summary
        self._records = self._read(sources, Parse(engine), raises)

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
    engine = Engine(load(None, concordance))
    return Reader(Sources(source, engine.table, format, encoding), engine, _raises(on_error))


def write(
    records: Iterable[AnyRecord],
    target: Place,
    *,
    format: str | None = None,
    profile: str | int | None = None,
    concordance: FilePath | None = None,
    on_error: OnError = "raise",
) -> Summary:
    """Write records of either type in one format, converting them where that is needed.

    A record that cannot be written raises `RecordError` and leaves an existing file as it was;
    with `on_error="collect"` it is counted in the summary instead.
    """
    raises = _raises(on_error)
    engine = Engine(load(profile, concordance))
    name = named_format(format, target)
    if records is None:
        raise UsageError("write takes records, not None")
    is_single = isinstance(records, AnyRecord) or not isinstance(records, Iterable)
    pending: Iterator[Any] = iter([records] if is_single else records)
    first = list(islice(pending, 1))
    name = name or default_format(bool(first) and not isinstance(first[0], PicaRecord))
    task = Serialize(engine, name, relayout=profile is not None)
    with Run("") as run:
        sink = RecordSink(run.files.enter_context(SafeFile(target)), task.writer.layout)
        for record in chain(first, pending):
            log = Log()
            try:
                sink.add([task.act(engine.scrub(record, log), log)])
                run.summary.written += 1
            except RecordError as error:
                if raises:
                    raise located(error, record) from None
                log.append(error.finding)
                run.summary.refused += 1
            run.note(all_findings(record, log))
        sink.close()
    return run.summary


def convert(
    source: Places,
    target: Place,
    *,
    from_format: str | None = None,
    to_format: str | None = None,
    profile: str | int | None = None,
    concordance: FilePath | None = None,
    links: FilePath | None = None,
    isil: str | None = None,
    encoding: str | None = None,
    normalize: str | None = None,
    report: Place | None = None,
    rejects: Place | None = None,
    strict: bool = False,
    limit: int | None = None,
    jobs: int = 1,
    on_error: OnError = "collect",
) -> Summary:
    """Do what `gndconv convert` does; the arguments are its options. `jobs=0` uses every core.

    Refused records are counted in the summary. With `on_error="raise"` the first one raises
    `RecordError`, and with `strict` the first warning does too.
    """
    settings = Settings(
        *(from_format, to_format, profile, concordance, links, isil, encoding, normalize),
        report=report,
        rejects=rejects,
        stop_at=STRICT if strict else ("error",) if _raises(on_error) else (),
        limit=limit,
        jobs=jobs,
    )
    summary, stop = convert_files(source, target, settings)
    if stop:
        raise stop
    return summary


def _raises(on_error: str) -> bool:
    if on_error not in ("raise", "collect"):
        raise UsageError(f"on_error is 'raise' or 'collect', not {quote(str(on_error))}")
    return on_error == "raise"
