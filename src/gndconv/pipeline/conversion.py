"""The conversion of files, as the command and the library's `convert` both run it."""

from contextlib import closing
from itertools import chain
from typing import NamedTuple

from gndconv import formats
from gndconv.concordance import load
from gndconv.converter import Engine, FilePath
from gndconv.errors import RecordError
from gndconv.findings import Finding
from gndconv.output import Place, SafeFile, name_of, refuse_overwriting
from gndconv.pipeline.run import Listener, Run
from gndconv.pipeline.sinks import RecordSink, Rejects
from gndconv.pipeline.sources import Places, Sources
from gndconv.pipeline.tasks import Serialize
from gndconv.summary import Summary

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


def convert_files(
    source: Places, target: Place, settings: Settings, listener: Listener | None = None
) -> tuple[Summary, RecordError | None]:
    """Return the summary, and what stopped the run if anything did.

    A run that is stopped keeps its report and rejects, but not its output.
    """
    table = load(settings.profile, settings.concordance)
    engine = Engine(table, settings.links, settings.isil, settings.normalize)
    named = named_format(settings.to_format, target)
    sources = Sources(source, table, settings.from_format, settings.encoding, settings.limit)
    refuse_overwriting(
        [*sources.places, settings.concordance, settings.links],
        [target, settings.report, settings.rejects],
    )
    stop = None
    with Run("Conversion", settings.report, listener) as run, closing(sources.batches()) as batches:
        file = run.files.enter_context(SafeFile(target))
        rejects = None if settings.rejects is None else Rejects(settings.rejects, table, run.files)
        first = next(batches)
        from_marc, relayout = formats.FORMATS[first.format].is_marc, settings.profile is not None
        task = Serialize(engine, named or default_format(from_marc), relayout, settings.stop_at)
        if from_marc == task.to_marc and not (from_marc and relayout):
            run.note(_unused_options(settings, from_marc, first.file))
        sink = RecordSink(file, task.writer.layout)
        for outcome in run.outcomes(task, sources, settings.jobs, chain([first], batches)):
            sink.add(outcome.products)
            if rejects:
                run.note(rejects.add(outcome.batch))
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
    return formats.canonical(given) if given else formats.by_extension(name_of(target))


def default_format(from_marc: bool) -> str:
    return "plain" if from_marc else "marcxml"
