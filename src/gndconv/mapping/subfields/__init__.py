"""The rules for one subfield, by the name that the table's `rule` column gives them."""

from gndconv.concordance import FieldSpec, Row
from gndconv.findings.text import quote
from gndconv.mapping.subfields import coded, dewey, filing, identifiers, relations, spans
from gndconv.mapping.subfields.base import SubfieldRule

SUBFIELD_RULES: dict[str, type[SubfieldRule]] = {
    "translated": coded.Translated,
    "term-code": coded.TermCode,
    "term-text": coded.TermText,
    "relation": relations.Relation,
    "mapping": relations.Equivalence,
    "dewey": dewey.Dewey,
    "time-span": spans.TimeSpan,
    "name": filing.Unmarked,
    "name-nonsorting": filing.NonSorting,
    "name-unit": filing.NonSorting,
    "name-title": filing.NonSorting,
    "name-after-title": filing.AfterTitle,
    "unmarked": filing.UnmarkedText,
    "unmarked-start": filing.UnmarkedStart,
    "uri": identifiers.Uri,
    "gnd-uri": identifiers.GndUri,
    "other-uri": identifiers.OtherUri,
    "idn": identifiers.Idn,
    "source": identifiers.Qualifier,
    "sourced-number": identifiers.SourcedNumber,
    "prefix": identifiers.Qualifier,
    "prefixed-number": identifiers.PrefixedNumber,
}
COPYING_RULES = ("", "form", "west", "east", "north", "south", "script-number")
"""These only tell a field's rule which subfield plays which part."""


def subfield_rule(row: Row, spec: FieldSpec) -> SubfieldRule:
    if row.rule in SUBFIELD_RULES:
        return SUBFIELD_RULES[row.rule](row, spec)
    if row.rule not in COPYING_RULES:
        raise row.fault(f"the rule {quote(row.rule)} cannot be used in this place")
    return coded.Coded(row, spec) if row.codes and not row.rule else SubfieldRule(row, spec)
