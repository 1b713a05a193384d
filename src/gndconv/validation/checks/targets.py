"""Where a link leads, by the link index."""

from collections.abc import Iterator

from gndconv.concordance import codes
from gndconv.gnd.index import store
from gndconv.gnd.links.link import LINK, Link, kind_of
from gndconv.validation.checks.base import Clause, Problem, Problems
from gndconv.validation.parsed import ParsedField, ParsedRecord
from gndconv.validation.wording import NO_ADVICE, Advice, advise


def target(field: ParsedField, record: ParsedRecord, clause: Clause) -> Problems:
    """The argument names the fault to look for: unknown, deleted, redirected or type."""
    if not field.spec.exchanged:
        return
    # The IDNs in another network's copy are that network's own.
    idn = "" if record.facts.foreign else field.source.get(LINK) or ""
    link = Link(idn, field.link.number if field.link else "")
    if given := link.idn or link.number:
        for fault, advice in _faults(link, field, record):
            if fault == clause.rule.argument:
                yield Problem(given, given, advice)


def _faults(link: Link, field: ParsedField, record: ParsedRecord) -> Iterator[tuple[str, Advice]]:
    entry = record.find(link)
    if entry is None:
        yield "unknown", advise("update-index")
        return
    if entry.status == store.DELETED:
        yield "deleted", NO_ADVICE
    elif entry.status:
        onward = store.unpack_link(entry.target)
        number = onward and (onward.idn or onward.number)
        yield "redirected", advise("link-instead", number=number) if number else NO_ADVICE
    elif entry.has_replaced(link):
        yield "redirected", advise("link-instead", number=entry.number)
    kind = kind_of(entry.type)
    if field.spec.rule in codes.kinds() and kind not in ("", field.spec.rule):
        fitting = [spec.name for spec in record.table.with_rule(kind) if spec.expands]
        yield "type", advise("field-for-type", type=entry.type, fields=fitting)
