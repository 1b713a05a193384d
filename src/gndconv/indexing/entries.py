"""What the index keeps of one record."""

from pymarc import Record

from gndconv import marc
from gndconv.concordance import FieldSpec, codes
from gndconv.errors import refusal
from gndconv.expansion import NUMBER_PREFIX, Link, split_link
from gndconv.facts import FactFinder, Facts
from gndconv.links import store
from gndconv.mapping.dates import PeriodField
from gndconv.mapping.identifiers import gnd_number, number_fields
from gndconv.mapping.registry import Registry
from gndconv.mapping.stamps import sortable_stamp
from gndconv.mapping.works import WorkField
from gndconv.pica import TYPE_TAG, PicaRecord, require_authority

Numbers = list[tuple[str, str, int]]
CURRENT, CURRENT_WITHOUT_IDN, FORMER = range(3)


class EntryMaker:
    def __init__(self, registry: Registry) -> None:
        self.table = table = registry.table
        self.find_facts = FactFinder(table)
        handlers = registry.handlers.values()
        self.period = next((each for each in handlers if isinstance(each, PeriodField)), None)
        self.work = next((each for each in handlers if isinstance(each, WorkField)), None)
        self.number_specs = number_fields(table)
        self.stamp_tags = [spec.tag for spec in table.with_rule("changed")]
        needed = table.with_rule("period", "redirect")
        needed += [each.spec for each in self.work.creators.values()] if self.work else []
        self.marc_tags = {spec.marc for spec in needed}

    def reduced(self, record: Record) -> Record:
        """Only codes, heading, dates, creator and redirect need mapping back."""
        fields = [each for each in record.fields if each.tag < "2" or each.tag in self.marc_tags]
        return marc.record(str(record.leader), fields)

    def __call__(self, record: PicaRecord) -> tuple[store.Entry, Numbers]:
        require_authority(record, self.table.name_of(TYPE_TAG))
        facts = self.find_facts(record.fields)
        number = gnd_number(record, self.number_specs).upper()
        idn = "" if facts.foreign else facts.idn.upper()
        if not idn and not number:
            raise refusal("no-identifier", "the record has neither an IDN nor a GND number")
        key = idn or f"{NUMBER_PREFIX}/{number}"
        numbers = [
            (f"{field.get(prefix) or NUMBER_PREFIX}/".lower() + value.upper(), key, FORMER)
            for spec, prefix, code in self.number_specs
            if spec.repeatable
            for field in record.get_fields(spec.key)
            if (value := field.get(code))
        ]
        if number:
            numbers.append(
                (f"{NUMBER_PREFIX}/{number}", key, CURRENT if idn else CURRENT_WITHOUT_IDN)
            )
        own = self._heading(record, facts)
        status, target = self._status(facts)
        for link in filter(None, (own.creator, target) if facts.foreign else ()):
            link.idn = ""
        entry = store.Entry(
            key,
            number,
            record.get(TYPE_TAG, "0") or "",
            " ".join(facts.entities),
            store.pack_name(own),
            store.pack_dates(own),
            store.pack_link(own.creator),
            status,
            store.pack_link(target),
            self._changed(facts),
        )
        return entry, numbers

    def _heading(self, record: PicaRecord, facts: Facts) -> Link:
        own = Link()
        types = codes.code_list("types")
        entries = [types[facts.type]] if facts.type in types else types.values()
        for entry in entries:
            if field := facts.first.get(entry["heading"]):
                name_codes = self.table.fields[field.tag].name_codes
                own.name = [pair for pair in field.subfields if pair[0] in name_codes]
                if entry["kind"] == "person" and self.period:
                    own.dates = self.period.life_period(record.fields)
                elif entry["kind"] == "work" and self.work:
                    own.creator = self.work.find_creator(record.fields)
                break
        return own

    def _status(self, facts: Facts) -> tuple[str, Link | None]:
        for code, change in codes.code_list("changes").items():
            field = facts.first.get(change["field"])
            if code == facts.change or (field and not facts.change):
                spec: FieldSpec | None = self.table.fields.get(change["field"])
                target = split_link(spec, field.subfields)[0] if spec and field else None
                is_named = target and (target.idn or target.number)
                return change["status"], target if is_named else None
        return "", None

    def _changed(self, facts: Facts) -> str:
        """The time of the last change, in a form that sorts."""
        field = next(filter(None, map(facts.first.get, self.stamp_tags)), None)
        return sortable_stamp(field) if field else ""
