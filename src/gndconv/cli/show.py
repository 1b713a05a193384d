import typer

from gndconv.cli import options, terminal
from gndconv.cli.screen.records import print_records
from gndconv.concordance import load
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.sources import Sources
from gndconv.views.record import SideBySide


def command(
    inputs: options.Inputs = None,
    from_format: options.From = None,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
    links: options.Links = None,
    isil: options.Isil = None,
    encoding: options.InputEncoding = None,
    limit: options.Limit = None,
) -> None:
    """Show each field as PICA3, PICA+ and MARC side by side, with its findings."""
    task = SideBySide(Mapper(load(profile, concordance), links, isil))
    sources = Sources(terminal.inputs(inputs), task.table, from_format, encoding, limit)
    all_read = print_records(task.views(sources.batches()))
    raise typer.Exit(0 if all_read else 1)
