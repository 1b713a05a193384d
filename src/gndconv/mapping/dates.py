"""Times: `1749-1832`, `1749-`, `-1832`, `1781` and `ca. 16. Jh.`, and a person's life dates."""

import re
from collections.abc import Sequence
from functools import cached_property

from pymarc import Field

from gndconv.concordance import FieldSpec, codes
from gndconv.expansion import NO_PERIOD, Period
from gndconv.mapping.handler import Workshop
from gndconv.mapping.jobs import Incoming, Outgoing
from gndconv.mapping.plain import PlainField
from gndconv.mapping.template import Template
from gndconv.mapping.values import spans
from gndconv.marc import value_in
from gndconv.pica import Pair, PicaField, spell
from gndconv.text import quote

LIFE_DATES = "life-dates"
_DATE = r"v?[0-9X.?]+|[0-9]{4}-[0-9]{2}-[0-9]{2}"


def _mended(period: Period) -> Period:
    """Read a start that is plainly a whole span, `1871-1944` or `1871-`, as that span."""
    for start, end in () if period.end else spans(period.start):
        if all(re.fullmatch(_DATE, time) for time in (start, end) if time):
            return period._replace(start=start, end=end)
    return period


class PeriodField(PlainField):
    """Up to four PICA subfields give the one MARC subfield of a time."""

    own_rules = Period._fields

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        rows = {row.rule: row for row in spec.rows}
        for role in Period._fields:
            if role not in rows:
                raise spec.head.fault(f"a period needs a row with the rule '{role}'")
        self.time_codes = [rows[role].code for role in Period._fields]
        self.places = {code: at for at, code in enumerate(self.time_codes)}
        self.rank = rows["start"].rank
        self.marc_code = Template(rows["start"]).code
        self.about = Template(rows["about"]).prefix.rstrip() + " "
        self.relation_code = spec.code_with("relation")

    def spell(self, period: Sequence[str]) -> str:
        start, end, point, about = period
        if start or end:
            return f"{start}-{end}"
        return point or (about and self.about + about)

    def readings(self, text: str) -> list[Period]:
        """The times that are spelled like this, likeliest first."""
        found = [Period(start, end) for start, end in spans(text)]
        if text.startswith(self.about) and text != self.about:
            is_open = re.search("[0-9]-$", text) or f"-{self.about}" in text
            found.insert(len(found) if is_open else 0, Period(about=text[len(self.about) :]))
        return [*found, Period(point=text)]

    def parse(self, text: str) -> Period:
        return self.readings(text)[0]

    def pairs(self, period: Period) -> list[Pair]:
        return [pair for pair in zip(self.time_codes, period, strict=True) if pair[1]]

    def period_of(self, field: PicaField) -> Period:
        return _mended(Period._make(self._split(field)[0]))

    def _split(self, field: PicaField) -> tuple[list[str], list[Pair]]:
        """The four times, and the other subfields."""
        times = ["", "", "", ""]
        others = []
        for pair in field.subfields:
            at = self.places.get(pair[0])
            if at is None or times[at]:
                others.append(pair)
            else:
                times[at] = pair[1]
        return times, others

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        times, others = self._split(field)
        start, end, point, about = times
        # MARC has room for one time: a span, else a point, else an estimate.
        if point and (start or end):
            others.append((self.time_codes[2], point))
        if about and (start or end or point):
            others.append((self.time_codes[3], about))
        typed = (
            Period(start, end)
            if start or end
            else Period(point=point, about="" if point else about)
        )
        period = _mended(typed)
        text = self.spell(period)
        if spans(start) and not end:
            message = f"the start {quote(start)} has a hyphen; an end goes in ${self.time_codes[1]}"
            job.report("warning", "span-in-start", message, start)
        elif text and self.parse(text) != period:
            job.comes_back_as(spell(self.pairs(period)), quote(spell(self.pairs(self.parse(text)))))
        ranked = self.convert(others, job, self.pairs(period))
        if text:
            ranked.append((self.rank, (self.marc_code, text)))
        self.emit(self.tag, self.ind, ranked, job)

    def to_pica(self, marc: Field, job: Incoming) -> bool:
        pairs, left = self.read(marc.subfields, marc, job)
        for found in left:
            if found[0] == self.marc_code:
                left.remove(found)
                # A relation's URI tells which ends a time has.
                readings = [self.pairs(each) + pairs for each in self.readings(found[1])]
                pairs = min(readings, key=lambda each: self._underived(left, each, job))
                break
        if pairs:
            self.settle(marc, pairs, left, self.ind, job)
            job.add(self.spec, pairs)
        return bool(pairs)

    def _underived(self, left: list[Pair], pairs: list[Pair], job: Incoming) -> int:
        muted, job.muted = job.muted, True
        derived = [
            made
            for code, value in pairs
            for rule in self.derivers.get(code, ())
            for made in rule.to_marc(value, pairs, job)
        ]
        job.muted = muted
        return len(set(left) - set(derived))

    # Life dates, which every name of a person repeats

    def life_period(self, fields: list[PicaField]) -> Period:
        wanted, tag = codes.codes_with_role(LIFE_DATES), self.spec.tag
        for field in fields:
            if field.tag == tag and (field.get(self.relation_code) or "").lower() in wanted:
                return self.period_of(field)
        return NO_PERIOD

    @cached_property
    def _life_marks(self) -> frozenset[Pair]:
        templates = [rule.template for rule in self.derivers.get(self.relation_code, ())]
        wanted = codes.codes_with_role(LIFE_DATES)
        return frozenset((each.code, each.prefix + code) for each in templates for code in wanted)

    def marc_life_dates(self, fields: list[Field]) -> str:
        for field in fields:
            if field.tag == self.tag and not self._life_marks.isdisjoint(field.subfields):
                return value_in(field, self.marc_code) or ""
        return ""

    def add_life_dates(self, text: str, job: Incoming) -> None:
        relation = self.relation_code, min(codes.codes_with_role(LIFE_DATES))
        job.add(self.spec, [*self.pairs(self.parse(text)), relation])
        message = f"the heading's life dates are in no MARC {self.tag}; a {self.spec.name} is added"
        job.report("info", "field-added", message, text)
