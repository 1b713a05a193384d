"""The checks that the rule table can name. Each yields the problems that it finds in a record."""

import re
from collections import Counter
from collections.abc import Callable

from gndconv.concordance import codes
from gndconv.concordance.model import ANY_CODE
from gndconv.findings.text import nearest, quote
from gndconv.gnd.facts import AUTHORITY_MARK
from gndconv.gnd.links.link import LINK, TEXT
from gndconv.records.pica import spell
from gndconv.validation import numbers, targets
from gndconv.validation.rules import Found, Problem, Scope, Subject
from gndconv.validation.wording import Advice, advise

Check = Callable[[Subject, Scope, str], Found]


def known_field(record: Subject, scope: Scope, argument: str) -> Found:
    for field in record.unknown:
        advice = advise("local-field")
        yield Problem(field, spell(field.subfields), advice=advice)


def known_subfield(record: Subject, scope: Scope, argument: str) -> Found:
    for field, spec, _, own in record.fields(scope):
        for code, value in own:
            if code not in spec.by_code and ANY_CODE not in spec.by_code:
                known = " ".join(f"${each}" for each in spec.by_code)
                yield Problem(
                    field,
                    value,
                    f"${code}",
                    advise("known-subfields", field=spec.name, codes=known),
                )


def single_field(record: Subject, scope: Scope, argument: str) -> Found:
    for first, *others in record.by_key.values():
        for seen in () if first.spec.repeatable else others:
            yield Problem(seen.field, spell(seen.own), advice=advise("keep-one"))


def single_subfield(record: Subject, scope: Scope, argument: str) -> Found:
    for field, spec, link, own in record.fields(scope):
        used = [code for code, _ in own] + [LINK] * bool(link and link.idn)
        if len(set(used)) == len(used):
            continue
        title = spec.code_with("name-title")
        at = used.index(title) if title in used else len(used)
        for code, count in Counter(used).items():
            if not spec.allows(code, count, used[at:].count(code)):
                yield Problem(field, field.get_all(code)[-1], f"${code}", advise("keep-one"))


def required(record: Subject, scope: Scope, argument: str) -> Found:
    if scope and scope.keys().isdisjoint(record.by_key):
        yield Problem()


def forbidden(record: Subject, scope: Scope, argument: str) -> Found:
    return (Problem(seen.field, spell(seen.field.subfields)) for seen in record.fields(scope))


def pattern(record: Subject, scope: Scope, argument: str) -> Found:
    for seen, value in record.values(scope):
        if not re.fullmatch(argument, value, re.DOTALL):
            yield Problem(seen.field, value, quote(value))


def at_most(record: Subject, scope: Scope, argument: str) -> Found:
    values = list(record.values(scope))
    if len(values) > int(argument):
        seen, value = values[int(argument)]
        yield Problem(seen.field, value, advice=advise("count", count=len(values)))


def not_alone(record: Subject, scope: Scope, argument: str) -> Found:
    values = list(record.values(scope))
    if {value for _, value in values} == {argument}:
        yield Problem(values[0][0].field, argument)


def listed(record: Subject, scope: Scope, argument: str) -> Found:
    for seen, value in record.values(scope):
        row = seen.spec.by_code[scope[seen.spec.key]][0]
        if row.codes and (value not in codes.code_list(row.codes) or value == ANY_CODE):
            entries = codes.code_list(row.codes)
            code = nearest(value, tuple(code for code in entries if code != ANY_CODE))
            advice = advise(
                "meant-code", code=f"'{code}' ({entries[code]['label']})".removesuffix(" ()")
            )
            yield Problem(seen.field, value, quote(value), advice)


def needs(record: Subject, scope: Scope, argument: str) -> Found:
    for field, spec, _, own in record.fields(scope):
        present = dict(own)
        if argument not in present and (not scope[spec.key] or scope[spec.key] in present):
            yield Problem(field, spell(field.subfields))


