"""Wrap a field at blanks and before subfields, so that numbers and URIs stay whole."""

import re

from rich.cells import cell_len, chop_cells

from gndconv.findings.text import printable
from gndconv.views.notation import Line

INDENT = "  "
_WORD = re.compile(r"[^ ]+ *| +")


def words_of(content: Line | str) -> list[str]:
    """The pieces between which a line may break, each with the blanks after it."""
    texts = (
        [content] if isinstance(content, str) else [f"{content.head} ", *map(str, content.parts)]
    )
    return [word for text in texts for word in _WORD.findall(printable(text))]


def fits(content: Line | str, width: int) -> bool:
    """Whether it can be wrapped without breaking a word."""
    return all(cell_len(INDENT + word.rstrip()) <= width for word in words_of(content))


def wrap(content: Line | str, width: int, lead: str = "") -> list[str]:
    """Further lines are indented. A URI that no line can hold runs past the width."""
    indent = " " * len(lead) + INDENT
    room = max(width - len(indent), 1)
    lines = [lead]
    for word in words_of(content):
        is_chopped = cell_len(word.rstrip()) > room and "://" not in word
        for piece in chop_cells(word, room) if is_chopped else [word]:
            if lines != [lead] and cell_len(lines[-1] + piece.rstrip()) > width:
                spare = width - cell_len(piece.rstrip())
                lines.append(indent[: max(spare, 0)])
            lines[-1] += piece
    return [line.rstrip() for line in lines]
