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
from gndconv.jobs.convert import convert
from gndconv.jobs.read import read
from gndconv.jobs.validate import validate
from gndconv.jobs.write import write
from gndconv.mapping.converter import Converter, Result
from gndconv.records.pica import PicaField, PicaRecord

__version__ = "0.1.0"
__all__ = [
    "ConcordanceError",
    "Converter",
    "Finding",
    "GndconvError",
    "InputError",
    "LinkIndexError",
    "OutputError",
    "PicaField",
    "PicaRecord",
    "RecordError",
    "Result",
    "Summary",
    "UsageError",
    "convert",
    "read",
    "validate",
    "write",
]
