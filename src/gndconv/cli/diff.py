from typing import Annotated

import typer

from gndconv.cli import options, terminal
from gndconv.cli.options import OUTPUT, option
from gndconv.findings.errors import UsageError
from gndconv.findings.text import printable
from gndconv.jobs.diff import STATES, DiffSettings, diff_files
from gndconv.jobs.diff.permissions import Cataloguer
from gndconv.pipeline.writers import OUTPUT_FORMATS

PERMISSIONS = "Edit permissions"


def command(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A file in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="A file in any format.")],
    partial: Annotated[
        bool,
        option("--partial", "NEW holds only changes, so nothing counts as removed.", options.INPUT),
    ] = False,
    encoding: options.InputEncoding = None,
    output: Annotated[
        str | None,
        option(
            "-o --output FILE",
            "Write the added and changed records, and stubs for the removed.",
            OUTPUT,
        ),
    ] = None,
    to_format: Annotated[
        str | None,
        option(
            "-t --to FORMAT",
            "Without it or an extension, the format of NEW.",
            OUTPUT,
            OUTPUT_FORMATS,
        ),
    ] = None,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
    level: Annotated[
        int | None,
        option(
            "--level N",
            "Say whether a cataloguer of this level may make each change.",
            PERMISSIONS,
            min=1,
            max=7,
        ),
    ] = None,
    subject: Annotated[
        bool, option("--subject", "That cataloguer does subject cataloguing.", PERMISSIONS)
    ] = False,
    quiet: options.Quiet = False,
    jobs: options.Jobs = 0,
) -> None:
    """Compare two files record by record, and write what has changed."""
    if subject and level is None:
        raise UsageError("--subject needs --level")
    if to_format and output is None:
        raise UsageError("-t needs -o; for standard output, write -o -")
    if old == new == terminal.STANDARD:
        raise UsageError("only one of OLD and NEW can be standard input")
    settings = DiffSettings(
        profile=profile,
        concordance=concordance,
        encoding=encoding,
        who=Cataloguer(level, subject) if level else None,
        partial=partial,
        target=None if output is None else terminal.output(output),
        to_format=to_format,
        jobs=jobs,
    )

    def show(line: str) -> None:
        if output != terminal.STANDARD:  # where the records go, the listing cannot
            print(printable(line))

    before, after = terminal.inputs([old, new])
    totals, summary = diff_files(before, after, settings, show, terminal.Terminal(quiet, bar=False))
    if not quiet:
        counts = ", ".join(f"{totals[state]} {state}" for state in STATES)
        terminal.say(f"Records: {counts}, {summary.refused} refused.")
    if any(group.rule == "output-kept" for group in summary.groups):
        raise typer.Exit(2)  # 1 would tell a script that the file holds the differences
    raise typer.Exit(int(totals.total() > totals["equal"] or summary.count("error") > 0))
