"""Leader and 008, put together from the rows that name a position."""

import re
from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from gndconv.concordance import Concordance, Row
from gndconv.findings.text import quote
from gndconv.gnd.clock import now
from gndconv.gnd.conditions import Condition, condition
from gndconv.gnd.facts import Facts
from gndconv.mapping.drafts import PicaDraft

LEADER = "LDR"
FIXED_DATA = "008"
DATE_LENGTH = 6
_LENGTHS = {LEADER: 24, FIXED_DATA: 40}
_LEADER_CONTENT = (5, 6, 7, 8, 17, 18, 19)
_content_of = itemgetter(*_LEADER_CONTENT)
_MAX_KINDS_OF_RECORD = 4096


class FixedFields(NamedTuple):
    leader: str
    fixed_data: str
    """008 without its date."""


class Position(NamedTuple):
    row: Row
    start: int
    text: str
    holds: Condition


def _position(row: Row, table: Concordance) -> Position:
    found = re.fullmatch("/([0-9]{2}) ([!-~]+)", row.subfield)
    if not found or int(found[1]) + len(found[2]) > _LENGTHS.get(row.marc, 0):
        raise row.fault("a row without picaplus needs LDR or 008, and a place like /05 c")
    try:
        return Position(row, int(found[1]), found[2].replace("#", " "), condition(row.when, table))
    except ValueError as error:
        raise row.fault(str(error)) from None


class Positions:
    """For each position, the first row whose condition holds gives the characters."""

    def __init__(self, table: Concordance) -> None:
        self.positions = [_position(row, table) for row in table.positions]
        self.asking_for_fields = [it.holds for it in self.positions if "has" in it.row.when]
        marks = (
            it for it in self.positions if (it.row.marc, it.row.when) == (FIXED_DATA, "reference")
        )
        self.reference_mark = next(marks, None)
        self.by_kind_of_record: dict[object, FixedFields] = {}

    def to_marc(self, facts: Facts) -> FixedFields:
        """Records with the same codes get the same. Testing every row would take a tenth more."""
        answers = [holds(facts) for holds in self.asking_for_fields]
        kind = (
            facts.type,
            facts.level,
            facts.reference,
            facts.change,
            facts.subsets,
            facts.entities,
            *answers,
        )
        made = self.by_kind_of_record.get(kind)
        if made is None:
            made = FixedFields(
                self._text(LEADER, facts), self._text(FIXED_DATA, facts)[DATE_LENGTH:]
            )
            if len(self.by_kind_of_record) < _MAX_KINDS_OF_RECORD:
                self.by_kind_of_record[kind] = made
        return made

    def _text(self, tag: str, facts: Facts) -> str:
        characters = [" "] * _LENGTHS[tag]
        for row, start, text, holds in reversed(self.positions):
            if row.marc == tag and holds(facts):
                characters[start : start + len(text)] = text
        return "".join(characters)

    def marks_reference(self, fixed_data: str) -> bool:
        """Read 008 by the first row that depends on nothing but being a reference record."""
        mark = self.reference_mark
        return mark is not None and fixed_data.startswith(mark.text, mark.start)


def check_positions(layouts: Iterable[FixedFields], draft: PicaDraft) -> None:
    """Report the positions whose value no layout would derive again from the PICA+ record."""
    leader, fixed_data = draft.leader, draft.controls.get(FIXED_DATA, "")
    derived: dict[str, list[str]] = {LEADER: [], FIXED_DATA: []}
    for layout in layouts:
        same_leader = _content_of(leader) == _content_of(layout.leader)
        if same_leader and layout.fixed_data == fixed_data[DATE_LENGTH:]:
            return
        derived[LEADER].append(layout.leader)
        derived[FIXED_DATA].append(fixed_data[:DATE_LENGTH] + layout.fixed_data)
    _report_differences(LEADER, leader, _LEADER_CONTENT, derived[LEADER], draft)
    _report_differences(FIXED_DATA, fixed_data, range(len(fixed_data)), derived[FIXED_DATA], draft)


def _report_differences(
    tag: str, given: str, places: Iterable[int], derived: list[str], draft: PicaDraft
) -> None:
    differing = [at for at in places if all(given[at] != text[at : at + 1] for text in derived)]
    if differing:
        listed = ", ".join(f"/{at:02} {quote(given[at])}" for at in differing)
        message = f"{tag}{listed} is not kept: the way to MARC derives another"
        draft.log.add("warning", "position-left-out", message, tag, given)


def today() -> str:
    """The date for a record that has none, as 008 spells it."""
    return f"{now():%y%m%d}"
