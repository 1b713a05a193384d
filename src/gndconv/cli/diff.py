from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Annotated

import typer

from gndconv.cli import options, terminal
from gndconv.concordance import load
from gndconv.findings.errors import UsageError
from gndconv.findings.text import printable
from gndconv.jobs.diff.listing import Listing
from gndconv.jobs.diff.matching import pairs
from gndconv.jobs.diff.permissions import Cataloguer
from gndconv.jobs.diff.versions import Prepare, Version
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.run import Run
from gndconv.pipeline.sources import Sources


def command(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A file in any format.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="A file in any format.")],
    level: Annotated[
        int | None,
        typer.Option(
            "--level",
            metavar="N",
            min=1,
            max=7,
            help="Say whether a cataloguer of this level may make each change.",
        ),
    ] = None,
    subject: Annotated[
        bool, typer.Option("--subject", help="That cataloguer does subject cataloguing.")
    ] = False,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
    encoding: options.InputEncoding = None,
    jobs: options.Jobs = 0,
    quiet: options.Quiet = False,
) -> None:
    """Compare two files record by record, field by field in PICA3."""
    if subject and level is None:
        raise UsageError("--subject needs --level")
    if old == new == terminal.STANDARD:
        raise UsageError("only one of OLD and NEW can be standard input")
    table = load(profile, concordance)
    task = Prepare(Mapper(table, normalize="nfc"))
    sides = [Sources(terminal.inputs([name]), table, None, encoding) for name in (old, new)]
    batches = [side.batches() for side in sides]
    firsts = [next(each) for each in batches]
    who = Cataloguer(level, subject) if level else None
    listing = Listing(table, [first.format for first in firsts], who)
    totals: Counter[str] = Counter()
    refused: set[str | None] = set()

    def versions(at: int) -> Iterator[Version]:
        for outcome in run.outcomes(task, sides[at], jobs, chain([firsts[at]], batches[at])):
            refused.update(it.idn for it in outcome.findings if it.severity == "error")
            yield from outcome.products

    with Run("Comparison", None, terminal.Terminal(quiet, bar=False)) as run:
        for before, after in pairs(versions(0), versions(1)):
            lone = None if before and after else before or after
            if lone and lone.idn in refused:
                continue  # its other version could not be read, so it is neither added nor removed
            state, lines = listing(before, after)
            totals[state] += 1
            for line in lines:
                print(printable(line))
    if not quiet:
        counts = ", ".join(f"{totals[state]} {state}" for state in Listing.STATES)
        terminal.say(f"Records: {counts}, {run.summary.refused} refused.")
    raise typer.Exit(int(totals.total() > totals["equal"] or run.summary.count("error") > 0))
