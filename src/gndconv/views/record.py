"""Records with their fields side by side and their findings, for `show` and for the page."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gndconv import formats
from gndconv.concordance import codes
from gndconv.findings.catalogue import catalogue
from gndconv.findings.finding import Finding, Log, Origin
from gndconv.findings.text import quote
from gndconv.formats.input.framing import Frame
from gndconv.formats.pica.pica3 import Pica3
from gndconv.gnd.facts import facts_of
from gndconv.gnd.heading import heading_of
from gndconv.gnd.links.text import as_text
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.selection.picking import Picking
from gndconv.pipeline.sources import Batch
from gndconv.pipeline.tasks import Task
from gndconv.records.either import AnyRecord
from gndconv.validation.validator import Validator
from gndconv.views.notation import without_marks
from gndconv.views.rows import Row, Tracker, place, rows_of, with_unread
from gndconv.views.unreadable import readable_part, typed_lines


class Layout(NamedTuple):
    """A record that could be read. Its findings are not yet placed in the rows."""

    heading: str
    type: str
    rows: list[Row]
    findings: list[Finding]


class RecordView(NamedTuple):
    origin: Origin
    heading: str
    type: str
    """The label of the record's type."""
    rows: list[Row]
    """Empty if nothing of the record can be read."""
    findings: list[Finding]
    """Those that concern no single row."""
    refusals: list[Finding]
    """Why converting would refuse the record, as the command reports it. Empty if it would not."""

    @property
    def all_findings(self) -> list[Finding]:
        return [*self.findings, *(finding for row in self.rows for finding in row.findings)]


class SideBySide(Task[Layout]):
    """`language` is that of the findings: `en` or `de`."""

    def __init__(self, mapper: Mapper, language: str = "en") -> None:
        super().__init__(mapper)
        self.language = language
        self.pica3 = Pica3(self.table)
        self.validator = Validator(self.table, language=language)

    def views(
        self, batches: Iterable[Batch], picking: Picking | None = None
    ) -> Iterator[RecordView | Finding]:
        """Yield each record that is picked, and the findings that stand between records."""
        selection, checklist, _ = picking or Picking()
        number = 0
        for batch in batches:
            for frame, layout, findings, _, verdict in self.each(batch, selection):
                number += frame is not None or not verdict.picked
                if checklist:
                    checklist.tick(verdict.listed)
                if frame is None:
                    yield from map(self._worded, findings)
                    continue
                origin = Origin(batch.file, frame.line, number, frame.offset)
                if layout:
                    yield self._view(origin, frame, batch, layout, [])
                elif findings:
                    yield self._refused(origin, frame, batch, findings)
        if checklist:
            yield from checklist.findings()

    def act(self, record: AnyRecord, log: Log) -> Layout:
        pica = self.mapper.as_pica(record, log)
        tracker = Tracker()
        made = tracker.to_marc(pica, self.mapper.to_marc, log)
        checked = Log()
        self.validator.check(pica, self.mapper.links, checked)
        # Mapping and validation notice some of the same faults.
        said = {(finding.rule, finding.field, finding.line) for finding in checked}
        others = [it for it in log if (it.rule, it.field, it.line) not in said]
        facts = facts_of(pica, self.table)
        return Layout(
            heading=without_marks(as_text(heading_of(pica, facts, self.table))),
            type=codes.code_list("types").get(facts.type, {}).get("label", ""),
            rows=rows_of(pica, made, tracker, self.pica3),
            findings=self.validator.reported([*map(self._worded, others), *checked]),
        )

    def _refused(
        self, origin: Origin, frame: Frame, batch: Batch, findings: list[Finding]
    ) -> RecordView:
        refusals = [finding for finding in findings if finding.severity == "error"]
        reader = formats.FORMATS[batch.format](self.table)
        if readable := readable_part(frame, reader, batch.dialect):
            for _, layout, *_ in self.each(batch._replace(items=[readable.frame])):
                if layout:
                    layout.findings.extend(map(self._worded, readable.faults))
                    return self._view(origin, frame, batch, layout, refusals)
        return RecordView(origin, "", "", [], list(map(self._worded, findings)), refusals)

    def _view(
        self, origin: Origin, frame: Frame, batch: Batch, layout: Layout, refusals: list[Finding]
    ) -> RecordView:
        rows = layout.rows
        if unread := _lines_without_row(layout):
            typed = typed_lines(frame, formats.FORMATS[batch.format](self.table), batch.dialect)
            rows = with_unread(rows, {line: typed[line] for line in unread if typed.get(line)})
        general = place(layout.findings, rows)
        return RecordView(origin, layout.heading, layout.type, rows, general, refusals)

    def _worded(self, finding: Finding) -> Finding:
        """Reading and mapping speak English; in German, the kind of finding speaks for them."""
        kind = catalogue().get(finding.rule)
        if self.language != "de" or kind is None:
            return finding
        value = f"{quote(finding.value)}: " if finding.value else ""
        return finding._replace(message=value + kind.german)


def _lines_without_row(layout: Layout) -> set[int]:
    """The lines that are refused, or left out as an unknown field."""
    lines = set()
    for finding in layout.findings:
        if finding.line and finding.severity == "error":
            lines.add(finding.line)
    return lines - {row.line for row in layout.rows}
