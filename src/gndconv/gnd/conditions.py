"""The conditions in the tables that ask about a record, such as `type=g entity!=gik`."""

import re
from collections.abc import Callable

from gndconv.concordance import Concordance
from gndconv.gnd.facts import Facts

Condition = Callable[[Facts], bool]


def condition(text: str, table: Concordance) -> Condition:
    """Compile terms, all of which must hold. Raises ValueError for one that is not understood."""
    terms = [_term(term, table) for term in text.split()]
    return terms[0] if len(terms) == 1 else lambda facts: all(term(facts) for term in terms)


def _term(term: str, table: Concordance) -> Condition:
    if term in ("reference", "!reference"):
        return lambda facts: facts.reference == (term == "reference")
    found = re.fullmatch("(type|level|change|subset|entity|has)(!?)=(.+)", term)
    if not found:
        raise ValueError(f"the condition '{term}' is not understood")
    name, wanted, values = found[1], not found[2], frozenset(found[3].split(","))
    if name == "has":
        tests = [_presence(value, table) for value in values]
        return lambda facts: any(test(facts) for test in tests) == wanted
    if name == "subset":
        return lambda facts: values.isdisjoint(facts.subsets) != wanted
    if name == "entity":
        return lambda facts: values.isdisjoint(facts.entities) != wanted
    return lambda facts: (getattr(facts, name) in values) == wanted


def _presence(address: str, table: Concordance) -> Condition:
    """Test for a field or subfield named as in PICA3: `110` or `110$b`."""
    tag, _, code = address.partition("$")
    spec = table.by_pica3(tag)
    if spec is None:
        raise ValueError(f"there is no field {tag}")

    def is_present(facts: Facts) -> bool:
        field = facts.first.get(spec.tag)
        return field is not None and (not code or field.get(code) is not None)

    return is_present
