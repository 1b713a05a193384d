"""Records as rows of a table: CSV, TSV and Excel."""

from collections.abc import Callable

from gndconv.pipeline.output.safe_file import SafeFile
from gndconv.pipeline.output.sinks import Sink
from gndconv.pipeline.tables.delimited import CsvSink, TsvSink
from gndconv.pipeline.tables.workbook import WorkbookSink

TABLES: dict[str, Callable[[SafeFile, list[str]], Sink[list[str]]]] = {
    "csv": CsvSink,
    "tsv": TsvSink,
    "xlsx": WorkbookSink,
}
"""Each is made of a file and the header, and takes rows."""
