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
_Kind = tuple[str, str, str | None]


class Example(NamedTuple):
    finding: Finding
    context: Context


class Examples:
    """Prefers findings that say something else; failing that, those of another record."""

    def __init__(self) -> None:
        self._by_kind: dict[_Kind, list[Example]] = {}

    def of(self, group: Group) -> list[Example]:
        """A group that lumps many fields together has only the examples that it kept itself."""
        own = [Example(finding, Context()) for finding in group.examples[:1]]
        return self._by_kind.get((group.severity, group.rule, group.field), own)

    def contexts(
        self, findings: list[Finding], record: AnyRecord, mapper: Mapper
    ) -> dict[Finding, Context]:
        """For the findings on a record that may be chosen. The others are not worth the time."""
        found = {}
        for finding in findings:
            if self._has_room(finding):
                found[finding] = _context_of(finding, record, mapper)
                self.offer(Example(finding, found[finding]))
        return found

    def offer(self, new: Example) -> None:
        if not self._has_room(new.finding):
            return
        kept = self._by_kind.setdefault(_kind(new.finding), [])
        said = [_substance(example.finding) for example in kept]
        if (_substance(new.finding), new.context) in zip(
            said, (it.context for it in kept), strict=True
        ):
            return
        if len(kept) == EXAMPLES_OF_A_KIND:
            del kept[max(at for at, substance in enumerate(said) if substance in said[:at])]
        kept.append(new)

    def _has_room(self, finding: Finding) -> bool:
        """A finding that says something new takes the place of one that repeats another."""
        kept = self._by_kind.get(_kind(finding))
        if kept is None:
            return len(self._by_kind) < MAX_GROUPS
        if len(kept) < EXAMPLES_OF_A_KIND:
            return True
        said = {_substance(example.finding) for example in kept}
        return len(said) < len(kept) and _substance(finding) not in said


def _kind(finding: Finding) -> _Kind:
    return finding.severity, finding.rule, finding.field


def _substance(finding: Finding) -> tuple[str, str | None]:
    return finding.message.partition(" (record at byte")[0], finding.value


def _context_of(finding: Finding, record: AnyRecord, mapper: Mapper) -> Context:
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
