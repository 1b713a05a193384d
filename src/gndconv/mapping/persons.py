"""Names of persons: `$dJohann Wolfgang$cvon$aGoethe` is `Goethe, Johann Wolfgang <<von>>`."""

import re
from collections.abc import Sequence
from functools import cached_property

from pymarc import Field, Indicators

from gndconv.concordance import FieldSpec
from gndconv.expansion import Link
from gndconv.mapping.dates import PeriodField
from gndconv.mapping.handler import Workshop
from gndconv.mapping.jobs import Incoming, Outgoing, Ranked
from gndconv.mapping.names import LinkedField, NameField
from gndconv.mapping.sorting import from_nonsorting, report_only_marks, to_nonsorting, unmarked
from gndconv.mapping.template import Template
from gndconv.mapping.values import Siblings
from gndconv.marc import NONSORT_END, NONSORT_START, data_field
from gndconv.pica import Pair, PicaField
from gndconv.text import quote

_PARTS = ("name-personal", "name-surname", "name-forename", "name-prefix")
_MARKED = re.compile(f"[@{{{NONSORT_START}]")
_PREFIX = re.compile(f"(?: |^){NONSORT_START}([^{NONSORT_START}{NONSORT_END}]+){NONSORT_END}\\Z")


class PersonField(NameField):
    """Joins the parts of the name into one subfield, and adds the life dates."""

    own_rules = (*LinkedField.own_rules, *_PARTS, "life-dates", "target-dates")

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        rows = {row.rule: row for row in (*spec.rows, *spec.constants)}
        for rule in _PARTS:
            if rule not in rows:
                raise spec.head.fault(f"a person needs a row with the rule '{rule}'")
        self.part_codes = [rows[rule].code for rule in _PARTS]
        self.personal_ind = rows["name-personal"].ind[:1]
        self.rank, self.marc_code = rows["name-surname"].rank, Template(rows["name-surname"]).code
        self.repeats_life_dates = "life-dates" in rows
        dates = rows.get("life-dates") or rows.get("target-dates")
        self.dates_rank = dates.rank if dates else 0
        self.dates_code = Template(dates).code if dates and dates.has_place else ""
        self.plain_codes = rows["name-forename"].code + rows["name-surname"].code
        if (
            self.fixed
            or self.dates_rank < self.rank
            or dict(self.ind_rows).keys() & self.plain_codes
        ):
            self.plain_codes = ""

    @cached_property
    def period(self) -> PeriodField | None:
        handlers = self.workshop.handlers.values()
        return next((handler for handler in handlers if isinstance(handler, PeriodField)), None)

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        """Most names are forename and surname and nothing else; they go the short way."""
        if len(field.subfields) == 2:
            (first, forename), (second, surname) = field.subfields
            name = f"{surname}, {forename}"
            if (
                first + second == self.plain_codes
                and not _MARKED.search(name)
                and ", " not in surname
            ):
                both = self.name_indicators((), job.facts.entities if self.is_own_name else ())
                made = [(self.marc_code, name)]
                if self.dates_code and (dates := self._life_dates(job)):
                    made.append((self.dates_code, dates))
                job.fields.append(data_field(self.tag, both, made))
                return
        super().to_marc(field, job)

    def unlinked(self, subfields: Siblings, job: Outgoing) -> Ranked:
        return self._name(subfields, self._life_dates(job), job)

    def _life_dates(self, job: Outgoing) -> str:
        if not self.repeats_life_dates:
            return ""
        if job.life_dates is None:
            job.life_dates = ""
            if (period := self.period) and period.spec.tag in job.facts.first:
                job.life_dates = period.spell(period.life_period(job.source))
        return job.life_dates

    def linked(self, link: Link, own: list[Pair], job: Outgoing) -> tuple[Indicators, Ranked]:
        dates = self.period.spell(link.dates) if self.period else ""
        for time in link.dates:
            if time not in dates:
                message = f"the target's date {quote(time)} is left out: MARC has room for one"
                job.report("warning", "subfield-left-out", message, time)
        return self.link_indicators(link, job), self._name(link.name + own, dates, job)

    def _name(self, subfields: Siblings, dates: str, job: Outgoing) -> Ranked:
        personal_code, surname_code, forename_code, prefix_code = self.part_codes
        personal = surname = forename = prefix = ""
        others = []
        for pair in subfields:
            code = pair[0]
            if code == surname_code and not surname:
                surname = pair[1]
            elif code == forename_code and not forename:
                forename = pair[1]
            elif code == personal_code and not personal:
                personal = pair[1]
            elif code == prefix_code and not prefix:
                prefix = pair[1]
            else:
                others.append(pair)
        for part in personal, surname, forename, prefix:
            report_only_marks(part, job)
        if not personal and (", " in surname or (forename and not unmarked(surname))):
            job.comes_back_as(", ".join(filter(None, (surname, forename))), "another surname")
        if personal:
            others += [
                pair for pair in ((surname_code, surname), (forename_code, forename)) if pair[1]
            ]
            surname, forename = personal, ""
        name = f"{surname}, {forename}" if surname and forename else surname or forename
        if "@" in name or "{" in name:
            name = ", ".join(filter(None, (to_nonsorting(surname), unmarked(forename))))
        if prefix := prefix and unmarked(prefix):
            name = f"{name} {NONSORT_START}{prefix}{NONSORT_END}".lstrip(" ")
        ranked = self.convert(others, job, subfields) if others else []
        if name:
            ranked.append((self.rank, (self.marc_code, name)))
            if dates and self.dates_code:
                ranked.append((self.dates_rank, (self.dates_code, dates)))
        return ranked

    def to_pica(self, marc: Field, job: Incoming) -> bool:
        """The short way back, for forename and surname with the record's life dates."""
        (code, name), *dates = marc.subfields
        if self.plain_codes and code == self.marc_code and not _MARKED.search(name):
            surname, _, forename = name.partition(", ")
            entities = job.facts.entities if self.is_own_name else ()
            is_dated = self.repeats_life_dates and dates == [(self.dates_code, job.life_dates)]
            is_plain = surname and forename and (is_dated or not dates)
            if is_plain and marc._indicators == self.name_indicators((), entities):
                job.add(
                    self.spec, [(self.plain_codes[0], forename), (self.plain_codes[1], surname)]
                )
                return True
        return super().to_pica(marc, job)

    def read(
        self, subfields: Sequence[Pair], marc: Field, job: Incoming
    ) -> tuple[list[Pair], list[Pair]]:
        pairs, left = super().read(subfields, marc, job)
        for found in left:
            if found[0] == self.marc_code:
                left.remove(found)
                at = 0
                while at < len(pairs) and pairs[at][0] in self._leading_codes:
                    at += 1
                pairs[at:at] = self._split(found[1], marc.indicator1, job)
                break
        return pairs, left

    @cached_property
    def _leading_codes(self) -> frozenset[str]:
        """The subfields that stand before the name in PICA."""
        order = [row.code for row in self.spec.rows]
        return frozenset(order[: min(map(order.index, self.part_codes))])

    def _split(self, text: str, first_indicator: str, job: Incoming) -> list[Pair]:
        personal_code, surname_code, forename_code, prefix_code = self.part_codes
        prefix: list[Pair] = []
        if text[-1] == NONSORT_END and (found := _PREFIX.search(text)):
            text, prefix = text[: found.start()], [(prefix_code, found[1])]
        if not text:
            return prefix
        text = from_nonsorting(text, job)
        surname, comma, forename = text.partition(", ")
        if first_indicator != self.personal_ind and surname and forename:
            return [(forename_code, forename), *prefix, (surname_code, surname)]
        if first_indicator == self.spec.ind[0] or (comma and first_indicator != self.personal_ind):
            return [*prefix, (surname_code, text)]
        return [(personal_code, text), *prefix]

    def read_dates(
        self, link: Link | None, left: list[Pair], marc: Field, job: Incoming
    ) -> Link | None:
        for found in left:
            if found[0] == self.dates_code:
                break
        else:
            return link
        if self.period is None:
            return link
        left.remove(found)
        if not self.repeats_life_dates:
            link = link or Link()
            link.dates = self.period.parse(found[1])
            return link
        if job.life_dates is None:
            job.life_dates = self.period.marc_life_dates(job.source)
            if not job.life_dates and not self.spec.repeatable:
                job.life_dates = found[1]
                self.period.add_life_dates(found[1], job)
        if found[1] != job.life_dates:
            job.leave_out(found, "PICA holds only the record's own life dates")
        return link
