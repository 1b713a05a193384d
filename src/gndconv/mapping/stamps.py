"""The dates of a record's first entry and of its last change."""

import datetime
import re
from functools import cache

from gndconv.concordance import FieldSpec
from gndconv.mapping.control import ControlField
from gndconv.mapping.handler import Workshop
from gndconv.mapping.jobs import Incoming, Outgoing
from gndconv.marc import control_field
from gndconv.pica import PicaField
from gndconv.text import quote

UNKNOWN_SOURCE = "0000"
FIRST_YEAR = "70"
_DAY = re.compile("(0[1-9]|[12][0-9]|3[01])-(0[1-9]|1[0-2])-([0-9]{2})")
_TIME = re.compile(r"(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?")
_MARC_DATE = re.compile("([0-9]{2})(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])")
_MARC_STAMP = re.compile(
    "([0-9]{2})" + _MARC_DATE.pattern + r"([0-2][0-9])([0-5][0-9])([0-5][0-9])?(?:\.([0-9]))?"
)


class Created(ControlField):
    """`9002:18-04-89`: the date opens MARC 008; the source is not exchanged."""

    def write(self, values: dict[str, str], job: Outgoing) -> None:
        job.created = _read_stamp(values.get(self.code), job)[1][2:]

    def finish(self, job: Incoming) -> None:
        date = job.controls.get(self.spec.marc, "")[:6]
        if found := _MARC_DATE.fullmatch(date):
            job.add(self.spec, [(self.code, f"{UNKNOWN_SOURCE}:{found[3]}-{found[2]}-{found[1]}")])
        elif date.strip():
            message = f"{quote(date)} is left out: it is no date of the form YYMMDD"
            job.log.add("warning", "bad-date", message, self.spec.marc, date)
        else:
            message = "the record has no date of entry; on the way to MARC it gets today's"
            job.log.add("warning", "no-entry-date", message, self.spec.marc)


class Changed(ControlField):
    """`1601:20-04-16` and `18:33:51.000` give MARC 005; the source goes to 040."""

    offers = ("source",)

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.time_code = spec.rows[-1].code

    def write(self, values: dict[str, str], job: Outgoing) -> None:
        source, day = _read_stamp(values.get(self.code), job)
        given = values.get(self.time_code, "")
        time = _TIME.fullmatch(given)
        if given and not (time and day):
            job.leave_out("bad-date", (self.time_code, given), "it needs a date and HH:MM:SS")
        if day:
            clock = f"{given[:8].replace(':', '')}.{given[9:10] or 0}" if time else "000000.0"
            job.fields.append(control_field(self.tag, day + clock))
            for slot in self.placed if source else ():
                slot.put(slot.template.fill("", source), job)

    def finish(self, job: Incoming) -> None:
        given, source = job.controls.get(self.spec.marc, ""), job.parts.get("source")
        found = _MARC_STAMP.fullmatch(given)
        if found and found[1] == _century(found[2]):
            _, year, month, day, hour, minute, second, tenth = found.groups("")
            stamp = f"{source or UNKNOWN_SOURCE}:{day}-{month}-{year}"
            time = f"{hour}:{minute}:{second or '00'}.{tenth or 0}00"
            job.add(self.spec, [(self.code, stamp), (self.time_code, time)])
            return
        for value in filter(None, (given, source)):
            message = f"{quote(value)} is left out: 005 holds no time of change that PICA can keep"
            job.log.add("warning", "bad-date", message, self.spec.marc, value)


def sortable_stamp(field: PicaField) -> str:
    """The time of a change as `YYYYMMDD HH:MM:SS`; empty if the field is malformed."""
    date, *time = (value for _, value in field.subfields)
    try:
        return f"{_day(date.rpartition(':')[2])} {time[0][:8] if time else '00:00:00'}"
    except ValueError:
        return ""


def _century(year: str) -> str:
    return "19" if year >= FIRST_YEAR else "20"


@cache  # there are only so many days
def _day(text: str) -> str:
    """Turn `DD-MM-YY` into `YYYYMMDD`. Raises ValueError, which the cache does not keep."""
    found = _DAY.fullmatch(text)
    if not found:
        raise ValueError(text)
    day, month, year = found.groups()
    datetime.date(int(_century(year) + year), int(month), int(day))  # raises for 31 February
    return f"{_century(year)}{year}{month}{day}"


def _read_stamp(given: str | None, job: Outgoing) -> tuple[str, str]:
    """Return the source and `YYYYMMDD`, or empty strings."""
    source, _, day = (given or "").rpartition(":")
    try:
        return source, _day(day)
    except ValueError:
        if given:
            job.leave_out("bad-date", ("0", given), "it is no date of the form source:DD-MM-YY")
        return "", ""
