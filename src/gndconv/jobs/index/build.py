"""Build or update a link index. The work goes into a copy, which then replaces the file."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from gndconv.findings.errors import LinkIndexError, OutputError, reason_for
from gndconv.gnd.index import store
from gndconv.jobs.index.entries import Extract
from gndconv.jobs.index.updates import Updater
from gndconv.pipeline.output import temporary_beside
from gndconv.pipeline.run import Run
from gndconv.pipeline.sources import Sources


def build_index(run: Run, task: Extract, sources: Sources, path: str, jobs: int) -> None:
    with run, _working_copy(path) as connection:
        updater = Updater(connection)
        for outcome in run.outcomes(task, sources, jobs):
            updater.put(outcome.products)
            updater.delete(outcome.findings)
        updater.redirect_merged()


@contextmanager
def _working_copy(path: str) -> Iterator[sqlite3.Connection]:
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        raise LinkIndexError(f"{path}: a link index must be a regular file")
    exists = os.path.exists(target) and os.path.getsize(target) > 0
    if exists:
        store.open_for_reading(path).close()
    temporary = temporary_beside(target)
    try:
        if exists:
            shutil.copy(target, temporary)
        with closing(sqlite3.connect(temporary)) as connection:
            connection.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -3000;")
            if not exists:
                connection.executescript(store.SCHEMA)
            yield connection
            connection.commit()
        os.replace(temporary, target)
    except (OSError, sqlite3.Error) as error:
        raise OutputError(f"{path}: cannot be written: {reason_for(error)}") from None
    finally:
        with suppress(OSError):
            os.unlink(temporary)
