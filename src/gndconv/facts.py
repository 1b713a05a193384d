"""What a record says about itself, and the conditions in the tables that ask about it."""

import re
from collections.abc import Callable, Sequence

from gndconv.concordance import Concordance, FieldSpec, codes
from gndconv.pica import IDN_TAG, TYPE_TAG, PicaField

Test = Callable[["Facts"], bool]

AUTHORITY_MARK = "T"
REFERENCE_MARK = "e"
FOREIGN_MARK = "v"


class Facts:
    """Type, level and codes of one record. `first` holds its first field of each tag.

    A `foreign` record is another network's copy, with that network's numbers.
    """

    __slots__ = (
        *("change", "entities", "first", "foreign", "idn", "is_authority", "level", "reference"),
        *("subsets", "type"),
    )

    def __init__(self) -> None:
        self.idn = self.type = self.level = self.change = ""
        self.reference = self.is_authority = self.foreign = False
        self.entities: Sequence[str] = ()
        self.subsets: Sequence[str] = ()
        self.first: dict[str, PicaField] = {}


class FactFinder:
    """Reads the facts from the fields that the table names for them."""

    def __init__(self, table: Concordance) -> None:
        self.entity_tag = _tag(table.with_codes("entities"))
        self.subset_tag = _tag(table.with_codes("subsets"))
        self.change_tag = _tag(table.with_rule("change"))

    def __call__(self, fields: list[PicaField]) -> Facts:
        facts = Facts()
        first = facts.first
        for each in reversed(fields):
            first[each.tag] = each
        if field := first.get(IDN_TAG):
            facts.idn = field.get("0") or ""
        if field := first.get(TYPE_TAG):
            record_type = (field.get("0") or "").lower()
            facts.is_authority = record_type[:1] == "t"
            facts.type = record_type[1:2]
            facts.level = record_type[2:3]
            facts.foreign = facts.level == FOREIGN_MARK
            facts.reference = record_type[3:].endswith(REFERENCE_MARK)
        if field := first.get(self.entity_tag):
            facts.entities = [value.lower() for _, value in field.subfields]
        if field := first.get(self.subset_tag):
            facts.subsets = [value.lower() for _, value in field.subfields]
        if field := first.get(self.change_tag):
            facts.change = codes.mend_case("changes", field.get("a") or "")
        return facts


def _tag(specs: list[FieldSpec]) -> str:
    return specs[0].tag if specs else ""


def condition(text: str, table: Concordance) -> Test:
    """Compile terms such as `type=g entity!=gik`, all of which must hold.

    Raises ValueError for a term that is not understood.
    """
    tests = [_term(term, table) for term in text.split()]
    return tests[0] if len(tests) == 1 else lambda facts: all(test(facts) for test in tests)


def _term(term: str, table: Concordance) -> Test:
    if term in ("reference", "!reference"):
        return lambda facts: facts.reference == (term == "reference")
    found = re.fullmatch("(type|level|change|subset|entity|has)(!?)=(.+)", term)
    if not found:
        raise ValueError(f"the condition '{term}' is not understood")
    name, wanted, values = found[1], not found[2], frozenset(found[3].split(","))
    if name == "has":
        tests = [presence(value, table) for value in values]
        return lambda facts: any(test(facts) for test in tests) == wanted
    if name == "subset":
        return lambda facts: values.isdisjoint(facts.subsets) != wanted
    if name == "entity":
        return lambda facts: values.isdisjoint(facts.entities) != wanted
    return lambda facts: (getattr(facts, name) in values) == wanted


def presence(address: str, table: Concordance) -> Test:
    """Test for a field or subfield named as in PICA3: `110` or `110$b`."""
    tag, _, code = address.partition("$")
    spec = table.by_pica3(tag)
    if spec is None:
        raise ValueError(f"there is no field {tag}")

    def test(facts: Facts) -> bool:
        field = facts.first.get(spec.tag)
        return field is not None and (not code or field.get(code) is not None)

    return test
