"""What a record says, under names that need no knowledge of PICA+ or MARC."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

from gndconv.concordance import Concordance, codes
from gndconv.gnd.facts import AUTHORITY_MARK, Facts, facts_of
from gndconv.gnd.heading import heading_of, status_of
from gndconv.gnd.index import store
from gndconv.gnd.links.link import Link
from gndconv.gnd.links.subfields import split_link
from gndconv.gnd.names import display_name
from gndconv.gnd.numbers import GND_PREFIX, former_numbers, gnd_number, uri_field
from gndconv.gnd.periods import period_syntax
from gndconv.gnd.stamps import time_of_change
from gndconv.records.pica import BY_TAG, PicaRecord

CURRENT = "current"


@dataclass(frozen=True, slots=True)
class LinkedRecord:
    """A record that another one links to, as far as the link tells."""

    field: str
    """The PICA3 tag, such as `551`."""
    relation: str | None
    """The relation code, such as `ortg`."""
    idn: str | None
    gnd: str | None
    name: str | None


@dataclass(frozen=True, slots=True)
class Description:
    """What `describe` returns. What the record does not have is None, or an empty tuple."""

    idn: str | None
    gnd: str | None
    uri: str | None
    type: str | None
    """Such as `Tp`."""
    level: str | None
    subsets: tuple[str, ...]
    entities: tuple[str, ...]
    name: str | None
    variants: tuple[str, ...]
    dates: str | None
    """A person's life dates; for other records, their first time."""
    changed: datetime.date | None
    status: str
    """`current`, `redirected`, `split` or `deleted`."""
    redirect: str | None
    """The IDN of the record that this one is redirected to; without one, its GND number."""
    former_numbers: tuple[str, ...]
    """Each with its prefix, such as `swd/4053309-8`."""
    links: tuple[LinkedRecord, ...]


def description_of(record: PicaRecord, table: Concordance) -> Description:
    facts = facts_of(record, table)
    heading, status = heading_of(record, facts, table), status_of(facts, table)
    number, changed = gnd_number(record, table), time_of_change(facts, table)
    target = status.target if status.state == store.REDIRECTED else None
    return Description(
        idn=facts.idn.upper() or None,
        gnd=number or None,
        uri=_uri(record, number, table),
        type=AUTHORITY_MARK + facts.type if facts.type else None,
        level=facts.level or None,
        subsets=facts.subsets,
        entities=facts.entities,
        name=display_name(heading.name, heading.kind) or None,
        variants=tuple(_variants(record, table)),
        dates=_dates(heading, facts, table),
        changed=datetime.date.fromisoformat(changed[:8]) if changed else None,
        status=status.state or CURRENT,
        redirect=(target.idn or target.number).upper() if target else None,
        former_numbers=tuple(map(str, former_numbers(record, table))),
        links=tuple(links_of(record, table)),
    )


def name_of_record(record: PicaRecord, table: Concordance) -> str:
    heading = heading_of(record, facts_of(record, table), table)
    return display_name(heading.name, heading.kind)


def _uri(record: PicaRecord, number: str, table: Concordance) -> str | None:
    spec = uri_field(table)
    own = (field.get(spec.main_code) or "" for field in record.get_fields(spec.key))
    built = codes.code_list("prefixes")[GND_PREFIX]["uri"] + number if number else None
    return next(filter(spec.rows[0].applies_to, own), built)


def _variants(record: PicaRecord, table: Concordance) -> Iterator[str]:
    for field in sorted(record.fields, key=BY_TAG):
        spec = table.fields.get(field.key)
        if spec and spec.pica3.startswith("4") and (name := spec.name_in(field.subfields)):
            yield display_name(name, spec.rule)


def _dates(heading: Link, facts: Facts, table: Concordance) -> str | None:
    syntax = period_syntax(table)
    if syntax is None or syntax.spec.tag not in facts.first:
        return None
    first, _ = syntax.split(facts.first[syntax.spec.tag])
    return syntax.spell(heading.dates if heading.kind == "person" else first.mended()) or None


def links_of(record: PicaRecord, table: Concordance) -> Iterator[LinkedRecord]:
    """The links to other GND records, in the order of their PICA+ tags."""
    for field in sorted(record.fields, key=BY_TAG):
        spec = table.fields.get(field.key)
        if not (spec and spec.expands and spec.exchanged):
            continue
        link, own = split_link(spec, field.subfields)
        if link and (link.idn or link.number):
            yield LinkedRecord(
                field=spec.name,
                relation=dict(own).get(spec.code_with("relation")),
                idn=link.idn.upper() or None,
                gnd=link.number.upper() or None,
                name=display_name(link.name, link.kind or spec.rule) or None,
            )
