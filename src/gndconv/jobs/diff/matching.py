"""Pair the records of two files. The old file waits in a temporary database, not in memory."""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gndconv.jobs.diff.versions import Version
from gndconv.jobs.scratch import scratch_database

_SCHEMA = "CREATE TABLE old (idn TEXT, number TEXT, version BLOB, repeated INTEGER);"
_INDEXES = "CREATE INDEX by_idn ON old (idn, number); CREATE INDEX by_number ON old (number);"
_MARK_REPEATED = "UPDATE old SET repeated = 1 WHERE {} = ?"
_FIND = "SELECT rowid, version FROM old WHERE {} LIMIT 1"


class Match(NamedTuple):
    old: Version | None
    new: Version | None
    is_repeated: bool = False
    """The old file has this record once more, and that one has been matched."""


def matches(old: Iterable[Version], new: Iterable[Version]) -> Iterator[Match]:
    """Yield the new records in order, each with its old version, then the old ones left over."""
    with scratch_database(_SCHEMA) as database:
        rows = ((each.idn, each.number, pickle.dumps(each)) for each in old)
        database.executemany("INSERT INTO old VALUES (?, ?, ?, 0)", rows)
        database.executescript(_INDEXES)
        for version in new:
            found = _take(database, version)
            if found and (found.idn or found.number):
                column = "idn" if found.idn else "number"
                database.execute(_MARK_REPEATED.format(column), (found.idn or found.number,))
            yield Match(found, version)
        left_over = database.execute("SELECT version, repeated FROM old ORDER BY rowid")
        for packed, repeated in left_over:
            yield Match(pickle.loads(packed), None, bool(repeated))


def _take(database: sqlite3.Connection, new: Version) -> Version | None:
    """Records with neither IDN nor GND number, as typed ones are, are paired in their order."""
    searches: list[tuple[str, tuple[str, ...]]] = []
    if bool(new.idn) == bool(new.number):
        searches.append(("idn = ? AND number = ?", (new.idn, new.number)))
    if new.idn:
        searches.append(("idn = ?", (new.idn,)))
    if new.number:
        searches.append(("number = ?", (new.number,)))
    for condition, values in searches:
        if row := database.execute(_FIND.format(condition), values).fetchone():
            database.execute("DELETE FROM old WHERE rowid = ?", row[:1])
            found: Version = pickle.loads(row[1])
            return found
    return None
