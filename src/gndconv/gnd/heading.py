"""A record's heading, a work's creator, and where a redirected record leads."""

from functools import cache
from typing import NamedTuple

from gndconv.concordance import Concordance, FieldSpec, codes
from gndconv.gnd.facts import Facts
from gndconv.gnd.links.link import Link, type_of
from gndconv.gnd.links.subfields import split_link
from gndconv.gnd.periods import period_syntax
from gndconv.records.pica import PicaField, PicaRecord

CREATOR = "creator"


def heading_of(record: PicaRecord, facts: Facts, table: Concordance) -> Link:
    """The record as a link to it would show it: its name, with life dates or creator."""
    types = codes.code_list("types")
    for entry in [types[facts.type]] if facts.type in types else types.values():
        if field := facts.first.get(entry["heading"]):
            link = Link(type=type_of(entry["kind"]))
            link.name = table.fields[field.tag].name_in(field.subfields)
            if link.kind == "person" and (periods := period_syntax(table)):
                link.dates = periods.life_dates(record.fields)
            elif link.kind == "work":
                link.creator = creator_of(record.fields, table)
            return link
    return Link()


@cache
def creator_specs(table: Concordance) -> dict[str, FieldSpec]:
    """By PICA+ tag, the relations that can name a work's creator."""
    kinds = [kind for kind, entry in codes.kinds().items() if entry["creator_tag"]]
    return {spec.tag: spec for spec in table.with_rule(*kinds) if spec.expands and spec.exchanged}


def creator_field(fields: list[PicaField], table: Concordance) -> PicaField | None:
    """The first relation whose code marks it as the work's creator."""
    specs, wanted = creator_specs(table), codes.codes_with_role(CREATOR)
    for field in fields:
        spec = specs.get(field.tag)
        if spec and (field.get(spec.code_with("relation")) or "").lower() in wanted:
            return field
    return None


def creator_of(fields: list[PicaField], table: Concordance) -> Link | None:
    field = creator_field(fields, table)
    if field is None:
        return None
    spec = creator_specs(table)[field.tag]
    link, own = split_link(spec, field.subfields)
    creator = link or Link(described=True)  # without a link, no target can say otherwise
    creator.name = creator.name or spec.name_in(own)
    creator.type = type_of(spec.rule)
    return creator


class Status(NamedTuple):
    """`state` is `redirected`, `split` or `deleted`, or empty for a current record."""

    state: str = ""
    target: Link | None = None


def status_of(facts: Facts, table: Concordance) -> Status:
    for code, change in codes.code_list("changes").items():
        field = facts.first.get(change["field"])
        if code == facts.change or (field and not facts.change):
            target = split_link(table.fields[field.tag], field.subfields)[0] if field else None
            has_number = target and (target.idn or target.number)
            return Status(change["status"], target if has_number else None)
    return Status()
