"""Convert GND authority records between PICA3, PICA+ and MARC 21.

The names here are the whole public interface; `docs/library.md` describes them.
"""

from gndconv.findings.errors import (
    ConcordanceError,
    GndconvError,
    InputError,
    LinkIndexError,
    OutputError,
    RecordError,
    UsageError,
)
from gndconv.findings.finding import Finding
from gndconv.findings.summary import Summary
from gndconv.gnd.description import Description, LinkedRecord
from gndconv.jobs.convert import convert
from gndconv.jobs.describe import describe
from gndconv.jobs.read import loads, read, rows
from gndconv.jobs.resolve import resolve
from gndconv.jobs.update import update
from gndconv.jobs.update.merging import UpdateSummary
from gndconv.jobs.validate import validate
from gndconv.jobs.write import dumps, write
from gndconv.mapping.converter import Converter, Result
from gndconv.records.pica import PicaField, PicaRecord

__version__ = "0.2.0"
__all__ = [
    "ConcordanceError",
    "Converter",
    "Description",
    "Finding",
    "GndconvError",
    "InputError",
    "LinkIndexError",
    "LinkedRecord",
    "OutputError",
    "PicaField",
    "PicaRecord",
    "RecordError",
    "Result",
    "Summary",
    "UpdateSummary",
    "UsageError",
    "convert",
    "describe",
    "dumps",
    "loads",
    "read",
    "resolve",
    "rows",
    "update",
    "validate",
    "write",
]
