"""A PICA+ field that gives one MARC field, subfield by subfield."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from operator import itemgetter

from pymarc import Field, Indicators

from gndconv.concordance import FieldSpec, Row
from gndconv.mapping.handler import Handler, Reader, Workshop
from gndconv.mapping.jobs import Incoming, Outgoing, Ranked
from gndconv.mapping.limits import allowed
from gndconv.mapping.template import Template
from gndconv.mapping.values import Choice, Copy, Siblings, TimeSpan
from gndconv.marc import NONSORT_START, data_field, indicators
from gndconv.pica import Pair, PicaField
from gndconv.text import quote

Step = tuple[int, str, str, Copy | None, bool]
BY_RANK = itemgetter(0)


class PlainField(Handler):
    """Runs each subfield through the rule of its row, and orders the results by `order`."""

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.tag = spec.marc
        self.steps = {
            code: step for code, rows in spec.by_code.items() if (step := self._step(rows))
        }
        constants = [row for row in spec.constants if not row.rule]
        self.alternatives = constants if any(row.when for row in constants) else []
        self.fixed = [(row.rank, fixed) for row in constants for fixed in Template(row).fixed]
        self.ind_rows = [
            (row.code, row.ind.replace("#", " "))
            for row in spec.rows
            if row.ind and row.ind != spec.head.ind
        ]
        self.ind = indicators(spec.ind)
        self.main_codes = {row.code for row in spec.rows if row.marker in ("...", "...;")}
        self.tail = [fixed for _, fixed in sorted(self.fixed, key=BY_RANK)]
        self.verbatim = self._verbatim_codes()

    def _rules(self, rows: Sequence[Row], spec: FieldSpec) -> list[Copy]:
        placed = [row for row in rows if row.has_place and row.rule not in self.own_rules]
        return [self.workshop.rule(row, spec) for row in placed]

    def _step(self, rows: list[Row]) -> Step | None:
        """Rank, MARC code, prefix, the rule unless it merely copies, and its `only_marks`."""
        rules = self._rules(rows, self.spec)
        if not rules:
            return None
        rule = rules[0] if len(rules) == 1 else Choice(rules)
        copies = type(rule) is Copy and rule.template.copies
        code, prefix = rule.template.code, rule.template.prefix
        return rule.rank, code, prefix, None if copies else rule, rule.only_marks

    def _verbatim_codes(self) -> frozenset[str]:
        """The subfields that, in any mixture, are the same in MARC as they are in PICA+."""
        first = next(iter(self.steps.values()), (0,))[0]
        same = {code for code, step in self.steps.items() if step[:4] == (first, code, "", None)}
        ends_field = not self.alternatives and all(rank >= first for rank, _ in self.fixed)
        return frozenset(same.difference(dict(self.ind_rows)) if ends_field else ())

    # The way to MARC

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        subfields = field.subfields
        for code, _ in subfields:
            if code not in self.verbatim:
                both = self.indicators(subfields) if self.ind_rows else self.ind
                self.emit(self.tag, both, self.convert(subfields, job), job)
                return
        job.fields.append(
            data_field(self.tag, self.ind, allowed(self.tag, subfields + self.tail, job))
        )

    def convert(self, subfields: Siblings, job: Outgoing, siblings: Siblings = ()) -> Ranked:
        """Convert subfields. Their rules see `siblings` as the whole field, if it is given."""
        ranked: Ranked = []
        steps = self.steps
        for code, value in subfields:
            try:
                rank, marc_code, prefix, rule, only_marks = steps[code]
            except KeyError:
                self.unplaced((code, value), job)
                continue
            if rule is None or (only_marks and "@" not in value and "{" not in value):
                ranked.append((rank, (marc_code, prefix + value)))
            elif rule.listed and value in rule.listed:
                ranked += rule.listed[value]
            elif type(rule) is Choice:
                ranked += rule.ranked(value, siblings or subfields, job)
            else:
                for made in rule.to_marc(value, siblings or subfields, job):
                    ranked.append((rank, made))
        return ranked

    def indicators(self, subfields: Siblings, base: Indicators | None = None) -> Indicators:
        """The field row's indicators, changed by the rows of the subfields that are present."""
        both = base or self.ind
        for wanted, change in self.ind_rows:
            for code, _ in subfields:
                if code == wanted:
                    both = _changed(both, change)
        return both

    def emit(self, tag: str, both: Indicators, ranked: Ranked, job: Outgoing) -> None:
        if not ranked:
            return
        if self.alternatives:
            main = job.field.get(self.spec.rows[0].code) or ""
            row = next((it for it in self.alternatives if it.applies_to(main)), None)
            ranked += [(row.rank, fixed) for fixed in Template(row).fixed] if row else []
        else:
            ranked += self.fixed
        ranked.sort(key=BY_RANK)
        subfields = []
        for _, made in ranked:
            subfields.append(made)
        job.fields.append(data_field(tag, both, allowed(tag, subfields, job)))

    # The way back

    def readers(self) -> Iterator[tuple[str, Reader]]:
        for tag in self.indicators_by_tag:
            yield tag, self.to_pica

    @cached_property
    def indicators_by_tag(self) -> dict[str, Indicators]:
        return {spec.marc: indicators(spec.ind) for spec in reversed(self.variants)}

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
    def all_fixed(self) -> frozenset[Pair]:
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
            rank = rule.rank if rule.row in self.spec.rows else own.get((rule.code, rule.row.when))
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

    @cached_property
    def verbatim_back(self) -> frozenset[str]:
        """The `verbatim` subfields that no layout and no other field reads otherwise."""
        if self.contested:
            return frozenset()
        return frozenset(
            code
            for code in self.verbatim
            if [(rule.code, rule.row.when) for _, _, rule in self.takers[code]] == [(code, "")]
        )

    def read(
        self, subfields: Sequence[Pair], marc: Field, job: Incoming
    ) -> tuple[list[Pair], list[Pair]]:
        """Return the PICA subfields in their order, and the MARC subfields that no rule took."""
        placed: list[tuple[int, Pair]] = []
        left = []
        takers = self.takers
        for found in subfields:
            code, value = found
            for prefix, place, rule in takers.get(code, ()):
                if prefix and (not value.startswith(prefix) or value == prefix):
                    continue
                text = value[len(prefix) :] if prefix else value
                if (
                    rule.copies_back
                    and "@" not in text
                    and "{" not in text
                    and NONSORT_START not in text
                ):
                    placed.append((place, (rule.code, text)))
                    break
                pairs = rule.to_pica(text, marc, job)
                if pairs is not None:
                    if (
                        len(rule.template.parts) > 1
                        and (place, pairs[0]) in placed
                        and isinstance(rule, TimeSpan)
                    ):
                        break
                    for pair in pairs:
                        placed.append((place, pair))
                    break
            else:
                if found not in self.all_fixed:
                    left.append(found)
        if len(placed) == 1:
            return [placed[0][1]], left
        placed.sort(key=BY_RANK)
        return [pair for _, pair in placed], left

    def to_pica(self, marc: Field, job: Incoming) -> bool:
        for code, _ in marc.subfields:
            if code not in self.verbatim_back:
                break
        else:
            if marc._indicators == self.ind and marc.tag == self.tag:
                job.add(self.spec, list(marc.subfields))
                return True
        pairs, left = self.read(marc.subfields, marc, job)
        if not pairs or (self.contested and not self._claims(marc, pairs, left)):
            return False
        self.settle(marc, pairs, left, self.expected_indicators(marc, pairs), job)
        job.add(self.spec, pairs)
        return True

    def _claims(self, marc: Field, pairs: list[Pair], left: list[Pair]) -> bool:
        if self.all_fixed:
            if left and not dict(self.all_fixed).keys().isdisjoint(dict(left)):
                return False
            if self.all_fixed.isdisjoint(marc.subfields):
                return marc.indicators == self.ind and not left
        return not self.main_codes or not self.main_codes.isdisjoint(dict(pairs))

    def expected_indicators(self, marc: Field, pairs: Siblings) -> Indicators:
        both = self.indicators_by_tag[marc.tag]
        return self.indicators(pairs, both) if self.ind_rows else both

    def settle(
        self, marc: Field, pairs: Siblings, left: list[Pair], expected: Indicators, job: Incoming
    ) -> None:
        """Report what PICA+ will not hold of a MARC field."""
        if left:
            self.account_for(left, pairs, self.derivers, job)
        check_indicators(marc, expected, job)


@lru_cache(maxsize=256)
def _changed(both: Indicators, change: str) -> Indicators:
    """An underscore leaves its indicator as it is."""
    return Indicators(*(old if new == "_" else new for old, new in zip(both, change, strict=True)))


def check_indicators(marc: Field, expected: Indicators, job: Incoming) -> None:
    if marc._indicators != expected:
        given = "".join(marc.indicators or "").replace(" ", "#")
        message = (
            f"the indicators {quote(given)} of MARC {marc.tag} are not kept: "
            f"the way to MARC gives {quote(''.join(expected).replace(' ', '#'))}"
        )
        job.report("warning", "indicators-left-out", message, given)
