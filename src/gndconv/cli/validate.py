from typing import Annotated

import typer

from gndconv.cli import options, terminal
from gndconv.concordance import load
from gndconv.jobs.validate import Validate
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.output import refuse_overwriting
from gndconv.pipeline.run import Run
from gndconv.pipeline.sources import Sources

SHOWN_OF_EACH_KIND = 50


def command(
    inputs: options.Inputs = None,
    from_format: options.From = None,
    ignore: Annotated[
        list[str] | None,
        options.option("--ignore RULE", "Switch a rule off; may be repeated.", options.FINDINGS),
    ] = None,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
    links: options.Links = None,
    encoding: options.InputEncoding = None,
    report: options.ReportFile = None,
    limit: options.Limit = None,
    jobs: options.Jobs = 0,
    quiet: options.Quiet = False,
) -> None:
    """Check records against the GND's cataloguing rules."""
    table = load(profile, concordance)
    task = Validate(Mapper(table, links), [name for it in ignore or () for name in it.split(",")])
    sources = Sources(terminal.inputs(inputs), table, from_format, encoding, limit)
    refuse_overwriting([*sources.places, concordance, links], [report])
    listener = terminal.Terminal(quiet, SHOWN_OF_EACH_KIND)
    with listener, Run("Validation", report, listener) as run:
        for _ in run.outcomes(task, sources, jobs):
            pass
    listener.close(run.summary, "checked")
    raise typer.Exit(int(run.summary.count("error") > 0))
