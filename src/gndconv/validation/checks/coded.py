"""Values from a code list."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from gndconv.concordance import codes
from gndconv.concordance.model import ANY_CODE
from gndconv.findings.text import quote
from gndconv.formats.pica.pica3_line import SCRIPT_END
from gndconv.gnd.facts import AUTHORITY_MARK
from gndconv.validation.checks.base import Clause, Problem, Problems, wrong_value
from gndconv.validation.hints import meant_code
from gndconv.validation.parsed import ParsedField, ParsedRecord
from gndconv.validation.wording import NO_ADVICE, Advice, advise

_FEW_CODES = 15
"""A message has room for so many."""


class RelationUse(NamedTuple):
    """The PICA3 tags and the record types in which a relation code may stand."""

    fields: list[str]
    types: list[str]


@cache
def _relation_uses() -> dict[str, RelationUse]:
    rows = codes.entries("relation-use")
    return {row["code"]: RelationUse(row["fields"].split(), row["types"].split()) for row in rows}


def listed(value: str, field: ParsedField, record: ParsedRecord, clause: Clause) -> Problem | None:
    """The code list is that of the subfield's row, unless the argument names one."""
    row = field.spec.by_code[clause.code][0]
    list_name = clause.rule.argument or row.codes
    if not list_name or (value in codes.code_list(list_name) and value != ANY_CODE):
        return None
    if row.marker == SCRIPT_END and not field.spec.name_in(field.own):
        return None  # The name has run into the code, which the rule on names explains.
    fitting = _fitting_codes(list_name, field, record)
    return wrong_value(value, _advice_on_code(value, list_name, fitting))


def _fitting_codes(list_name: str, field: ParsedField, record: ParsedRecord) -> list[str] | None:
    """The codes that would be right in this place. None if that is the whole list."""
    if list_name == "relations":
        return [code for code, use in _relation_uses().items() if field.spec.pica3 in use.fields]
    if list_name == "entities":
        return _entities_of(record.facts.type)
    return None


def _advice_on_code(value: str, list_name: str, fitting: list[str] | None) -> Advice:
    if meant := meant_code(value, list_name, fitting):
        return advise("meant-code", code=_labelled(meant, list_name))
    choice = codes.code_list(list_name) if fitting is None else fitting
    if 0 < len(choice) <= _FEW_CODES:
        return advise("known-codes", codes=" ".join(code for code in choice if code != ANY_CODE))
    return NO_ADVICE


def _labelled(code: str, list_name: str) -> str:
    label = codes.code_list(list_name)[code]["label"]
    return f"{quote(code)} ({label})" if label else quote(code)


def no_range(
    value: str, field: ParsedField, record: ParsedRecord, clause: Clause
) -> Problem | None:
    """A list has headings such as `3.2-3.6` between its codes."""
    list_name = field.spec.by_code[clause.code][0].codes
    is_range = "-" in value and list_name and value in codes.code_list(list_name)
    return wrong_value(value) if is_range else None


def distinct(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    if len(field.own) > 1 and len(set(field.own)) < len(field.own):
        for value, count in Counter(field.values(clause.code)).items():
            if count > 1:
                yield wrong_value(value)


def not_alone(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    """The code in the argument needs another beside it."""
    if field.values(clause.code) == [clause.rule.argument]:
        yield Problem(clause.rule.argument)


def same_change(
    value: str, field: ParsedField, record: ParsedRecord, clause: Clause
) -> Problem | None:
    """The field of a split repeats the record's change code."""
    changes = codes.code_list("changes")
    both = value, record.facts.change
    are_splits = all(code in changes and changes[code]["field"] == field.spec.key for code in both)
    return wrong_value(value) if are_splits and value != record.facts.change else None


def fitting_entity(
    value: str, field: ParsedField, record: ParsedRecord, clause: Clause
) -> Problem | None:
    entry = codes.code_list("entities").get(value)
    own_type = record.facts.type
    if not entry or not own_type or entry["type"] == own_type:
        return None
    fitting = " ".join(_entities_of(own_type))
    name = "entities-of-type" if fitting else "no-entities"
    return wrong_value(value, advise(name, type=AUTHORITY_MARK + own_type, codes=fitting))


def _entities_of(record_type: str) -> list[str]:
    entities = codes.code_list("entities")
    return [code for code, entry in entities.items() if entry["type"] == record_type]


def relation_in_field(
    value: str, field: ParsedField, record: ParsedRecord, clause: Clause
) -> Problem | None:
    use = _relation_uses().get(value)
    if use is None or field.spec.pica3 in use.fields:
        return None
    if not _fitting_codes("relations", field, record):
        return None  # a library's own field
    return _misplaced(value, use.fields)


def relation_in_type(
    value: str, field: ParsedField, record: ParsedRecord, clause: Clause
) -> Problem | None:
    """A code in the wrong field is left to that rule."""
    use = _relation_uses().get(value)
    own_type = record.facts.type
    if use is None or AUTHORITY_MARK + own_type in use.types:
        return None
    if field.spec.pica3 not in use.fields or own_type not in codes.code_list("types"):
        return None
    return _misplaced(value, use.types)


def _misplaced(code: str, places: Iterable[str]) -> Problem:
    return Problem(code, _labelled(code, "relations"), advise("belongs-in", places=list(places)))
