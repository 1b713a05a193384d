"""Subfields that leave their field: gathered into one MARC field, or each in one of its own.

`gather` rows of several PICA+ fields share one MARC field (040, 079). An `each` row gives one
MARC field per value (065, 075).
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from pymarc import Field

from gndconv.concordance import FieldSpec, Row
from gndconv.mapping.handler import Handler, Reader, Workshop
from gndconv.mapping.jobs import Gathered, Incoming, Outgoing
from gndconv.mapping.limits import allowed
from gndconv.mapping.plain import check_indicators
from gndconv.mapping.template import Template
from gndconv.mapping.values import Copy
from gndconv.marc import data_field, indicators
from gndconv.pica import Pair, PicaField

Take = Callable[[str, Incoming], bool]
Writer = Callable[[PicaField, Outgoing], None]
MAX_REMEMBERED = 1024


class Slot:
    """Where one `gather` or `each` row puts its subfields."""

    def __init__(self, row: Row, spec: FieldSpec, template: Template, take: Take) -> None:
        self.tag = row.marc or spec.marc
        self.ind = indicators(row.ind.replace("#", " ") or spec.ind)
        self.gathers = row.rule != "each"
        self.rank = row.rank
        self.template = template
        self.take = take
        self.identity = spec.key, row.code, self.tag, row.subfield

    def put(self, subfields: Sequence[Pair], job: Outgoing) -> None:
        if self.gathers:
            before = [made for tag, _, made in job.gathered if tag == self.tag]
            if len(allowed(self.tag, [*before, *subfields[:1]], job)) > len(before):
                job.gathered += [(self.tag, self.rank, made) for made in subfields]
        else:
            job.fields.append(data_field(self.tag, self.ind, list(subfields)))

    def value_of(self, found: Pair) -> str:
        """The value in the subfield, or an empty string if it is not this slot's."""
        prefix = self.template.prefix
        if found[0] == self.template.code and found[1].startswith(prefix):
            return found[1][len(prefix) :]
        return ""


class SlotField(Handler):
    """A field whose rows are slots. On the way back, `SlotReader` serves them by MARC tag."""

    shared_codes: frozenset[str] = frozenset()
    """The MARC subfields that `take_shared` may take."""

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self._remembered: dict[tuple[Pair, ...], tuple[list[Gathered], list[Field]]] = {}

    def recall(self, field: PicaField, job: Outgoing, work: Writer) -> None:
        """Do the work once for each content. Fields of codes are alike in millions of records."""
        work(field, job)

    def slots(self) -> Iterator[Slot]:
        """The slots of every layout."""
        raise NotImplementedError

    def take_shared(self, found: Pair, marc: Field, job: Incoming) -> bool:
        """Take a subfield that stands in each of the MARC fields."""
        return False


class SpreadField(SlotField):
    """Rows without a placement, such as `$5`, are repeated in each field that `each` makes."""

    def __init__(self, spec: FieldSpec, workshop: Workshop) -> None:
        super().__init__(spec, workshop)
        self.placed = {row.code: self._slot(row, spec) for row in _slot_rows(spec)}
        self.shared = {
            row.code: workshop.rule(row, spec)
            for row in spec.rows
            if row.has_place and row.code not in self.placed and row.rule not in self.own_rules
        }
        self.generated = {pair for _, slot in self.placed.values() for pair in slot.template.fixed}
        self.has_link = bool(spec.code_with("idn"))
        self.shared_codes = frozenset(rule.template.code for rule in self.shared.values())

    def _slot(self, row: Row, spec: FieldSpec) -> tuple[Copy, Slot]:
        rule = self.workshop.rule(row._replace(rule=""), spec)
        defaults = [
            fixed[1]
            for constant in spec.constants
            if constant.rule == "default" and constant.subfield[:2] == row.subfield[:2]
            for fixed in Template(constant).fixed
        ]

        def take(value: str, job: Incoming) -> bool:
            # Beside another value, the way to MARC would not give the default again.
            if value not in defaults or _count(job.field, rule.template.code) > 1:
                self._keep((row.code, value), job)
            return True

        return rule, Slot(row, spec, rule.template, take)

    def to_marc(self, field: PicaField, job: Outgoing) -> None:
        if self.has_link:  # how a link is labelled depends on the record
            self.spread(field, job)
        else:
            self.recall(field, job, self.spread)

    def spread(self, field: PicaField, job: Outgoing) -> None:
        start = len(job.fields)
        others = []
        for pair in field.subfields:
            if found := self.placed.get(pair[0]):
                found[1].put(found[0].to_marc(pair[1], field.subfields, job), job)
            else:
                others.append(pair)
        for pair in others:
            if pair[0] in self.shared and len(job.fields) > start:
                subfields = self.shared[pair[0]].to_marc(pair[1], field.subfields, job)
                for made in job.fields[start:]:
                    _insert(made, subfields, self.generated)
            else:
                self.unplaced(pair, job)

    def slots(self) -> Iterator[Slot]:
        for spec in self.variants:
            for row in _slot_rows(spec):
                yield self._slot(row, spec)[1]

    @cached_property
    def _one_field(self) -> bool:
        """Whether the values come back in one PICA+ field rather than one field each."""
        return not self.spec.repeatable or any(row.marker == "...;" for row in self.spec.rows)

    def _keep(self, pair: Pair, job: Incoming) -> None:
        field = job.merged.get(self.spec.key) if self._one_field else None
        if field is None:
            job.merged[self.spec.key] = job.add(self.spec, [pair])
        else:
            field.subfields.append(pair)
            self._put_in_order(field)

    def _put_in_order(self, field: PicaField) -> None:
        if len(field.subfields) > 1 and field.subfields[-2][0] != field.subfields[-1][0]:
            order = {code: at for at, code in enumerate(self.spec.by_code)}
            field.subfields.sort(key=lambda pair: order.get(pair[0], len(order)))

    def take_shared(self, found: Pair, marc: Field, job: Incoming) -> bool:
        field = job.merged.get(self.spec.key)
        for rule in self.shared.values():
            prefix = rule.template.prefix
            if field and found[0] == rule.template.code and found[1].startswith(prefix):
                pairs = rule.to_pica(found[1][len(prefix) :], marc, job)
                if pairs:
                    field.subfields += [pair for pair in pairs if pair not in field.subfields]
                    self._put_in_order(field)
                    return True
        return False


