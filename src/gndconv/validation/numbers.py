"""Checks on values with an inner form: check digits, dates and coordinates."""

import datetime
import re
from collections.abc import Iterator

from gndconv.findings.text import quote
from gndconv.gnd.links.link import LINK
from gndconv.gnd.numbers import GND_PREFIX, right_digit
from gndconv.records.pica import IDN_TAG
from gndconv.validation.rules import Found, Problem, Scope, Seen, Subject
from gndconv.validation.wording import advise

_NUMBER = re.compile("([0-9]+)(-?)([0-9Xx])")
_GND_URI = re.compile(r"https?://d-nb\.info/gnd/(.+?)/?")
_ANALOGUE = re.compile("([EWNS]) ([0-9]{3}) ([0-5][0-9]) ([0-5][0-9])")
_DECIMAL = re.compile(r"([EWNS])([0-9]{3}\.[0-9]+)()()")
_FORMS = {"a": (_ANALOGUE, "E 008 41 03"), "d": (_DECIMAL, "E008.684166")}
_AXES = {"west": ("EW", 180), "east": ("EW", 180), "north": ("NS", 90), "south": ("NS", 90)}


def check_digit(record: Subject, scope: Scope, argument: str) -> Found:
    for seen in record.fields(scope):
        for number in dict.fromkeys(filter(None, _numbers(seen))):
            found = _NUMBER.fullmatch(number)
            if not found:
                advice = advise("number-form")
                yield Problem(seen.field, number, quote(number), advice)
            elif (right := right_digit(found[1], bool(found[2]))) != found[3].upper():
                advice = advise("right-digit", digit=right)
                yield Problem(seen.field, number, quote(number), advice)


def _numbers(seen: Seen) -> Iterator[str | None]:
    field, spec, link, own = seen
    if link:
        yield from (link.idn, link.number, link.creator.number if link.creator else None)
    elif spec.tag == IDN_TAG:
        yield from (value for _, value in own)
    elif LINK in spec.by_code:
        yield field.get(LINK)
    elif (prefix := spec.code_with("prefix")) and field.get(prefix) == GND_PREFIX:
        yield field.get(spec.code_with("prefixed-number"))
    elif spec.rows[0].when and (uri := _GND_URI.fullmatch(field.get(spec.rows[0].code) or "")):
        yield uri[1]


def date(record: Subject, scope: Scope, argument: str) -> Found:
    for seen, value in record.values(scope):
        try:
            is_right = datetime.date.fromisoformat(value).isoformat() == value
        except ValueError:
            is_right = False
        if not is_right:
            yield Problem(seen.field, value, quote(value))


def coordinates(record: Subject, scope: Scope, argument: str) -> Found:
    for field, spec, _, own in record.fields(scope):
        rows = [(spec.row(*pair), pair[1]) for pair in own]
        stated = next((value[0] for row, value in rows if row and row.marker), "")
        forms = [_FORMS[stated]] if stated in _FORMS else list(_FORMS.values())
        for row, value in rows:
            if row and row.rule in _AXES:
                sides, limit = _AXES[row.rule]
                found = next(filter(None, (form.fullmatch(value) for form, _ in forms)), None)
                if not found or found[1] not in sides or _degrees(found) > limit:
                    shapes = [sides[0] + example[1:] for _, example in forms]
                    advice = advise("coordinate-form", forms=shapes, sides=list(sides), limit=limit)
                    yield Problem(field, value, quote(value), advice)


def _degrees(found: re.Match[str]) -> float:
    return float(found[2]) + int(found[3] or 0) / 60 + int(found[4] or 0) / 3600
