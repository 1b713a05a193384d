"""The work on one batch: parse each record and act on it. It is the same in every process."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from gndconv import formats
from gndconv.findings.errors import RecordError, attempt
from gndconv.findings.finding import Finding, Log, Origin, locate
from gndconv.formats.base import Dialect, Format
from gndconv.formats.input.framing import TOO_LARGE, DeletedHeader, Frame
from gndconv.gnd.numbers import Number
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.garbage import collecting_rarely
from gndconv.pipeline.reports.base import Context
from gndconv.pipeline.reports.examples import Examples
from gndconv.pipeline.selection.selection import Selection, Verdict
from gndconv.pipeline.sources import Batch
from gndconv.records.either import AnyRecord, idn_of

T = TypeVar("T")

_PICKED = Verdict(picked=True)


class Parsed(NamedTuple):
    """A record that waits for the task to act on it."""

    frame: Frame
    reader: Format[Any]
    origin: Origin
    record: AnyRecord | None
    """None if it cannot be read."""
    log: Log
    verdict: Verdict = _PICKED


class Handled(NamedTuple, Generic[T]):
    """What became of one item. What is said of the input as a whole has no frame."""

    frame: Frame | None
    product: T | None
    """None if the record is refused or skipped."""
    findings: list[Finding]
    record: AnyRecord | None = None
    verdict: Verdict = _PICKED


_SKIPPED: Handled[Any] = Handled(None, None, [], verdict=Verdict(picked=False))


@dataclass
class Outcome(Generic[T]):
    """What became of a batch."""

    refused: Batch
    """The batch with only the frames of the refused records."""
    products: list[T] = dataclasses.field(default_factory=list)
    passed: int = 0
    skipped: int = 0
    findings: list[Finding] = dataclasses.field(default_factory=list)
    contexts: dict[Finding, Context] = dataclasses.field(default_factory=dict)
    """For the findings that may serve as examples in a report."""
    listed: list[Number] = dataclasses.field(default_factory=list)
    stop: RecordError | None = None


class Task(Generic[T]):
    """Subclasses say what to make of a record. A task is pickled for each worker.

    `stop_at` names the severities that end a run.
    """

    def __init__(self, mapper: Mapper, stop_at: tuple[str, ...] = ()) -> None:
        self.mapper = mapper
        self.table = mapper.table
        self.stop_at = stop_at

    def act(self, record: AnyRecord, log: Log) -> T:
        """Make the product of a scrubbed record, or raise `RecordError`."""
        raise NotImplementedError

    def act_on_deletion(self, header: DeletedHeader, file: str) -> Handled[T]:
        """A task that heeds deleted OAI-PMH headers makes a product of them too."""
        return self._say(header.finding, file)

    def reported(self, findings: list[Finding]) -> list[Finding]:
        """The findings that the user is to hear of."""
        return findings

    def each(self, batch: Batch, selection: Selection | None = None) -> Iterator[Handled[T]]:
        for item in self.parsed(batch, selection):
            if isinstance(item, Parsed):
                yield self.handled(item, attempt(self.act, item.record, item.log))
            else:
                yield item

    def parsed(self, batch: Batch, selection: Selection | None) -> Iterator[Parsed | Handled[T]]:
        """The records to act on, and in between what became of all other items."""
        reader = formats.FORMATS[batch.format](self.table)
        may_be_picked = selection.prefilter(batch.format) if selection else None
        number = batch.first_number - 1
        for item in batch.items:
            if isinstance(item, Frame):
                number += 1
                if may_be_picked and not item.fault and not may_be_picked(item.raw):
                    yield _SKIPPED
                else:
                    origin = Origin(batch.file, item.line, number, item.offset)
                    yield _parse(item, origin, reader, batch.dialect, selection)
            elif isinstance(item, DeletedHeader):
                yield self.act_on_deletion(item, batch.file)
            else:
                yield self._say(item, batch.file)

    def _say(self, finding: Finding, file: str) -> Handled[T]:
        return Handled(None, None, self.reported([finding._replace(file=file)]))

    def handled(self, parsed: Parsed, product: T | None) -> Handled[T]:
        findings = []
        if parsed.log:
            idn = idn_of(parsed.record) or idn_in(parsed.frame, parsed.reader)
            findings = locate(self.reported(parsed.log), parsed.origin, idn)
        return Handled(parsed.frame, product, findings, parsed.record, parsed.verdict)

    @collecting_rarely()
    def __call__(
        self, batch: Batch, selection: Selection | None = None, with_contexts: bool = False
    ) -> Outcome[T]:
        outcome: Outcome[T] = Outcome(batch._replace(items=[]))
        examples = Examples()
        for handled in self.each(batch, selection):
            outcome.listed += handled.verdict.listed
            if not handled.verdict.picked:
                outcome.skipped += 1
                continue
            if with_contexts and handled.record is not None:
                outcome.contexts |= examples.contexts(handled.findings, handled.record, self.mapper)
            for finding in handled.findings:
                outcome.findings.append(finding)
                if finding.severity in self.stop_at:
                    outcome.stop = RecordError(finding, kept_bytes(handled.frame, batch))
            if handled.product is not None and not outcome.stop:
                outcome.products.append(handled.product)
                outcome.passed += handled.frame is not None
            elif handled.frame:
                outcome.refused.items.append(handled.frame)
            if outcome.stop:
                break
        return outcome


def _parse(
    frame: Frame, origin: Origin, reader: Format[Any], dialect: Dialect, selection: Selection | None
) -> Parsed | Handled[Any]:
    log = Log()
    try:
        record = reader.read(frame, dialect, log)
        record.origin = origin  # type: ignore[union-attr]
        verdict = selection.judge(record) if selection else _PICKED
    except RecordError as error:
        log.append(error.finding)
        return Parsed(frame, reader, origin, None, log)
    if not verdict.picked:
        return Handled(None, None, [], verdict=verdict)
    return Parsed(frame, reader, origin, record, log, verdict)


def kept_bytes(frame: Frame | None, batch: Batch) -> bytes:
    if frame is None or frame.fault == TOO_LARGE:
        return b""
    return batch.dialect.encoding.original(frame.raw)


def idn_in(frame: Frame, reader: Format[Any]) -> str | None:
    """The IDN of a record that cannot be parsed."""
    found = reader.idn.search(frame.raw)
    return found[1].decode(errors="replace") if found else None
