"""CSV and TSV in UTF-8. Values stand as they are, unless a spreadsheet would run them."""

import csv
import io
import re

from gndconv.pipeline.output.safe_file import SafeFile
from gndconv.pipeline.output.sinks import Sink

_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]")
_NUMBER = re.compile(r"[-+][0-9]+(?:[.,][0-9]+)?")


def guarded(cell: str) -> str:
    """Put an apostrophe before what would be a formula. `-1832` is a number, and stays."""
    return "'" + cell if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


class TsvSink(Sink[list[str]]):
    delimiter = "\t"
    line_end = "\n"

    def __init__(self, file: SafeFile, header: list[str]) -> None:
        super().__init__(file)
        self.add([header])

    def add(self, products: list[list[str]]) -> None:
        self.file.write("".join(map(self._line, products)).encode())

    def _line(self, row: list[str]) -> str:
        """Written with CRLF first: before Python 3.13, `csv` quotes a CR only then."""
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter).writerow(map(self.cell, row))
        return text.getvalue().removesuffix("\r\n") + self.line_end

    def cell(self, value: str) -> str:
        return guarded(value)


class CsvSink(TsvSink):
    delimiter = ","
    line_end = "\r\n"

    def cell(self, value: str) -> str:
        # A German Excel splits at semicolons, whatever the quotes, so a cell may start there.
        return re.sub(r';(?="?[-=+@])', ";'", guarded(value))
