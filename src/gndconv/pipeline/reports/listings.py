"""Reports with one line for each finding."""

import codecs
import json
import re

from gndconv.findings.finding import Finding
from gndconv.findings.text import printable, shorten
from gndconv.pipeline.output.safe_file import SafeFile
from gndconv.pipeline.reports.base import Context, DeliveryNote, Report

EXCEL_CELL_LIMIT = 32_000
# Excel would take these for a formula, or for a number or date and drop zeros and hyphens.
_NOT_TEXT = re.compile(r"\s*[-=+@＝＋－＠]|[0-9][-+0-9.,:/eE ]*\Z")


class Listing(Report):
    def __init__(self, file: SafeFile) -> None:
        self.file = file

    def close(self, note: DeliveryNote) -> None:
        self.file.finish()


class JsonLines(Listing):
    def add(self, finding: Finding, context: Context | None) -> None:
        line = json.dumps(finding._asdict(), ensure_ascii=False)
        # Some readers split lines at these, and a file name need not be Unicode.
        line = re.sub("[\x7f-\x9f\u2028\u2029\ud800-\udfff]", lambda c: f"\\u{ord(c[0]):04x}", line)
        self.file.write(f"{line}\n".encode())


class Csv(Listing):
    """RFC 4180, with the byte-order mark that makes Excel read UTF-8."""

    def __init__(self, file: SafeFile) -> None:
        super().__init__(file)
        file.write(codecs.BOM_UTF8 + ",".join(Finding._fields).encode() + b"\r\n")

    def add(self, finding: Finding, context: Context | None) -> None:
        self.file.write(",".join(map(_cell, finding)).encode() + b"\r\n")


def _cell(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = shorten(printable(value), EXCEL_CELL_LIMIT)
    # A German Excel splits at semicolons and ignores the quotes of all cells but the first.
    text = re.sub(r';(?=[\s"]*[-=+@])', ";'", "'" + text if _NOT_TEXT.match(text) else text)
    return '"' + text.replace('"', '""') + '"'
