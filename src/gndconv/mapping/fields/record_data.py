"""The fields about the record itself: their base, its type (005) and its number (797)."""

from pymarc import Field

from gndconv.concordance import Concordance, FieldSpec, Row, codes
from gndconv.findings.text import quote
from gndconv.gnd.numbers import home_agency
from gndconv.mapping.drafts import MarcDraft, PicaDraft
from gndconv.mapping.fields.base import Finishing
from gndconv.mapping.fields.destinations import Destination, FieldWithDestinations
from gndconv.mapping.subfields.identifiers import report_unlabelled
from gndconv.mapping.subfields.template import Template
from gndconv.records import marc
from gndconv.records.pica import PicaField


class RecordDataField(FieldWithDestinations, Finishing):
    """A field that a record has once, and whose value has parts that go to several places.

    On the way back the parts are collected by name, and `finish` puts them together.
    """

    precedence = 0
    offers: tuple[str, ...] = ()
    """The names of the parts, as the rows' templates have them. `fill` takes them after the whole
    value, which is left empty where a template is not to have it."""

    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        super().__init__(spec, table)
        self.code = spec.rows[0].code
        self.destinations = self.destinations_in(spec)

    def template(self, row: Row) -> Template:
        return Template(row, self.offers)

    def to_marc(self, field: PicaField, draft: MarcDraft) -> None:
        if draft.facts.first[field.tag] is not field:
            for pair in field.subfields:
                reason = "a record has this field once; is an empty line missing before it?"
                draft.leave_out("repeated-field", pair, reason)
            return
        values: dict[str, str] = {}
        for code, value in field.subfields:
            if code in values or code not in self.spec.by_code:
                self.report_unplaced((code, value), draft)
            else:
                values[code] = value
        self.write(values, draft)

    def write(self, values: dict[str, str], draft: MarcDraft) -> None:
        """Add the MARC for the field's values, which are given by their codes."""
        raise NotImplementedError

    def keep(self, destination: Destination, value: str, draft: PicaDraft) -> bool:
        return draft.parts.setdefault(destination.template.carried, value) == value


class RecordType(RecordDataField):
    """`Tp1` has the type `p` and the level `1`. The `e` of a reference record travels in 008.

    The rows send type and level to MARC 079, or to 075 and 042. On the way back, the readers of
    those fields hand each to `keep`, and `finish` makes the PICA+ field.
    """

    offers = ("type", "level")

    def write(self, values: dict[str, str], draft: MarcDraft) -> None:
        given, facts = values.get(self.code, ""), draft.facts
        kept = facts.record_type
        if given and given != kept:
            rule = "case-mended" if given.lower() == kept.lower() else "record-type"
            draft.warn(rule, f"{quote(given)} is read as {quote(kept)}", given)
        if facts.type and facts.type not in codes.code_list("types"):
            draft.warn("unknown-code", _unknown("type", facts.type), given)
        if facts.level and not facts.foreign and facts.level not in codes.code_list("levels"):
            draft.warn("unknown-code", _unknown("level", facts.level), given)
        parts = {"type": facts.type, "level": facts.level}
        for destination in self.destinations:
            if parts.get(destination.template.carried):
                destination.write(destination.template.fill("", facts.type, facts.level), draft)

    def finish(self, draft: PicaDraft) -> None:
        facts = draft.facts
        for name, kept in ("type", facts.type), ("level", facts.level):
            given = draft.parts.get(name)
            if given and (given != kept or not facts.type):
                draft.warn("record-type", f"the {name} {quote(given)} is left out", given)
        if facts.type:
            draft.add(self.spec, [(self.code, facts.record_type)])
        else:
            draft.warn("no-record-type", "the record does not say which type it has")


def _unknown(part: str, code: str) -> str:
    return f"the {part} {quote(code)} is unknown; what depends on it is at its default"


class RecordNumber(RecordDataField):
    """The IDN goes to 001, its agency to 003, and both together to a 035."""

    offers = ("isil",)

    def __init__(self, spec: FieldSpec, table: Concordance) -> None:
        super().__init__(spec, table)
        self.home = home_agency(table)

    def write(self, values: dict[str, str], draft: MarcDraft) -> None:
        idn = values.get(self.code)
        if idn and draft.isil:
            draft.fields.append(marc.control_field(self.spec.marc, idn))
            draft.fields.append(marc.control_field(self.home.tag, draft.isil))
            for destination in self.destinations:
                destination.write(destination.template.fill(idn, draft.isil), draft)
        elif idn:
            report_unlabelled(idn, draft)

    def to_pica(self, field: Field, draft: PicaDraft) -> bool:
        """Take the field that repeats the number behind its ISIL."""
        copy = self.destinations[0].template.value_in(field.subfields[0])
        isil, _, idn = copy.partition(")")
        if len(field.subfields) > 1 or not idn:
            return False
        if isil == self.home.isil:
            return draft.parts.setdefault("idn", idn) == idn
        return (isil, idn) == (
            draft.controls.get(self.home.tag),
            draft.controls.get(self.spec.marc),
        )

    def finish(self, draft: PicaDraft) -> None:
        number, agency = draft.controls.get(self.spec.marc), draft.controls.get(self.home.tag)
        copy = draft.parts.get("idn")
        idn = None if draft.facts.foreign else copy
        # Without 003, a bare number is the IDN unless the record names another.
        if number and (agency == draft.isil if agency else not idn and number[0] != "("):
            idn = number
        if idn:
            draft.add(self.spec, [(self.code, idn)])
        if number and number != idn:
            _report_local(number, agency, self.spec.marc, draft)
        if copy and copy != idn:
            _report_local(copy, self.home.isil, self.destinations[0].tag, draft)


def _report_local(number: str, isil: str | None, tag: str, draft: PicaDraft) -> None:
    message = f"the number {quote(number)} of {isil or 'an unnamed agency'} is left out"
    draft.log.add("warning", "local-number", message, tag, number)
