"""Read one table file as a spreadsheet may have saved it, and check each row by itself."""

import codecs
import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

from gndconv.concordance.model import ANY_CODE, COLUMNS, OFF, Row
from gndconv.findings.errors import ConcordanceError
from gndconv.findings.text import quote
from gndconv.records import marc, pica

FORMAT_VERSION = 1
VERSION_LINE = f"# gndconv concordance {FORMAT_VERSION}"
MARKERS = (
    *("...", "...;", ".../", "...:_", ",_...", "_...", "!...!", "!!...", "*...*", "#...#"),
    *("%%", "$...", "hidden"),
)
_SHAPES = {
    "pica3": ("[0-9]{2}[0-9A-Z]", "a PICA3 tag such as 065"),
    "marker": ("|".join(map(re.escape, MARKERS)), "one of " + "  ".join(MARKERS)),
    "picaplus": (pica.KEY.pattern, "a PICA+ tag such as 042A or 070A/05"),
    "code": (f"[0-9A-Za-z{ANY_CODE}]", "one letter or digit"),
    "repeat": ("N?R", "R or NR"),
    "marc": (f"LDR|00[1-9]|{marc.DATA_TAG.pattern}", "a MARC tag such as 065"),
    "ind": ("[0-9a-z#_]{2}", "two indicators, with # for a blank"),
    "order": ("[0-9]{1,3}", "a number up to 999"),
}
_CHECKS = [
    (COLUMNS.index(name), re.compile(f"|-|{shape}").fullmatch, name, wanted)
    for name, (shape, wanted) in _SHAPES.items()
]


class Sheet(NamedTuple):
    rows: tuple[Row, ...]
    extends: str | None


def read_sheet(path: Path) -> Sheet:
    text = _decode(path)
    lines = csv.reader(io.StringIO(text, newline=""), delimiter=_delimiter(text), strict=True)
    comments: list[str] = []
    header: list[str] = []
    rows = []
    start = 1
    try:
        for cells in lines:
            start = lines.line_num + 1
            if not "".join(cells).strip():
                continue
            if cells[0].startswith("# ") or cells[0][1:].lstrip().startswith("gndconv"):
                comments.append(cells[0][1:].strip(" ;,\t"))
            elif header:
                rows.append(_row(header, cells, str(path), lines.line_num))
            else:
                _check_version(comments, path, required=False)
                header = _header(cells, f"{path}:{lines.line_num}")
    except csv.Error as error:
        raise ConcordanceError(f"{path}:{start}: {error}; is a quotation mark unclosed?") from None
    _check_version(comments, path, required=True)
    extends = [comment.split()[-1] for comment in comments if comment.startswith("extends ")]
    return Sheet(tuple(rows), extends[0] if extends else None)


def _decode(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ConcordanceError(f"{path}: cannot be read: {error.strerror}") from None
    return data.decode(spreadsheet_encoding(data), "replace")


def spreadsheet_encoding(data: bytes) -> str:
    """Which of the encodings that spreadsheets save text in this is."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        data.decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def _delimiter(text: str) -> str:
    header = re.search(r"(?im)^(?![\"#]*#).*\b(?:pica3|picaplus)\b.*", text.replace("\r", "\n"))
    return max("\t;,", key=header[0].count) if header else "\t"


def _check_version(comments: list[str], path: Path, required: bool) -> None:
    versions = [text.split()[-1] for text in comments if text.startswith("gndconv concordance")]
    if not versions and required:
        raise ConcordanceError(f"{path}:1: the format version is missing; add '{VERSION_LINE}'")
    if versions and versions[0] != str(FORMAT_VERSION):
        raise ConcordanceError(
            f"{path}:1: format version {quote(versions[0])} is not known to this gndconv, "
            f"which reads version {FORMAT_VERSION}; upgrade gndconv"
        )


def _header(cells: list[str], place: str) -> list[str]:
    names = [cell.strip().lower() for cell in cells]
    for name in filter(None, names):
        if name not in (*COLUMNS, "note") or names.count(name) > 1:
            raise ConcordanceError(
                f"{place}: unknown or repeated column {quote(name)}; "
                f"the columns are {', '.join(COLUMNS)} and note"
            )
    return names


def _row(header: list[str], cells: list[str], file: str, line: int) -> Row:
    cells = [cell.strip() for cell in cells]
    named = dict(zip(header, cells, strict=False))
    row = Row._make([*[named.get(column, "") for column in COLUMNS], file, line])
    if any(cells[len(header) :]) or named.get(""):
        raise row.fault("the row has a cell outside the named columns")
    row = _mend(row)
    for index, fits, column, wanted in _CHECKS:
        if not fits(cell := str(row[index])):
            raise row.fault(f"{column} is {quote(cell)}, but must be {wanted}")
    if row.code and row.marc == OFF:
        raise row.fault(f"to switch one subfield off, put {OFF} in subfield, not in marc")
    if any(character < " " for character in row.subfield):
        raise row.fault("subfield holds a control character")
    return row


def _mend(row: Row) -> Row:
    """Undo what spreadsheets do to cells, and accept the spellings that people use."""
    changes = {}
    for column, width in ("pica3", 3), ("marc", 3), ("ind", 2):
        cell = getattr(row, column)
        if len(cell) < width and cell.isdigit():
            changes[column] = cell.zfill(width)
    if (len(row.picaplus) != 4 or row.picaplus.islower()) and row.picaplus:
        tag, slash, occurrence = row.picaplus.upper().partition("/")
        changes["picaplus"] = tag.zfill(4) + (
            slash + occurrence.zfill(2) if occurrence.strip("0") else ""
        )
    if "…" in row.marker:
        changes["marker"] = row.marker.replace("…", "...")
    if len(row.code) == 2 and row.code[0] == "$":
        changes["code"] = row.code[1]
    if re.match(r"\w(?:\w:)?(?:\$|$)", row.subfield):
        changes["subfield"] = "$" + row.subfield
    if row.repeat.islower():
        changes["repeat"] = row.repeat.upper()
    return row._replace(**changes) if changes else row
