"""The work on one batch: parse each record and act on it. It is the same in every process."""

from collections.abc import Iterator
from typing import Any, Generic, NamedTuple, TypeVar

from gndconv import formats
from gndconv.findings.errors import RecordError
from gndconv.findings.finding import Finding, Log, Origin, locate
from gndconv.formats.base import Dialect, Format
from gndconv.formats.input.framing import TOO_LARGE, Frame, Item
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.sources import Batch
from gndconv.records.either import AnyRecord, idn_of

T = TypeVar("T")


class Handled(NamedTuple, Generic[T]):
    """What became of one item. A finding about the input as a whole has no frame."""

    frame: Frame | None
    product: T | None
    """None if the record is refused."""
    findings: list[Finding]


class Outcome(NamedTuple, Generic[T]):
    """What became of a batch."""

    products: list[T]
    findings: list[Finding]
    refused: Batch
    stop: RecordError | None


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

    def reported(self, findings: list[Finding]) -> list[Finding]:
        """The findings that the user is to hear of."""
        return findings

    def each(self, batch: Batch) -> Iterator[Handled[T]]:
        reader = formats.FORMATS[batch.format](self.table)
        number = batch.first_number
        for item in batch.items:
            if not isinstance(item, Frame):
                finding = item if isinstance(item, Finding) else item.finding
                yield Handled(None, None, self.reported([finding._replace(file=batch.file)]))
            else:
                origin = Origin(batch.file, item.line, number, item.offset)
                yield self._handle(item, origin, reader, batch.dialect)
                number += 1

    def _handle(
        self, frame: Frame, origin: Origin, reader: Format[Any], dialect: Dialect
    ) -> Handled[T]:
        log = Log()
        record = product = None
        try:
            record = reader.read(frame, dialect, log)
            record.origin = origin  # type: ignore[union-attr]
            product = self.act(record, log)
        except RecordError as error:
            log.append(error.finding)
        if not log:
            return Handled(frame, product, log)
        idn = idn_of(record) or _idn_in(frame, reader)
        return Handled(frame, product, locate(self.reported(log), origin, idn))

    def __call__(self, batch: Batch) -> Outcome[T]:
        products: list[T] = []
        findings: list[Finding] = []
        refused: list[Item] = []
        stop = None
        for frame, product, found in self.each(batch):
            findings += found
            for finding in found:
                if finding.severity in self.stop_at:
                    stop = RecordError(finding, kept_bytes(frame, batch))
            if product is not None and not stop:
                products.append(product)
            elif frame:
                refused.append(frame)
            if stop:
                break
        return Outcome(products, findings, batch._replace(items=refused), stop)


def kept_bytes(frame: Frame | None, batch: Batch) -> bytes:
    if frame is None or frame.fault == TOO_LARGE:
        return b""
    return batch.dialect.encoding.original(frame.raw)


def _idn_in(frame: Frame, reader: Format[Any]) -> str | None:
    found = reader.idn.search(frame.raw)
    return found[1].decode(errors="replace") if found else None
