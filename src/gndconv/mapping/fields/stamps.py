"""The dates of a record's first entry (001) and of its last change (002)."""

import re

from gndconv.concordance import Concordance, FieldSpec
from gndconv.findings.text import quote
from gndconv.gnd.stamps import UNKNOWN_SOURCE, century, day_of
from gndconv.mapping.drafts import MarcDraft, PicaDraft
from gndconv.mapping.fields.record_data import RecordDataField
from gndconv.mapping.positions import DATE_LENGTH
from gndconv.records import marc

_TIME = re.compile(r"([01][0-9]|2[0-3]):([0-5][0-9]):([0-5][0-9])(?:\.([0-9])[0-9]*)?")
_MARC_DAY = "(?P<year>[0-9]{2})(?P<month>0[1-9]|1[0-2])(?P<day>0[1-9]|[12][0-9]|3[01])"
_MARC_CREATED = re.compile(_MARC_DAY)
_MARC_CHANGED = re.compile(
    f"(?P<century>[0-9]{{2}}){_MARC_DAY}(?P<hour>[0-2][0-9])(?P<minute>[0-5][0-9])"
    r"(?P<second>[0-5][0-9])?(?:\.(?P<tenth>[0-9]))?"
)


def _read_stamp(code: str, stamp: str, draft: MarcDraft) -> tuple[str, str]:
    """Return the source and `YYYYMMDD`, or empty strings."""
    source, _, date = stamp.rpartition(":")
    if day := day_of(date):
        return source, day
    if stamp:
        draft.leave_out("bad-date", (code, stamp), "it is no date of the form source:DD-MM-YY")
    return "", ""


def _stamp(source: str | None, date: re.Match[str]) -> str:
    return f"{source or UNKNOWN_SOURCE}:{date['day']}-{date['month']}-{date['year']}"


class Created(RecordDataField):
    """`9002:18-04-89`: the date opens MARC 008; the source is not exchanged."""

    def write(self, values: dict[str, str], draft: MarcDraft) -> None:
        _, day = _read_stamp(self.code, values.get(self.code, ""), draft)
        draft.created = day[-DATE_LENGTH:]

    def finish(self, draft: PicaDraft) -> None:
        date = draft.controls.get(self.spec.marc, "")[:DATE_LENGTH]
        if found := _MARC_CREATED.fullmatch(date):
            draft.add(self.spec, [(self.code, _stamp(None, found))])
        elif date.strip():
            message = f"{quote(date)} is left out: it is no date of the form YYMMDD"
            draft.log.add("warning", "bad-date", message, self.spec.marc, date)
        else:
            message = "the record has no date of entry; on the way to MARC it gets today's"
            draft.log.add("warning", "no-entry-date", message, self.spec.marc)


class Changed(RecordDataField):
    """`1601:20-04-16` and `18:33:51.000` give MARC 005; the source goes to 040."""

    offers = ("source",)

    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        super().__init__(spec, table)
        self.time_code = spec.rows[-1].code

    def write(self, values: dict[str, str], draft: MarcDraft) -> None:
        source, day = _read_stamp(self.code, values.get(self.code, ""), draft)
        given = values.get(self.time_code, "")
        time = _TIME.fullmatch(given)
        if given and not (time and day):
            draft.leave_out("bad-date", (self.time_code, given), "it needs a date and HH:MM:SS")
        if day:
            clock = "{}{}{}.{}".format(*time.groups("0")) if time else "000000.0"
            draft.fields.append(marc.control_field(self.spec.marc, day + clock))
            for destination in self.destinations:
                destination.write(destination.template.fill("", source), draft)

    def finish(self, draft: PicaDraft) -> None:
        given, source = draft.controls.get(self.spec.marc, ""), draft.parts.get("source")
        found = _MARC_CHANGED.fullmatch(given)
        if found and found["century"] == century(found["year"]):
            second, tenth = found["second"] or "00", found["tenth"] or "0"
            time = f"{found['hour']}:{found['minute']}:{second}.{tenth}00"
            draft.add(self.spec, [(self.code, _stamp(source, found)), (self.time_code, time)])
            return
        for value in filter(None, (given, source)):
            message = f"{quote(value)} is left out: 005 holds no time of change that PICA can keep"
            draft.log.add("warning", "bad-date", message, self.spec.marc, value)
