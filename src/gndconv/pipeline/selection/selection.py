"""Decide whether a record is picked. MARC is judged as the PICA+ that it converts to."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pymarc import Record

from gndconv.concordance import Concordance
from gndconv.findings.errors import RecordError
from gndconv.findings.finding import Log
from gndconv.gnd.facts import Facts, facts_of
from gndconv.gnd.numbers import Number, all_numbers
from gndconv.gnd.stamps import time_of_change
from gndconv.mapping.mapper import plain_mapper
from gndconv.mapping.to_pica import FIRST_NAME_TAG
from gndconv.pipeline.selection.criteria import Criteria, first_day, listed_codes, record_types
from gndconv.pipeline.selection.glance import glance_at
from gndconv.pipeline.selection.wanted import WantedNumbers
from gndconv.pipeline.selection.where import WhereTest
from gndconv.records import marc
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaRecord

Prefilter = Callable[[bytes], bool]


class Verdict(NamedTuple):
    picked: bool
    listed: Sequence[Number] = ()
    """The record's numbers that are on the user's list, picked or not."""


class Selection:
    """The criteria, compiled. All must hold, unless the record is among the `linked` ones."""

    def __init__(
        self,
        criteria: Criteria,
        table: Concordance,
        wanted: WantedNumbers | None = None,
        linked: WantedNumbers | None = None,
    ) -> None:
        self.table = table
        self.types = record_types(criteria.type)
        self.subsets = listed_codes(criteria.subset, "subsets")
        self.entities = listed_codes(criteria.entity, "entities")
        self.since = first_day(criteria.since)
        self.tests = [WhereTest(text, table) for text in criteria.where or ()]
        self.wanted = wanted
        self.linked = linked
        self.mapper = plain_mapper(table)

    def prefilter(self, format: str) -> Prefilter | None:
        """What rules records out by their bytes, if anything does."""
        glance = glance_at(format, self.table)
        if glance is None:
            return None
        if self.wanted:  # even a record that fails otherwise has to be ticked off
            own = partial(glance.may_have_number, self.wanted.prefixes.keys())
        elif self.types:
            own = partial(glance.may_have_type, {it[1].encode() for it in self.types})
        else:
            return None
        if self.linked is None:
            return own
        linked = self.linked.prefixes.keys()
        return lambda raw: own(raw) or glance.may_have_number(linked, raw)

    def judge(self, record: AnyRecord) -> Verdict:
        try:
            pica = self.as_pica(record)
            facts = facts_of(pica, self.table)
        except RecordError:  # a title record
            return Verdict(False)
        numbers = all_numbers(pica, self.table) if self.wanted or self.linked else []
        listed = [number for number in numbers if number in self.wanted] if self.wanted else []
        picked = (
            (not self.wanted or bool(listed))
            and (not self.since or time_of_change(facts, self.table) >= self.since)
            and self.fits_codes(facts)
            and self.fits_content(pica)
        )
        return Verdict(picked or self.is_linked(numbers), listed)

    def as_pica(self, record: AnyRecord) -> PicaRecord:
        if isinstance(record, PicaRecord):
            return record
        return self.mapper.to_pica(
            record if self.tests else without_names(record, self.table), Log()
        )

    def fits_codes(self, facts: Facts) -> bool:
        """A stub has neither subset nor entity code, and passes, so that redirects get through."""
        if self.types and not facts.record_type.lower().startswith(self.types):
            return False
        pairs = (self.subsets, facts.subsets), (self.entities, facts.entities)
        return facts.is_stub or all(wanted.intersection(own) for wanted, own in pairs if wanted)

    def fits_content(self, record: PicaRecord) -> bool:
        return all(test.holds(record) for test in self.tests)

    def fits_list(self, numbers: list[Number]) -> bool:
        wanted = self.wanted
        return not wanted or any(it in wanted for it in numbers) or self.is_linked(numbers)

    def is_linked(self, numbers: list[Number]) -> bool:
        return self.linked is not None and any(number in self.linked for number in numbers)


def without_names(record: Record, table: Concordance) -> Record:
    """The numbers and codes of a MARC record, which are quick to map."""
    change_tags = [spec.marc for spec in table.with_rule("change")]
    fields = [it for it in record.fields if it.tag < FIRST_NAME_TAG or it.tag in change_tags]
    return marc.record(str(record.leader), fields)
