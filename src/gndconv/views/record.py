"""A record's fields in all three formats side by side, each with its findings: for `show`."""

from collections import Counter
from typing import NamedTuple

from pymarc import Field

from gndconv.findings.finding import Finding, Log
from gndconv.formats.pica.pica3 import Pica3
from gndconv.mapping.drafts import MarcDraft
from gndconv.mapping.mapper import Mapper
from gndconv.mapping.positions import FIXED_DATA
from gndconv.pipeline.tasks import Task
from gndconv.records import marc
from gndconv.records.either import AnyRecord
from gndconv.records.pica import PicaField
from gndconv.validation.validator import Validator


class Row(NamedTuple):
    name: str
    line: int | None
    pica3: str
    plus: str
    marc: list[str]


class SideBySide(Task[list[Row]]):
    def __init__(self, mapper: Mapper) -> None:
        super().__init__(mapper)
        self.pica3 = Pica3(self.table)
        self.validator = Validator(self.table)

    def act(self, record: AnyRecord, log: Log) -> list[Row]:
        pica = self.mapper.as_pica(record, log)
        tracker = _Tracker()
        made = self.mapper.to_marc(pica, log, tracker)
        checked = Log()
        self.validator.check(pica, self.mapper.links, checked)
        said = {(finding.rule, finding.field, finding.line) for finding in checked}
        log[:] = [it for it in log if (it.rule, it.field, it.line) not in said] + checked
        rows = [self._row(field, tracker.gave.get(id(field))) for field in pica.fields]
        whole = [f"LDR {marc.text_leader(made).replace(' ', '#')}"]
        whole += [_spelled(field) for field in made.fields if id(field) not in tracker.placed]
        return [*sorted(rows, key=lambda row: row.name), Row("", None, "", "(whole record)", whole)]

    def _row(self, field: PicaField, gave: list[str] | None) -> Row:
        spec = self.table.fields.get(field.key)
        if not gave:
            gave = ["(not exchanged)" if spec and not spec.exchanged else "(none of its own)"]
        pica3 = self.pica3.line(field, Log()) or ""
        return Row(self.table.name_of(field.key), field.line, pica3, str(field), gave)


def _spelled(field: Field) -> str:
    text = marc.spell(field)
    return f"{field.tag} {text.replace(' ', '#') if field.control_field else text}"


class _Tracker:
    """Notes what each PICA+ field adds to the MARC record."""

    def __init__(self) -> None:
        self.gave: dict[int, list[str]] = {}
        self.placed: set[int] = set()
        self._gathered: Counter[str] = Counter()
        self._created = ""

    def __call__(self, field: PicaField, draft: MarcDraft) -> None:
        fields = draft.fields[len(self.placed) :]
        self.placed.update(map(id, fields))
        self.gave[id(field)] = gave = list(map(_spelled, fields))
        for tag, ranked in draft.gathered.items():
            if new := ranked[self._gathered[tag] :]:
                gave.append(f"{tag} ... " + "".join(f"${code}{value}" for _, (code, value) in new))
            self._gathered[tag] = len(ranked)
        if draft.created != self._created:
            self._created = draft.created
            gave.append(f"{FIXED_DATA}/00 {draft.created}")


def findings_by_row(rows: list[Row], findings: list[Finding]) -> list[list[Finding]]:
    """Put each finding beside its field. Those without one go to the last row."""
    placed: list[list[Finding]] = [[] for _ in rows]
    for finding in findings:
        named = [at for at, row in enumerate(rows) if row.name == finding.field]
        fitting = [at for at in named if rows[at].line == finding.line] or [
            at
            for at in named
            if (finding.value or "").replace("$", "") in rows[at].plus.replace("$", "")
        ]
        placed[(fitting or named or [-1])[0]].append(finding)
    return placed
