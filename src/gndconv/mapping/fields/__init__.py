"""The rules for a whole field, by the name that the table's `rule` column gives them."""

from functools import lru_cache

from gndconv.concordance import Concordance, FieldSpec
from gndconv.concordance.model import ANY_CODE, PLACEMENTS
from gndconv.findings.text import quote
from gndconv.mapping.fields.base import FieldRule
from gndconv.mapping.fields.changes import ChangeField, RedirectField
from gndconv.mapping.fields.coordinates import CoordinatesField
from gndconv.mapping.fields.distributed import DistributedField
from gndconv.mapping.fields.musical_key import MusicalKey
from gndconv.mapping.fields.names import BodyField, NameField
from gndconv.mapping.fields.periods import PeriodField
from gndconv.mapping.fields.persons import PersonField
from gndconv.mapping.fields.record_data import RecordDataField, RecordNumber, RecordType
from gndconv.mapping.fields.single import SingleField
from gndconv.mapping.fields.stamps import Changed, Created
from gndconv.mapping.fields.terms import TermField
from gndconv.mapping.fields.works import WorkField
from gndconv.mapping.subfields import COPYING_RULES, SUBFIELD_RULES
from gndconv.records import marc

FIELD_RULES: dict[str, type[FieldRule]] = {
    "": SingleField,
    "record-type": RecordType,
    "idn": RecordNumber,
    "created": Created,
    "changed": Changed,
    "change": ChangeField,
    "redirect": RedirectField,
    "coordinates": CoordinatesField,
    "period": PeriodField,
    "term": TermField,
    "person": PersonField,
    "body": BodyField,
    "meeting": NameField,
    "subject": NameField,
    "place": NameField,
    "work": WorkField,
}
_IF_DISTRIBUTED: dict[str, type[FieldRule]] = {"": DistributedField, "term": MusicalKey}
"""The rules for a field that has subfield rows with `each`, `gather` or `default`."""


@lru_cache(maxsize=16)
def field_rules(table: Concordance) -> dict[str, FieldRule]:
    """The rule of each field, by PICA+ key. Raises `ConcordanceError` for a row that fits none."""
    return {key: _field_rule(spec, table) for key, spec in table.fields.items()}


def _field_rule(spec: FieldSpec, table: Concordance) -> FieldRule:
    if spec.rule not in FIELD_RULES:
        known = ", ".join(filter(None, FIELD_RULES))
        raise spec.head.fault(f"there is no field rule {quote(spec.rule)}; there are {known}")
    if not spec.exchanged:
        return FieldRule(spec, table)
    kind = FIELD_RULES[spec.rule]
    if any(row.rule in PLACEMENTS for row in spec.rows):
        kind = _IF_DISTRIBUTED.get(spec.rule, kind)
    _check_rows(spec, kind)
    return kind(spec, table)


def _check_rows(spec: FieldSpec, kind: type[FieldRule]) -> None:
    if "_" in spec.ind:
        raise spec.head.fault("the indicators of a field are digits, small letters or #")
    rules = {*SUBFIELD_RULES, *COPYING_RULES, *PLACEMENTS, *kind.own_rules}
    for row in (*spec.rows, *spec.constants):
        if row.rule not in rules:
            problem = f"there is no rule {quote(row.rule)} for a subfield of this field"
            raise row.fault(f"{problem}; there are {', '.join(sorted(filter(None, rules)))}")
        if row.code == ANY_CODE and row.has_place:
            raise row.fault(f"the code {ANY_CODE} is for subfields that are not exchanged")
    if issubclass(kind, RecordDataField):
        return
    for row in (spec.head, *(row for row in (*spec.rows, *spec.constants) if row.has_place)):
        if row.marc not in ("", spec.marc) and row.rule not in PLACEMENTS:
            raise row.fault("a subfield with a MARC tag of its own needs gather or each")
        if row.marc and not marc.DATA_TAG.fullmatch(row.marc):
            raise row.fault(f"MARC {row.marc} has no subfields")
