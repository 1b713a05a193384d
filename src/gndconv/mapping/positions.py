"""Leader and 008, put together from the rows that name a position."""

import os
import re
import time

from gndconv.concordance import Concordance, Row
from gndconv.errors import UsageError
from gndconv.facts import Facts, Test, condition, presence
from gndconv.mapping.jobs import Incoming
from gndconv.text import quote

LEADER = "LDR"
FIXED_DATA = "008"
DATE_LENGTH = 6
_LENGTHS = {LEADER: 24, FIXED_DATA: 40}
_LEADER_CONTENT = (5, 6, 7, 8, 17, 18, 19)
_MAX_REMEMBERED = 4096


class Positions:
    """For each position, the first row whose condition holds gives the characters."""

    def __init__(self, table: Concordance) -> None:
        self.rows: list[tuple[Row, int, str, Test]] = []
        self.probes: list[Test] = []
        for row in table.positions:
            found = re.fullmatch("/([0-9]{2}) ([!-~]+)", row.subfield)
            if not found or int(found[1]) + len(found[2]) > _LENGTHS.get(row.marc, 0):
                raise row.fault("a row without picaplus needs LDR or 008, and a place like /05 c")
            try:
                test = condition(row.when, table)
                addresses = ",".join(re.findall(r"has!?=(\S+)", row.when)).split(",")
                self.probes += [presence(address, table) for address in addresses if address]
            except ValueError as error:
                raise row.fault(str(error)) from None
            self.rows.append((row, int(found[1]), found[2].replace("#", " "), test))
        self.reference_marks = [
            (start, text)
            for row, start, text, _ in self.rows
            if row.marc == FIXED_DATA and row.when == "reference"
        ]
        self.remembered: dict[object, tuple[str, str]] = {}

    def __call__(self, facts: Facts) -> tuple[str, str]:
        """Return the leader, and 008 without its date."""
        key = [facts.type, facts.level, facts.reference, facts.change, *facts.subsets, None]
        key += facts.entities
        for probe in self.probes:
            key.append(probe(facts))
        both = self.remembered.get(tuple(key))
        if both is None:
            both = self._build(LEADER, facts), self._build(FIXED_DATA, facts)[DATE_LENGTH:]
            if len(self.remembered) < _MAX_REMEMBERED:
                self.remembered[tuple(key)] = both
        return both

    def _build(self, tag: str, facts: Facts) -> str:
        characters = [" "] * _LENGTHS[tag]
        for row, start, text, test in reversed(self.rows):
            if row.marc == tag and test(facts):
                characters[start : start + len(text)] = text
        return "".join(characters)

    def marks_reference(self, fixed_data: str) -> bool:
        """Read 008 by the first row that depends on nothing but being a reference record."""
        return any(fixed_data.startswith(text, start) for start, text in self.reference_marks[:1])


def report_differences(derived: list[tuple[str, str]], leader: str, job: Incoming) -> None:
    """Name the positions whose value no layout would derive again from the PICA+ record."""
    fixed_data = job.controls.get(FIXED_DATA, "")
    padding = " " * DATE_LENGTH
    for tag, given, places, candidates in (
        (LEADER, leader, _LEADER_CONTENT, [both[0] for both in derived]),
        (
            FIXED_DATA,
            fixed_data,
            range(6, len(fixed_data)),
            [padding + both[1] for both in derived],
        ),
    ):
        differing = [
            f"/{place:02} {quote(given[place])}"
            for place in places
            if all(given[place] != candidate[place : place + 1] for candidate in candidates)
        ]
        if differing:
            message = f"{tag}{', '.join(differing)} is not kept: the way to MARC derives another"
            job.log.add("warning", "position-left-out", message, tag, given)


def today() -> str:
    """The date for a record that has none; `SOURCE_DATE_EPOCH` makes it reproducible."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return time.strftime("%y%m%d", time.gmtime(int(epoch)) if epoch else time.localtime())
    except (ValueError, OverflowError, OSError):
        raise UsageError(f"SOURCE_DATE_EPOCH is {quote(epoch or '')}, not a Unix time") from None
