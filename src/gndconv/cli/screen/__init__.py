"""Draw views on standard output. Every cell is text: nothing from a record is markup."""

from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from gndconv.findings.text import printable


class Screen(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError

    def lines(self, lines: Iterable[str], style: str = "") -> None:
        """Print lines that are already wrapped."""
        self.print(Text("\n".join(lines), style), soft_wrap=True)


def text(content: str, style: str = "") -> Text:
    return Text("\n".join(map(printable, content.split("\n"))), style)
