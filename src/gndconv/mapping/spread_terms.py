"""A term that may be a link, in a field whose subfields each give a MARC field (384)."""

from collections.abc import Iterator
from functools import cached_property

from pymarc import Field

from gndconv.concordance import FieldSpec
from gndconv.expansion import as_subfields, split_link
from gndconv.mapping.handler import Reader, Workshop
from gndconv.mapping.identifiers import LinkReader, link_identifiers, link_reader
from gndconv.mapping.jobs import Incoming, Outgoing
from gndconv.mapping.names import LinkedField
from gndconv.mapping.spread import SpreadField, slot_readers
from gndconv.mapping.terms import joined_name
from gndconv.marc import data_field
from gndconv.pica import PicaField


class SpreadTerm(SpreadField):
    """The link belongs to the MARC field that the unmarked subfield gives."""

    own_rules = LinkedField.own_rules

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.main = min(spec.name_codes, default="")
        self.identifiers = link_identifiers(spec) if self.main in self.placed else None

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        link, own = split_link(self.spec, field.subfields)
        if link is None or self.identifiers is None:
            super().to_marc(field, job)
            return
        job.complete(link, self.spec.rule)
        numbers = [made for _, made in self.identifiers.write(link, job)]
        name, start = joined_name(link), len(job.fields)
        self.spread(PicaField(field.tag, [(self.main, name), *own] if name else own), job)
        slot = self.placed[self.main][1]
        if name:
            numbers += job.fields.pop(start).subfields
        if numbers:
            job.fields.insert(start, data_field(slot.tag, slot.ind, numbers))

    def readers(self) -> Iterator[tuple[str, Reader]]:
        if self.identifiers:
            yield self.spec.marc, self._read_without_link

    @cached_property
    def _read_slots(self) -> Reader:
        return dict(slot_readers([self]))[self.spec.marc]

    @cached_property
    def _link_reader(self) -> LinkReader | None:
        return link_reader(self.variants)

    def _read_without_link(self, marc: Field, job: Incoming) -> bool:
        """Take the first field that has a link. The link waits until the others are merged."""
        slot = self.placed[self.main][1]
        if self._link_reader is None or self.spec.key in job.waiting or marc.indicators != slot.ind:
            return False
        link, rest = self._link_reader.read(marc.subfields, job)
        if link is None:
            return False
        link.name = [(self.main, name) for name in map(slot.value_of, rest) if name][:1]
        job.waiting[self.spec.key] = link, link.name
        job.complete(link, self.spec.rule)
        if not self._read_slots(data_field(marc.tag, slot.ind, rest), job):
            for pair in rest:
                job.leave_out(pair)
        return True

    def finish(self, job: Incoming) -> None:
        if self.spec.key in job.waiting:
            link, merged_name = job.waiting[self.spec.key]
            field = job.merged.get(self.spec.key) or job.add(self.spec, [])
            for pair in merged_name:
                field.subfields.remove(pair)
            field.subfields[:0] = as_subfields(link, self.spec.rule)
