"""The progress bar. It is drawn between batches, so no thread runs beside the workers."""

import time

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

REDRAW_SECONDS = 0.1


class Bar:
    def __init__(self) -> None:
        self._started = self._drawn = time.monotonic()
        self._first: int | None = None
        self._progress = Progress(
            BarColumn(),
            TaskProgressColumn(),
            TextColumn("{task.description}"),
            TimeRemainingColumn(),
            TextColumn("left"),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._task = self._progress.add_task("", total=None)
        self._progress.start()

    def update(self, records: int, done: int, total: int | None) -> None:
        now = time.monotonic()
        self._first = records if self._first is None else self._first
        rate = (records - self._first) / max(now - self._started, 1e-6)
        text = f"{records:,} records, {rate:,.0f} records/s"
        self._progress.update(self._task, completed=done, total=total, description=text)
        if now - self._drawn >= REDRAW_SECONDS:
            self._drawn = now
            self._progress.refresh()

    def say(self, line: str) -> None:
        """Print above the bar, as text: nothing in it is markup."""
        self._progress.console.print(
            line, markup=False, highlight=False, emoji=False, soft_wrap=True
        )

    def stop(self) -> None:
        self._progress.stop()
