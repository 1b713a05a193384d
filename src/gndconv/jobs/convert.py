"""The conversion of files, as the command and the library's `convert` both run it."""

from contextlib import closing
from itertools import chain
from typing import NamedTuple

from gndconv import formats
from gndconv.concordance import load
from gndconv.concordance.table import FilePath
from gndconv.findings.errors import OnError, RecordError, raises
from gndconv.findings.finding import Finding, Log
from gndconv.findings.summary import Summary
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.output import Place, SafeFile, extension, name_of, refuse_overwriting
from gndconv.pipeline.run import Listener, Run
from gndconv.pipeline.sinks import RecordSink, Rejects
from gndconv.pipeline.sources import Places, Sources
from gndconv.pipeline.tasks import Task
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaRecord

STRICT = ("error", "warning")


class Settings(NamedTuple):
    from_format: str | None = None
    to_format: str | None = None
    profile: str | int | None = None
    concordance: FilePath | None = None
    links: FilePath | None = None
    isil: str | None = None
    encoding: str | None = None
    normalize: str | None = None
    report: Place | None = None
    rejects: Place | None = None
    stop_at: tuple[str, ...] = ()
    limit: int | None = None
    jobs: int = 0
    max_size: int | None = None


class Serialize(Task[bytes]):
    """Write records in one format. With `relayout`, MARC goes to MARC by way of PICA+."""

    def __init__(
        self, mapper: Mapper, format: str, relayout: bool, stop_at: tuple[str, ...] = ()
    ) -> None:
        super().__init__(mapper, stop_at)
        self.writer = formats.FORMATS[format](mapper.table)
        self.relayout = relayout

    def act(self, record: AnyRecord, log: Log) -> bytes:
        if not self.writer.is_marc:
            return self.writer.write(self.mapper.as_pica(record, log), log)
        if self.relayout and not isinstance(record, PicaRecord):
            record = self.mapper.to_pica(record, log)
        return self.writer.write(self.mapper.as_marc(record, log), log)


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
        stop_at=STRICT if strict else ("error",) if raises(on_error) else (),
        limit=limit,
        jobs=jobs,
    )
    summary, stop = convert_files(source, target, settings)
    if stop:
        raise stop
    return summary


def convert_files(
    source: Places, target: Place, settings: Settings, listener: Listener | None = None
) -> tuple[Summary, RecordError | None]:
    """Return the summary, and what stopped the run if anything did.

    A run that is stopped keeps its report and rejects, but not its output.
    """
    table = load(settings.profile, settings.concordance)
    mapper = Mapper(table, settings.links, settings.isil, settings.normalize)
    named = named_format(settings.to_format, target)
    sources = Sources(
        source, table, settings.from_format, settings.encoding, settings.limit, settings.max_size
    )
    refuse_overwriting(
        [*sources.places, settings.concordance, settings.links],
        [target, settings.report, settings.rejects],
    )
    stop = None
    with Run("Conversion", settings.report, listener) as run, closing(sources.batches()) as batches:
        file = run.files.enter_context(SafeFile(target))
        rejects = None if settings.rejects is None else Rejects(settings.rejects, run.files)
        first = next(batches)
        from_marc, relayout = formats.FORMATS[first.format].is_marc, settings.profile is not None
        task = Serialize(mapper, named or default_format(from_marc), relayout, settings.stop_at)
        if from_marc == task.writer.is_marc and not (from_marc and relayout):
            run.note(_unused_options(settings, from_marc, first.file))
        sink = RecordSink(file, task.writer.wrapping)
        for outcome in run.outcomes(task, sources, settings.jobs, chain([first], batches)):
            sink.add(outcome.products)
            if rejects:
                run.note(rejects.add(outcome.refused))
            stop = outcome.stop
        sink.close()
        if rejects:
            rejects.close()
        if stop:
            file.discard()
        elif file.replaces_content and run.summary.refused and not run.summary.written:
            file.discard()
            message = "every record is refused, so the file is left as it was"
            run.note([Finding("error", "output-kept", message, file.name)])
    return run.summary, stop


def _unused_options(settings: Settings, is_marc: bool, file: str) -> list[Finding]:
    given = {"links": settings.links, "isil": settings.isil}
    given["concordance"] = settings.concordance if is_marc else None
    reason = "MARC is mapped to MARC only with --profile" if is_marc else "PICA stays PICA"
    return [
        Finding("warning", "option-not-used", f"--{name} has no effect: {reason}", file)
        for name, value in given.items()
        if value is not None
    ]


def named_format(given: str | None, target: Place) -> str | None:
    return formats.canonical(given) if given else formats.by_extension(extension(name_of(target)))


def default_format(from_marc: bool) -> str:
    return "plain" if from_marc else "marcxml"
