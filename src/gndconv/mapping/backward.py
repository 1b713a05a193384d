"""MARC to PICA+, from any layout: offer each field to the readers of its tag."""

from pymarc import Record

from gndconv import marc
from gndconv.errors import refusal
from gndconv.facts import FOREIGN_MARK, FactFinder, Facts
from gndconv.findings import Log
from gndconv.mapping.changes import STATUS
from gndconv.mapping.control import ControlField, home_agency
from gndconv.mapping.handler import Handler, Reader
from gndconv.mapping.jobs import Incoming, Resolver
from gndconv.mapping.positions import DATE_LENGTH, FIXED_DATA, Positions, report_differences
from gndconv.mapping.registry import Registry
from gndconv.mapping.spread import slot_readers
from gndconv.mapping.works import WorkField
from gndconv.pica import BY_TAG, NOWHERE, PicaRecord, sort_fields
from gndconv.text import quote

AUTHORITY = "z"
TYPE_OF_RECORD = 6
FIRST_NAME_TAG = "100"


def require_authority(record: Record) -> None:
    kind = str(record.leader)[TYPE_OF_RECORD]
    if kind != AUTHORITY:
        message = f"not an authority record: Leader/06 is {quote(kind)}, not '{AUTHORITY}'"
        raise refusal("not-authority", message, "LDR", kind)


class BackwardMapper:
    def __init__(self, registry: Registry, isil: str | None, links: Resolver | None) -> None:
        self.table = table = registry.table
        self.isil = isil
        self.links = links
        self.agency_tag, self.home = home_agency(table)
        self.find_facts = FactFinder(table)
        self.positions = [Positions(layout) for layout in table.layouts]
        handlers = list(registry.handlers.values())
        # A field that a library has moved to another's MARC tag does not take that one's place.
        moved = {row.picaplus for row in table.own_rows if row.marc and not row.code}
        handlers.sort(key=lambda handler: handler.spec.key in moved)
        # The narrower claim goes first: a work under its creator, the IDN among the numbers.
        handlers.sort(key=lambda handler: not isinstance(handler, WorkField | ControlField))
        self.readers: dict[str, list[Reader]] = {}
        for tag, reader in [
            *(entry for handler in handlers for entry in handler.readers()),
            *slot_readers(handlers),
        ]:
            self.readers.setdefault(tag, []).append(reader)
        self.finishers = [
            each.finish for each in handlers if type(each).finish is not Handler.finish
        ]
        self.control_tags = {tag for each in handlers for tag in each.spec.marc_tags()} | {
            FIXED_DATA
        }
        entity_specs = table.with_codes("entities")
        self.entity_key = entity_specs[0].key if entity_specs else ""

    def __call__(self, record: Record, log: Log) -> PicaRecord:
        require_authority(record)
        leader = str(record.leader)
        source = sorted(record.fields, key=BY_TAG)
        job = Incoming(self.table, Facts(), log, self.home, self.isil, self.links)
        job.start(source, leader[STATUS])
        before_names = True
        for field in source:
            job.field = field
            tag = field.tag
            if before_names and tag >= FIRST_NAME_TAG:
                before_names = False
                self._note_facts(job)
            if field.control_field and tag in self.control_tags and tag not in job.controls:
                job.controls[tag] = field.data or ""
                continue
            for read in () if field.control_field else self.readers.get(tag, ()):
                if read(field, job):
                    break
            else:
                message = f"MARC {tag} is left out: PICA has no place for this field"
                job.report("warning", "field-left-out", message, marc.spell(field))
        job.field = None
        if before_names or not job.facts.level:
            self._note_facts(job)
        for finish in self.finishers:
            finish(job)
        sort_fields(job.fields)
        self._check_positions(leader, job)
        return PicaRecord(job.fields, getattr(record, "origin", NOWHERE))

    def _note_facts(self, job: Incoming) -> None:
        """The codes stand before the names in MARC, and the rules for names depend on them."""
        facts = job.facts
        facts.type = job.parts.get("type", "")[:1]
        facts.level = job.parts.get("level", "")[:1]
        facts.foreign = facts.level == FOREIGN_MARK
        if facts.foreign:
            job.isil = job.controls.get(self.agency_tag) or self.isil or ""
        facts.reference = self.positions[0].marks_reference(job.controls.get(FIXED_DATA, ""))
        if entities := job.merged.get(self.entity_key):
            facts.entities = [value for _, value in entities.subfields]

    def _check_positions(self, leader: str, job: Incoming) -> None:
        facts = self.find_facts(job.fields)
        fixed_data = job.controls.get(FIXED_DATA, "")[DATE_LENGTH:]
        derived = []
        for positions in self.positions:
            both = positions(facts)
            if (
                both[1] == fixed_data
                and both[0][5:9] + both[0][17:20] == leader[5:9] + leader[17:20]
            ):
                return
            derived.append(both)
        report_differences(derived, leader, job)
