"""`update`: apply changes to a copy of the GND, which is streamed and never held in memory."""

from collections import Counter
from contextlib import closing
from typing import NamedTuple, Unpack

from gndconv.concordance import load
from gndconv.concordance.table import FilePath
from gndconv.findings.errors import InputError, UsageError
from gndconv.jobs.scratch import scratch_database
from gndconv.jobs.update import pending
from gndconv.jobs.update.base import ReadBase
from gndconv.jobs.update.changes import DELETED, REDIRECTED, REPLACED, ReadChanges
from gndconv.jobs.update.merging import Merger, UpdateSummary
from gndconv.jobs.update.pending import PendingChanges
from gndconv.jobs.update.verbatim import Verbatim
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.output.delivery import Delivery
from gndconv.pipeline.places import Place, extension, identity, is_path, name_of, refuse_overwriting
from gndconv.pipeline.run import Listener, Run
from gndconv.pipeline.selection.criteria import Criteria, CriteriaKeywords
from gndconv.pipeline.selection.glance import glance_at
from gndconv.pipeline.selection.picking import picking
from gndconv.pipeline.selection.selection import Selection
from gndconv.pipeline.sources import Places, Sources
from gndconv.pipeline.tables import TABLES
from gndconv.pipeline.writers import Serialize, named_format, open_delivery


class UpdateSettings(NamedTuple):
    to_format: str | None = None
    profile: str | int | None = None
    concordance: FilePath | None = None
    links: FilePath | None = None
    isil: str | None = None
    encoding: str | None = None
    normalize: str | None = None
    report: Place | None = None
    drop_stubs: bool = False
    existing: bool = False
    jobs: int = 0
    criteria: Criteria = Criteria()


def update(
    base: Place,
    changes: Places,
    target: Place,
    *,
    to_format: str | None = None,
    profile: str | int | None = None,
    concordance: FilePath | None = None,
    links: FilePath | None = None,
    isil: str | None = None,
    encoding: str | None = None,
    normalize: str | None = None,
    report: Place | None = None,
    drop_stubs: bool = False,
    existing: bool = False,
    jobs: int = 1,
    **selection: Unpack[CriteriaKeywords],
) -> UpdateSummary:
    """Do what `gndconv update` does; the arguments are its options. `target` may be `base`."""
    settings = UpdateSettings(
        to_format=to_format,
        profile=profile,
        concordance=concordance,
        links=links,
        isil=isil,
        encoding=encoding,
        normalize=normalize,
        report=report,
        drop_stubs=drop_stubs,
        existing=existing,
        jobs=jobs,
        criteria=Criteria(**selection),
    )
    return update_files(base, changes, target, settings)


def update_files(
    base: Place,
    changes: Places,
    target: Place,
    settings: UpdateSettings,
    listener: Listener | None = None,
) -> UpdateSummary:
    table = load(settings.profile, settings.concordance)
    copy = Sources(base, table, encoding=settings.encoding, may_be_empty=True)
    news = Sources(changes, table, encoding=settings.encoding, may_be_empty=True)
    inputs = [*news.places, settings.concordance, settings.links, settings.criteria.ids]
    refuse_overwriting(inputs, [target, settings.report])
    # Only a path is replaced safely while it is read.
    refuse_overwriting([base], [None if is_path(target) else target, settings.report])
    summary = UpdateSummary()
    with (
        closing(Mapper(table, settings.links, settings.isil, settings.normalize)) as mapper,
        Run("Update", settings.report, listener, summary) as run,
        closing(copy),
        scratch_database(pending.SCHEMA) as database,
    ):
        format = _output_format(settings.to_format, target, base, copy.peek().format)
        verbatim = Verbatim(format, copy.peek())
        writer = Serialize(mapper, format, settings.profile is not None, wrapping=verbatim.wrapping)
        delivery = open_delivery(run, writer, target)
        merger = Merger(PendingChanges(database), run, settings.drop_stubs, settings.existing)
        _read_changes(news, writer, merger, settings)
        in_place = identity(base) is not None and identity(base) == identity(target)
        task = ReadBase(writer, verbatim, merger.changes.keys, settings.drop_stubs)
        _merge(copy, task, merger, delivery, settings.jobs, in_place)
        delivery.close()
        _count(summary, merger.counts, delivery.parts[0].count)
    return summary


def _output_format(given: str | None, target: Place, base: Place, base_format: str) -> str:
    """An extension that the copy has too says nothing new: `.xml` may hold PICA/XML."""
    is_alike = given is None and extension(name_of(target)) == extension(name_of(base))
    format = base_format if is_alike else named_format(given, target) or base_format
    if format in TABLES:
        raise UsageError(f"a copy cannot be kept as {format}; convert it to a table afterwards")
    return format


def _read_changes(
    news: Sources, writer: Serialize, merger: Merger, settings: UpdateSettings
) -> None:
    """A change that fails --since or --ids is ignored. Failing another test removes a record."""
    criteria, run = settings.criteria.settled(), merger.run
    picked = picking(criteria, news, settings.jobs)
    scope = picked.selection or Selection(criteria, news.table)
    counting = Criteria(since=criteria.since)
    picked = picked._replace(selection=Selection(counting, news.table, scope.wanted, scope.linked))
    task = ReadChanges(writer, scope, settings.drop_stubs)
    for outcome in run.outcomes(task, news, settings.jobs, picked):
        for change in outcome.products:
            merger.take(change)
            if settings.profile is not None or (writer.format.is_marc and not change.is_marc):
                run.summary.profile = news.table.profile


def _merge(
    copy: Sources,
    task: ReadBase,
    merger: Merger,
    delivery: Delivery[bytes],
    jobs: int,
    in_place: bool,
) -> None:
    first = copy.peek()
    if task.verbatim.suits(first) and glance_at(first.format, copy.table):
        jobs = 1  # sending a record to a worker would take longer than copying it
    for outcome in merger.run.outcomes(task, copy, jobs):
        for finding in outcome.findings:
            if finding.severity == "error" and (in_place or finding.record is None):
                raise InputError(
                    f"{finding}; the new copy would lack records, so it is not written"
                )
        merged = (it if isinstance(it, bytes) else merger.merged(it) for it in outcome.products)
        delivery.add(list(filter(None, merged)))
    for data in merger.new_records():
        delivery.add([data])
    if not task.writer.format.is_marc:
        merger.report_loss(first.file)


def _count(summary: UpdateSummary, counts: Counter[str], written: int) -> None:
    summary.added, summary.replaced = counts["added"], counts[REPLACED]
    summary.redirected, summary.deleted = counts[REDIRECTED], counts[DELETED]
    summary.ignored, summary.skipped = counts["ignored"] + summary.skipped, 0
    summary.written = written
