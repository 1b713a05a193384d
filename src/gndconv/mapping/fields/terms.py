"""Terms (260, 372, 380, 382): text, or a link whose target's name is joined into one subfield.

`260 !040651053!Tenor$gStimmlage` is MARC `260 $0(DE-101)040651053$aTenor, Stimmlage`.
"""

from pymarc import Field

from gndconv.gnd.links.link import Link
from gndconv.mapping.drafts import Draft, MarcDraft, PicaDraft
from gndconv.mapping.fields.linked import LinkedField
from gndconv.mapping.subfields.filing import unmarked
from gndconv.records.pica import PicaField

NAME_JOINER = ", "


def joined_name(link: Link, draft: Draft) -> str:
    """The parts of the target's name, in the order in which the expansion has them."""
    parts = [*(link.creator.name if link.creator else ()), *link.name]
    return unmarked(NAME_JOINER.join(value for _, value in parts), draft)


class TermField(LinkedField):
    def to_marc(self, field: PicaField, draft: MarcDraft) -> None:
        link, own = self.take_link(field, draft)
        ranked = self.link_numbers.to_marc(link, draft) if link else []
        if link and (name := joined_name(link, draft)):
            own = [(self.spec.main_code, name), *own]
        ranked += self.subfields_to_marc(own, draft)
        self.write(self.tag, self.default_indicators, ranked, draft)

    def to_pica(self, field: Field, draft: PicaDraft) -> bool:
        link, rest = self.link_numbers.to_pica(field, draft)
        pairs, unread = self.subfields_to_pica(rest, field, draft)
        if not pairs and link is None:
            return False
        self.report_unread(unread, pairs, draft)
        draft.expect_indicators(field, self.default_indicators)
        if link:
            # The joined name cannot be taken apart again, as its parts may have commas too.
            name = NAME_JOINER.join(value for _, value in self.spec.name_in(pairs))
            link.name = [(self.spec.main_code, name)] if name else []
            pairs = self.with_link(link, pairs, draft)
        draft.add(self.spec, pairs)
        return True
