"""Geographic coordinates, in degrees, minutes and seconds or in decimal degrees."""

import re
from typing import NamedTuple

from gndconv.validation.checks.base import Clause, Problems, wrong_value
from gndconv.validation.parsed import ParsedField, ParsedRecord
from gndconv.validation.wording import advise


class Form(NamedTuple):
    pattern: re.Pattern[str]
    """Its groups are the side, then degrees and, if it has them, minutes and seconds."""
    example: str


class Axis(NamedTuple):
    sides: list[str]
    limit: int


_FORMS = {
    "a": Form(re.compile("([EWNS]) ([0-9]{3}) ([0-5][0-9]) ([0-5][0-9])"), " 008 41 03"),
    "d": Form(re.compile(r"([EWNS])([0-9]{3}\.[0-9]+)"), "008.684166"),
}
_LONGITUDE = Axis(["E", "W"], 180)
_LATITUDE = Axis(["N", "S"], 90)
_AXES = {"west": _LONGITUDE, "east": _LONGITUDE, "north": _LATITUDE, "south": _LATITUDE}


def coordinates(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    forms = _stated_forms(field)
    for code, value in field.own:
        row = field.spec.row(code, value)
        axis = _AXES.get(row.rule) if row else None
        if axis and not any(_is_right(value, form, axis) for form in forms):
            examples = [axis.sides[0] + form.example for form in forms]
            advice = advise("coordinate-form", forms=examples, sides=axis.sides, limit=axis.limit)
            yield wrong_value(value, advice)


def _stated_forms(field: ParsedField) -> list[Form]:
    """The form that the indicator's first letter names, or else both."""
    for code, value in field.own:
        row = field.spec.row(code, value)
        if row and row.marker and value[:1] in _FORMS:
            return [_FORMS[value[0]]]
    return list(_FORMS.values())


def _is_right(value: str, form: Form, axis: Axis) -> bool:
    found = form.pattern.fullmatch(value)
    if not found:
        return False
    side, *parts = found.groups()
    degrees: float = sum(float(part) / 60**place for place, part in enumerate(parts))
    return side in axis.sides and degrees <= axis.limit
