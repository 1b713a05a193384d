"""The latest change of each record, waiting in a temporary database until the copy is read."""

import pickle
import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from gndconv.jobs.update.changes import Change, Identity
from gndconv.pipeline.selection.wanted import number_key

SCHEMA = """
CREATE TABLE changes (idn TEXT, number TEXT, change BLOB, met INTEGER DEFAULT 0);
CREATE INDEX by_idn ON changes (idn) WHERE idn != '';
CREATE INDEX by_number ON changes (number) WHERE number != '';
"""
_BY_IDN = "SELECT rowid, change, met FROM changes WHERE idn = ? AND idn != ''"
_BY_NUMBER = "SELECT rowid, change, met FROM changes WHERE number = ? AND number != ''"


class Pending(NamedTuple):
    row: int
    change: Change
    is_met: bool
    """A record of the copy has already been matched with it."""


class PendingChanges:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database
        self.keys: set[bytes] = set()  # the numbers of all changes, for a glance at the copy

    def add(self, change: Change) -> bool:
        """Keep a change unless a later one is here. Return whether it is its record's first."""
        idn, number, _ = change.identity
        self.keys.update(map(number_key, filter(None, (idn, number))))
        held = self.find(change.identity)
        # Of two merged records, the survivor may take the GND number that the stub still shows.
        if held is None or (idn and held.change.identity.idn not in ("", idn)):
            row = idn, number, pickle.dumps(change)
            self.database.execute("INSERT INTO changes VALUES (?, ?, ?, 0)", row)
            return True
        latest, other = (
            (change, held.change) if change.supersedes(held.change) else (held.change, change)
        )
        # A deleted header knows only the IDN, and a typed record perhaps only the GND number.
        idn, number = (latest.identity[at] or other.identity[at] for at in (0, 1))
        latest = latest._replace(identity=latest.identity._replace(idn=idn, number=number))
        self.database.execute(
            "UPDATE changes SET idn = ?, number = ?, change = ? WHERE rowid = ?",
            (idn, number, pickle.dumps(latest), held.row),
        )
        return False

    def find(self, identity: Identity) -> Pending | None:
        """By IDN, else by GND number."""
        for query, value in (_BY_IDN, identity.idn), (_BY_NUMBER, identity.number):
            for row, packed, met in self.database.execute(query, (value,)):
                return Pending(row, pickle.loads(packed), bool(met))
        return None

    def mark_met(self, pending: Pending) -> None:
        self.database.execute("UPDATE changes SET met = 1 WHERE rowid = ?", (pending.row,))

    def unmet(self) -> Iterator[Change]:
        """Those for records that the copy does not have, in the order in which they came."""
        for (packed,) in self.database.execute(
            "SELECT change FROM changes WHERE NOT met ORDER BY rowid"
        ):
            yield pickle.loads(packed)
