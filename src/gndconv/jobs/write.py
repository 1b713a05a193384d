"""`write`: records that a program holds go into a file."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from gndconv.concordance import load
from gndconv.concordance.table import FilePath
from gndconv.findings.errors import OnError, RecordError, UsageError, raises
from gndconv.findings.finding import Log
from gndconv.findings.summary import Summary
from gndconv.jobs.convert import Serialize, default_format, named_format
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.output import Place, SafeFile
from gndconv.pipeline.run import Run
from gndconv.pipeline.sinks import RecordSink
from gndconv.records.either import AnyRecord, all_findings, located
from gndconv.records.pica import PicaRecord
from gndconv.records.scrub import scrub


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
    if records is None:
        raise UsageError("write takes records, not None")
    must_raise = raises(on_error)
    mapper = Mapper(load(profile, concordance))
    name = named_format(format, target)
    is_single = isinstance(records, AnyRecord) or not isinstance(records, Iterable)
    pending: Iterator[Any] = iter([records] if is_single else records)
    first = list(islice(pending, 1))
    name = name or default_format(bool(first) and not isinstance(first[0], PicaRecord))
    task = Serialize(mapper, name, relayout=profile is not None)
    with Run("") as run:
        sink = RecordSink(run.files.enter_context(SafeFile(target)), task.writer.wrapping)
        for record in chain(first, pending):
            log = Log()
            try:
                sink.add([task.act(scrub(record, mapper.table.name_of, log), log)])
                run.summary.written += 1
            except RecordError as error:
                if must_raise:
                    raise located(error, record) from None
                log.append(error.finding)
                run.summary.refused += 1
            run.note(all_findings(record, log))
        sink.close()
    return run.summary
