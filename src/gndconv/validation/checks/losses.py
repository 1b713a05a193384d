"""What PICA can hold but MARC cannot, where no cataloguing rule forbids it."""

from gndconv.concordance import FieldSpec, codes
from gndconv.gnd.heading import creator_of, creator_specs
from gndconv.gnd.links.link import Link
from gndconv.gnd.periods import NO_PERIOD
from gndconv.mapping.limits import marc_limits
from gndconv.validation.checks.base import Clause, Flaw, Flaws, Problems, wrong_value
from gndconv.validation.parsed import ParsedField, ParsedRecord, Shape
from gndconv.validation.wording import advise


def fits_title(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    """A title goes into the MARC field of its creator, and a conference's lacks some subfields."""
    creator = creator_of([each.source for each in record.fields], record.table)
    if creator and creator.name:
        tag = field.spec.marc[:1] + codes.kinds()[creator.kind]["creator_tag"]
        for code, value in field.own:
            row = field.spec.row(code, value)
            if row and row.has_place and row.subfield[1] in marc_limits(tag).never:
                yield wrong_value(value, advise("not-in-marc", field=tag, code=f"${code}"))


def fits_link_name(shape: Shape, clause: Clause) -> Flaws:
    """The name that a link shows is the target's business, unless a part of it would be lost."""
    if shape.link_codes:
        for position in _surplus_parts(shape.bound_codes, shape.spec):
            yield Flaw(position)


def _surplus_parts(used: str, spec: FieldSpec) -> list[int]:
    """The positions of the parts of a name that MARC has no room for."""
    once = marc_limits(spec.marc).once
    personal = spec.code_with("name-personal")
    displaced = [spec.code_with("name-surname"), spec.code_with("name-forename")]
    positions = []
    for position, code in enumerate(used):
        if code in spec.name_codes:
            is_repeated = (
                used.index(code) < position and spec.by_code[code][0].subfield[1:2] in once
            )
            if is_repeated or (code in displaced and personal in used):
                positions.append(position)
    return positions


def fits_link(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    """MARC has room for one time of a link's target, and for a creator's name of known parts."""
    link = field.link
    if link is None:
        return
    if link.dates != NO_PERIOD:
        yield from _surplus_times(link)
    if link.creator:
        yield from _surplus_times(link.creator)
        yield from _surplus_of_creator(link.creator, field, record)


def _surplus_times(link: Link) -> Problems:
    kept = link.dates.spell(about_mark="")
    for time in link.dates:
        if time not in kept:
            yield wrong_value(time, advise("one-time"))


def _surplus_of_creator(creator: Link, field: ParsedField, record: ParsedRecord) -> Problems:
    specs = {spec.rule: spec for spec in creator_specs(record.table).values()}
    spec = specs.get(creator.kind) if field.spec.rule == "work" else None
    used = "".join(code for code, _ in creator.name)
    surplus = set(_surplus_parts(used, spec)) if spec else set()
    for position, (code, value) in enumerate(creator.name):
        if spec is None or code not in spec.by_code or position in surplus:
            yield wrong_value(value, advise("not-of-creator", code=f"${code}"))
