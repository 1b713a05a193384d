import sys
from typing import Annotated

import typer

from gndconv.cli import options, terminal
from gndconv.cli.options import OUTPUT, option
from gndconv.jobs.resolve import STATUSES, resolve_files
from gndconv.pipeline.tables import TABLES


def command(
    numbers: Annotated[
        str,
        typer.Argument(
            metavar="LIST", help="IDNs, GND numbers or URIs: one a line, or a column of a CSV file."
        ),
    ],
    links: Annotated[
        str, option("--links FILE", "An index made by 'gndconv index'.", options.INPUT)
    ],
    output: options.Output = None,
    to_format: Annotated[
        str | None,
        option("-t --to FORMAT", f"{', '.join(TABLES)}. The first is the default.", OUTPUT, TABLES),
    ] = None,
    quiet: options.Quiet = False,
) -> None:
    """Say what became of each number of a list: current, redirected, split or deleted."""
    (source,) = terminal.inputs([numbers])
    listener = terminal.Terminal(quiet, shown=sys.maxsize, bar=False)
    counts = resolve_files(source, links, terminal.output(output), to_format, listener)
    if not quiet:
        terminal.say(f"Numbers: {', '.join(f'{counts[it]} {it}' for it in STATUSES)}.")
