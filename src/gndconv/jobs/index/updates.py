"""How newer knowledge changes an index: new versions of records, mergers and deletions."""

import sqlite3

from gndconv.gnd.index import store
from gndconv.gnd.links.link import Link
from gndconv.gnd.numbers import GND_PREFIX
from gndconv.jobs.deletions import Deletion
from gndconv.jobs.index.entries import FORMER, Indexed

# The keys that this run has seen end in a deletion, redirect or split.
_NOTE_ENDINGS = "CREATE TEMP TABLE ended (key TEXT PRIMARY KEY) WITHOUT ROWID;"
# A record replaces an older one. To undo an ending, it must be known to be later: by the times
# of both, or by following it in the same run without a time.
_WINS = """(
    CASE WHEN status = '' OR excluded.status != ''
        THEN excluded.changed >= changed OR excluded.changed = ''
        ELSE excluded.changed > changed AND changed != '' OR excluded.changed = '' AND key IN ended
    END
)"""
# A stub has no name, so the full record supplies what it lacks, whichever came first.
_DESCRIPTION = ", ".join(
    f"{it} = CASE WHEN {_WINS} AND excluded.name || excluded.{it} != '' OR name || {it} = '' "
    f"THEN excluded.{it} ELSE {it} END"
    for it in ("number", "type", "entities", "name", "dates", "creator")
)
_STATE = ", ".join(
    f"{it} = CASE WHEN {_WINS} THEN excluded.{it} ELSE {it} END" for it in ("status", "target")
)
_PUT_RECORD = f"""
INSERT INTO records VALUES ({", ".join("?" * len(store.Entry._fields))})
ON CONFLICT (key) DO UPDATE SET {_DESCRIPTION}, {_STATE},
    changed = CASE WHEN {_WINS} THEN max(changed, excluded.changed) ELSE changed END
"""
# A redirect says more than a deletion, so it stays. An unknown record is noted all the same.
_DELETE = f"""
INSERT INTO records VALUES (:idn, '', '', '', '', '', '', '{store.DELETED}', '', :earliest)
ON CONFLICT (key) DO UPDATE SET
    status = CASE status WHEN '' THEN excluded.status ELSE status END,
    changed = max(changed, :earliest)
WHERE :latest = '' OR changed <= :latest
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


class IndexUpdater:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        connection.executescript(_NOTE_CLAIMS + _NOTE_ENDINGS)

    def apply(self, events: list[Indexed | Deletion]) -> None:
        """Records and deletions are applied in their order."""
        execute = self.connection.execute
        for event in events:
            if isinstance(event, Deletion):
                execute(_DELETE, event._asdict())
                execute("INSERT OR IGNORE INTO ended VALUES (?)", (event.idn,))
                continue
            execute(_PUT_RECORD, event.entry)
            self.connection.executemany(_PUT_NUMBER, event.numbers)
            if event.entry.status:
                execute("INSERT OR IGNORE INTO ended VALUES (?)", (event.entry.key,))

    def redirect_merged(self) -> None:
        """A record whose number a newer record lists as a former one was merged into that."""
        for key, heir, number, changed in self.connection.execute(_MERGERS):
            target = Link("" if "/" in heir else heir, number)
            self.connection.execute(
                "UPDATE records SET status = ?, target = ?, changed = ? WHERE key = ?",
                (store.REDIRECTED, store.pack_link(target), changed, key),
            )
