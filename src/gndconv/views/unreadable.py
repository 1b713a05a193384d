"""Get at the rest of a record that is refused for one of its lines.

Converting refuses such a record as a whole. Someone who is mending it wants to see all of it.
"""

import re
from typing import Any, NamedTuple

from gndconv.findings.errors import RecordError
from gndconv.findings.finding import Finding, Log
from gndconv.formats.base import Dialect, Format
from gndconv.formats.input.framing import Frame

MAX_UNREADABLE = 50
"""Each such line costs one more reading of its record."""

_LINE = re.compile(rb"[^\r\n]*(?:\r*\n|\r|\Z)")
_LEADER = b"=LDR"
_USUAL_LEADER = b"\n=LDR  00000nz  a2200000n  4500\n"


class Readable(NamedTuple):
    frame: Frame
    """With each unreadable line left empty, so that the others keep their numbers."""
    faults: list[Finding]


def readable_part(frame: Frame, reader: Format[Any], dialect: Dialect) -> Readable | None:
    """None if the record is refused for something other than a few of its lines."""
    if reader.field_line is None or frame.line is None:
        return None
    lines = _lines(frame)
    faults: list[Finding] = []
    while len(faults) <= MAX_UNREADABLE:
        rest = frame._replace(raw=b"".join(lines.values()))
        try:
            reader.read(rest, dialect, Log())
        except RecordError as error:
            fault = error.finding
        else:
            return Readable(rest, faults) if faults else None
        if fault.rule == "bad-leader" and _USUAL_LEADER not in lines.values():
            leaders = (number for number, line in lines.items() if _LEADER in line)
            fault = fault._replace(line=next(leaders, None))
            lines[max(lines) + 1] = _USUAL_LEADER
        elif fault.line is None or not lines.get(fault.line, b"").strip():
            return None
        if fault.line is not None:
            lines[fault.line] = b" \n"  # without the blank, it would join a CR before it
        faults.append(fault)
    return None


def typed_lines(frame: Frame, reader: Format[Any], dialect: Dialect) -> dict[int, str]:
    """A record's lines by their number, if its format has one field a line."""
    if reader.field_line is None:
        return {}
    typed = {}
    for number, raw in _lines(frame).items():
        try:
            typed[number] = dialect.encoding.decode(raw, number).strip()
        except RecordError:
            typed[number] = raw.decode(errors="replace").strip()
    return typed


def _lines(frame: Frame) -> dict[int, bytes]:
    return dict(enumerate(_LINE.findall(frame.raw), frame.line or 1))
