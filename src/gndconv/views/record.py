"""A record's fields in all three formats side by side, each with its findings: for `show`."""

from functools import cached_property
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from pymarc import Field

from gndconv import marc
from gndconv.checking.task import Validate
from gndconv.converter import AnyRecord
from gndconv.findings import Finding, Log
from gndconv.formats.pica3 import Pica3
from gndconv.mapping.jobs import Outgoing
from gndconv.mapping.positions import FIXED_DATA
from gndconv.pica import PicaField
from gndconv.pipeline.tasks import Task


class Row(NamedTuple):
    name: str
    line: int | None
    pica3: str
    plus: str
    marc: list[str]


class SideBySide(Task[list[Row]]):
    @cached_property
    def _pica3(self) -> Pica3:
        return Pica3(self.engine.table)

    @cached_property
    def _validate(self) -> Validate:
        return Validate(self.engine)

    def act(self, record: AnyRecord, log: Log) -> list[Row]:
        pica = self.engine.to_pica(record, log)
        tracker = _Tracker()
        made = self.engine.forward(pica, log, tracker)
        checked = Log()
        self._validate.act(pica, checked)
        said = {(finding.rule, finding.field, finding.line) for finding in checked}
        log[:] = [it for it in log if (it.rule, it.field, it.line) not in said] + checked
        rows = [self._row(field, tracker.gave.get(id(field))) for field in pica.fields]
        whole = [f"LDR {marc.text_leader(made).replace(' ', '#')}"]
        whole += [_spelled(field) for field in made.fields if id(field) not in tracker.placed]
        return [*sorted(rows, key=lambda row: row.name), Row("", None, "", "(whole record)", whole)]

    def _row(self, field: PicaField, gave: list[str] | None) -> Row:
        spec = self.engine.table.fields.get(field.key)
        if not gave:
            gave = ["(not exchanged)" if spec and not spec.exchanged else "(none of its own)"]
        pica3 = self._pica3.line(field, Log()) or ""
        return Row(self.engine.table.name_of(field.key), field.line, pica3, str(field), gave)


def _spelled(field: Field) -> str:
    text = marc.spell(field)
    return f"{field.tag} {text.replace(' ', '#') if field.control_field else text}"


class _Tracker:
    """Notes what each PICA+ field adds to the MARC record."""

    def __init__(self) -> None:
        self.gave: dict[int, list[str]] = {}
        self.placed: set[int] = set()
        self._gathered = 0
        self._created = ""

    def __call__(self, field: PicaField, job: Outgoing) -> None:
        fields = job.fields[len(self.placed) :]
        self.placed.update(map(id, fields))
        self.gave[id(field)] = gave = list(map(_spelled, fields))
        for tag, each in groupby(job.gathered[self._gathered :], itemgetter(0)):
            gave.append(f"{tag} ... " + "".join(f"${code}{value}" for _, _, (code, value) in each))
        self._gathered = len(job.gathered)
        if job.created != self._created:
            self._created = job.created
            gave.append(f"{FIXED_DATA}/00 {job.created}")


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
