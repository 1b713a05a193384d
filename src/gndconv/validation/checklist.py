"""Work out once which checks concern a field, so that a record meets only those."""

from functools import cache, lru_cache
from typing import NamedTuple

from gndconv.concordance import Concordance, FieldSpec
from gndconv.gnd.conditions import condition
from gndconv.validation import checks
from gndconv.validation.checks.base import Clause, Flaw
from gndconv.validation.parsed import ParsedField, Shape
from gndconv.validation.rules import rules

_SHAPES_KEPT = 4096
_LONGEST_SHAPE_KEPT = 64
"""Keeping longer ones would let odd input fill the memory."""


class FieldChecklist(NamedTuple):
    """All that there is to do for a field of one shape."""

    flaws: list[tuple[Clause, Flaw]]
    field_checks: list[tuple[Clause, checks.FieldCheck]]
    value_checks: list[tuple[Clause, checks.ValueCheck, int]]
    """Each with the position of its subfield."""


class Checklist:
    """The rules, bound to the fields of one concordance."""

    def __init__(self, table: Concordance) -> None:
        self.record_checks: list[tuple[Clause, checks.RecordCheck]] = []
        self._clauses_by_key: dict[str, list[Clause]] = {key: [] for key in table.fields}
        for clause in _clauses(table):
            if check := checks.RECORD_CHECKS.get(clause.rule.check):
                self.record_checks.append((clause, check))
            else:
                for key in clause.keys:
                    self._clauses_by_key[key].append(clause)
        self._for_common_shape = lru_cache(_SHAPES_KEPT)(self._for_shape)

    def for_field(self, field: ParsedField) -> FieldChecklist:
        codes = ""
        for code, _ in field.own:
            codes += code
        link_codes = "".join([code for code, _ in field.link.name]) if field.link else None
        if len(codes) + len(link_codes or "") > _LONGEST_SHAPE_KEPT:
            return self._for_shape(field.spec, codes, link_codes)
        return self._for_common_shape(field.spec, codes, link_codes)

    def _for_shape(self, spec: FieldSpec, codes: str, link_codes: str | None) -> FieldChecklist:
        shape = Shape(spec, codes, link_codes)
        found = FieldChecklist([], [], [])
        for clause in self._clauses_by_key[spec.key]:
            name = clause.rule.check
            if name in checks.SHAPE_CHECKS:
                for flaw in checks.SHAPE_CHECKS[name](shape, clause):
                    found.flaws.append((clause, flaw))
            elif name in checks.FIELD_CHECKS:
                found.field_checks.append((clause, checks.FIELD_CHECKS[name]))
            else:
                for position, code in enumerate(codes):
                    if code == clause.address.code:
                        found.value_checks.append((clause, checks.VALUE_CHECKS[name], position))
        return found


def _clauses(table: Concordance) -> list[Clause]:
    clauses = []
    for rule in rules():
        applies_to = condition(rule.when, table)
        for address in rule.addresses:
            keys = frozenset(key for key, spec in table.fields.items() if address.fits(spec))
            clauses.append(Clause(rule, address, keys, applies_to))
    return clauses


checklist = cache(Checklist)
