"""Bring the text of a record into one Unicode form."""

import unicodedata
from functools import partial
from typing import Literal, cast

from pymarc import Subfield

from gndconv.findings.errors import UsageError
from gndconv.findings.text import quote
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaRecord

Form = Literal["NFC", "NFD"]


def unicode_form(name: str | None) -> Form | None:
    if not name:
        return None
    if name.upper() not in ("NFC", "NFD"):
        raise UsageError(f"unknown Unicode form {quote(name)}; use nfc or nfd")
    return cast(Form, name.upper())


def normalize(record: AnyRecord, form: Form | None) -> None:
    """Change a scrubbed record in place. Without a form, it stays as it is."""
    if form is None:
        return
    normal = partial(unicodedata.normalize, form)
    if isinstance(record, PicaRecord):
        for pica in record.fields:
            pica.subfields = [(code, normal(value)) for code, value in pica.subfields]
        return
    for field in record.fields:
        field.data = field.data and normal(field.data)
        field.subfields = [Subfield(code, normal(value)) for code, value in field.subfields]
