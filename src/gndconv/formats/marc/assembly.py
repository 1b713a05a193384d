"""Make a MARC record of the leader and the fields that a reader has found."""

from pymarc import Field

from gndconv.findings.errors import refusal
from gndconv.findings.finding import Log
from gndconv.findings.text import quote
from gndconv.records import marc
from gndconv.records.spellings import mended_leader

LEADER_TAGS = frozenset(("LDR", "000", "leader"))
"""Under these tags, some systems write the leader as a control field."""


def assembled(leaders: list[str], fields: list[Field], log: Log) -> marc.MarcRecord:
    """Aleph may give the leader twice. Two that differ are those of two records."""
    if not leaders:
        raise refusal("bad-leader", "the record has no leader", "LDR")
    leader = mended_leader(leaders[0], log)
    for other in leaders[1:]:
        is_same = mended_leader(other, log)[5:9] == leader[5:9]
        if not is_same or sum(field.tag == "001" for field in fields) > 1:
            message = f"a second leader, {quote(other)}, stands in the record"
            raise refusal("two-records", message, "LDR", other)
    return marc.record(leader, fields)


def is_control_field(tag: str, content: str, mark: str) -> bool:
    """For formats that do not say it. A local field such as Aleph's FMT has no subfield `mark`."""
    return tag.startswith("00") or (tag.isalpha() and mark not in content)


def split_indicators(tag: str, content: str, mark: str, line: int | None = None) -> str:
    head = content.partition(mark)[0]
    if len(head) != 2:
        raise refusal("bad-indicator", f"{quote(head)} are not two indicators", tag, head, line)
    return head
