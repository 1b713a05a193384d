"""Names of bodies, conferences, subjects and places, in 1XX, 4XX, 5XX and 7XX."""

import re
from collections.abc import Sequence
from itertools import pairwise

from pymarc import Field, Indicators, Subfield

from gndconv.concordance import Concordance, FieldSpec, codes
from gndconv.gnd.facts import AUTHORITY_MARK
from gndconv.gnd.links.link import Link, kind_of
from gndconv.mapping.drafts import MarcDraft, PicaDraft, Ranked
from gndconv.mapping.fields.linked import LinkedField
from gndconv.mapping.subfields.base import Siblings
from gndconv.records.pica import Pair, PicaField

FIRST_OF_SCRIPT = "01"


class NameField(LinkedField):
    """A name whose subfields keep their order."""

    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        super().__init__(spec, table)
        # A person who is related to a family is no family.
        self.is_own_name = not (spec.expands and self.kind == "person")
        # A title of rank or a subordinate unit alone names nobody.
        parts = map(spec.code_with, ("name-personal", "name-forename"))
        self.naming_codes = spec.unmarked_codes.union(filter(None, parts))
        # The entity codes of this kind of name that set the first indicator.
        self.entities = {
            code: entry
            for code, entry in codes.code_list("entities").items()
            if entry["ind1"] and kind_of(AUTHORITY_MARK + entry["type"]) == self.kind
        }
        self.script_number_code = spec.code_with("script-number")
        following = {row.code: after.code for row, after in pairwise(spec.rows)}
        self.script_code = following.get(self.script_number_code, "")

    # The way to MARC

    def to_marc(self, field: PicaField, draft: MarcDraft) -> None:
        link, own = self.take_link(field, draft)
        if link is None:
            if self.naming_codes.isdisjoint(dict(own)):
                self._report_no_name(field, draft)
            indicators = self.name_indicators(own, draft.facts.entities if self.is_own_name else ())
            self.write(self.tag, indicators, self.name_to_marc(own, None, draft), draft)
            return
        if link.creator:
            self.leave_out_creator(link.creator, "the field is not for works", draft)
        indicators = self.link_indicators(link, draft)
        name = self.name_to_marc(link.name + own, link, draft)
        self.write(self.tag, indicators, self.link_numbers.to_marc(link, draft) + name, draft)

    def name_to_marc(self, pairs: Siblings, link: Link | None, draft: MarcDraft) -> Ranked:
        return self.subfields_to_marc(pairs, draft)

    def leave_out_creator(self, creator: Link, reason: str, draft: MarcDraft) -> None:
        for pair in creator.name:
            draft.leave_out("subfield-left-out", pair, reason)

    def _report_no_name(self, field: PicaField, draft: MarcDraft) -> None:
        if not self.spec.code_with("sourced-number"):  # a number in another file may stand alone
            has_script = field.get(self.script_code)
            hint = "; in PICA3, %% must end the script subfields" if has_script else ""
            draft.warn("no-name", f"the field has no name{hint}", str(field))

    # The first indicator, which shows a family or an organ of a government

    def name_indicators(self, pairs: Siblings, entities: Sequence[str]) -> Indicators:
        indicators = self.indicators(pairs)
        for entity in entities:
            if entity in self.entities and self.shows_entity(pairs):
                return indicators._replace(first=self.entities[entity]["ind1"])
        return indicators

    def link_indicators(self, link: Link, draft: MarcDraft) -> Indicators:
        is_known = link.entity or link.described or not self.shows_entity(link.name)
        entity = link.entity if is_known else self._guess_entity(link, draft)
        return self.name_indicators(link.name, [entity])

    def _guess_entity(self, link: Link, draft: MarcDraft) -> str:
        """Link text has no entity code, but some show in the name, as `$lFamilie` does."""
        for code, entry in self.entities.items():
            if not entry["shown_by"]:
                message = (
                    "the first indicator is guessed: it depends on whether the target has "
                    f"the entity code {code}; --links can tell from an index"
                )
                draft.report("info", "indicator-guessed", message, link.idn or None)
            elif any(re.fullmatch(entry["shown_by"], "".join(pair)) for pair in link.name):
                return code
        return ""

    def shows_entity(self, pairs: Siblings) -> bool:
        return True

    def entity_of(self, field: Field) -> str:
        """The entity code that the first indicator gives away."""
        shown = (code for code, entry in self.entities.items() if entry["ind1"] == field.indicator1)
        return next(shown, "")

    # The way back

    def to_pica(self, field: Field, draft: PicaDraft) -> bool:
        link, rest = self.link_numbers.to_pica(field, draft)
        pairs, unread = self.subfields_to_pica(rest, field, draft)
        link = self.dates_to_pica(link, unread, draft)
        if not pairs and link is None:
            return False
        entities = draft.facts.entities if self.is_own_name else ()
        if link:
            link.entity = self.entity_of(field)
            entities = (link.entity,)
        self.report_unread(unread, pairs, draft)
        draft.expect_indicators(field, self.name_indicators(pairs, entities))
        draft.add(self.spec, self.with_link(link, pairs, draft) if link else self.numbered(pairs))
        return True

    def dates_to_pica(
        self, link: Link | None, unread: list[Subfield], draft: PicaDraft
    ) -> Link | None:
        """Take life dates out of the unread subfields. Only persons have them."""
        return link

    def numbered(self, pairs: list[Pair]) -> list[Pair]:
        """A name in another script needs a number in PICA, which MARC does not hold."""
        if self.script_code in dict(pairs):
            return [(self.script_number_code, FIRST_OF_SCRIPT), *pairs]
        return pairs


class BodyField(NameField):
    """An organ of a government shows in the indicator only if the name has a subordinate unit."""

    def shows_entity(self, pairs: Siblings) -> bool:
        return self.spec.code_with("name-unit") in dict(pairs)
