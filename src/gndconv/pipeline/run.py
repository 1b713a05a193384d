"""One run of a task over inputs: in how many processes, and who hears of its findings."""

import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack
from types import TracebackType
from typing import Self, TypeVar

from gndconv.findings.catalogue import catalogue
from gndconv.findings.errors import UsageError
from gndconv.findings.finding import Finding
from gndconv.findings.summary import Summary
from gndconv.formats.input.framing import DELETED, Frame
from gndconv.pipeline.output import Place, SafeFile
from gndconv.pipeline.reports import report_for
from gndconv.pipeline.reports.listings import Report
from gndconv.pipeline.sources import Batch, Sources
from gndconv.pipeline.tasks import Outcome, Task
from gndconv.pipeline.workers import in_workers

T = TypeVar("T")

ALL_CORES = 0
SMALL_INPUT = 1 << 20
"""In bytes. Up to here, workers cost more to start than they save."""


class Listener:
    """Hears of a run while it goes on. This one keeps quiet."""

    def finding(self, finding: Finding, count: int) -> None:
        """Called with each finding, and how many of its kind there have been."""

    def progress(self, records: int, done: int, total: int | None) -> None:
        """Called after each batch, with the bytes read and the bytes there are."""


class Run:
    """Counts records and findings, and writes the report. Its `files` are renamed at the end."""

    def __init__(
        self, title: str, report: Place | None = None, listener: Listener | None = None
    ) -> None:
        self.title = title
        self.summary = Summary()
        self.listener = listener or Listener()
        self.files = ExitStack()
        self.report_place = report
        self._kind = None if report is None else report_for(report)
        self._report: Report | None = None
        self._said: set[tuple[str | None, str]] = set()

    def __enter__(self) -> Self:
        if self._kind and self.report_place is not None:
            self._report = self._kind(self.files.enter_context(SafeFile(self.report_place)))
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind:
            self.files.__exit__(kind, error, traceback)
            return
        with self.files:
            if self._report:
                self._report.close(self.title, self.summary)

    def note(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            if (kind := catalogue().get(finding.rule)) and kind.once:
                if (finding.file, finding.rule) in self._said:
                    continue
                self._said.add((finding.file, finding.rule))
            self.summary.deleted += finding.rule == DELETED
            self.listener.finding(finding, self.summary.add(finding))
            if self._report:
                self._report.add(finding)

    def outcomes(
        self, task: Task[T], sources: Sources, jobs: int, batches: Iterator[Batch] | None = None
    ) -> Iterator[Outcome[T]]:
        """Yield the outcome of each batch, counted and reported, up to one that stops the run."""
        work = _work(task, batches or sources.batches(), jobs)
        self.files.callback(work.close)
        for outcome in work:
            self.summary.written += len(outcome.products)
            self.summary.refused += len(outcome.refused.items)
            self.note(outcome.findings)
            self.listener.progress(self.summary.read, sources.consumed, sources.size)
            yield outcome
            if outcome.stop:
                return


def _work(task: Task[T], batches: Iterator[Batch], jobs: int) -> Generator[Outcome[T], None, None]:
    if not isinstance(jobs, int) or jobs < 0:
        raise UsageError(f"jobs is {jobs!r}, but must be a number from 0 up")
    if jobs == ALL_CORES:
        size = 0
        for batch in batches:
            yield task(batch)
            size += sum(len(item.raw) for item in batch.items if isinstance(item, Frame))
            if size >= SMALL_INPUT:
                break
        jobs = _cores() if size >= SMALL_INPUT else 1
    if jobs == 1:
        yield from map(task, batches)
    else:
        yield from in_workers(task, batches, jobs)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, 60)  # Windows cannot wait on more
