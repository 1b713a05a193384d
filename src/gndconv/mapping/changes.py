"""Redirects, deletions and splits: a change code and its target share the one MARC 682."""

from collections.abc import Iterator
from functools import cached_property

from pymarc import Field

from gndconv.concordance import FieldSpec, codes
from gndconv.expansion import TEXT, Link, as_subfields, as_text, kind_of, name_from_text, type_of
from gndconv.facts import AUTHORITY_MARK, Facts
from gndconv.mapping.handler import Handler, Reader, Workshop
from gndconv.mapping.jobs import Incoming, Job, Outgoing, Ranked
from gndconv.mapping.names import LinkedField
from gndconv.mapping.positions import Positions
from gndconv.mapping.template import Template
from gndconv.mapping.terms import TermField, joined_name
from gndconv.marc import data_field, indicators, value_in
from gndconv.pica import Pair, PicaField
from gndconv.text import quote

CHANGES = "changes"
STATUS = 5


def _written(tag: str, job: Outgoing) -> bool:
    return any(field.tag == tag for field in job.fields)


class ChangeField(Handler):
    """The change code. It sets Leader/05, and gives the 682 where no target does."""

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.code = spec.rows[0].code
        self.text_code = Template(spec.rows[0]).code

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        change = job.facts.change
        entry = codes.code_list(CHANGES).get(change)
        pairs = list(field.subfields)
        if entry and job.facts.first[field.tag] is field:
            given = field.get(self.code) or ""
            pairs.remove((self.code, given))
            if given != change:
                job.report("warning", "case-mended", f"{quote(given)} is read as '{change}'", given)
            targets = (row["field"] for row in codes.code_list(CHANGES).values())
            has_target = entry["field"] and any(tag in job.facts.first for tag in targets)
            if self.spec.rows[0].applies_to(change) and not has_target:
                text = (self.text_code, entry["marc"])
                job.fields.append(data_field(self.spec.marc, indicators(self.spec.ind), [text]))
        for pair in pairs:
            job.leave_out("unknown-code", pair, "a record has one change code, and a listed one")

    @cached_property
    def _statuses(self) -> dict[str, str]:
        """The Leader/05 that each code gives."""
        positions = Positions(self.workshop.table)
        statuses = {}
        for code in codes.code_list(CHANGES):
            facts = Facts()
            facts.change = code
            statuses[code] = positions(facts)[0][STATUS]
        return statuses

    def readers(self) -> Iterator[tuple[str, Reader]]:
        yield self.spec.marc, self._read_text

    def _read_text(self, marc: Field, job: Incoming) -> bool:
        """Note the text, and take the field if there is nothing else in it."""
        text = value_in(marc, self.text_code) or ""
        fitting = self._fitting(job.status, text)
        first = job.parts.setdefault("change", text) == text
        return first and len(marc.subfields) == 1 and bool(fitting)

    def _fitting(self, status: str, text: str | None) -> list[str]:
        return [
            code
            for code, entry in codes.code_list(CHANGES).items()
            if self._statuses[code] == status and text in (None, entry["marc"])
        ]

    def finish(self, job: Incoming) -> None:
        if job.status in self._statuses.values():
            fitting = self._fitting(job.status, job.parts.get("change"))
            fitting = fitting or self._fitting(job.status, None)
            if len(fitting) == 1:
                job.add(self.spec, [(self.code, fitting[0])])


class RedirectField(TermField):
    """The target of a redirect or a split."""

    own_rules = (*LinkedField.own_rules, "change-code")

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.change_code = spec.code_with("change-code")
        listed = codes.code_list(CHANGES).items()
        self.texts = {code: row["marc"] for code, row in listed if row["field"] == spec.key}
        name_row = spec.row(TEXT, "")
        changes = workshop.table.with_rule("change")
        if name_row is None or not changes or self.identifiers is None or not self.texts:
            raise spec.head.fault("a redirect needs a link, an expansion and change codes")
        self.text_code = Template(changes[0].rows[0]).code
        self.name_rank, self.name_code = name_row.rank, Template(name_row).code

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        change = codes.code_list(CHANGES).get(job.facts.change)
        displaced = (
            change
            and change["field"] != self.spec.key
            and (not change["field"] or change["field"] in job.facts.first)
        )
        if displaced or _written(self.tag, job):
            message = f"{field.key} is left out: the record's one MARC {self.tag} is another's"
            job.report("warning", "field-left-out", message, str(field))
            return
        subfields = list(field.subfields)
        code = job.facts.change
        if subfields[0][0] == self.change_code:
            code = subfields.pop(0)[1].lower()
        text = self.texts.get(code) or (None if self.change_code else min(self.texts.values()))
        if text is None or (change and change["marc"] != text):
            message = f"the change code {quote(code)} and the record's own do not fit this field"
            job.report("warning", "unknown-code", message, code)
        ranked = self.term(PicaField(field.tag, subfields), job)
        if text:
            ranked.append((0, (self.text_code, text)))
        self.emit(self.tag, self.ind, ranked, job)

    def _text_kind(self, job: Job) -> str:
        """A record leads to one of its own kind."""
        return kind_of(AUTHORITY_MARK + job.facts.type)

    def name(self, link: Link, job: Outgoing) -> Ranked:
        is_person = (link.kind or self._text_kind(job)) == "person"
        if is_person and (text := job.field.get(TEXT)):
            link.name = name_from_text(text, "person") or link.name
        name = joined_name(link)
        return [(self.name_rank, (self.name_code, name))] if name else []

    def to_pica(self, marc: Field, job: Incoming) -> bool:
        text = value_in(marc, self.text_code)
        code = next((code for code, own in self.texts.items() if own == text), None)
        known = any(row["marc"] == text for row in codes.code_list(CHANGES).values())
        if code is None and (known or self.change_code):
            return False
        link, rest = self.read_link(marc, job)
        names = [value for found, value in rest if found == self.name_code]
        rest = [
            found
            for found in rest
            if found[0] != self.name_code and (code is None or found != (self.text_code, text))
        ]
        own, left = self.read(rest, marc, job)
        pairs: list[Pair] = [(self.change_code, code)] if code and self.change_code else []
        if link:
            link.name = [("a", ", ".join(names))] if names else []
            job.complete(link, self.kind)
            if names and self._text_kind(job) == "person":
                link.type = link.type or type_of("person")
            pairs += as_subfields(link, self.kind)
        elif names:
            unlinked = Link()
            unlinked.name = [("a", ", ".join(names))]
            pairs.append((TEXT, as_text(unlinked, self._text_kind(job))))
        if not pairs + own:
            return False
        self.settle(marc, own, left, self.ind, job)
        job.add(self.spec, pairs + own)
        return True
