"""The state of one record while it is mapped: `Outgoing` to MARC, `Incoming` from it."""

from collections.abc import Callable
from typing import Protocol

from pymarc import Field

from gndconv.concordance import Concordance, FieldSpec
from gndconv.expansion import Link
from gndconv.facts import Facts
from gndconv.findings import Log, Severity
from gndconv.pica import Pair, PicaField
from gndconv.text import quote

Ranked = list[tuple[int, Pair]]
Gathered = tuple[str, int, Pair]
"""A subfield for the one MARC field of a tag, with its rank there."""
Report = Callable[[Severity, str, str, str | None], None]


class Resolver(Protocol):
    """A link index, as the mapping sees it."""

    def complete(self, link: Link, kind: str, report: Report) -> None:
        """Fill in what the link lacks."""


class Job:
    """What rules may ask about the record, in either direction."""

    __slots__ = ("facts", "home", "isil", "links", "log", "muted", "table")

    def __init__(
        self,
        table: Concordance,
        facts: Facts,
        log: Log,
        home: str,
        user_isil: str | None,
        links: Resolver | None,
    ) -> None:
        self.table = table
        self.facts = facts
        self.log = log
        self.home = home
        self.links = links
        self.muted = False
        # The agency whose numbers the record's IDNs are; empty if that is unknown.
        self.isil = (user_isil or "") if facts.foreign else home

    def place(self) -> tuple[str | None, int | None]:
        """The name and line of the field at hand."""
        raise NotImplementedError

    def report(self, severity: Severity, rule: str, message: str, value: str | None = None) -> None:
        if not self.muted:
            name, line = self.place()
            self.log.add(severity, rule, message, name, value, line)

    def comes_back_as(self, value: str, reading: str) -> None:
        message = f"{quote(value)} is written, but comes back from MARC as {reading}"
        self.report("info", "comes-back-otherwise", message, value)

    def complete(self, link: Link, kind: str) -> None:
        """Fill a link from the index. Another network's numbers are not looked up."""
        if self.links is None:
            return
        if not self.facts.foreign:
            self.links.complete(link, kind, self.report)
        elif link.number:
            local, link.idn = link.idn, ""
            self.links.complete(link, kind, self.report)
            link.idn = local


class Outgoing(Job):
    """A PICA+ record on its way to MARC."""

    __slots__ = ("created", "creator", "field", "fields", "gathered", "life_dates", "source")

    source: list[PicaField]
    field: PicaField
    fields: list[Field]
    gathered: list[Gathered]
    created: str
    life_dates: str | None
    creator: list[Link] | None

    def start(self, source: list[PicaField]) -> None:
        self.source = source
        self.fields = []
        self.gathered = []
        self.created = ""
        self.life_dates = None
        self.creator = None

    def place(self) -> tuple[str | None, int | None]:
        return self.table.name_of(self.field.key), self.field.line

    def leave_out(self, rule: str, pair: Pair, reason: str) -> None:
        code, value = pair
        message = f"{self.field.key} ${code} {quote(value)} is left out: {reason}"
        self.report("warning", rule, message, value)


class Incoming(Job):
    """A MARC record on its way to PICA+."""

    __slots__ = (
        *("controls", "field", "fields", "life_dates", "merged", "named_creators", "parts"),
        *("source", "status", "waiting"),
    )

    source: list[Field]
    field: Field | None
    fields: list[PicaField]
    controls: dict[str, str]
    parts: dict[str, str]
    merged: dict[str, PicaField]
    named_creators: list[tuple[Link, Field]]
    waiting: dict[str, tuple[Link, list[Pair]]]
    """By PICA+ key, a link that is not yet in its merged field, and the name that it has there."""
    status: str
    life_dates: str | None

    def start(self, source: list[Field], status: str) -> None:
        self.status = status
        self.named_creators = []
        self.source = source
        self.field = None
        self.fields = []
        self.controls = {}
        self.parts = {}
        self.merged = {}
        self.waiting = {}
        self.life_dates = None

    def place(self) -> tuple[str | None, int | None]:
        return self.field.tag if self.field else None, None

    def add(self, spec: FieldSpec, subfields: list[Pair]) -> PicaField:
        field = PicaField(spec.tag, subfields, spec.occurrence)
        self.fields.append(field)
        return field

    def leave_out(self, pair: Pair, reason: str = "PICA has no place for it") -> None:
        code, value = pair
        tag = self.field.tag if self.field else ""
        message = f"MARC {tag} ${code} {quote(value)} is left out: {reason}"
        self.report("warning", "subfield-left-out", message, value)
