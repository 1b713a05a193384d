"""`describe`: what one record says, under plain names."""

from gndconv.concordance import load
from gndconv.concordance.table import FilePath
from gndconv.findings.errors import RecordError
from gndconv.findings.finding import Log
from gndconv.gnd.description import Description, description_of
from gndconv.mapping.mapper import plain_mapper
from gndconv.records.either import AnyRecord, located
from gndconv.records.scrub import scrub


def describe(record: AnyRecord, *, concordance: FilePath | None = None) -> Description:
    """Takes a record of either type. Raises `RecordError` if it is no authority record."""
    mapper = plain_mapper(load(None, concordance))
    try:
        pica = mapper.as_pica(scrub(record, mapper.table.name_of, Log()), Log())
        return description_of(pica, mapper.table)
    except RecordError as error:
        raise located(error, record) from None
