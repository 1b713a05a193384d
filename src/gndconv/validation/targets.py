"""Check links against the link index."""

from gndconv.concordance import codes
from gndconv.gnd.index import store
from gndconv.gnd.links.link import LINK, Link
from gndconv.validation.rules import Found, Problem, Scope, Seen, Subject
from gndconv.validation.wording import NO_ADVICE, Advice, advise


def target(record: Subject, scope: Scope, argument: str) -> Found:
    """`argument` names the fault to look for: unknown, deleted, redirected or type."""
    for seen in record.fields(scope) if record.links else ():
        link = Link()
        if not record.facts.foreign and LINK in seen.spec.by_code and seen.spec.exchanged:
            link.idn = seen.field.get(LINK) or ""
        link.number = seen.link.number if seen.link else ""
        if given := link.idn or link.number:
            key = seen.spec.key, link.idn, link.number
            if key not in record.link_faults:
                record.link_faults[key] = _faults(record, seen, link)
            if argument in (faults := record.link_faults[key]):
                yield Problem(seen.field, given, given, faults[argument])


def _faults(record: Subject, seen: Seen, link: Link) -> dict[str, Advice]:
    """By fault, the advice to give."""
    entry = record.links.find(link) if record.links else None
    if entry is None:
        return {"unknown": advise("update-index")}
    faults = {}
    if entry.status == store.DELETED:
        faults["deleted"] = NO_ADVICE
    elif entry.status:
        onward = store.unpack_link(entry.target)
        faults["redirected"] = (
            advise("link-instead", number=onward.idn or onward.number) if onward else NO_ADVICE
        )
    elif entry.has_replaced(link):
        faults["redirected"] = advise("link-instead", number=entry.number)
    link.type = entry.type
    wanted = seen.spec.rule
    if wanted in codes.kinds() and link.kind not in ("", wanted):
        fitting = [spec.name for spec in record.table.with_rule(link.kind) if spec.expands]
        faults["type"] = advise("field-for-type", type=entry.type, fields=fitting)
    return faults
