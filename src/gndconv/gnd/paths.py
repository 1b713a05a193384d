"""Paths to the values of a record: `043`, `550$4`, `047A/03$e`."""

import re
from collections.abc import Collection
from dataclasses import replace

from gndconv.concordance import Concordance, FieldSpec
from gndconv.findings.errors import UsageError
from gndconv.findings.text import quote
from gndconv.gnd.links.link import LINK, TEXT
from gndconv.gnd.links.subfields import as_subfields, describes_target, split_link
from gndconv.gnd.links.text import as_text
from gndconv.records.pica import CODES, Pair, PicaField, PicaRecord

_NAME_PARTS = ("name-personal", "name-surname", "name-forename")
_PATH = re.compile(r"([0-9A-Za-z@/]+)\s*(?:[$ƒ]([0-9A-Za-z]))?")


class FieldPath:
    """A PICA3 or PICA+ tag with an optional code. Without one, it means the unmarked subfield."""

    def __init__(self, text: str, table: Concordance) -> None:
        found = _PATH.fullmatch(text.strip())
        specs = table.find(found[1]) if found else []
        if not found or not specs:
            raise UsageError(
                f"{quote(text)} is no known tag; a path is like 043, 550$4 or 047A/03$e"
            )
        self.table = table
        self.keys = {spec.key for spec in specs}
        self.code = found[2] or ""
        if self.code and not any(_may_have(spec, self.code) for spec in specs):
            known = " ".join(f"${code}" for code in specs[0].by_code)
            raise UsageError(f"{quote(text)}: the field has no ${self.code}; it has {known}")

    def is_in(self, record: PicaRecord) -> bool:
        if self.code:
            return bool(self.values(record))
        return any(field.key in self.keys for field in record.fields)

    def values(self, record: PicaRecord) -> list[str]:
        values = []
        for field in record.fields:
            if field.key in self.keys:
                spec = self.table.fields[field.key]
                wanted = {self.code} if self.code else _unmarked(spec)
                values += [value for code, value in _subfields(field, spec) if code in wanted]
        return values

    def typed_names(self, record: PicaRecord) -> list[str]:
        """For a path without a code, persons' names as PICA3 joins them: `Lindenau, Käthe`."""
        names = []
        for field in record.fields:
            if field.key in self.keys and not self.code:
                spec = self.table.fields[field.key]
                by_code = dict(_subfields(field, spec))
                parts = (by_code.get(spec.code_with(rule)) for rule in _NAME_PARTS)
                names.append(", ".join(filter(None, parts)))
        return list(filter(None, names))


def _unmarked(spec: FieldSpec) -> Collection[str]:
    """Failing an unmarked subfield, the link, as in 682; failing that, all of them."""
    return spec.unmarked_codes or ((LINK,) if spec.expands else CODES)


def _may_have(spec: FieldSpec, code: str) -> bool:
    return spec.row(code, "") is not None or (spec.expands and describes_target(code))


def _subfields(field: PicaField, spec: FieldSpec) -> list[Pair]:
    """A link has the same subfields here, whether it came from a dump, as text or from MARC."""
    link, own = split_link(spec, field.subfields) if spec.expands else (None, field.subfields)
    if link is None:
        return own
    text = [(TEXT, as_text(link, spec.rule))] if link.name else []
    return as_subfields(replace(link, creator=None), kind="") + text + own
