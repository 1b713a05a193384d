"""How newer knowledge changes an index: new versions of records, mergers and deletions."""

import sqlite3
from collections.abc import Iterable

from gndconv.findings.finding import Finding
from gndconv.formats.input.framing import DELETED
from gndconv.gnd.index import store
from gndconv.gnd.links.link import Link
from gndconv.gnd.numbers import GND_PREFIX
from gndconv.jobs.index.entries import FORMER, Indexed

# Other servers' identifiers end in their own numbers, which may look like an IDN.
_DNB_IDENTIFIER = "oai:dnb.de"

# A record replaces an older or undated one. A shortened record has no name, so the old one stays.
_KEPT = ("number", "type", "entities", "name", "dates", "creator")
_NEWER = "CASE excluded.name || excluded.{0} WHEN '' THEN {0} ELSE excluded.{0} END"
_PUT_RECORD = f"""
INSERT INTO records VALUES ({", ".join("?" * len(store.Entry._fields))})
ON CONFLICT (key) DO UPDATE SET
    {", ".join(f"{c} = {_NEWER.format(c)}" for c in _KEPT)},
    status = excluded.status, target = excluded.target, changed = excluded.changed
WHERE excluded.changed >= changed OR excluded.changed = ''
"""
# A number leads to the record that has it now, unless that record has been given another.
_PUT_NUMBER = """
INSERT INTO numbers VALUES (?, ?, ?)
ON CONFLICT (number) DO UPDATE SET key = excluded.key, rank = excluded.rank
WHERE excluded.rank <= rank OR excluded.key = key OR EXISTS (
    SELECT 1 FROM records
    WHERE records.key = numbers.key AND 'gnd/' || records.number != numbers.number
)
"""
# Only one record keeps a number, so a clash of present and former is noted when it happens.
_NOTE_CLAIMS = f"""
CREATE TEMP TABLE claims (number TEXT, holder TEXT, heir TEXT);
CREATE TEMP TRIGGER claimed BEFORE INSERT ON numbers BEGIN
    INSERT INTO claims
    SELECT number,
        CASE rank WHEN {FORMER} THEN new.key ELSE key END,
        CASE rank WHEN {FORMER} THEN key ELSE new.key END
    FROM numbers
    WHERE number = new.number AND key != new.key AND (rank = {FORMER}) != (new.rank = {FORMER});
END;
"""
_MERGERS = f"""
SELECT old.key, heir.key, heir.number, heir.changed FROM claims
JOIN records old ON old.key = claims.holder JOIN records heir ON heir.key = claims.heir
WHERE claims.number = '{GND_PREFIX}/' || old.number
    AND old.changed < heir.changed AND old.status = '' AND heir.status = ''
"""


class Updater:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        connection.executescript(_NOTE_CLAIMS)

    def put(self, records: list[Indexed]) -> None:
        self.connection.executemany(_PUT_RECORD, [entry for entry, _ in records])
        self.connection.executemany(_PUT_NUMBER, [row for _, rows in records for row in rows])

    def delete(self, findings: Iterable[Finding]) -> None:
        """Heed the deleted headers of OAI-PMH. A redirect says more, so it stays."""
        self.connection.executemany(
            "UPDATE records SET status = ? WHERE key = ? AND status = ''",
            [
                (store.DELETED, each.idn.upper())
                for each in findings
                if each.rule == DELETED and each.idn and _DNB_IDENTIFIER in (each.value or "")
            ],
        )

    def redirect_merged(self) -> None:
        """A record whose number a newer record lists as a former one was merged into that."""
        for key, heir, number, changed in self.connection.execute(_MERGERS):
            target = Link("" if "/" in heir else heir, number)
            self.connection.execute(
                "UPDATE records SET status = ?, target = ?, changed = ? WHERE key = ?",
                (store.REDIRECTED, store.pack_link(target), changed, key),
            )
