"""An Excel workbook in which every cell is text, so that `040651053` and `4065105-8` survive."""

import os
import tempfile
from contextlib import suppress

from gndconv.findings.errors import OutputError
from gndconv.gnd.clock import now
from gndconv.pipeline.output.safe_file import SafeFile
from gndconv.pipeline.output.sinks import Sink

MAX_ROWS = 1_048_576
MAX_CELL_LENGTH = 32_767
COLUMN_WIDTHS = {"name": 45, "variants": 60, "uri": 34, "input": 34}
COLUMN_WIDTH = 14


class WorkbookSink(Sink[list[str]]):
    """Rows go to a temporary folder as they come, so memory does not grow."""

    def __init__(self, file: SafeFile, header: list[str]) -> None:
        import xlsxwriter  # every other command is spared the time that this takes

        super().__init__(file)
        self._folder = tempfile.TemporaryDirectory(prefix="gndconv-", ignore_cleanup_errors=True)
        self._path = os.path.join(self._folder.name, "table.xlsx")
        options = {"constant_memory": True, "tmpdir": self._folder.name, "use_zip64": True}
        self._book = xlsxwriter.Workbook(self._path, options)
        self._book.set_properties({"created": now().replace(tzinfo=None)})
        self._sheet = self._book.add_worksheet("GND")
        self._text = self._book.add_format({"num_format": "@"})
        self._rows = 0
        self._columns = len(header)
        self._sheet.freeze_panes(1, 0)
        for column, name in enumerate(header):
            self._sheet.set_column(
                column, column, COLUMN_WIDTHS.get(name, COLUMN_WIDTH), self._text
            )
        self._add_row(header, self._book.add_format({"num_format": "@", "bold": True}))

    def add(self, products: list[list[str]]) -> None:
        if self._rows + len(products) > MAX_ROWS:
            raise OutputError(
                f"{self.file.name}: Excel holds at most {MAX_ROWS:,} rows, the header included; "
                "pick fewer records, use --split, or write CSV"
            )
        for row in products:
            self._add_row(row, self._text)

    def _add_row(self, row: list[str], style: object) -> None:
        for column, cell in enumerate(row):
            if cell.startswith("<r>"):  # XlsxWriter would take it for its own markup
                self._sheet.write_rich_string(self._rows, column, cell[0], style, cell[1:], style)
            elif cell:
                self._sheet.write_string(self._rows, column, cell, style)
        self._rows += 1

    def close(self) -> None:
        self._sheet.autofilter(0, 0, self._rows - 1, self._columns - 1)
        self._book.close()
        with open(self._path, "rb") as workbook:
            while block := workbook.read(1 << 20):
                self.file.write(block)
        self._folder.cleanup()
        super().close()

    def abandon(self) -> None:
        if os.path.isdir(self._folder.name):
            with suppress(Exception):  # it only has to let go of its temporary files
                self._book.close()
            self._folder.cleanup()
