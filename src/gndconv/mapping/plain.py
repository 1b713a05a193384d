"""A PICA+ field that gives one MARC field, subfield by subfield."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from operator import itemgetter

from pymarc import Field, Subfield

from gndconv.concordance import FieldSpec, Row
from gndconv.mapping.handler import Handler, Reader, Workshop
from gndconv.mapping.jobs import Incoming, Job, Outgoing, Ranked
from gndconv.mapping.template import Template
from gndconv.mapping.values import Copy, Siblings
from gndconv.marc import data_field, indicators, subfield
from gndconv.pica import Pair, PicaField
from gndconv.text import quote

Convert = Callable[[str, Siblings, Job], Sequence[Subfield]]
Step = tuple[int, str, str, Convert | None]
BY_RANK = itemgetter(0)


class PlainField(Handler):
    """Runs each subfield through the rule of its row, and orders the results by `order`."""

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.tag = spec.marc
        self.steps = {
            code: step for code, rows in spec.by_code.items() if (step := self._step(rows))
        }
        self.fixed = [
            (row.rank, fixed)
            for row in spec.constants
            if not row.rule
            for fixed in Template(row).fixed
        ]
        self.ind_rows = [
            (row.code, row.ind.replace("#", " "))
            for row in spec.rows
            if row.ind and row.ind != spec.head.ind
        ]

    def _rules(self, rows: Sequence[Row], spec: FieldSpec) -> list[Copy]:
        placed = [row for row in rows if row.has_place and row.rule not in self.own_rules]
        return [self.workshop.rule(row, spec) for row in placed]

    def _step(self, rows: list[Row]) -> Step | None:
        rules = self._rules(rows, self.spec)
        if not rules:
            return None
        rule = rules[-1]
        if len(rules) > 1:
            return -1, "", "", None
        copies = type(rule) is Copy and rule.template.copies
        return rule.rank, rule.template.code, rule.template.prefix, None if copies else rule.to_marc

    # The way to MARC

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        subfields = field.subfields
        self.emit(self.tag, self.indicators(subfields), self.convert(subfields, job), job)

    def convert(self, subfields: Siblings, job: Outgoing, siblings: Siblings = ()) -> Ranked:
        """Convert subfields. Their rules see `siblings` as the whole field, if it is given."""
        siblings = siblings or subfields
        ranked: Ranked = []
        steps = self.steps
        for code, value in subfields:
            step = steps.get(code)
            if step is None:
                self.unplaced((code, value), job)
                continue
            rank, marc_code, prefix, convert = step
            if convert:
                for made in convert(value, siblings, job):
                    ranked.append((rank, made))
            elif marc_code:
                ranked.append((rank, subfield((marc_code, prefix + value))))
            else:
                rule = self._choose(code, value)
                ranked += [(rule.rank, made) for made in rule.to_marc(value, siblings, job)]
        return ranked

    @cached_property
    def _choices(self) -> dict[str, list[Copy]]:
        return {code: self._rules(rows, self.spec) for code, rows in self.spec.by_code.items()}

    def _choose(self, code: str, value: str) -> Copy:
        rules = self._choices[code]
        return next((rule for rule in rules if rule.row.applies_to(value)), rules[-1])

    def indicators(self, subfields: Siblings, base: str = "") -> str:
        """The field row's indicators, changed by the rows of the subfields that are present."""
        both = base or self.spec.ind
        for wanted, change in self.ind_rows:
            for code, _ in subfields:
                if code == wanted:
                    first, second = change[0], change[1]
                    both = (both[0] if first == "_" else first) + (
                        both[1] if second == "_" else second
                    )
        return both

    def emit(self, tag: str, both: str, ranked: Ranked, job: Outgoing) -> None:
        if not ranked:
            return
        if self.fixed:
            ranked += self.fixed
        if len(ranked) > 1:
            ranked.sort(key=BY_RANK)
        job.fields.append(data_field(tag, indicators(both), [made for _, made in ranked]))

    # The way back

    def readers(self) -> Iterator[tuple[str, Reader]]:
        for tag in self.indicators_by_tag:
            yield tag, self.to_pica

    @cached_property
    def indicators_by_tag(self) -> dict[str, str]:
        return {spec.marc: spec.ind for spec in reversed(self.variants)}

    @cached_property
    def all_rules(self) -> list[Copy]:
        """The rules of every layout, each once."""
        rows = {
            (row.code, row.subfield, row.rule): (row, spec)
            for spec in self.variants
            for row in spec.rows
        }
        return [rule for row, spec in rows.values() for rule in self._rules([row], spec)]

    @cached_property
    def derivers(self) -> dict[str, list[Copy]]:
        """By PICA code, the rules that write more than one subfield."""
        found: dict[str, list[Copy]] = {}
        for rule in self.all_rules:
            if len(rule.template.parts) > 1:
                found.setdefault(rule.code, []).append(rule)
        return found

    @cached_property
    def all_fixed(self) -> frozenset[Subfield]:
        rows = (row for spec in self.variants for row in spec.constants if not row.rule)
        return frozenset(fixed for row in rows for fixed in Template(row).fixed)

    @cached_property
    def takers(self) -> dict[str, list[tuple[str, int, Copy]]]:
        """By MARC code: prefix, place in PICA and rule, longest prefix first.

        Rows of one `order` form a group that keeps its sequence; the groups stand in PICA as
        they stand in the table.
        """
        ranks = [row.rank for row in self.spec.rows]
        own = {(row.code, row.when): row.rank for row in self.spec.rows}
        found: dict[str, list[tuple[str, int, Copy]]] = {}
        for rule in sorted(self.all_rules, key=lambda rule: -len(rule.template.prefix)):
            rank = own.get((rule.code, rule.row.when))
            place = len(ranks) if rank is None else ranks.index(rank)
            template = rule.template
            spans = [code for code, _, names in template.parts if names == ["end"]]
            for code in [template.code, *spans]:
                found.setdefault(code, []).append((template.prefix, place, rule))
        return found

    @cached_property
    def contested(self) -> bool:
        """Whether another field gives the same MARC tag, so that the content has to decide."""
        specs = self.workshop.table.fields.values()
        return any(self.tag in spec.marc_tags() for spec in specs if spec is not self.spec)

    def read(
        self, subfields: Sequence[Subfield], marc: Field, job: Incoming
    ) -> tuple[list[Pair], list[Subfield]]:
        """Return the PICA subfields in their order, and the MARC subfields that no rule took."""
        placed: list[tuple[int, Pair]] = []
        left = []
        takers = self.takers
        for found in subfields:
            code, value = found
            for prefix, place, rule in takers.get(code, ()):
                if prefix and (not value.startswith(prefix) or value == prefix):
                    continue
                pairs = rule.to_pica(value[len(prefix) :], marc, job)
                if pairs is not None:
                    for pair in pairs:
                        placed.append((place, pair))
                    break
            else:
                if found not in self.all_fixed:
                    left.append(found)
        if len(placed) > 1:
            placed.sort(key=BY_RANK)
        return [pair for _, pair in placed], left

    def to_pica(self, marc: Field, job: Incoming) -> bool:
        pairs, left = self.read(marc.subfields, marc, job)
        if not pairs or (self.contested and not self._claims(marc, pairs, left)):
            return False
        self.settle(marc, pairs, left, self.expected_indicators(marc, pairs), job)
        job.add(self.spec, pairs)
        return True

    def _claims(self, marc: Field, pairs: list[Pair], left: list[Subfield]) -> bool:
        fixed_codes = {code for code, _ in self.all_fixed}
        if any(code in fixed_codes for code, _ in left):
            return False
        if fixed_codes and self.all_fixed.isdisjoint(marc.subfields):
            return "".join(marc.indicators or "") == self.spec.ind and not left
        main = [row.code for row in self.spec.rows if row.marker.rstrip(";") == "..."]
        return not main or any(code in main for code, _ in pairs)

    def expected_indicators(self, marc: Field, pairs: Siblings) -> str:
        return self.indicators(pairs, self.indicators_by_tag[marc.tag])

    def settle(
        self, marc: Field, pairs: Siblings, left: list[Subfield], expected: str, job: Incoming
    ) -> None:
        """Report what PICA+ will not hold of a MARC field."""
        if left:
            self.account_for(left, pairs, self.derivers, job)
        check_indicators(marc, expected, job)


def check_indicators(marc: Field, expected: str, job: Incoming) -> None:
    if marc.indicators != indicators(expected):
        given = "".join(marc.indicators or "").replace(" ", "#")
        message = (
            f"the indicators {quote(given)} of MARC {marc.tag} are not kept: "
            f"the way to MARC gives {quote(expected.replace(' ', '#'))}"
        )
        job.report("warning", "indicators-left-out", message, given)
