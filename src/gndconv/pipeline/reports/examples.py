"""Choose examples of each kind of finding that differ from each other, and give them context."""

from typing import NamedTuple

from pymarc import Record

from gndconv.findings.catalogue import catalogue
from gndconv.findings.errors import RecordError
from gndconv.findings.finding import Finding, Log
from gndconv.findings.summary import MAX_GROUPS, Group
from gndconv.formats.pica.pica3 import Pica3
from gndconv.gnd.description import name_of_record
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.reports.base import Context
from gndconv.records import marc
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaRecord

EXAMPLES_OF_A_KIND = 3


class Example(NamedTuple):
    finding: Finding
    context: Context

    @property
    def substance(self) -> tuple[str, str | None]:
        return self.finding.message.partition(" (record at byte")[0], self.finding.value


class Examples:
    """Prefers findings that say something else; failing that, those of another record."""

    def __init__(self) -> None:
        self._by_kind: dict[tuple[str, str, str | None], list[Example]] = {}

    def of(self, group: Group) -> list[Example]:
        """A group that lumps many fields together has only the examples that it kept itself."""
        own = [Example(finding, Context()) for finding in group.examples[:1]]
        return self._by_kind.get((group.severity, group.rule, group.field), own)

    def may_use(self, finding: Finding) -> bool:
        """For a worker, which decides before it spends time on the context."""
        return self.offer(Example(finding, Context(heading=str(finding.record))))

    def offer(self, new: Example) -> bool:
        kind = new.finding.severity, new.finding.rule, new.finding.field
        if kind not in self._by_kind and len(self._by_kind) >= MAX_GROUPS:
            return False
        kept = self._by_kind.setdefault(kind, [])
        said = [example.substance for example in kept]
        if new.substance in said:
            is_new = all((it.substance, it.context) != (new.substance, new.context) for it in kept)
            if not is_new or len(kept) == EXAMPLES_OF_A_KIND:
                return False
        elif len(kept) == EXAMPLES_OF_A_KIND:
            repeats = [at for at, substance in enumerate(said) if substance in said[:at]]
            if not repeats:
                return False
            del kept[repeats[-1]]
        kept.append(new)
        return True


def context_of(finding: Finding, record: AnyRecord, mapper: Mapper) -> Context:
    """A MARC tag's field is shown as MARC, a PICA3 tag's as PICA3, and a PICA+ tag's as PICA+."""
    try:
        pica = record if isinstance(record, PicaRecord) else mapper.to_pica(record, Log())
        heading = name_of_record(pica, mapper.table)
    except RecordError:
        return Context()
    if isinstance(record, Record) and finding.rule in catalogue():  # not a cataloguing rule
        texts = [f"{it.tag} {marc.spell(it)}" for it in record.fields if it.tag == finding.field]
    else:
        named = [it for it in pica.fields if mapper.table.name_of(it.key) == finding.field]
        named = [it for it in named if it.line == finding.line] or named
        named = [it for it in named if (finding.value or "") in str(it)] or named
        texts = [Pica3(mapper.table).line(it, Log()) or str(it) for it in named]
    fitting = [text for text in texts if (finding.value or "") in text] or texts
    return Context(heading, fitting[0] if fitting else "")
