"""The base of the fields that may hold a link with an expansion."""

from gndconv.concordance import Concordance, FieldSpec, codes
from gndconv.gnd.links.link import LINK, Link, type_of
from gndconv.gnd.links.subfields import as_subfields, describes_target, split_link
from gndconv.mapping.drafts import MarcDraft, PicaDraft
from gndconv.mapping.fields.single import SingleField
from gndconv.mapping.subfields.links import LinkNumbers
from gndconv.records.pica import Pair, PicaField


class LinkedField(SingleField):
    own_rules: tuple[str, ...] = ("link", "expansion")

    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        super().__init__(spec, table)
        self.kind = spec.rule
        self.link_numbers = LinkNumbers(spec, table)
        self.may_link = spec.expands or self.link_numbers.template is not None

    def take_link(self, field: PicaField, draft: MarcDraft) -> tuple[Link | None, list[Pair]]:
        """Part a field into its link, completed from the index, and its own subfields."""
        if not self.may_link:
            return None, field.subfields
        link, own = split_link(self.spec, field.subfields)
        if link:
            draft.complete(link, self.kind)
            if link.idn and self.link_numbers.template is None:
                self.report_unplaced((LINK, link.idn), draft)
        return link, own

    def report_unplaced(self, pair: Pair, draft: MarcDraft) -> None:
        code, _ = pair
        if self.spec.expands and describes_target(code) and code not in self.spec.by_code:
            draft.leave_out("subfield-left-out", pair, "it does not fit the link's expansion")
        else:
            super().report_unplaced(pair, draft)

    def with_link(self, link: Link, pairs: list[Pair], draft: PicaDraft) -> list[Pair]:
        """The reverse of `take_link`: the name goes into the link, and the link first."""
        link.name = link.name or self.spec.name_in(pairs)
        if link.idn or link.number:
            draft.complete(link, self.kind)
        if not link.type and self.kind in codes.kinds() and (link.name or link.number):
            link.type = type_of(self.kind)
        own = [(code, value) for code, value in pairs if code not in self.spec.name_codes]
        return as_subfields(link, self.kind) + own
