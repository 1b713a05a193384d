"""A record as the checks see it: each field with its rows, and its link taken apart."""

from dataclasses import dataclass
from typing import NamedTuple

from gndconv.concordance import Concordance, FieldSpec, codes
from gndconv.gnd.facts import facts_of
from gndconv.gnd.index.lookup import LinkIndex
from gndconv.gnd.index.store import Entry
from gndconv.gnd.links.link import Link
from gndconv.gnd.links.subfields import split_link
from gndconv.records.pica import Pair, PicaField, PicaRecord


@dataclass(slots=True)
class ParsedField:
    """A field that the concordance knows."""

    source: PicaField
    spec: FieldSpec
    link: Link | None
    own: list[Pair]
    """The subfields beside the link and its expansion."""

    @property
    def text(self) -> str:
        return "".join([value for _, value in self.source.subfields])

    def values(self, wanted: str) -> list[str]:
        return [value for code, value in self.own if code == wanted]


class Shape(NamedTuple):
    """A field without its values. Millions of fields share a few hundred shapes."""

    spec: FieldSpec
    codes: str
    """Those of the field's own subfields, in their order."""
    link_codes: str | None
    """Those of the name that the link shows. None if there is no link."""

    @property
    def bound_codes(self) -> str:
        """The codes that the field's rows speak of. A term may link to a name of any kind."""
        if self.link_codes and self.spec.rule in codes.kinds():
            return self.codes + self.link_codes
        return self.codes


class ParsedRecord:
    """Raises `RecordError` if it is no authority record."""

    def __init__(self, record: PicaRecord, table: Concordance, links: LinkIndex | None) -> None:
        self.facts = facts_of(record, table)
        self.table = table
        self.links = links
        self._targets: dict[tuple[str, str], Entry | None] = {}
        self.unknown: list[PicaField] = []
        self.fields: list[ParsedField] = []
        self.by_key: dict[str, list[ParsedField]] = {}
        self.repeats: list[ParsedField] = []  # all but the first field of each key
        for source in record.fields:
            spec = table.fields.get(source.key)
            if spec is None:
                self.unknown.append(source)
                continue
            if spec.expands:
                field = ParsedField(source, spec, *split_link(spec, source.subfields))
            else:
                field = ParsedField(source, spec, None, source.subfields)
            self.fields.append(field)
            if spec.key in self.by_key:
                self.by_key[spec.key].append(field)
                self.repeats.append(field)
            else:
                self.by_key[spec.key] = [field]
        self._text = "".join([value for field in record.fields for _, value in field.subfields])

    def find(self, link: Link) -> Entry | None:
        """Look a link up in the index, once for all the rules that ask."""
        numbers = link.idn, link.number
        if numbers not in self._targets:
            self._targets[numbers] = self.links.find(link) if self.links else None
        return self._targets[numbers]

    def fields_with(self, signs: frozenset[str]) -> list[ParsedField]:
        """The fields that hold one of these signs. Most records have none, which is soon seen."""
        for sign in signs:
            if sign in self._text:
                return [field for field in self.fields if not signs.isdisjoint(field.text)]
        return []
