"""The fields about the record itself: their base, its type and its number."""

from collections.abc import Iterator

from pymarc import Field

from gndconv.concordance import Concordance, FieldSpec, Row, codes
from gndconv.facts import AUTHORITY_MARK, FOREIGN_MARK, REFERENCE_MARK
from gndconv.mapping.handler import Reader, Workshop
from gndconv.mapping.identifiers import report_unlabelled
from gndconv.mapping.jobs import Incoming, Outgoing
from gndconv.mapping.spread import Slot, SlotField
from gndconv.mapping.template import Template
from gndconv.marc import CONTROL_TAG, control_field
from gndconv.pica import Pair, PicaField
from gndconv.text import quote


def _agency_rows(spec: FieldSpec) -> list[Row]:
    """The row of the IDN's field that names a second control field, for the agency."""
    return [row for row in spec.rows if row.marc and CONTROL_TAG.fullmatch(row.marc)]


def home_agency(table: Concordance) -> Pair:
    """The MARC tag for the agency that gives the IDNs, and its ISIL."""
    rows = (row for spec in table.with_rule("idn") for row in _agency_rows(spec))
    return next(((row.marc, row.subfield.removeprefix("/00 ")) for row in rows), ("", ""))


class ControlField(SlotField):
    """A field that a record has once, and whose value has parts that go to several places."""

    offers: tuple[str, ...] = ()

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.code = spec.rows[0].code
        self.tag = spec.marc
        self.codes = frozenset(spec.by_code)
        self.placed = self._slots(spec)

    def _slots(self, spec: FieldSpec) -> list[Slot]:
        rows = [row for row in spec.rows if row.has_place and row.rule in ("gather", "each")]
        return [self._slot(row, spec) for row in rows]

    def _slot(self, row: Row, spec: FieldSpec) -> Slot:
        template = Template(row, self.offers)
        part = template.names[-1]

        def take(value: str, job: Incoming) -> bool:
            return job.parts.setdefault(part, value) == value

        return Slot(row, spec, template, take)

    def slots(self) -> Iterator[Slot]:
        for spec in self.variants:
            yield from self._slots(spec)

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        if job.facts.first[field.tag] is not field:
            for pair in field.subfields:
                reason = "a record has this field once; is an empty line missing before it?"
                job.leave_out("repeated-field", pair, reason)
            return
        values: dict[str, str] = {}
        for code, value in field.subfields:
            if code in values or code not in self.codes:
                self.unplaced((code, value), job)
            else:
                values[code] = value
        self.write(values, job)

    def write(self, values: dict[str, str], job: Outgoing) -> None:
        raise NotImplementedError


class RecordType(ControlField):
    """`Tp1`: type and level. The mark of a reference record travels in 008."""

    offers = ("type", "level")

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        if job.facts.first[field.tag] is field:
            self.recall(field, job, super().to_marc)
        else:
            super().to_marc(field, job)

    def write(self, values: dict[str, str], job: Outgoing) -> None:
        given, facts = values.get(self.code, ""), job.facts
        kept = AUTHORITY_MARK + facts.type + facts.level + REFERENCE_MARK * facts.reference
        if given != kept and given:
            rule = "case-mended" if given.lower() == kept.lower() else "record-type"
            job.report("warning", rule, f"{quote(given)} is read as {quote(kept)}", given)
        for name, code_list in ("type", "types"), ("level", "levels"):
            code = getattr(facts, name)
            if (
                code
                and code not in codes.code_list(code_list)
                and (name, code) != ("level", FOREIGN_MARK)
            ):
                message = (
                    f"the {name} {quote(code)} is unknown; what depends on it is at its default"
                )
                job.report("warning", "unknown-code", message, given)
        for slot in self.placed:
            if getattr(facts, slot.template.names[-1]):
                slot.put(slot.template.fill("", facts.type, facts.level), job)

    def finish(self, job: Incoming) -> None:
        facts = job.facts
        for name in self.offers:
            given = job.parts.get(name)
            if given and (given != getattr(facts, name) or not facts.type):
                job.report(
                    "warning", "record-type", f"the {name} {quote(given)} is left out", given
                )
        if facts.type:
            mark = REFERENCE_MARK * (facts.reference and bool(facts.level))
            job.add(self.spec, [(self.code, AUTHORITY_MARK + facts.type + facts.level + mark)])
        else:
            job.report("warning", "no-record-type", "the record does not say which type it has")


class RecordNumber(ControlField):
    """The IDN, which is labelled with the ISIL of the agency that gave it."""

    offers = ("isil",)

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.agency_tag = next((row.marc for row in _agency_rows(spec)), "")

    def write(self, values: dict[str, str], job: Outgoing) -> None:
        idn, isil = values.get(self.code), job.isil
        if idn and isil:
            job.fields += control_field(self.tag, idn), control_field(self.agency_tag, isil)
            for slot in self.placed:
                slot.put(slot.template.fill(idn, isil), job)
        elif idn:
            report_unlabelled(idn, job)

    def slots(self) -> Iterator[Slot]:
        return iter(())

    def readers(self) -> Iterator[tuple[str, Reader]]:
        for slot in self.placed:
            yield slot.tag, self._read_copy

    def _read_copy(self, marc: Field, job: Incoming) -> bool:
        """Take the field that repeats the number behind its ISIL."""
        if len(marc.subfields) != 1 or marc.subfields[0][0] != self.placed[0].template.code:
            return False
        isil, _, idn = marc.subfields[0][1][1:].partition(")")
        if isil == job.home and idn:
            return job.parts.setdefault("idn", idn) == idn
        return (isil, idn) == (job.controls.get(self.agency_tag), job.controls.get(self.tag))

    def finish(self, job: Incoming) -> None:
        number, agency = job.controls.get(self.tag), job.controls.get(self.agency_tag)
        copy = job.parts.get("idn")
        idn = None if job.facts.foreign else copy
        # Without 003, a bare number is the IDN unless the record names another.
        if number and (agency == job.isil if agency else not idn and number[0] != "("):
            idn = number
        if idn:
            job.add(self.spec, [(self.code, idn)])
        for name, value, isil in (self.tag, number, agency), (self.placed[0].tag, copy, job.home):
            if value and value != idn:
                message = f"the number {quote(value)} of {isil or 'an unnamed agency'} is left out"
                job.log.add("warning", "local-number", message, name, value)
