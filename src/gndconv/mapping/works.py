"""Works. With a creator, MARC files a work under the creator's name, with the title in `$t`."""

from collections.abc import Iterator
from functools import cached_property

from pymarc import Field, Indicators

from gndconv.concordance import FieldSpec, codes
from gndconv.expansion import Link, as_subfields, split_link, type_of
from gndconv.mapping.handler import Reader, Workshop
from gndconv.mapping.jobs import Incoming, Outgoing, Ranked
from gndconv.mapping.names import LinkedField, NameField
from gndconv.mapping.plain import BY_RANK
from gndconv.mapping.template import Template
from gndconv.marc import indicators
from gndconv.pica import Pair, PicaField
from gndconv.text import quote

CREATOR = "creator"


class WorkField(NameField):
    own_rules = (*LinkedField.own_rules, "title")

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        title = next((row for row in spec.constants if row.rule == "title"), None)
        self.title_code = Template(title).code if title and title.has_place else ""
        self.main_code = next((self.steps[it][1] for it in self.main_codes if it in self.steps), "")
        self.title_rank = title.rank if title else 0

    @cached_property
    def creators(self) -> dict[str, NameField]:
        """By kind, the relation fields that can name a creator."""
        return {
            handler.kind: handler
            for handler in self.workshop.handlers.values()
            if isinstance(handler, NameField)
            and handler.spec.expands
            and codes.kinds()[handler.kind]["creator_tag"]
        }

    def _tag_with(self, kind: str) -> str:
        return self.tag[0] + codes.kinds()[kind]["creator_tag"]

    @staticmethod
    def _indicators_with(kind: str, own: Indicators) -> Indicators:
        both = codes.kinds()[kind]["creator_ind"]
        return indicators(both.replace("#", " ")) if both else own

    # The way to MARC

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        link, own = self.split(field, job)
        ranked = self.link_subfields(link, job) if link else []
        title = self.convert(link.name + own if link else own, job)
        creator = link.creator if link else self._own_creator(job)
        if not (creator and creator.name and creator.kind in self.creators and self.title_code):
            if creator and link:
                self.leave_out_creator(creator, "it names no kind of creator", job)
            self.emit(self.tag, self.indicators(own), ranked + title, job)
            return
        if link and link.guessed:
            message = (
                f"{quote(creator.name[0][1])} is guessed to be a {creator.kind}; "
                "--links can tell from an index"
            )
            job.report("warning", "creator-guessed", message, creator.name[0][1])
        # The record's own creator is reported on where it stands, not with each title.
        muted, job.muted = job.muted, job.muted or link is None
        both, name = self.creators[creator.kind].linked(creator, [], job)
        job.muted = muted
        ranked += [(self.title_rank, made) for _, made in sorted(name, key=BY_RANK)]
        ranked += self._as_title(title)
        self.emit(
            self._tag_with(creator.kind), self._indicators_with(creator.kind, both), ranked, job
        )

    def _as_title(self, ranked: Ranked) -> Ranked:
        main = self.main_code
        return [
            (rank, (self.title_code, made[1]) if made[0] == main else made) for rank, made in ranked
        ]

    def _own_creator(self, job: Outgoing) -> Link | None:
        if self.spec.expands or not self.title_code:
            return None
        if job.creator is None:
            creator = self.find_creator(job.source)
            if creator and (creator.idn or creator.number):
                kind, muted, job.muted = creator.kind, job.muted, True
                job.complete(creator, kind)
                creator.type, job.muted = type_of(kind), muted
            if creator and not creator.name:
                message = (
                    "the creator is a link without a name, so the heading is the title alone; "
                    "--links can fill the name in from an index"
                )
                job.report("warning", "creator-unknown", message, creator.idn)
            job.creator = [creator] if creator else []
        return job.creator[0] if job.creator else None

    def find_creator(self, fields: list[PicaField]) -> Link | None:
        found = self._creator_field(fields)
        if found is None:
            return None
        spec, field = found
        link, own = split_link(spec, field.subfields)
        if link is None:
            link = Link()
            link.described = True  # there is no target to be in doubt about
        link.name = link.name or [pair for pair in own if pair[0] in spec.name_codes]
        link.type = type_of(spec.rule)
        return link

    def _creator_field(self, fields: list[PicaField]) -> tuple[FieldSpec, PicaField] | None:
        """The first relation whose code marks it as the work's creator."""
        wanted = codes.codes_with_role(CREATOR)
        specs = {handler.spec.tag: handler.spec for handler in self.creators.values()}
        for field in fields:
            spec = specs.get(field.tag)
            if spec and (field.get(spec.code_with("relation")) or "").lower() in wanted:
                return spec, field
        return None

    # The way back

    def readers(self) -> Iterator[tuple[str, Reader]]:
        yield from super().readers()
        if self.title_code:
            for tag in dict.fromkeys(map(self._tag_with, self.creators)):
                yield tag, self._with_creator

    def to_pica(self, marc: Field, job: Incoming) -> bool:
        taken = super().to_pica(marc, job)
        if taken and self.title_code and not self.spec.expands:
            job.named_creators.append((Link(), marc))
        return taken

    def _with_creator(self, marc: Field, job: Incoming) -> bool:
        for found in marc.subfields:
            if found[0] == self.title_code:
                break
        else:
            return False
        link, rest = self.read_link(marc, job)
        at = rest.index(found)
        kind = self._creator_kind(marc, rest[:at])
        creator, others = self._read_creator(kind, rest[:at], marc, job)
        title = (self.main_code, found[1])
        pairs, left = self.read([*others, title, *rest[at + 1 :]], marc, job)
        both = self.creators[kind].name_indicators(creator.name, (creator.entity,))
        self.settle(marc, pairs, left, self._indicators_with(kind, both), job)
        if self.spec.expands:
            link = link or Link()
            link.creator = creator if creator.name else None
            job.add(self.spec, self.with_link(link, pairs, job))
        else:
            job.add(self.spec, self.numbered(pairs))
            job.named_creators.append((creator, marc))
        return True

    def _creator_kind(self, marc: Field, name: list[Pair]) -> str:
        """A place shares its tag with bodies; it has the place's indicators and no unit."""
        kinds = [kind for kind in self.creators if self._tag_with(kind) == marc.tag]
        for kind in kinds:
            readable = self.creators[kind].takers
            if marc.indicators == self._indicators_with(kind, Indicators("", "")) and all(
                found[0] in readable for found in name
            ):
                return kind
        return kinds[0]

    def _read_creator(
        self, kind: str, subfields: list[Pair], marc: Field, job: Incoming
    ) -> tuple[Link, list[Pair]]:
        """Return the creator, and the subfields before the title that are not part of its name."""
        handler = self.creators[kind]
        others = [found for found in subfields if self._is_own(found)]
        name = [found for found in subfields if found not in others]
        pairs, left = handler.read(name, marc, job)
        creator = Link()
        handler.read_dates(creator, left, marc, job)
        for found in left:
            job.leave_out(found)
        creator.name, creator.type = pairs, type_of(kind)
        creator.entity = handler.entity_of(marc)
        return creator, others

    def _is_own(self, found: Pair) -> bool:
        """Whether a subfield belongs to the field rather than to a name, as the script does."""
        return any(
            found[1].startswith(prefix) and rule.code not in self.spec.name_codes
            for prefix, _, rule in self.takers.get(found[0], ())
        )

    def finish(self, job: Incoming) -> None:
        """The creator in a heading is derived from a relation; make sure that there is one."""
        named, job.named_creators = job.named_creators, []
        if not named:
            return
        related = self.find_creator(job.fields)
        for creator, marc in named:
            job.field = marc
            if not creator.name:
                if related and related.name:
                    message = "the way to MARC puts the creator's name before this title"
                    job.report("warning", "heading-differs", message)
            elif related is None:
                related = creator
                self._add_creator(creator, job)
            elif not related.name and related.kind == creator.kind:
                related = self._name_creator(creator, job)
            elif _described(related, creator) != _described(creator, creator):
                name = creator.name[-1][1]
                message = f"the creator {quote(name)} is left out: the relation names another form"
                job.report("warning", "heading-differs", message, name)
        job.field = None

    def _name_creator(self, creator: Link, job: Incoming) -> Link:
        """Give a bare link the name that the heading has for it."""
        if found := self._creator_field(job.fields):
            spec, field = found
            link, own = split_link(spec, field.subfields)
            creator.idn, creator.number = (link.idn, link.number) if link else ("", "")
            field.subfields = as_subfields(creator, creator.kind) + own
        return creator

    def _add_creator(self, creator: Link, job: Incoming) -> None:
        spec = self.creators[creator.kind].spec
        described = creator.entity or any(creator.dates)
        name: list[Pair] = as_subfields(creator, creator.kind) if described else creator.name
        relation = spec.code_with("relation"), min(codes.codes_with_role(CREATOR))
        job.add(spec, [*name, relation])
        message = (
            f"no relation names the heading's creator; a {spec.name} with {relation[1]} is added"
        )
        job.report("warning", "field-added", message)


def _described(creator: Link, named: Link) -> tuple[object, ...]:
    """All of a creator that shows in a heading. Dates count only if the heading has any."""
    entity = codes.code_list("entities").get(creator.entity, {}).get("ind1") or ""
    return creator.kind, sorted(creator.name), entity, any(named.dates) and creator.dates
