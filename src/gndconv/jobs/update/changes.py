"""Read the changes: each becomes the bytes that will stand in the new copy, or a removal."""

from typing import NamedTuple

from pymarc import Record

from gndconv.concordance import Concordance
from gndconv.findings.errors import refusal
from gndconv.findings.finding import Log, Origin
from gndconv.findings.text import quote
from gndconv.formats.input.framing import DeletedHeader
from gndconv.gnd.facts import Facts, facts_of
from gndconv.gnd.heading import status_of
from gndconv.gnd.numbers import all_numbers, gnd_number
from gndconv.gnd.stamps import time_of_change
from gndconv.jobs.deletions import deletion_of
from gndconv.pipeline.selection.selection import Selection
from gndconv.pipeline.tasks import Handled, Task
from gndconv.pipeline.writers import Serialize
from gndconv.records.either import AnyRecord, origin_of
from gndconv.records.pica import PicaRecord

REPLACED, REDIRECTED, DELETED = "replaced", "redirected", "deleted"


class Identity(NamedTuple):
    """Which record this is, and which state of it. What is not known is empty."""

    idn: str
    number: str
    changed: str


def identify(record: PicaRecord, facts: Facts, table: Concordance) -> Identity:
    idn = "" if facts.foreign else facts.idn.upper()
    return Identity(idn, gnd_number(record, table), time_of_change(facts, table))


class Change(NamedTuple):
    identity: Identity
    effect: str
    """How the summary counts it, if the copy has the record."""
    data: bytes | None
    """None takes the record out of the copy."""
    may_be_added: bool
    is_marc: bool
    origin: Origin
    is_header: bool = False
    """A deleted header of OAI-PMH, which tells no number but the IDN."""

    def supersedes(self, other: "Change") -> bool:
        """The latest wins, whichever was read first. One without a date counts as made now."""
        if not self.identity.changed or not other.identity.changed:
            return not self.identity.changed
        return self._rank() > other._rank()

    def _rank(self) -> tuple[str, bool, bytes]:
        return self.identity.changed, self.effect != REPLACED, self.data or b""


class ReadChanges(Task[Change]):
    """`scope` says which records belong in the copy. The task's own selection says which count."""

    def __init__(self, writer: Serialize, scope: Selection, drop_stubs: bool) -> None:
        super().__init__(writer.mapper)
        self.writer = writer
        self.scope = scope
        self.drop_stubs = drop_stubs

    def act(self, record: AnyRecord, log: Log) -> Change:
        pica = self.scope.as_pica(record)
        facts = facts_of(pica, self.table)
        identity = identify(pica, facts, self.table)
        if not identity.idn and not identity.number:
            raise refusal("no-identifier", "the record has neither an IDN nor a GND number")
        fits_codes, fits_content = self.scope.fits_codes(facts), self.scope.fits_content(pica)
        fits = (fits_codes and fits_content) or self.scope.is_linked(all_numbers(pica, self.table))
        # A stub has no content to test. With --with-linked, any record may be there for a link.
        stays = fits or (facts.is_stub and fits_codes) or self.scope.linked is not None
        effect = REPLACED if stays else DELETED
        if facts.is_stub and stays:
            effect = status_of(facts, self.table).state
            stays = not self.drop_stubs
        data = self.writer.act(record, log) if stays else None
        return Change(identity, effect, data, fits, isinstance(record, Record), origin_of(record))

    def act_on_deletion(self, header: DeletedHeader, file: str) -> Handled[Change]:
        deletion = deletion_of(header)
        if deletion is None:
            message = (
                f"{quote(header.identifier)} is not DNB's identifier, so its deletion is ignored"
            )
            return Handled(None, None, [header.finding._replace(message=message, file=file)])
        identity, origin = Identity(deletion.idn, "", deletion.latest), Origin(file, header.line)
        change = Change(identity, DELETED, None, False, True, origin, is_header=True)
        return Handled(None, change, [])
