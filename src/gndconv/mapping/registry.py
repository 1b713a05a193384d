"""The rule names that a table may use, and the compilation of a table into handlers."""

from functools import lru_cache

from gndconv.concordance import Concordance, FieldSpec, Row
from gndconv.concordance.model import ANY_CODE, PLACEMENTS
from gndconv.mapping import control, identifiers, relations, sorting, stamps, values
from gndconv.mapping.changes import ChangeField, RedirectField
from gndconv.mapping.coordinates import CoordinatesField
from gndconv.mapping.dates import PeriodField
from gndconv.mapping.handler import Handler
from gndconv.mapping.names import BodyField, NameField
from gndconv.mapping.persons import PersonField
from gndconv.mapping.plain import PlainField
from gndconv.mapping.spread import SpreadField
from gndconv.mapping.spread_terms import SpreadTerm
from gndconv.mapping.terms import TermField
from gndconv.mapping.works import WorkField
from gndconv.marc import DATA_TAG
from gndconv.text import quote

FIELD_RULES: dict[str, type[Handler]] = {
    "": PlainField,
    "record-type": control.RecordType,
    "idn": control.RecordNumber,
    "created": stamps.Created,
    "changed": stamps.Changed,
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
_WITH_PLACEMENTS: dict[type[Handler], type[Handler]] = {
    PlainField: SpreadField,
    TermField: SpreadTerm,
}
SUBFIELD_RULES: dict[str, type[values.Copy]] = {
    **dict.fromkeys(("", "form", "west", "east", "north", "south", "script-number"), values.Copy),
    "translated": values.Translated,
    "term-code": values.TermCode,
    "term-text": values.TermText,
    "dewey": values.Dewey,
    "time-span": values.TimeSpan,
    "name": sorting.Unmarked,
    "name-nonsorting": sorting.NonSorting,
    "name-unit": sorting.NonSorting,
    "name-title": sorting.NonSorting,
    "name-after-title": sorting.AfterTitle,
    "unmarked": sorting.UnmarkedText,
    "unmarked-start": sorting.UnmarkedStart,
    "relation": relations.Relation,
    "mapping": relations.Mapping,
    "uri": identifiers.Uri,
    "gnd-uri": identifiers.GndUri,
    "other-uri": identifiers.OtherUri,
    "idn": identifiers.Idn,
    "source": identifiers.Qualifier,
    "sourced-number": identifiers.SourcedNumber,
    "prefix": identifiers.Qualifier,
    "prefixed-number": identifiers.PrefixedNumber,
}


class Registry:
    """The handlers of one table, by PICA+ key. Building it checks the table's rules."""

    def __init__(self, table: Concordance) -> None:
        self.table = table
        self.handlers = {key: self._handler(spec) for key, spec in table.fields.items()}

    def rule(self, row: Row, spec: FieldSpec) -> values.Copy:
        kind = values.Coded if row.codes and not row.rule else SUBFIELD_RULES.get(row.rule)
        if kind is None:
            raise row.fault(f"the rule {quote(row.rule)} cannot be used in this place")
        return kind(row, spec)

    def _handler(self, spec: FieldSpec) -> Handler:
        kind = FIELD_RULES.get(spec.rule)
        if kind is None:
            known = ", ".join(filter(None, FIELD_RULES))
            raise spec.head.fault(f"there is no field rule {quote(spec.rule)}; there are {known}")
        if not spec.exchanged:
            return Handler(spec, self)
        if any(row.rule in PLACEMENTS for row in spec.rows):
            kind = _WITH_PLACEMENTS.get(kind, kind)
        _check_rows(spec, kind)
        return kind(spec, self)


compiled = lru_cache(maxsize=16)(Registry)


def _check_rows(spec: FieldSpec, kind: type[Handler]) -> None:
    is_control = issubclass(kind, control.ControlField)
    if "_" in spec.ind:
        raise spec.head.fault("the indicators of a field are digits, small letters or #")
    for row in (spec.head, *spec.rows, *spec.constants):
        if row is not spec.head and row.rule not in (*SUBFIELD_RULES, *PLACEMENTS, *kind.own_rules):
            raise row.fault(f"there is no rule {quote(row.rule)} for a subfield of this field")
        if row.code == ANY_CODE and row.has_place:
            raise row.fault(f"the code {ANY_CODE} is for subfields that are not exchanged")
        if is_control or not row.marc or not (row is spec.head or row.has_place):
            continue
        if row.marc != spec.marc and row.rule not in PLACEMENTS:
            raise row.fault("a subfield with a MARC tag of its own needs gather or each")
        if not DATA_TAG.fullmatch(row.marc):
            raise row.fault(f"MARC {row.marc} has no subfields")
