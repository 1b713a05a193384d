"""Codes from a code list: copied (043), translated (375), or written with their term (336)."""

from pymarc import Field

from gndconv.concordance import FieldSpec, Row, codes
from gndconv.concordance.model import ANY_CODE
from gndconv.findings.text import quote
from gndconv.mapping.drafts import Draft, Ranked
from gndconv.mapping.subfields.base import Siblings, SubfieldRule
from gndconv.records.pica import Pair


class Coded(SubfieldRule):
    """Copy a code, and mend its case where the row's code list leaves one reading."""

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        if not row.codes:
            raise row.fault(f"the rule {quote(row.rule)} needs a code list")
        self.listed = codes.code_list(row.codes)

    def mended(self, value: str, draft: Draft) -> str:
        if value in self.listed:
            return value
        code = codes.mend_case(self.row.codes, value)
        if code != value:
            draft.warn("case-mended", f"{quote(value)} is read as {quote(code)}", value)
        return code

    def column(self, code: str, name: str) -> str:
        return self.listed.get(code, {}).get(name, "")

    def code_for(self, text: str) -> str:
        """The code whose `marc` column has this text, else the text."""
        fitting = (code for code, entry in self.listed.items() if entry.get("marc") == text)
        return next((code for code in fitting if code != ANY_CODE), text)

    def to_marc(self, value: str, siblings: Siblings, draft: Draft) -> Ranked:
        return self.template.fill(self.mended(value, draft))


class Translated(Coded):
    """Exchange a code for the one in the code list's `marc` column; `*` stands for any other."""

    def to_marc(self, value: str, siblings: Siblings, draft: Draft) -> Ranked:
        translation = self.column(self.mended(value, draft), "marc")
        if not translation:
            translation = self.column(ANY_CODE, "marc") or value
            if translation != value:
                message = f"the unlisted code {quote(value)} is written as {quote(translation)}"
                draft.warn("unknown-code", message, value)
        return self.template.fill(translation)

    def to_pica(self, text: str, field: Field, draft: Draft) -> list[Pair] | None:
        return [(self.code, self.code_for(text))]


class TermCode(Coded):
    """Write a code together with its term, unless the field spells a term out."""

    offers = ("label",)

    def to_marc(self, value: str, siblings: Siblings, draft: Draft) -> Ranked:
        code = self.mended(value, draft)
        if self.spec.code_with("term-text") in dict(siblings):
            return self.template.fill(code, "")
        label = self.column(code, "label")
        if not label:
            draft.warn("unknown-code", f"no term is known for {quote(code)}", code)
        return self.template.fill(code, label)


class TermText(SubfieldRule):
    """A term that is spelled out. It comes back only if the codes beside it do not give it."""

    def to_pica(self, text: str, field: Field, draft: Draft) -> list[Pair] | None:
        row = self.spec.row(self.spec.code_with("term-code"), "")
        listed = codes.code_list(row.codes) if row else {}
        labels = [listed[value]["label"] for _, value in field.subfields if value in listed]
        return None if field.get_subfields(self.template.code) == labels else [(self.code, text)]
