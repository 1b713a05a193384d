"""The work on one batch: parse each record and act on it. It is the same in every process."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from gndconv import formats, marc
from gndconv.converter import AnyRecord, Engine, idn_of
from gndconv.errors import RecordError, refusal
from gndconv.findings import Finding, Log, Origin, locate
from gndconv.formats.base import Format
from gndconv.formats.framing import FAULTS, TOO_LARGE, Frame
from gndconv.pica import PicaRecord
from gndconv.pipeline.sources import Batch

T = TypeVar("T")


class Outcome(NamedTuple, Generic[T]):
    """What became of a batch. `batch` keeps only the frames of the refused records."""

    products: list[T]
    findings: list[Finding]
    batch: Batch
    stop: RecordError | None


class Task(Generic[T]):
    """Subclasses say what to make of a record. `stop_at` names the severities that end a run."""

    unwanted: frozenset[str] = frozenset()

    def __init__(self, engine: Engine, stop_at: tuple[str, ...] = ()) -> None:
        self.engine = engine
        self.stop_at = stop_at

    @cached_property
    def _formats(self) -> dict[str, Format[Any]]:
        return {}

    def __getstate__(self) -> dict[str, object]:
        """What was compiled on first use is compiled again in a worker."""
        return {name: value for name, value in self.__dict__.items() if name[0] != "_"}

    def format(self, name: str) -> Format[Any]:
        if name not in self._formats:
            self._formats[name] = formats.create(name, self.engine.table)
            self._formats[name].unwanted = self.unwanted
        return self._formats[name]

    def act(self, record: AnyRecord, log: Log) -> T:
        raise NotImplementedError

    def sifted(self, findings: list[Finding]) -> list[Finding]:
        """The findings that are to be reported."""
        return findings

    def each(self, batch: Batch) -> Iterator[tuple[Frame | None, T | None, list[Finding]]]:
        """Yield each frame with its product, None if it is refused, and its findings.

        A finding about the input as a whole comes without a frame.
        """
        reader = self.format(batch.format)
        number = batch.first_number
        for frame in batch.items:
            if isinstance(frame, Finding):
                yield None, None, self.sifted([frame._replace(file=batch.file)])
                continue
            origin = Origin._make((batch.file, frame.line, number, frame.offset))
            number += 1
            log = Log()
            record = product = None
            try:
                if frame.fault:
                    raise refusal(frame.fault, FAULTS[frame.fault])
                record, odd = reader.parse(frame, batch.dialect, log)
                record.origin = origin
                if odd or not record.fields:
                    record = self.engine.scrub(record, log)
                product = self.act(record, log)
            except RecordError as error:
                log.append(error.finding)
            if log:
                idn = (record is not None and idn_of(record)) or _idn_in(frame, reader)
                yield frame, product, locate(self.sifted(log), origin, idn)
            else:
                yield frame, product, log

    def __call__(self, batch: Batch) -> Outcome[T]:
        products: list[T] = []
        findings: list[Finding] = []
        refused: list[Frame | Finding] = []
        stop = None
        for frame, product, found in self.each(batch):
            if found:
                findings += found
                if cause := [each for each in found if each.severity in self.stop_at]:
                    stop = RecordError(cause[-1], kept_bytes(frame, batch))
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


class Parse(Task[AnyRecord]):
    def act(self, record: AnyRecord, log: Log) -> AnyRecord:
        return record if isinstance(record, PicaRecord) else marc.completed(record)


class Serialize(Task[bytes]):
    """Write records in one format. With `relayout`, MARC goes to MARC by way of PICA+."""

    def __init__(
        self, engine: Engine, target: str, relayout: bool, stop_at: tuple[str, ...] = ()
    ) -> None:
        super().__init__(engine, stop_at)
        self.target = target
        self.to_marc = formats.FORMATS[target].is_marc
        self.relayout = relayout
        self.writer = formats.create(target, engine.table)
        if self.to_marc:
            self.unwanted = frozenset(
                k for k, it in engine.table.fields.items() if not it.exchanged
            )

    def __reduce__(self) -> tuple[object, ...]:
        return Serialize, (self.engine, self.target, self.relayout, self.stop_at)

    def act(self, record: AnyRecord, log: Log) -> bytes:
        engine = self.engine
        if not self.to_marc:
            return self.writer.write(engine.to_pica(record, log), log)
        if self.relayout and not isinstance(record, PicaRecord):
            record = engine.backward(record, log)
        return self.writer.write(engine.to_marc(record, log), log)
