from typing import Annotated

import typer

from gndconv.cli import options, terminal
from gndconv.concordance import load
from gndconv.converter import Engine
from gndconv.output import refuse_overwriting
from gndconv.pipeline.run import Run
from gndconv.pipeline.sources import Sources


def command(
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="The index to build or update.")
    ],
    inputs: options.Inputs = None,
    from_format: options.From = None,
    concordance: options.Concordance = None,
    encoding: options.Encoding = None,
    report: options.Report = None,
    jobs: options.Jobs = 0,
    quiet: options.Quiet = False,
) -> None:
    """Build or update the link index that --links reads."""
    from gndconv.indexing.build import Extract, build_index

    table = load(None, concordance)
    sources = Sources(terminal.inputs(inputs), table, from_format, encoding)
    refuse_overwriting([*sources.places, concordance], [output, report])
    with terminal.Terminal(quiet) as listener:
        run = Run("Index", report, listener)
        build_index(run, Extract(Engine(table)), sources, output, jobs)
    listener.close(run.summary, "indexed")
    raise typer.Exit(int(run.summary.count("error") > 0))
