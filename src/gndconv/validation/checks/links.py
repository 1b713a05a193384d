"""The form of a link, and what stands beside it."""

import re

from gndconv.formats.pica.pica3_line import NUMBERED_LINK
from gndconv.gnd.links.link import LINK, OMITTED, TEXT
from gndconv.validation.checks.base import Clause, Problem, Problems, wrong_value
from gndconv.validation.parsed import ParsedField, ParsedRecord


def linked(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    if not (field.link and (field.link.idn or field.link.number)):
        yield Problem()


def leads(value: str, field: ParsedField, record: ParsedRecord, clause: Clause) -> Problem | None:
    """The subfield is the first of its field."""
    first_code, _ = field.source.subfields[0]
    return None if first_code == clause.code else wrong_value(value)


def one_link(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    """A second link is a `$9` that the first has left over, or stands in its text."""
    if field.link:
        for code, value in field.own:
            if code == LINK:
                yield Problem(value, f"!{value}!")
        if second := NUMBERED_LINK.search(field.source.get(TEXT) or ""):
            yield Problem(second[0], second[0])


def link_or_text(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    if _has_text_beside_link(field) if field.link else _has_link_in_text(field):
        yield Problem()


def _has_text_beside_link(field: ParsedField) -> bool:
    """A name that follows a link is its expansion only if other parts of one stand with it."""
    spec, subfields = field.spec, field.source.subfields
    link_text = field.source.get(TEXT) or ""
    if link_text[:1] == "$" and link_text[1:2] in spec.name_codes:
        return True
    used = [code for code, _ in subfields]
    is_expansion = used[0] not in spec.name_codes and not set(used) <= set(spec.by_code)
    return bool(spec.name_in(subfields)) and not is_expansion


def _has_link_in_text(field: ParsedField) -> bool:
    texts = [value for _, value in field.spec.name_in(field.own)]
    return any(NUMBERED_LINK.search(text) or f"!{OMITTED}!" in text for text in texts)


def marks_text(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    """Without a link, one of the subfields has to fit the regular expression in the argument."""
    marks = field.values(clause.code)
    if field.link is None and not any(re.fullmatch(clause.rule.argument, it) for it in marks):
        yield Problem()
