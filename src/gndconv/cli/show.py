import typer

from gndconv.cli import options, selection, terminal
from gndconv.cli.screen.records import print_records
from gndconv.concordance import load
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.selection.criteria import Criteria
from gndconv.pipeline.selection.picking import picking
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
    type: selection.Type = None,
    subset: selection.Subset = None,
    entity: selection.Entity = None,
    since: selection.Since = None,
    ids: selection.Ids = None,
    where: selection.Where = None,
    with_linked: selection.WithLinked = False,
) -> None:
    """Show each field as PICA3, PICA+ and MARC side by side, with its findings."""
    task = SideBySide(Mapper(load(profile, concordance), links, isil))
    sources = Sources(terminal.inputs(inputs), task.table, from_format, encoding, limit)
    numbers = selection.ids_input(ids, sources.places)
    criteria = Criteria(type, subset, entity, since, numbers, where, with_linked)
    all_read = print_records(task.views(sources.batches(), picking(criteria, sources)))
    raise typer.Exit(0 if all_read else 1)
