"""Decide what becomes of each record of the copy and of each change, and count it."""

from collections import Counter
from collections.abc import Iterator

from gndconv.findings.finding import Finding, locate
from gndconv.findings.summary import Summary
from gndconv.findings.text import counted
from gndconv.gnd.stamps import spell_time
from gndconv.jobs.update.base import Held
from gndconv.jobs.update.changes import REPLACED, Change
from gndconv.jobs.update.pending import PendingChanges
from gndconv.jobs.update.verbatim import Verbatim
from gndconv.pipeline.run import Run
from gndconv.pipeline.selection.selection import Selection


class UpdateSummary(Summary):
    """Each change that was read is `added`, `replaced`, `redirected`, `deleted` or `ignored`.

    `written` counts the records of the new copy.
    """

    def __init__(self) -> None:
        super().__init__()
        self.added = self.replaced = self.redirected = self.ignored = 0

    def totals(self, passed: str = "written") -> dict[str, int]:
        names = "added", "replaced", "redirected", "deleted", "ignored", "refused"
        return {name: getattr(self, name) for name in names} | {passed: self.written}


class Merger:
    def __init__(
        self,
        changes: PendingChanges,
        scope: Selection,
        verbatim: Verbatim,
        run: Run,
        drop_stubs: bool,
        existing: bool,
    ) -> None:
        self.changes = changes
        self.scope = scope
        self.verbatim = verbatim
        self.run = run
        self.drop_stubs = drop_stubs
        self.existing = existing
        self.counts: Counter[str] = Counter()
        self.lost_fields: set[str] = set()
        self.records_with_loss = 0

    def take(self, change: Change) -> None:
        """Of several changes to one record, all but one are ignored."""
        is_too_early = change.is_header and "" < change.identity.changed < self.scope.since
        self.counts["ignored"] += is_too_early or not self.changes.add(change)

    def merged(self, held: Held) -> bytes | None:
        """What stands in the place of a record of the copy; None if nothing does."""
        pending = self.changes.find(held.identity)
        if pending is None or (pending.change.is_header and not self.scope.fits_list(held.numbers)):
            return self._kept(held)
        change = pending.change
        if not pending.is_met:
            self.changes.mark_met(pending)
        if "" < change.identity.changed < held.identity.changed:
            self._report_older(change, held)
            self.counts["ignored"] += not pending.is_met
            return self._kept(held)
        if pending.is_met:
            self._say("repeated-record", "the copy has this record twice; it keeps one", change)
            return None
        if not held.is_readable:
            message = "what the copy has under this IDN cannot be read; the change takes its place"
            self._say("unreadable-replaced", message, change)
        data = change.data and self.verbatim.fitted(change.data, held.data)
        self.counts["ignored" if data == held.data else change.effect] += 1
        if change.is_marc and change.effect == REPLACED and held.local_fields:
            self.records_with_loss += 1
            self.lost_fields |= held.local_fields
        return data

    def _kept(self, held: Held) -> bytes | None:
        return None if self.drop_stubs and held.is_stub else held.data

    def new_records(self) -> Iterator[bytes]:
        for change in self.changes.unmet():
            if change.data and change.may_be_added and not self.existing:
                self.counts["added"] += 1
                yield self.verbatim.fitted(change.data)
            else:
                self.counts["ignored"] += 1

    def report_loss(self, file: str) -> None:
        if self.records_with_loss:
            keys = ", ".join(sorted(self.lost_fields))
            message = (
                f"MARC has replaced {counted(self.records_with_loss, 'PICA+ record')}, "
                f"and with them the fields that it does not carry are gone: {keys}"
            )
            self.run.tell([Finding("warning", "local-fields-lost", message, file, value=keys)])

    def _report_older(self, change: Change, held: Held) -> None:
        theirs, ours = (spell_time(it.identity.changed) for it in (change, held))
        message = f"the change of {theirs} is ignored: the copy has the record as of {ours}"
        self._say("older-change", message, change)

    def _say(self, rule: str, message: str, change: Change) -> None:
        finding = Finding("warning", rule, message)
        self.run.tell(locate([finding], change.origin, change.identity.idn or None))
