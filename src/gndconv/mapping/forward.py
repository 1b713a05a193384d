"""PICA+ to MARC: run each field through its handler, then add what the record as a whole gives."""

from collections.abc import Callable
from operator import itemgetter

from pymarc import Field

from gndconv import marc
from gndconv.facts import FactFinder
from gndconv.findings import Log
from gndconv.mapping.control import home_agency
from gndconv.mapping.handler import Handler
from gndconv.mapping.jobs import Gathered, Outgoing, Resolver
from gndconv.mapping.positions import FIXED_DATA, Positions, today
from gndconv.mapping.registry import Registry
from gndconv.mapping.spread import SpreadField, fixed_slots
from gndconv.pica import BY_TAG, TYPE_TAG, Pair, PicaField, PicaRecord, require_authority, spell

BY_GATHERED_RANK = itemgetter(1)
Observer = Callable[[PicaField, Outgoing], None]


class ForwardMapper:
    def __init__(self, registry: Registry, isil: str | None, links: Resolver | None) -> None:
        self.table = table = registry.table
        self.isil = isil
        self.links = links
        _, self.home = home_agency(table)
        self.find_facts = FactFinder(table)
        self.positions = Positions(table)
        self.writers = {
            key: None if type(handler) is Handler else handler.to_marc
            for key, handler in registry.handlers.items()
        }
        fixed = [
            (row.rule, (slot.tag, slot.rank, pair))
            for spec in table.fields.values()
            for row, slot in fixed_slots(spec)
            for pair in slot.template.fixed
        ]
        self.always = [gathered for rule, gathered in fixed if rule != "default"]
        self.defaults = [gathered for rule, gathered in fixed if rule == "default"]
        self.gathered_indicators = {
            slot.tag: slot.ind
            for handler in registry.handlers.values()
            if isinstance(handler, SpreadField)
            for _, slot in handler.placed.values()
            if slot.gathers
        }

    def __call__(
        self, record: PicaRecord, log: Log, observe: Observer | None = None
    ) -> marc.MarcRecord:
        """Map a record. `observe` is called after each field, to see what that field gave."""
        source = sorted(record.fields, key=BY_TAG)
        facts = self.find_facts(source)
        if not facts.is_authority:
            require_authority(record, self.table.name_of(TYPE_TAG))
        job = Outgoing(self.table, facts, log, self.home, self.isil, self.links)
        job.start(source)
        writers = self.writers
        for field in source:
            try:
                write = writers[field.key if field.occurrence else field.tag]
            except KeyError:
                job.field = field
                message = f"{field.key} is left out: the concordance does not know this field"
                job.report("warning", "unknown-field", message, spell(field.subfields))
                continue
            if write:
                job.field = field
                write(field, job)
                if observe:
                    observe(field, job)
        if not facts.type or (self.isil and not facts.foreign):
            self._report_on_record(job)
        leader, fixed_data = self.positions(facts)
        fields = job.fields
        fields.append(marc.control_field(FIXED_DATA, (job.created or today()) + fixed_data))
        self._gather(job.gathered, fields)
        fields.sort(key=BY_TAG)
        return marc.record(leader, fields, record.origin)

    def _report_on_record(self, job: Outgoing) -> None:
        name = self.table.name_of(TYPE_TAG)
        if not job.facts.type:
            message = "the record has no type; what depends on it is left out or at its default"
            job.log.add("warning", "no-record-type", message, name)
        else:
            message = f"the record is not marked as another network's, so it keeps {self.home}"
            job.log.add("info", "isil-not-used", message, name)

    def _gather(self, gathered: list[Gathered], fields: list[Field]) -> None:
        """Make one field of each tag, with the fixed subfields and the defaults that are due."""
        for default in self.defaults:
            for tag, _, pair in gathered:
                if pair[0] == default[2][0] and tag == default[0]:
                    break
            else:
                gathered.append(default)
        gathered += self.always
        gathered.sort(key=BY_GATHERED_RANK)
        by_tag: dict[str, list[Pair]] = {}
        for tag, _, pair in gathered:
            if tag in by_tag:
                by_tag[tag].append(pair)
            else:
                by_tag[tag] = subfields = [pair]
                both = self.gathered_indicators.get(tag) or marc.indicators("  ")
                fields.append(marc.data_field(tag, both, subfields))
