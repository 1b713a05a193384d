from typing import Annotated

import typer

from gndconv.cli import options, selection, terminal
from gndconv.cli.options import OUTPUT, option
from gndconv.findings.errors import UsageError
from gndconv.formats import FORMATS
from gndconv.jobs.update import UpdateSettings, update_files
from gndconv.pipeline.selection.criteria import Criteria


def command(
    base: Annotated[str, typer.Argument(metavar="BASE", help="Your copy of the GND.")],
    changes: Annotated[
        list[str],
        typer.Argument(
            metavar="CHANGES", help="Files of changed records, in any format and order."
        ),
    ],
    encoding: Annotated[
        str | None,
        option("--encoding NAME", "Of BASE and CHANGES alike, such as cp850.", options.INPUT),
    ] = None,
    output: Annotated[
        str | None,
        option(
            "-o --output FILE", "The new copy; it may be BASE. Without it, standard output.", OUTPUT
        ),
    ] = None,
    to_format: Annotated[
        str | None,
        option(
            "-t --to FORMAT",
            "Without it or another extension, the format of BASE.",
            OUTPUT,
            FORMATS,
        ),
    ] = None,
    drop_stubs: Annotated[
        bool,
        option("--drop-stubs", "Leave out the stubs of redirected and deleted records.", OUTPUT),
    ] = False,
    existing: Annotated[bool, option("--existing", "Add no new records.", OUTPUT)] = False,
    normalize: options.Normalize = None,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
    links: options.Links = None,
    isil: options.Isil = None,
    type: selection.Type = None,
    subset: selection.Subset = None,
    entity: selection.Entity = None,
    since: selection.Since = None,
    ids: selection.Ids = None,
    where: selection.Where = None,
    with_linked: selection.WithLinked = False,
    report: options.ReportFile = None,
    quiet: options.Quiet = False,
    jobs: options.Jobs = 0,
) -> None:
    """Apply changes, redirects and deletions to a copy of the GND."""
    places, target = terminal.inputs([base, *changes]), terminal.output(output)
    if base == terminal.STANDARD and base in changes:
        raise UsageError("only one of BASE and CHANGES can be standard input")
    settings = UpdateSettings(
        to_format=to_format,
        profile=profile,
        concordance=concordance,
        links=links,
        isil=isil,
        encoding=encoding,
        normalize=normalize,
        report=report,
        drop_stubs=drop_stubs,
        existing=existing,
        jobs=jobs,
        criteria=Criteria(
            type, subset, entity, since, selection.ids_input(ids, places), where, with_linked
        ),
    )
    with terminal.Terminal(quiet, bar=not terminal.is_screen(target)) as listener:
        summary = update_files(places[0], places[1:], target, settings, listener)
    listener.close(summary, "written")
    raise typer.Exit(int(summary.count("error") > 0))