def _slot_rows(spec: FieldSpec) -> list[Row]:
    return [row for row in spec.rows if row.has_place and row.rule in ("gather", "each")]


def _count(marc: Field | None, code: str) -> int:
    return [found[0] for found in marc.subfields].count(code) if marc else 0


def _insert(field: Field, subfields: Sequence[Pair], generated: set[Pair]) -> None:
    """Add subfields at the end, but before a generated one such as `$2`."""
    at = len(field.subfields) - (field.subfields[-1] in generated)
    field.subfields[at:at] = subfields  # type: ignore[assignment]


def fixed_slots(spec: FieldSpec) -> Iterator[tuple[Row, Slot]]:
    """Fixed subfields that every record gathers: always, or by `default` if it has no such."""
    for row in spec.constants:
        if row.rule in ("gather", "default") and spec.exchanged:
            yield row, Slot(row, spec, Template(row), lambda value, job: True)


class SlotReader:
    """Reads the MARC fields of one tag into the slots of all layouts."""

    def __init__(self, slots: list[tuple[Slot, SlotField]], fixed: set[Pair]) -> None:
        self.each = [
            (slot, owner, slot.template.fixed) for slot, owner in slots if not slot.gathers
        ]
        self.gathered: dict[str, list[Slot]] = {}
        for slot, _ in sorted(slots, key=lambda entry: -len(entry[0].template.prefix)):
            if slot.gathers:
                self.gathered.setdefault(slot.template.code, []).append(slot)
        self.fixed = fixed
        self.ind = slots[0][0].ind

    def __call__(self, marc: Field, job: Incoming) -> bool:
        return self._read_each(marc, job) or self._read_gathered(marc, job)

    def _read_gathered(self, marc: Field, job: Incoming) -> bool:
        if not self.gathered:
            return False
        taken = []
        left = []
        for found in marc.subfields:
            for slot in self.gathered.get(found[0], ()):
                value = slot.value_of(found) if slot.template.prefix else found[1]
                if value and slot.take(value, job):
                    taken.append((slot.template.code, value))
                    break
            else:
                if found not in self.fixed:
                    left.append(found)
        for found in left:
            slots = ((slot, value) for code, value in taken for slot in self.gathered[code])
            if not any(found in slot.template.fill(value) for slot, value in slots):
                job.leave_out(found)
        check_indicators(marc, self.ind, job)
        return True

    def _read_each(self, marc: Field, job: Incoming) -> bool:
        present = {found[0]: found for found in marc.subfields}
        fitting = [
            (slot, owner, fixed)
            for slot, owner, fixed in self.each
            if slot.template.code in present
            and all(present.get(wanted[0], wanted) == wanted for wanted in fixed)
        ]
        if len(fitting) > 1:
            if any(fixed for _, _, fixed in fitting):
                return False  # the subfield that tells them apart is missing
            fitting.sort(key=lambda entry: entry[0].ind != marc.indicators)
        if not fitting:
            return False
        slot, owner, fixed = fitting[0]
        left = [
            found
            for found in marc.subfields
            if found not in fixed
            and not ((value := slot.value_of(found)) and slot.take(value, job))
        ]
        if len(left) == len(marc.subfields):
            return False
        shared = "".join([code + value for code, value in left if code in owner.shared_codes])
        if job.parts.setdefault(owner.spec.key, shared) != shared:
            message = "PICA has one field for these; what only one of them says now goes for all"
            job.report("warning", "fields-merged", message)
        for found in left:
            if not owner.take_shared(found, marc, job):
                job.leave_out(found)
        check_indicators(marc, slot.ind, job)
        return True


def slot_readers(handlers: Sequence[Handler]) -> Iterator[tuple[str, Reader]]:
    by_tag: dict[str, dict[object, tuple[Slot, SlotField]]] = {}
    fixed: dict[str, set[Pair]] = {}
    for handler in handlers:
        if isinstance(handler, SlotField):
            for slot in handler.slots():
                by_tag.setdefault(slot.tag, {}).setdefault(slot.identity, (slot, handler))
        for spec in handler.variants:
            for _, slot in fixed_slots(spec):
                fixed.setdefault(slot.tag, set()).update(slot.template.fixed)
    for tag, slots in by_tag.items():
        yield tag, SlotReader(list(slots.values()), fixed.get(tag, set()))
