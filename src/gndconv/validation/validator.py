"""Run the rules over a record."""

from collections.abc import Iterable
from functools import lru_cache
from typing import cast

from gndconv.concordance import Concordance
from gndconv.findings.catalogue import catalogue
from gndconv.findings.errors import UsageError
from gndconv.findings.finding import Finding, Log, Severity
from gndconv.findings.text import nearest, quote
from gndconv.gnd.conditions import Condition, condition
from gndconv.gnd.facts import facts_of
from gndconv.gnd.index.lookup import LinkIndex
from gndconv.mapping.mapper import Mapper
from gndconv.records.either import AnyRecord
from gndconv.validation.checks import CHECKS
from gndconv.validation.rules import Problem, Rule, Scope, Subject, rules
from gndconv.validation.wording import LANGUAGES

# Reading only warns of these, because conversion goes on; for a cataloguer they are errors.
_ERRORS_OF_READING = ("unknown-field",)


class Validator:
    """`ignore` names the rules to switch off. It is picklable, and threads may share it."""

    def __init__(
        self, table: Concordance, ignore: Iterable[str] = (), language: str = "en"
    ) -> None:
        if language not in LANGUAGES:
            raise UsageError(f"unknown language {quote(language)}; use {' or '.join(LANGUAGES)}")
        self.table = table
        self.language = language
        self.ignore = frozenset([ignore] if isinstance(ignore, str) else ignore)
        for name in self.ignore:
            _check_ignorable(name)

    def check(self, record: AnyRecord, links: LinkIndex | None, log: Log) -> None:
        """Add what is wrong with a scrubbed record to the log."""
        # MARC is checked as it is, not as the link index would mend it.
        pica = _plain_mapper(self.table).as_pica(record, log)
        facts = facts_of(pica, self.table)
        subject = Subject(pica.fields, facts, self.table, links)
        for rule, applies, scope in _compiled(self.table):
            if rule.rule not in self.ignore and applies(facts):
                for problem in CHECKS[rule.check](subject, scope, rule.argument):
                    log.append(_finding(rule, problem, self.table, self.language))
        log.sort(key=lambda finding: finding.line or 0)

    def reported(self, findings: list[Finding]) -> list[Finding]:
        """The findings of reading and checking, as a cataloguer is to see them."""
        return [
            finding._replace(severity="error") if finding.rule in _ERRORS_OF_READING else finding
            for finding in findings
            if finding.rule not in self.ignore
        ]


def _check_ignorable(name: str) -> None:
    kind = catalogue().get(name)
    if kind and kind.refuses:
        raise UsageError(f"{name} refuses a record, so it cannot be switched off")
    known = (
        *(rule.rule for rule in rules()),
        *(it.name for it in catalogue().values() if not it.refuses),
    )
    if name not in known:
        raise UsageError(f"there is no rule {quote(name)}; the nearest is {nearest(name, known)}")


@lru_cache(maxsize=8)
def _plain_mapper(table: Concordance) -> Mapper:
    return Mapper(table)


@lru_cache(maxsize=8)
def _compiled(table: Concordance) -> list[tuple[Rule, Condition, Scope]]:
    compiled = []
    for row in rules():
        for address in row.fields.split():
            rule = row._replace(fields=address)
            codes = {key: rule.code_in(spec) for key, spec in table.fields.items()}
            scope = {key: code for key, code in codes.items() if code is not None}
            compiled.append((rule, condition(rule.when, table), scope))
    return compiled


def _finding(rule: Rule, problem: Problem, table: Concordance, language: str) -> Finding:
    field = problem.field
    if language == "de":
        text = " ".join(filter(None, (rule.german, problem.advice.german)))
    else:
        text = "; ".join(filter(None, (rule.message, problem.advice.english)))
    return Finding(
        cast(Severity, rule.severity),
        rule.rule,
        f"{problem.detail}: {text}" if problem.detail else text,
        line=field.line if field else None,
        field=table.name_of(field.key) if field else rule.fields,
        value=problem.value,
    )
