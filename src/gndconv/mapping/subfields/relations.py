"""Relation codes (`$4`), and the label and URI that MARC derives from them."""

from functools import cache, lru_cache

from pymarc import Field

from gndconv.concordance import FieldSpec, Row, codes
from gndconv.findings.text import quote
from gndconv.gnd.facts import AUTHORITY_MARK
from gndconv.gnd.periods import Period
from gndconv.mapping.drafts import Draft, Ranked
from gndconv.mapping.subfields.base import Siblings
from gndconv.mapping.subfields.coded import Coded
from gndconv.records.pica import Pair


@cache
def _uris() -> dict[tuple[str, ...], str]:
    rows = codes.entries("codes/relation-uris")
    return {(row["code"], row["type"], row["pica3"], row["dates"]): row["uri"] for row in rows}


class Relation(Coded):
    """The relation of a variant name (4XX) or to another entity (5XX)."""

    offers = ("label", "uri")

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        self.time_codes = {spec.code_with(name): name for name in Period._fields}
        self.filled = lru_cache(maxsize=1024)(self._fill)  # there are only so many codes

    def to_marc(self, value: str, siblings: Siblings, draft: Draft) -> Ranked:
        code = self.mended(value, draft)
        if code not in self.listed:
            message = f"the relation code {quote(code)} is not listed, so it gets no label"
            draft.warn("unknown-code", message, code)
            return self.template.fill(code, "", "")
        time = "+".join([self.time_codes[it] for it, _ in siblings if it in self.time_codes])
        return self.filled(code, draft.facts.type, draft.facts.entities, time).copy()

    def _fill(self, code: str, type: str, entities: tuple[str, ...], time: str) -> Ranked:
        uri = self._uri(code, AUTHORITY_MARK + type, entities, time)
        return self.template.fill(code, self.column(code, "marc"), uri)

    def _uri(self, code: str, record_type: str, entities: tuple[str, ...], time: str) -> str:
        """The most specific row counts: by entity code, by type, by kind of time, by field."""
        uris, tag = _uris(), self.spec.pica3
        for entity in entities:
            if uri := uris.get((code, f"{record_type}/{entity}", tag, "")):
                return uri
        return (
            uris.get((code, record_type, tag, ""))
            or uris.get((code, "", tag, time))
            or uris.get((code, "", tag, ""))
            or self.column(code, "uri")
        )

    def to_pica(self, text: str, field: Field, draft: Draft) -> list[Pair] | None:
        return None if "://" in text else [(self.code, text)]


class Equivalence(Coded):
    """How closely a name in another file (7XX) matches: `ftae` is `=EQ`."""

    offers = ("label", "uri")

    def to_marc(self, value: str, siblings: Siblings, draft: Draft) -> Ranked:
        code = self.mended(value, draft)
        label, uri = self.column(code, "label"), self.column(code, "uri")
        return self.template.fill(self.column(code, "marc") or code, label, uri)

    def to_pica(self, text: str, field: Field, draft: Draft) -> list[Pair] | None:
        return None if "://" in text else [(self.code, self.code_for(text))]
