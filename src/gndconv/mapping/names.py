"""Names of bodies, conferences, subjects and places: headings, variants and relations."""

import re
from collections.abc import Sequence
from functools import cached_property

from pymarc import Field, Indicators

from gndconv.concordance import FieldSpec, codes
from gndconv.expansion import LINK, Link, as_subfields, describes_target, split_link, type_of
from gndconv.mapping.handler import Workshop
from gndconv.mapping.identifiers import LinkReader, link_identifiers, link_reader
from gndconv.mapping.jobs import Incoming, Outgoing, Ranked
from gndconv.mapping.plain import PlainField
from gndconv.mapping.values import Siblings
from gndconv.pica import Pair, PicaField

FIRST_OF_SCRIPT = "01"


class LinkedField(PlainField):
    """A field that may hold a link with an expansion."""

    own_rules: tuple[str, ...] = ("link", "expansion")

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.kind = spec.rule
        self.identifiers = link_identifiers(spec)
        self.is_linked = spec.expands or self.identifiers is not None

    def split(self, field: PicaField, job: Outgoing) -> tuple[Link | None, list[Pair]]:
        if not self.is_linked:
            return None, field.subfields
        link, own = split_link(self.spec, field.subfields)
        if link and job.links:
            job.complete(link, self.kind)
        return link, own

    def unplaced(self, pair: Pair, job: Outgoing) -> None:
        is_expansion = self.spec.expands and describes_target(pair[0])
        if is_expansion and pair[0] not in self.spec.by_code:
            job.leave_out("subfield-left-out", pair, "it does not fit the link's expansion")
        else:
            super().unplaced(pair, job)

    def link_subfields(self, link: Link, job: Outgoing) -> Ranked:
        if self.identifiers:
            return self.identifiers.write(link, job)
        if link.idn:
            self.unplaced((LINK, link.idn), job)
        return []

    @cached_property
    def link_reader(self) -> LinkReader | None:
        return link_reader(self.variants)

    def read_link(self, marc: Field, job: Incoming) -> tuple[Link | None, list[Pair]]:
        if self.link_reader is None:
            return None, list(marc.subfields)
        return self.link_reader.read(marc.subfields, job)

    def with_link(self, link: Link, pairs: list[Pair], job: Incoming) -> list[Pair]:
        """Move the name into the link, and put the link before the field's own subfields."""
        name_codes = self.spec.name_codes
        link.name = link.name or [pair for pair in pairs if pair[0] in name_codes]
        if link.idn or link.number:
            job.complete(link, self.kind)
        if not link.type and self.kind in codes.kinds() and (link.name or link.number):
            link.type = type_of(self.kind)
        return as_subfields(link, self.kind) + [pair for pair in pairs if pair[0] not in name_codes]


