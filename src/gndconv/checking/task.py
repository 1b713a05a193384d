"""Run the rules over records."""

import os
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import cast

from gndconv.catalogue import NOTICES, REFUSALS
from gndconv.concordance import Concordance, load
from gndconv.converter import AnyRecord, Engine, FilePath, all_findings
from gndconv.errors import RecordError, UsageError
from gndconv.facts import Test, condition
from gndconv.findings import Finding, Log, Severity
from gndconv.pica import TYPE_TAG, PicaRecord, require_authority
from gndconv.pipeline.tasks import Task
from gndconv.text import nearest, quote
from gndconv.validation.checks import CHECKS
from gndconv.validation.rules import Problem, Rule, Scope, Subject, rules

# Reading only warns of these, because conversion goes on; for a cataloguer they are errors.
_ERRORS_OF_READING = ("unknown-field",)


class Validate(Task[bool]):
    """Its findings are all that it makes of a record."""

    def __init__(self, engine: Engine, ignore: Iterable[str] = ()) -> None:
        super().__init__(engine)
        self.ignore = frozenset([ignore] if isinstance(ignore, str) else ignore)
        for name in self.ignore:
            _check_ignorable(name)

    @cached_property
    def _plain_engine(self) -> Engine:
        """MARC is checked as it is, not as the link index would mend it."""
        return _engine(self.engine.table)

    def act(self, record: AnyRecord, log: Log) -> bool:
        table = self.engine.table
        pica = (
            record if isinstance(record, PicaRecord) else self._plain_engine.backward(record, log)
        )
        require_authority(pica, table.name_of(TYPE_TAG))
        facts = self._plain_engine.forward.find_facts(pica.fields)
        subject = Subject(pica.fields, facts, table, self.engine.links)
        for rule, applies, scope in _compiled(table):
            if rule.rule not in self.ignore and applies(facts):
                for problem in CHECKS[rule.check](subject, scope, rule.argument):
                    log.append(_finding(rule, problem, table))
        log.sort(key=lambda finding: finding.line or 0)
        return True

    def sifted(self, findings: list[Finding]) -> list[Finding]:
        return [
            finding._replace(severity="error") if finding.rule in _ERRORS_OF_READING else finding
            for finding in findings
            if finding.rule not in self.ignore
        ]


def _check_ignorable(name: str) -> None:
    if name in REFUSALS:
        raise UsageError(f"{name} refuses a record, so it cannot be switched off")
    known = (*(rule.rule for rule in rules()), *NOTICES)
    if name not in known:
        raise UsageError(f"there is no rule {quote(name)}; the nearest is {nearest(name, known)}")


@lru_cache(maxsize=8)
def _engine(table: Concordance) -> Engine:
    return Engine(table)


@lru_cache(maxsize=8)
def _compiled(table: Concordance) -> list[tuple[Rule, Test, Scope]]:
    compiled = []
    for row in rules():
        for address in row.fields.split():
            rule = row._replace(fields=address)
            codes = {key: rule.code_in(spec) for key, spec in table.fields.items()}
            scope = {key: code for key, code in codes.items() if code is not None}
            compiled.append((rule, condition(rule.when, table), scope))
    return compiled


def _finding(rule: Rule, problem: Problem, table: Concordance) -> Finding:
    field = problem.field
    text = f"{problem.detail}: {rule.message}" if problem.detail else rule.message
    return Finding(
        cast(Severity, rule.severity),
        rule.rule,
        f"{text}; {problem.advice}" if problem.advice else text,
        line=field.line if field else None,
        field=table.name_of(field.key) if field else rule.fields,
        value=problem.value,
    )


@lru_cache(maxsize=1)
def _engine_with_links(table: Concordance, links: FilePath, version: object) -> Engine:
    """The last index stays open for the next record, until its file is replaced."""
    return Engine(table, links)


def _version(path: FilePath) -> object:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns


def validate_record(
    record: AnyRecord, ignore: Iterable[str], concordance: FilePath | None, links: FilePath | None
) -> list[Finding]:
    table = load(None, concordance)
    engine = (
        _engine(table)
        if links is None
        else _engine_with_links(table, os.fspath(links), _version(links))
    )
    task = Validate(engine, ignore)
    log = Log()
    try:
        task.act(task.engine.scrub(record, log), log)
    except RecordError as error:
        log.append(error.finding)
    return task.sifted(all_findings(record, log))
