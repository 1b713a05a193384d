"""Tables on standard output. Every cell is text: nothing from a record is markup."""

from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gndconv.findings.text import printable


class Screen(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError


def text(lines: str | Iterable[str], style: str = "") -> Text:
    return Text("\n".join(map(printable, [lines] if isinstance(lines, str) else lines)), style)


def table(columns: Iterable[str], even: bool = False, header: bool = True) -> Table:
    made = Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, expand=even, padding=(0, 1, 0, 0)
    )
    made.show_header = header
    for name in columns:
        made.add_column(name, overflow="fold", ratio=1 if even else None)
    return made
