"""Which fields a record has, and how often."""

from gndconv.validation.checks.base import Clause, Problem, Problems
from gndconv.validation.parsed import ParsedRecord
from gndconv.validation.wording import advise


def known_field(record: ParsedRecord, clause: Clause) -> Problems:
    for field in record.unknown:
        yield Problem(advice=advise("local-field"), field=field)


def single_field(record: ParsedRecord, clause: Clause) -> Problems:
    for field in record.repeats:
        if not field.spec.repeatable and field.spec.key in clause.keys:
            yield Problem(advice=advise("keep-one"), field=field.source)


def required(record: ParsedRecord, clause: Clause) -> Problems:
    # A library's table may have moved the field away from this tag.
    if clause.keys and record.by_key.keys().isdisjoint(clause.keys):
        yield Problem()


def at_most(record: ParsedRecord, clause: Clause) -> Problems:
    """The argument says how often the subfield may stand in all of its fields together."""
    limit = int(clause.rule.argument)
    found = []
    for key in clause.keys:
        for field in record.by_key.get(key, ()):
            for code, value in field.own:
                if code == clause.code:
                    found.append((field, value))
    if len(found) > limit:
        field, value = found[limit]
        yield Problem(value, advice=advise("count", count=len(found)), field=field.source)
