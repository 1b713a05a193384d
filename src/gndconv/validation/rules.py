"""The rows of the rule table, and a record as the checks see it."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from gndconv.concordance import Concordance, FieldSpec, codes
from gndconv.gnd.facts import Facts
from gndconv.gnd.index.lookup import LinkIndex
from gndconv.gnd.links.link import Link
from gndconv.gnd.links.subfields import split_link
from gndconv.records.pica import Pair, PicaField
from gndconv.validation.wording import NO_ADVICE, Advice


class Rule(NamedTuple):
    """One row. `fields` are PICA3 tags; X is any digit, `*` any field, and `$a` one subfield."""

    rule: str
    severity: str
    fields: str
    check: str
    argument: str
    when: str
    message: str
    german: str

    def code_in(self, spec: FieldSpec) -> str | None:
        """The subfield that the rule names in a field: empty for the field as a whole."""
        for address in self.fields.split():
            tag, _, code = address.partition("$")
            fits = tag in ("*", spec.pica3) or (
                "X" in tag
                and spec.exchanged
                and re.fullmatch(tag.replace("X", "[0-9]"), spec.pica3)
            )
            if fits and (not code or code in spec.by_code):
                return code
        return None


@cache
def rules() -> list[Rule]:
    return [Rule(**entry) for entry in codes.entries("rules")]


class Seen(NamedTuple):
    """A known field. A link's expansion is the target's business, so `own` leaves it out."""

    field: PicaField
    spec: FieldSpec
    link: Link | None
    own: list[Pair]


class Problem(NamedTuple):
    """What a check found. `detail` comes before the rule's message, `advice` after it."""

    field: PicaField | None = None
    value: str | None = None
    detail: str = ""
    advice: Advice = NO_ADVICE


Found = Iterator[Problem]
Scope = dict[str, str]
"""The fields that a rule is about: by PICA+ key, the subfield code or an empty string."""


class Subject:
    """The record under examination."""

    def __init__(
        self, fields: list[PicaField], facts: Facts, table: Concordance, links: LinkIndex | None
    ) -> None:
        self.facts = facts
        self.table = table
        self.links = links
        self.link_faults: dict[tuple[str, str, str], dict[str, Advice]] = {}
        self.unknown: list[PicaField] = []
        self.by_key: dict[str, list[Seen]] = {}
        for field in fields:
            spec = table.fields.get(field.key)
            if spec is None:
                self.unknown.append(field)
                continue
            link, own = (
                split_link(spec, field.subfields) if spec.expands else (None, field.subfields)
            )
            self.by_key.setdefault(spec.key, []).append(Seen(field, spec, link, own))

    def fields(self, scope: Scope) -> list[Seen]:
        return [seen for key, each in self.by_key.items() if key in scope for seen in each]

    def values(self, scope: Scope) -> Iterator[tuple[Seen, str]]:
        for seen in self.fields(scope):
            wanted = scope[seen.spec.key]
            yield from ((seen, value) for code, value in seen.own if code == wanted)
