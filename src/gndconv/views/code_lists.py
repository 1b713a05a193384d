"""The listed codes, each with the fields in which it can stand."""

from functools import lru_cache
from typing import NamedTuple

from gndconv.concordance import Concordance, FieldSpec, codes
from gndconv.validation.rules import rules

SHORT_LIST = 20
"""A code list up to this length is shown with its field. Longer ones are shown on request."""


class Code(NamedTuple):
    code: str
    label: str
    list_name: str
    fields: list[FieldSpec]
    types: list[str]
    """Of a relation code, the record types that it belongs to."""


@lru_cache(maxsize=8)
def listed_codes(table: Concordance) -> list[Code]:
    uses = {row["code"]: row for row in codes.entries("relation-use")}
    listed = []
    for name, specs in sorted(_fields_by_list(table).items()):
        for code, entry in codes.code_list(name).items():
            fields, types = specs, []
            if name == "relations" and code in uses:
                tags, types = uses[code]["fields"].split(), uses[code]["types"].split()
                fields = [spec for spec in specs if spec.pica3 in tags] or specs
            listed.append(Code(code, entry["label"], name, fields, types))
    return listed


def code_lists(table: Concordance, specs: list[FieldSpec]) -> dict[str, list[Code]]:
    """By the name of their list, the codes that can stand in any of these fields."""
    lists: dict[str, list[Code]] = {}
    for code in listed_codes(table):
        if any(spec in code.fields for spec in specs):
            lists.setdefault(code.list_name, []).append(code)
    return lists


def _fields_by_list(table: Concordance) -> dict[str, list[FieldSpec]]:
    """A list is named by a subfield's row, or by a rule that checks the subfield against it."""
    checking = [rule for rule in rules() if rule.check == "listed" and rule.argument]
    fields: dict[str, list[FieldSpec]] = {}
    for spec in sorted(table.fields.values(), key=lambda spec: spec.name):
        names = {row.codes for row in spec.rows if row.codes}
        names |= {rule.argument for rule in checking if rule.code_in(spec)}
        for name in names:
            fields.setdefault(name, []).append(spec)
    return fields
