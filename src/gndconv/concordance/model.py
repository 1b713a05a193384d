"""The rows of a concordance table, and the rows of one field taken together."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from gndconv.findings.errors import ConcordanceError
from gndconv.records.pica import Pair

OFF = "-"
ANY_CODE = "*"
PLACEMENTS = ("gather", "each", "default")


class Row(NamedTuple):
    """One line of a table. `docs/concordance.md` describes the columns."""

    pica3: str
    marker: str
    picaplus: str
    code: str
    repeat: str
    label: str
    marc: str
    ind: str
    subfield: str
    rule: str
    when: str
    order: str
    codes: str
    basis: str
    file: str
    line: int

    @property
    def subject(self) -> tuple[str, str]:
        """What the row is about. A later table replaces the rows with the same subject."""
        if not self.picaplus:
            return self.marc, self.subfield[:3]
        return self.picaplus, self.code or self.subfield[:2]

    @property
    def has_place(self) -> bool:
        return self.subfield not in ("", OFF)

    @property
    def leads(self) -> bool:
        """Whether the subfield stands before a link. After it, the code is the expansion's."""
        return self.rule == "change-code"

    @property
    def rank(self) -> int:
        """The place of the row's MARC subfield in its field. Fixed subfields come last."""
        return int(self.order) if self.order else 50 if self.code else 99

    def applies_to(self, value: str) -> bool:
        return not self.when or re.fullmatch(self.when, value, re.DOTALL) is not None

    def fault(self, problem: str) -> ConcordanceError:
        return ConcordanceError(f"{self.file}:{self.line}: {problem}")


COLUMNS = Row._fields[:-2]


class FieldSpec:
    """All that a table says about one PICA+ field."""

    def __init__(self, head: Row, rows: list[Row]) -> None:
        self.head = head
        self.key = head.picaplus
        self.tag, _, self.occurrence = self.key.partition("/")
        self.pica3 = head.pica3
        self.name = self.pica3 or self.key
        self.label = head.label
        self.marc = head.marc
        self.ind = (head.ind or "##").replace("#", " ")
        self.rule = head.rule
        self.repeatable = head.repeat != "NR"
        self.exchanged = head.marc != OFF
        self.rows = [row for row in rows if row.code]
        self.constants = [row for row in rows if not row.code]
        self.by_code: dict[str, list[Row]] = {}
        for row in self.rows:
            self.by_code.setdefault(row.code, []).append(row)
        self.name_codes = frozenset(
            row.code
            for row in self.rows
            if row.rule.startswith("name") or (self.rule, row.marker) == ("term", "...")
        )
        self._code_by_rule = {row.rule: row.code for row in reversed(self.rows)}
        self.expands = any(row.rule == "expansion" for row in self.rows)
        unmarked = [row.code for row in self.rows if row.marker in ("...", "...;")]
        self.unmarked_codes = frozenset(unmarked)
        self.main_code = next(iter(unmarked), self.rows[0].code)
        tags = [self.marc, *(row.marc for row in self.rows)] if self.exchanged else []
        self.marc_tags = [tag for tag in dict.fromkeys(tags) if tag and tag != OFF]

    def row(self, code: str, value: str) -> Row | None:
        """The first row of a subfield whose `when` fits the value, else its last row."""
        rows = self.by_code.get(code) or self.by_code.get(ANY_CODE)
        if not rows:
            return None
        if len(rows) == 1:
            return rows[0]
        return next((row for row in rows if row.applies_to(value)), rows[-1])

    def allows(self, code: str, count: int, after_title: int = 0) -> bool:
        """Whether a subfield may stand so often. Rows with different `when` each allow one.

        A code with another meaning after a title is counted apart there.
        """
        rows = self.by_code.get(code, [])
        later = [row for row in rows if row.rule == "name-after-title"]
        if not later:
            return _allow(rows, count)
        earlier = [row for row in rows if row not in later]
        return _allow(earlier, count - after_title) and _allow(later, after_title)

    def code_with(self, rule: str) -> str:
        """The code of the subfield that has this rule, or an empty string."""
        return self._code_by_rule.get(rule, "")

    def row_with(self, rule: str) -> Row:
        """The row of a subfield that the field's own rule cannot do without."""
        for row in self.rows:
            if row.rule == rule:
                return row
        raise self.head.fault(f"a {self.rule} needs a row with the rule '{rule}'")

    def name_in(self, subfields: Iterable[Pair]) -> list[Pair]:
        return [(code, value) for code, value in subfields if code in self.name_codes]


def _allow(rows: list[Row], count: int) -> bool:
    return not rows or rows[-1].repeat != "NR" or count <= len({row.when for row in rows})
