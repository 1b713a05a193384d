"""`Converter`, the library's way between the two record types."""

from collections.abc import Callable
from typing import Generic, NamedTuple, Self, TypeVar

from pymarc import Record

from gndconv.concordance import load
from gndconv.concordance.table import FilePath
from gndconv.findings.errors import RecordError, UsageError
from gndconv.findings.finding import Finding, Log
from gndconv.mapping.mapper import Mapper
from gndconv.records.either import AnyRecord, all_findings, located
from gndconv.records.pica import PicaRecord
from gndconv.records.scrub import scrub

R = TypeVar("R", PicaRecord, Record)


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
        self._mapper = Mapper(load(profile, concordance), links, isil, normalize)
        self._closed = False

    @property
    def profile(self) -> str:
        return self._mapper.table.profile

    def to_marc(self, record: PicaRecord) -> Result[Record]:
        """Raises `RecordError` if the record is malformed or no authority record."""
        if not isinstance(record, PicaRecord):
            raise UsageError(f"to_marc takes a PicaRecord, not {type(record).__name__}")
        return self._convert(record, self._mapper.as_marc)

    def to_pica(self, record: Record) -> Result[PicaRecord]:
        """Takes MARC of any layout. Raises `RecordError` as `to_marc` does."""
        if not isinstance(record, Record):
            raise UsageError(f"to_pica takes a pymarc.Record, not {type(record).__name__}")
        return self._convert(record, self._mapper.as_pica)

    def _convert(self, record: AnyRecord, direction: Callable[[AnyRecord, Log], R]) -> Result[R]:
        if self._closed:
            raise UsageError("the converter is closed")
        log = Log()
        try:
            made = direction(scrub(record, self._mapper.table.name_of, log), log)
        except RecordError as error:
            raise located(error, record) from None
        return Result(made, all_findings(record, log))

    def close(self) -> None:
        """Release the link index. The converter cannot be used after this."""
        self._closed = True
        self._mapper.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()
