"""A temporary database, for what would not fit into memory."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from gndconv.findings.errors import OutputError


@contextmanager
def scratch_database(schema: str) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect("")) as database:  # SQLite keeps and removes the file
            database.executescript("PRAGMA journal_mode = OFF;" + schema)
            yield database
    except sqlite3.Error as error:
        raise OutputError(f"the temporary database failed: {error}; is TMPDIR full?") from None
