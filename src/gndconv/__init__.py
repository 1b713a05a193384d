"""Convert GND authority records between PICA3, PICA+ and MARC 21.

The names here are the whole public interface; `docs/library.md` describes them.
"""

from gndconv.checking import validate
from gndconv.converter import Converter, Result
from gndconv.errors import (
    ConcordanceError,
    GndconvError,
    InputError,
    LinkIndexError,
    OutputError,
    RecordError,
    UsageError,
)
from gndconv.findings import Finding
from gndconv.pica import PicaField, PicaRecord
from gndconv.pipeline.files import convert, read, write
from gndconv.summary import Summary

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
