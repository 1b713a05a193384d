"""The characters in a value."""

import re
from functools import cache

from gndconv.findings.text import quote
from gndconv.validation.checks.base import Clause, Problem, Problems, wrong_value
from gndconv.validation.parsed import ParsedField, ParsedRecord
from gndconv.validation.wording import advise

_LETTER_AFTER_DOLLAR = re.compile(r"(?<!\$)\$([A-Za-z])")


@cache
def _compiled(expression: str) -> re.Pattern[str]:
    return re.compile(expression, re.DOTALL)


def pattern(value: str, field: ParsedField, record: ParsedRecord, clause: Clause) -> Problem | None:
    """The whole value fits the regular expression in the argument."""
    return None if _compiled(clause.rule.argument).fullmatch(value) else wrong_value(value)


def avoids(value: str, field: ParsedField, record: ParsedRecord, clause: Clause) -> Problem | None:
    """No part of the value fits the regular expression in the argument."""
    return wrong_value(value) if _compiled(clause.rule.argument).search(value) else None


def name_avoids(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    """Like `avoids`, for each part of a name. What cannot be seen is spelled out."""
    search = _compiled(clause.rule.argument).search
    for code, value in field.own:
        if code in field.spec.name_codes and search(value):
            yield Problem(value, _spelled_out(value))
    if field.link:
        creator = field.link.creator
        for _, value in field.link.name + creator.name if creator else field.link.name:
            if search(value):
                yield Problem(value, _spelled_out(value))


def _spelled_out(value: str) -> str:
    return quote("".join(it if it.isprintable() else f"<U+{ord(it):04X}>" for it in value))


def code_case(record: ParsedRecord, clause: Clause) -> Problems:
    """In PICA3 a mark in the wrong case, such as `$p` for `$P`, has become part of a value."""
    for field in record.fields:
        for _, value in field.own:
            if "$" in value and field.spec.key in clause.keys:
                yield from _marks_in_wrong_case(value, field)


def _marks_in_wrong_case(value: str, field: ParsedField) -> Problems:
    for code in dict.fromkeys(_LETTER_AFTER_DOLLAR.findall(value)):
        if code not in field.spec.by_code and code.swapcase() in field.spec.by_code:
            advice = advise("meant-code", code=f"${code.swapcase()}")
            yield Problem(value, f"${code}", advice, field.source)
