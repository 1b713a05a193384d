"""384: two keys that each give a MARC field, the first of which may be a link."""

from pymarc import Field

from gndconv.concordance import Concordance, FieldSpec
from gndconv.gnd.links.subfields import as_subfields, split_link
from gndconv.mapping.drafts import MarcDraft, PicaDraft
from gndconv.mapping.fields.base import Finishing
from gndconv.mapping.fields.distributed import DistributedField
from gndconv.mapping.fields.linked import LinkedField
from gndconv.mapping.fields.terms import joined_name
from gndconv.mapping.subfields.links import LinkNumbers
from gndconv.records import marc
from gndconv.records.pica import PicaField


class MusicalKey(DistributedField, Finishing):
    """The link belongs to the MARC field that the unmarked subfield gives."""

    own_rules = LinkedField.own_rules

    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        super().__init__(spec, table)
        self.link_numbers = LinkNumbers(spec, table)
        self.linked = self.destinations.get(spec.main_code) if self.link_numbers.template else None

    def to_marc(self, field: PicaField, draft: MarcDraft) -> None:
        link, own = split_link(self.spec, field.subfields)
        if link is None or self.linked is None:
            super().to_marc(field, draft)
            return
        draft.complete(link, self.spec.rule)
        numbers = self.link_numbers.to_marc(link, draft)
        if name := joined_name(link, draft):
            first = len(draft.fields)
            super().to_marc(PicaField(field.tag, [(self.spec.main_code, name), *own]), draft)
            draft.fields[first].subfields[:0] = [subfield for _, subfield in numbers]
        else:
            self.linked.write(numbers, draft)
            super().to_marc(PicaField(field.tag, own), draft)

    def to_pica(self, field: Field, draft: PicaDraft) -> bool:
        """The first link waits until the MARC fields are merged."""
        link, rest = self.link_numbers.to_pica(field, draft)
        is_first = self.spec.key not in draft.merged_links
        if not (link and is_first and self.linked and field.indicators == self.linked.indicators):
            return super().to_pica(field, draft)
        draft.merged_links[self.spec.key] = link
        if not super().to_pica(marc.data_field(field.tag, self.linked.indicators, rest), draft):
            for subfield in rest:
                draft.leave_out(subfield)
        elif name := field.get(self.linked.template.code):
            link.name = [(self.spec.main_code, name)]
            draft.merged[self.spec.key].subfields.remove(link.name[0])
        draft.complete(link, self.spec.rule)
        return True

    def finish(self, draft: PicaDraft) -> None:
        if link := draft.merged_links.get(self.spec.key):
            field = draft.merged.get(self.spec.key) or draft.add(self.spec, [])
            field.subfields[:0] = as_subfields(link, self.spec.rule)