def named(record: Subject, scope: Scope, argument: str) -> Found:
    """A field needs a link, or one of the subfields in `argument`."""
    for field, _, link, own in record.fields(scope):
        if link is None and set(argument).isdisjoint(dict(own)):
            yield Problem(field, spell(field.subfields))


def excludes(record: Subject, scope: Scope, argument: str) -> Found:
    for seen, value in record.values(scope):
        if argument in dict(seen.own):
            yield Problem(seen.field, value)


def link_or_text(record: Subject, scope: Scope, argument: str) -> Found:
    """A name that follows a link is its expansion only if other parts of one stand with it."""
    for field, spec, link, _ in record.fields(scope):
        used = [code for code, _ in field.subfields]
        text = next((value for code, value in field.subfields if code in spec.name_codes), "")
        expanded = used[0] not in spec.name_codes and not set(used) <= set(spec.by_code)
        has_both = text and (
            not expanded if link else re.search(r"!(?:[0-9]{6,}[Xx]?|\.\.\.)!", text)
        )
        if has_both or (field.get(TEXT) or "")[:2] in (f"${code}" for code in spec.name_codes):
            yield Problem(field, spell(field.subfields))


def one_link(record: Subject, scope: Scope, argument: str) -> Found:
    for field, _, link, _ in record.fields(scope):
        if link and (second := re.search("![0-9]{6,}[Xx]?!", field.get(TEXT) or "")):
            yield Problem(field, second[0], second[0])


def marks_text(record: Subject, scope: Scope, argument: str) -> Found:
    for field, spec, link, _ in record.fields(scope):
        marks = field.get_all(scope[spec.key]) or [""]
        if link is None and not all(re.fullmatch(argument, mark) for mark in marks):
            yield Problem(field, spell(field.subfields))


def _wanted_heading(record: Subject) -> tuple[str, Advice]:
    """The PICA+ tag of the heading that the record's type calls for, and advice that names it."""
    key = codes.code_list("types").get(record.facts.type, {}).get("heading", "")
    if not key:
        return key, advise("any-heading")
    own_type = AUTHORITY_MARK + record.facts.type
    return key, advise("heading-of-type", type=own_type, field=record.table.name_of(key))


def has_heading(record: Subject, scope: Scope, argument: str) -> Found:
    if not record.fields(scope):
        yield Problem(advice=_wanted_heading(record)[1])


def one_heading(record: Subject, scope: Scope, argument: str) -> Found:
    """Two fields of one tag are left to the rule on repetition."""
    firsts = [each[0] for key, each in record.by_key.items() if key in scope]
    firsts.sort(key=lambda seen: seen.spec.key != _wanted_heading(record)[0])
    return (Problem(seen.field, spell(seen.own)) for seen in firsts[1:])


def fitting_heading(record: Subject, scope: Scope, argument: str) -> Found:
    key, advice = _wanted_heading(record)
    if key and key not in record.by_key:
        for seen in record.fields(scope)[:1]:
            yield Problem(seen.field, spell(seen.own), advice=advice)


def fitting_entity(record: Subject, scope: Scope, argument: str) -> Found:
    entities, own_type = codes.code_list("entities"), record.facts.type
    for seen, value in record.values(scope):
        if own_type and value in entities and entities[value]["type"] != own_type:
            fitting = " ".join(code for code in entities if entities[code]["type"] == own_type)
            advice = advise(
                "entities-of-type" if fitting else "no-entities",
                type=AUTHORITY_MARK + own_type,
                codes=fitting,
            )
            yield Problem(seen.field, value, quote(value), advice)


CHECKS: dict[str, Check] = {
    check.__name__.replace("_", "-"): check
    for check in (
        *(known_field, known_subfield, single_field, single_subfield, required, forbidden),
        *(pattern, at_most, not_alone, listed, needs, named, excludes, link_or_text, marks_text),
        *(has_heading, one_heading, fitting_heading, fitting_entity, one_link, targets.target),
        *(numbers.check_digit, numbers.date, numbers.coordinates),
    )
}
