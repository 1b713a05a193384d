"""Works (X30). MARC files a work that has a creator under that name, with the title in `$t`."""

from collections.abc import Iterator

from pymarc import Field, Indicators, Subfield

from gndconv.concordance import Concordance, FieldSpec, codes
from gndconv.findings.text import quote
from gndconv.gnd.heading import CREATOR, creator_field, creator_of, creator_specs
from gndconv.gnd.links.link import Link, type_of
from gndconv.gnd.links.subfields import as_subfields, split_link
from gndconv.mapping.drafts import BY_RANK, MarcDraft, PicaDraft
from gndconv.mapping.fields.base import Finishing, Reader
from gndconv.mapping.fields.linked import LinkedField
from gndconv.mapping.fields.names import BodyField, NameField
from gndconv.mapping.fields.persons import PersonField
from gndconv.mapping.subfields.template import Template
from gndconv.records import marc
from gndconv.records.pica import PicaField

_CREATOR_RULES: dict[str, type[NameField]] = {"person": PersonField, "body": BodyField}


class WorkField(NameField, Finishing):
    own_rules = (*LinkedField.own_rules, "title")
    precedence = 0  # a 100 with a title is a work, not a person

    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        super().__init__(spec, table)
        titles = (row for row in spec.constants if row.rule == "title" and row.has_place)
        self.title = next(map(Template, titles), None)
        main = self.subfield_rules.get(spec.main_code)
        self.main_marc_code = main.template.code if main else ""
        # By kind, the rules of the relations that can name a creator.
        self.creators = {
            other.rule: _CREATOR_RULES.get(other.rule, NameField)(other, table)
            for other in (creator_specs(table).values() if self.title else ())
        }

    def _tag_with(self, kind: str) -> str:
        return self.tag[0] + codes.kinds()[kind]["creator_tag"]

    # The way to MARC

    def to_marc(self, field: PicaField, draft: MarcDraft) -> None:
        link, own = self.take_link(field, draft)
        numbers = self.link_numbers.to_marc(link, draft) if link else []
        title = self.name_to_marc(link.name + own if link else own, link, draft)
        creator = link.creator if link else self._own_creator(draft)
        if not (self.title and creator and creator.name and creator.kind in self.creators):
            if link and creator:
                self.leave_out_creator(creator, "it names no kind of creator", draft)
            self.write(self.tag, self.indicators(own), numbers + title, draft)
            return
        if link and link.guessed:
            _, name = creator.name[0]
            message = (
                f"{quote(name)} is guessed to be a {creator.kind}; --links can tell from an index"
            )
            draft.warn("creator-guessed", message, name)
        # The record's own creator is reported on where it stands, not with each title.
        reporting = draft if link else draft.silent()
        rule = self.creators[creator.kind]
        indicators = _fixed_indicators(creator.kind) or rule.link_indicators(creator, reporting)
        ranked = sorted(rule.name_to_marc(creator.name, creator, reporting), key=BY_RANK)
        ranked = numbers + [(self.title.rank, subfield) for _, subfield in ranked]
        for rank, (code, value) in title:
            ranked.append(
                (rank, Subfield(self.title.code if code == self.main_marc_code else code, value))
            )
        self.write(self._tag_with(creator.kind), indicators, ranked, draft)

    def _own_creator(self, draft: MarcDraft) -> Link | None:
        if self.spec.expands or not self.title:
            return None
        if draft.creators is None:
            creator = creator_of(draft.source, self.table)
            draft.creators = [self._completed(creator, draft)] if creator else []
        return draft.creators[0] if draft.creators else None

    def _completed(self, creator: Link, draft: MarcDraft) -> Link:
        if creator.idn or creator.number:
            draft.silent().complete(creator, creator.kind)
        if not creator.name:
            message = (
                "the creator is a link without a name, so the heading is the title alone; "
                "--links can fill the name in from an index"
            )
            draft.warn("creator-unknown", message, creator.idn)
        return creator

    # The way back

    def readers(self) -> Iterator[tuple[str, Reader]]:
        yield from super().readers()
        for tag in dict.fromkeys(map(self._tag_with, self.creators)):
            yield tag, self._to_pica_with_creator

    def to_pica(self, field: Field, draft: PicaDraft) -> bool:
        taken = super().to_pica(field, draft)
        if taken and self.title and not self.spec.expands:
            draft.headings.append((Link(), field))
        return taken

    def _to_pica_with_creator(self, field: Field, draft: PicaDraft) -> bool:
        if not self.title or self.title.code not in field:
            return False
        link, rest = self.link_numbers.to_pica(field, draft)
        at = [subfield.code for subfield in rest].index(self.title.code)
        before, title, after = (
            rest[:at],
            Subfield(self.main_marc_code, rest[at].value),
            rest[at + 1 :],
        )
        kind = self._creator_kind(field, before)
        creator = self._read_creator(
            kind, [it for it in before if not self._is_own(it)], field, draft
        )
        own = [*filter(self._is_own, before), title, *after]
        pairs, unread = self.subfields_to_pica(own, field, draft)
        self.report_unread(unread, pairs, draft)
        indicators = self.creators[kind].name_indicators(creator.name, [creator.entity])
        draft.expect_indicators(field, _fixed_indicators(kind) or indicators)
        if self.spec.expands:
            link = link or Link()
            link.creator = creator if creator.name else None
            draft.add(self.spec, self.with_link(link, pairs, draft))
        else:
            draft.add(self.spec, self.numbered(pairs))
            draft.headings.append((creator, field))
        return True

    def _creator_kind(self, field: Field, name: list[Subfield]) -> str:
        """A place shares its tag with bodies; it has the place's indicators and no unit."""
        kinds = [kind for kind in self.creators if self._tag_with(kind) == field.tag]
        for kind in kinds:
            is_readable = all(subfield.code in self.creators[kind].sources for subfield in name)
            if is_readable and field.indicators == _fixed_indicators(kind):
                return kind
        return kinds[0]

    def _read_creator(
        self, kind: str, name: list[Subfield], field: Field, draft: PicaDraft
    ) -> Link:
        rule = self.creators[kind]
        pairs, unread = rule.subfields_to_pica(name, field, draft)
        creator = Link(type=type_of(kind), entity=rule.entity_of(field), name=pairs)
        rule.dates_to_pica(creator, unread, draft)
        for subfield in unread:
            draft.leave_out(subfield)
        return creator

    def _is_own(self, subfield: Subfield) -> bool:
        """Whether a subfield belongs to the field rather than to a name, as the script does."""
        return any(
            subfield.value.startswith(source.prefix)
            and source.pica_code not in self.spec.name_codes
            for source in self.sources.get(subfield.code, ())
        )

    def finish(self, draft: PicaDraft) -> None:
        """The creator in a heading is derived from a relation; make sure that there is one."""
        headings, draft.headings = draft.headings, []
        related = creator_of(draft.fields, self.table) if headings else None
        for creator, draft.field in headings:
            if not creator.name:
                if related and related.name:
                    message = "the way to MARC puts the creator's name before this title"
                    draft.warn("heading-differs", message)
            elif related is None:
                self._add_relation(creator, draft)
                related = creator
            elif not related.name and related.kind == creator.kind:
                self._name_relation(creator, related, draft)
                related = creator
            elif not _gives_heading(related, creator):
                _, name = creator.name[-1]
                message = f"the creator {quote(name)} is left out: the relation names another form"
                draft.warn("heading-differs", message, name)
        draft.field = None

    def _name_relation(self, creator: Link, related: Link, draft: PicaDraft) -> None:
        """Give a bare link the name that the heading has for it."""
        if field := creator_field(draft.fields, self.table):
            _, own = split_link(self.creators[creator.kind].spec, field.subfields)
            creator.idn, creator.number = related.idn, related.number
            field.subfields = as_subfields(creator, creator.kind) + own

    def _add_relation(self, creator: Link, draft: PicaDraft) -> None:
        spec, code = self.creators[creator.kind].spec, min(codes.codes_with_role(CREATOR))
        is_described = creator.entity or any(creator.dates)
        name = as_subfields(creator, creator.kind) if is_described else creator.name
        draft.add(spec, [*name, (spec.code_with("relation"), code)])
        message = f"no relation names the heading's creator; a {spec.name} with {code} is added"
        draft.warn("field-added", message)


def _fixed_indicators(kind: str) -> Indicators | None:
    """A place as creator is written as a body, with indicators of its own."""
    indicators = codes.kinds()[kind]["creator_ind"]
    return marc.parse_indicators(indicators) if indicators else None


def _gives_heading(related: Link, creator: Link) -> bool:
    """Whether a relation gives this creator again. Dates count only if the heading has any."""
    entities = codes.code_list("entities")
    shown = [entities.get(link.entity, {}).get("ind1", "") for link in (related, creator)]
    return (
        related.kind == creator.kind
        and sorted(related.name) == sorted(creator.name)
        and shown[0] == shown[1]
        and (not any(creator.dates) or related.dates == creator.dates)
    )
