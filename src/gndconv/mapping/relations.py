"""Relation codes (`$4`), and the label and URI that MARC derives from them."""

from collections.abc import Sequence
from functools import cache

from pymarc import Field

from gndconv.concordance import FieldSpec, Row, codes
from gndconv.facts import AUTHORITY_MARK
from gndconv.mapping.jobs import Job
from gndconv.mapping.values import Coded, Siblings
from gndconv.pica import Pair
from gndconv.text import quote


@cache
def _uris() -> dict[tuple[str, str, str, str], str]:
    rows = codes.entries("codes/relation-uris")
    return {(row["code"], row["type"], row["pica3"], row["dates"]): row["uri"] for row in rows}


class Relation(Coded):
    """A relation of a variant name or to another entity."""

    offers = ("label", "uri")

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        self.has_uri = "{uri}" in row.subfield
        self.ends = [spec.code_with(role) for role in ("start", "end", "point", "about")]
        self.written: dict[tuple[str, str], list[Pair]] = {}

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        if value in self.listed:
            return [made for _, made in self.listed[value]]
        listed = codes.code_list(self.row.codes)
        if value not in listed:
            value = self.mended(value, job)
        if value not in listed:
            message = f"the relation code {quote(value)} is not listed, so it gets no label"
            job.report("warning", "unknown-code", message, value)
            return self.template.fill(value)
        if not self.has_uri:
            return self.remember(value, self.template.fill(value, listed[value]["marc"]))
        key = value, self._uri(value, siblings, job)
        if key not in self.written:
            self.written[key] = self.template.fill(value, listed[value]["marc"], key[1])
        return self.written[key]

    def _uri(self, code: str, siblings: Siblings, job: Job) -> str:
        uris, tag = _uris(), self.spec.pica3
        record_type = AUTHORITY_MARK + job.facts.type
        for entity in job.facts.entities:
            if uri := uris.get((code, f"{record_type}/{entity}", tag, "")):
                return uri
        return (
            uris.get((code, record_type, tag, ""))
            or (self.ends[0] and uris.get((code, "", tag, self._open_end(siblings))))
            or uris.get((code, "", tag, ""))
            or self.column(code, "uri")
        )

    def _open_end(self, siblings: Siblings) -> str:
        present = dict(siblings)
        start, end, point, about = (code in present for code in self.ends)
        if about and not (start or end or point):
            return "about"
        return "" if start == end else "start" if start else "end"

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        return None if "://" in text else ((self.code, text),)


class Mapping(Coded):
    """How closely a name in another file matches: `ftae` is `=EQ`."""

    offers = ("label", "uri")

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        code = self.mended(value, job)
        return self.template.fill(
            self.column(code, "marc") or code,
            self.column(code, "label"),
            self.column(code, "uri"),
        )

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        if "://" in text:
            return None
        listed = codes.code_list(self.row.codes).items()
        return [(self.code, next((code for code, row in listed if row["marc"] == text), text))]
