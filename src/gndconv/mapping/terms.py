"""Terms: a link whose target's name is joined into one subfield, or that subfield as text."""

from pymarc import Field

from gndconv.expansion import Link
from gndconv.mapping.jobs import Incoming, Outgoing, Ranked
from gndconv.mapping.names import LinkedField
from gndconv.mapping.sorting import unmarked
from gndconv.pica import PicaField


def joined_name(link: Link) -> str:
    """The parts of the target's name, in the order in which the expansion has them."""
    parts = [*(link.creator.name if link.creator else ()), *link.name]
    return unmarked(", ".join([value for _, value in parts]))


class TermField(LinkedField):
    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        self.emit(self.tag, self.ind, self.term(field, job), job)

    def term(self, field: PicaField, job: Outgoing) -> Ranked:
        link, own = self.split(field, job)
        if link is None:
            return self.convert(own, job)
        return self.link_subfields(link, job) + self.name(link, job) + self.convert(own, job)

    def name(self, link: Link, job: Outgoing) -> Ranked:
        name = joined_name(link)
        return self.convert([(min(self.spec.name_codes), name)], job) if name else []

    def to_pica(self, marc: Field, job: Incoming) -> bool:
        link, rest = self.read_link(marc, job)
        pairs, left = self.read(rest, marc, job)
        if not pairs and link is None:
            return False
        self.settle(marc, pairs, left, self.ind, job)
        if link:
            names = [value for code, value in pairs if code in self.spec.name_codes]
            link.name = [(min(self.spec.name_codes), ", ".join(names))] if names else []
        job.add(self.spec, self.with_link(link, pairs, job) if link else pairs)
        return True
