"""Records hold no cycles, so Python's frequent search for them only costs time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

RARELY = 100_000
"""How many new objects set off a search. Python's own setting is 700 or 2,000."""


@contextmanager
def collecting_rarely() -> Iterator[None]:
    """The setting belongs to the whole program, so only the one who raises it puts it back."""
    before = gc.get_threshold()[0]
    if not 0 < before < RARELY:
        yield
        return
    gc.set_threshold(RARELY)
    try:
        yield
    finally:
        gc.set_threshold(before)
