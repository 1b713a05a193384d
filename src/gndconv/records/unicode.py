"""Bring the text of a record into one Unicode form."""

import re
import unicodedata
from itertools import groupby
from typing import Literal, cast

from pymarc import Subfield

from gndconv.findings.errors import RecordError, UsageError, refusal
from gndconv.findings.text import quote
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaRecord

Form = Literal["NFC", "NFD"]

MAX_MARKS = 30
"""In a row, as in Unicode's stream-safe text. Sorting them takes time by the square."""
_ROOM_FOR_MARKS = re.compile(f"[^\x00-\u02ff]{{{MAX_MARKS + 1},}}")


def unicode_form(name: str | None) -> Form | None:
    if not name:
        return None
    if name.upper() not in ("NFC", "NFD"):
        raise UsageError(f"unknown Unicode form {quote(name)}; use nfc or nfd")
    return cast(Form, name.upper())


def comparable(text: str) -> str:
    """The same for both Unicode forms of a text. What is too long to normalize stays as it is."""
    try:
        return normalized(text, "NFC")
    except RecordError:
        return text


def normalized(text: str, form: Form, field: str | None = None) -> str:
    if text.isascii():
        return text
    for stretch in _ROOM_FOR_MARKS.findall(text) if len(text) > MAX_MARKS else ():
        for is_mark, run in groupby(stretch, lambda it: unicodedata.category(it)[0] == "M"):
            if is_mark and len(list(run)) > MAX_MARKS:
                message = f"more than {MAX_MARKS} combining marks in a row are not normalized"
                raise refusal("too-many-marks", message, field)
    return unicodedata.normalize(form, text)


def normalize(record: AnyRecord, form: Form | None) -> None:
    """Change a scrubbed record in place. Without a form, it stays as it is."""
    if form is None:
        return
    if isinstance(record, PicaRecord):
        for pica in record.fields:
            key = pica.key
            pica.subfields = [
                (code, normalized(value, form, key)) for code, value in pica.subfields
            ]
        return
    for field in record.fields:
        tag = field.tag
        field.data = field.data and normalized(field.data, form, tag)
        field.subfields = [
            Subfield(code, normalized(value, form, tag)) for code, value in field.subfields
        ]
