"""The converter between the two record types."""

import os
import re
import unicodedata
from functools import cached_property
from typing import TYPE_CHECKING, Generic, NamedTuple, Self, TypeVar

from pymarc import Field, Record

from gndconv import marc
from gndconv.concordance import Concordance, load
from gndconv.errors import RecordError, UsageError, refusal
from gndconv.findings import Finding, Log, locate
from gndconv.mapping.forward import ForwardMapper
from gndconv.mapping.registry import compiled
from gndconv.pica import NOWHERE, PicaField, PicaRecord
from gndconv.scrub import scrub_marc, scrub_pica
from gndconv.text import quote

if TYPE_CHECKING:
    from gndconv.links.lookup import LinkIndex
    from gndconv.mapping.backward import BackwardMapper

AnyRecord = PicaRecord | Record
FilePath = str | os.PathLike[str]
R = TypeVar("R", PicaRecord, Record)
_FORMS = ("nfc", "nfd")
_ISIL = re.compile("[A-Za-z0-9]{1,4}-[-A-Za-z0-9/:]{1,16}")


class Result(NamedTuple, Generic[R]):
    """A converted record, and all that reading and converting it had to say."""

    record: R
    findings: list[Finding]


class Converter:
    """Converts records between PICA+ and MARC 21. It is picklable, and threads may share it.

    profile:     the MARC layout to write: 2012, 2017, 2025 or current
    concordance: a table of your own rows, laid over the profile
    links:       an index made by `gndconv index`, to complete links from
    isil:        the ISIL of the network whose local numbers the records have
    normalize:   nfc or nfd; without it, text stays in the Unicode form that it came in
    """

    def __init__(
        self,
        profile: str | int | None = None,
        *,
        concordance: FilePath | None = None,
        links: FilePath | None = None,
        isil: str | None = None,
        normalize: str | None = None,
    ) -> None:
        self._engine = Engine(load(profile, concordance), links, isil, normalize)
        self._closed = False

    def close(self) -> None:
        """Release the link index. The converter cannot be used after this."""
        self._closed = True
        if self._engine.links:
            self._engine.links.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    @property
    def profile(self) -> str:
        return self._engine.table.profile

    def to_marc(self, record: PicaRecord) -> Result[Record]:
        """Raises `RecordError` if the record is malformed or no authority record."""
        if not isinstance(record, PicaRecord):
            raise UsageError(f"to_marc takes a PicaRecord, not {type(record).__name__}")
        if self._closed:
            raise UsageError("the converter is closed")
        log = Log()
        try:
            made = self._engine.to_marc(scrub_pica(record, self._engine.table, log), log)
        except RecordError as error:
            raise located(error, record) from None
        return Result(marc.completed(made), all_findings(record, log))

    def to_pica(self, record: Record) -> Result[PicaRecord]:
        """Takes MARC of any layout. Raises `RecordError` as `to_marc` does."""
        if not isinstance(record, Record):
            raise UsageError(f"to_pica takes a pymarc.Record, not {type(record).__name__}")
        if self._closed:
            raise UsageError("the converter is closed")
        log = Log()
        try:
            made = self._engine.to_pica(scrub_marc(record, log), log)
        except RecordError as error:
            raise located(error, record) from None
        return Result(made, all_findings(record, log))


class Engine:
    """The converter as the pipeline uses it: for scrubbed records, with findings in a log."""

    def __init__(
        self,
        table: Concordance,
        links: FilePath | None = None,
        isil: str | None = None,
        normalize: str | None = None,
    ) -> None:
        if normalize and normalize.lower() not in _FORMS:
            raise UsageError(f"unknown Unicode form {quote(normalize)}; use nfc or nfd")
        if isil is not None and not _ISIL.fullmatch(isil):
            raise UsageError(f"{quote(isil)} is no ISIL; an ISIL looks like DE-627")
        self.table = table
        self.isil = isil
        self.form = normalize and normalize.upper()
        self.links = None if links is None else _open_index(links)
        self.registry = compiled(table)
        self.forward = ForwardMapper(self.registry, isil, self.links)

    def __reduce__(self) -> tuple[object, ...]:
        return Engine, (self.table, self.links and self.links.path, self.isil, self.form)

    @cached_property
    def backward(self) -> "BackwardMapper":
        from gndconv.mapping.backward import BackwardMapper

        return BackwardMapper(self.registry, self.isil, self.links)

    def scrub(self, record: AnyRecord, log: Log) -> AnyRecord:
        if isinstance(record, PicaRecord):
            return scrub_pica(record, self.table, log)
        if isinstance(record, Record):
            return scrub_marc(record, log)
        if record is None:
            message = "None is no record; pymarc's MARCReader gives it for one that it cannot read"
            raise refusal("bad-value", message)
        raise UsageError(f"a PicaRecord or a pymarc.Record is needed, not {type(record).__name__}")

    def to_marc(self, record: AnyRecord, log: Log) -> Record:
        made = self.forward(record, log) if isinstance(record, PicaRecord) else record
        if self.form:
            made.fields = [self._normal_marc(field) for field in made.fields]
        return made

    def to_pica(self, record: AnyRecord, log: Log) -> PicaRecord:
        made = record if isinstance(record, PicaRecord) else self.backward(record, log)
        if self.form:
            made.fields = [
                PicaField(
                    field.tag,
                    [(code, self._normal(value)) for code, value in field.subfields],
                    field.occurrence,
                    field.line,
                )
                for field in made.fields
            ]
        return made

    def _normal_marc(self, field: Field) -> Field:
        if field.indicators is None:
            return marc.control_field(field.tag, self._normal(field.data or ""))
        pairs = [(code, self._normal(value)) for code, value in field.subfields]
        return marc.data_field(field.tag, field.indicators, pairs)

    def _normal(self, text: str) -> str:
        return unicodedata.normalize("NFC" if self.form == "NFC" else "NFD", text)


def _open_index(path: FilePath) -> "LinkIndex":
    from gndconv.links.lookup import LinkIndex  # sqlite3 is slow to import

    return LinkIndex(path)


def idn_of(record: AnyRecord) -> str | None:
    return record.idn if isinstance(record, PicaRecord) else marc.control_number(record)


def all_findings(record: AnyRecord, log: list[Finding]) -> list[Finding]:
    """The reader's findings on a record, then those in the log."""
    earlier: list[Finding] = getattr(record, "findings", [])
    return earlier + locate(log, getattr(record, "origin", NOWHERE), idn_of(record))


def located(error: RecordError, record: AnyRecord) -> RecordError:
    return RecordError(all_findings(record, [error.finding])[-1])