class NameField(LinkedField):
    """A name whose subfields keep their order."""

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        # A person who is related to a family is no family.
        self.is_own_name = not (spec.expands and self.kind == "person")
        # A title of rank or a subordinate unit alone names nobody.
        parts = map(spec.code_with, ("name-personal", "name-forename"))
        self.leading_names = frozenset(filter(None, (*self.main_codes, *parts)))

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        own = field.subfields
        if self.is_linked:
            link, own = self.split(field, job)
            if link:
                if link.creator:
                    self.leave_out_creator(link.creator, "the field is not for works", job)
                both, ranked = self.linked(link, own, job)
                self.emit(self.tag, both, self.link_subfields(link, job) + ranked, job)
                return
        if own[0][0] not in self.leading_names and self.leading_names.isdisjoint(dict(own)):
            self._report_no_name(job)
        both = self.name_indicators(own, job.facts.entities if self.is_own_name else ())
        self.emit(self.tag, both, self.unlinked(own, job), job)

    def leave_out_creator(self, creator: Link, reason: str, job: Outgoing) -> None:
        for pair in creator.name:
            job.leave_out("subfield-left-out", pair, reason)

    def _report_no_name(self, job: Outgoing) -> None:
        if not self.spec.code_with("sourced-number"):  # a number in another file may stand alone
            has_script = self._script and job.field.get(self._script[1])
            hint = "; in PICA3, %% must end the script subfields" if has_script else ""
            job.report("warning", "no-name", f"the field has no name{hint}", str(job.field))

    def unlinked(self, subfields: Siblings, job: Outgoing) -> Ranked:
        return self.convert(subfields, job)

    def linked(self, link: Link, own: list[Pair], job: Outgoing) -> tuple[Indicators, Ranked]:
        """The indicators and subfields for a link's target, which may be a work's creator."""
        return self.link_indicators(link, job), self.convert(link.name + own, job)

    def link_indicators(self, link: Link, job: Outgoing) -> Indicators:
        entity = link.entity
        if not entity and not link.described and self.shows_entity(link.name):
            for code in self.entity_indicators:
                shown_by = codes.code_list("entities")[code]["shown_by"]
                if not shown_by:
                    message = (
                        f"the first indicator is guessed: it depends on whether the target has "
                        f"the entity code {code}; --links can tell from an index"
                    )
                    job.report("info", "indicator-guessed", message, link.idn or None)
                elif any(re.fullmatch(shown_by, "".join(pair)) for pair in link.name):
                    entity = code
        return self.name_indicators(link.name, (entity,))

    def name_indicators(self, subfields: Siblings, entities: Sequence[str]) -> Indicators:
        both = self.indicators(subfields) if subfields and self.ind_rows else self.ind
        for entity in entities:
            if entity in self.entity_indicators and self.shows_entity(subfields):
                return Indicators(self.entity_indicators[entity], both[1])
        return both

    def shows_entity(self, subfields: Siblings) -> bool:
        return True

    @cached_property
    def entity_indicators(self) -> dict[str, str]:
        """The entity codes of this kind of name that set the first indicator."""
        types = codes.code_list("types")
        return {
            code: entry["ind1"]
            for code, entry in codes.code_list("entities").items()
            if entry["ind1"] and types[entry["type"]]["kind"] == self.kind
        }

    def to_pica(self, marc: Field, job: Incoming) -> bool:
        link, rest = self.read_link(marc, job)
        pairs, left = self.read(rest, marc, job)
        link = self.read_dates(link, left, marc, job)
        if not pairs and link is None:
            return False
        entities = job.facts.entities if self.is_own_name else ()
        if link:
            link.entity = self.entity_of(marc)
            entities = (link.entity,)
        self.settle(marc, pairs, left, self.name_indicators(pairs, entities), job)
        job.add(self.spec, self.with_link(link, pairs, job) if link else self.numbered(pairs))
        return True

    def read_dates(
        self, link: Link | None, left: list[Pair], marc: Field, job: Incoming
    ) -> Link | None:
        """Take life dates out of the subfields that are left. Only persons have them."""
        return link

    def entity_of(self, marc: Field) -> str:
        """The entity code that the first indicator gives away."""
        shown = self.entity_indicators.items()
        return next((code for code, first in shown if first == marc.indicator1), "")

    def numbered(self, pairs: list[Pair]) -> list[Pair]:
        """A name in another script needs a number in PICA, which MARC does not hold."""
        if self._script and any(code == self._script[1] for code, _ in pairs):
            return [(self._script[0], FIRST_OF_SCRIPT), *pairs]
        return pairs

    @cached_property
    def _script(self) -> Pair | None:
        """The codes of the script number and of the script that follows it in the table."""
        rows = self.spec.rows
        at = next((at for at, row in enumerate(rows[:-1]) if row.rule == "script-number"), None)
        return None if at is None else (rows[at].code, rows[at + 1].code)


class BodyField(NameField):
    """An organ of a government shows in the indicator only if the name has a subordinate unit."""

    def shows_entity(self, subfields: Siblings) -> bool:
        return self.spec.code_with("name-unit") in dict(subfields)
