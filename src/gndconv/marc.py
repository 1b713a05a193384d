"""Quick constructors for pymarc's types, and the MARC syntax that every format shares.

pymarc's own constructors check and copy their arguments, which costs a third of a conversion.
These fill the same slots directly, and leave subfields as plain `(code, value)` pairs.
`completed` makes them `pymarc.Subfield` before a user sees the record.
"""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import cast

from pymarc import Field, Indicators, Record, Subfield

from gndconv.findings import Finding, Origin
from gndconv.pica import NOWHERE, Pair

NONSORT_START = "\x98"
NONSORT_END = "\x9c"
CONTROL_TAG = re.compile("00[1-9A-Za-z]")
DATA_TAG = re.compile("(?!00)(?:[0-9A-Z]{3}|[0-9a-z]{3})")
INDICATORS = re.compile("[0-9a-z ]{2}")
CODES = frozenset(map(chr, range(0x21, 0x7F))) - frozenset("@|")
LEADER = re.compile(
    r"[0-9 ]{5}[0-9A-Za-z ][0-9A-Za-z][0-9A-Za-z ]{3}[2 ]{2}[0-9 ]{5}[0-9A-Za-z ]{3}(4500|    )"
)

_subfield = cast(Callable[[Pair], Subfield], partial(tuple.__new__, Subfield))
_allocate = object.__new__


class MarcRecord(Record):
    """A `pymarc.Record` that was read: it knows its `origin` and the reader's `findings`."""

    __slots__ = ("findings", "origin")

    origin: Origin
    findings: list[Finding]


@lru_cache(maxsize=4096)
def indicators(both: str | Pair) -> Indicators:
    return Indicators(both[0], both[1])


def data_field(tag: str, pair: Indicators, subfields: list[Pair]) -> Field:
    field = _allocate(Field)
    field.tag = tag
    field.control_field = False
    field.data = None
    field._indicators = pair
    field.subfields = subfields  # type: ignore[assignment]
    return field


def control_field(tag: str, data: str) -> Field:
    field = _allocate(Field)
    field.tag = tag
    field.control_field = True
    field.data = data
    field._indicators = None
    field.subfields = []
    return field


def copy_field(field: Field) -> Field:
    return data_field(field.tag, field._indicators, field.subfields[:])  # type: ignore[arg-type]


def record(leader: str, fields: list[Field], origin: Origin = NOWHERE) -> MarcRecord:
    made = MarcRecord()
    made.leader.leader = leader
    made.fields = fields
    made.origin = origin
    made.findings = []
    return made


def completed(marc: Record) -> Record:
    for field in marc.fields:
        field.subfields = list(map(_subfield, field.subfields))
    return marc


def value_in(field: Field, code: str) -> str | None:
    """The first value of a subfield."""
    for found, value in field.subfields:
        if found == code:
            return value
    return None


def control_number(marc: Record) -> str | None:
    fields = getattr(marc, "fields", ())
    return next((it.data for it in fields if it.tag == "001" and isinstance(it.data, str)), None)


def text_leader(marc: Record) -> str:
    """The leader for formats that have no lengths and are always Unicode."""
    leader = marc.leader.leader
    return f"00000{leader[5:9]}a2200000{leader[17:20]}4500"


def spell(field: Field) -> str:
    """Write a field's content for people: `#` for a blank indicator, `<<` `>>` for the marks."""
    if field.control_field:
        return field.data or ""
    head = "".join(field.indicators or "  ").replace(" ", "#")
    body = "".join([f"${code}{value}" for code, value in field.subfields])
    return f"{head} {body}".replace(NONSORT_START, "<<").replace(NONSORT_END, ">>")
