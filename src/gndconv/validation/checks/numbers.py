"""Identifiers: their check digits, and the source that goes with a number."""

import re
from functools import lru_cache

from gndconv.gnd.links.link import LINK
from gndconv.gnd.numbers import GND_PREFIX, right_digit
from gndconv.records.pica import IDN_TAG
from gndconv.validation.checks.base import Clause, Problem, Problems, wrong_value
from gndconv.validation.parsed import ParsedField, ParsedRecord
from gndconv.validation.wording import advise

_NUMBER = re.compile("([0-9]{1,30})(-?)([0-9Xx])")
_GND_URI = re.compile(r"https?://d-nb\.info/gnd/(.*[^/])/?")


def check_digit(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    for number in _numbers(field):
        if not number:
            continue
        found = _NUMBER.fullmatch(number)
        if not found:
            yield wrong_value(number, advise("number-form"))
            continue
        digits, hyphen, given = found.groups()
        right = _right_digit(digits, bool(hyphen))
        if right != given.upper():
            yield wrong_value(number, advise("right-digit", digit=right))


# A record gives its own number three times, and many links lead to the same few targets.
_right_digit = lru_cache(maxsize=4096)(right_digit)


def _numbers(field: ParsedField) -> list[str | None]:
    """The IDNs and GND numbers in a field."""
    source, spec, link = field.source, field.spec, field.link
    if link:
        number = link.number if link.number != link.idn else None
        return [link.idn, number, link.creator.number if link.creator else None]
    if spec.tag == IDN_TAG:
        return [source.get(spec.main_code)]
    if LINK in spec.by_code:
        return [source.get(LINK)]
    if prefix := spec.code_with("prefix"):
        is_gnd = source.get(prefix) == GND_PREFIX
        return [source.get(spec.code_with("prefixed-number"))] if is_gnd else []
    uri = _GND_URI.fullmatch(source.get(spec.main_code) or "")
    return [uri[1]] if uri else []


def has_number(
    value: str, field: ParsedField, record: ParsedRecord, clause: Clause
) -> Problem | None:
    """A source says whose number follows it. In 034 its code may also be the indicator's."""
    spec = field.spec
    row = spec.row(clause.address.code, value)
    if row and row.rule == "source" and not field.values(spec.code_with("sourced-number")):
        return wrong_value(value)
    return None
