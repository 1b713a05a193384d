from typing import Annotated

import typer

from gndconv.cli import options, selection, terminal
from gndconv.cli.options import FINDINGS, OUTPUT, option
from gndconv.jobs.convert import STRICT, Settings, convert_files
from gndconv.pipeline.selection.criteria import Criteria
from gndconv.pipeline.tables.columns import NAMES
from gndconv.pipeline.writers import OUTPUT_FORMATS


def command(
    inputs: options.Inputs = None,
    from_format: options.From = None,
    encoding: options.InputEncoding = None,
    limit: options.Limit = None,
    output: options.Output = None,
    to_format: Annotated[
        str | None,
        option(
            "-t --to FORMAT",
            f"{', '.join(OUTPUT_FORMATS)}. Without it the extension of -o decides; "
            "else PICA becomes marcxml and MARC plain.",
            OUTPUT,
            OUTPUT_FORMATS,
        ),
    ] = None,
    split: Annotated[
        int | None,
        option(
            "--split N",
            "Write gnd-0001.xml and so on for -o gnd.xml, N records each.",
            OUTPUT,
            min=1,
        ),
    ] = None,
    columns: Annotated[
        list[str] | None,
        option(
            "--columns A,B", f"For a table: paths such as 550$4, and {', '.join(NAMES)}.", OUTPUT
        ),
    ] = None,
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
    rejects: Annotated[
        str | None, option("--rejects FILE", "Keep refused records, byte for byte.", FINDINGS)
    ] = None,
    strict: Annotated[
        bool, option("--strict", "Stop at the first refusal or warning.", FINDINGS)
    ] = False,
    quiet: options.Quiet = False,
    jobs: options.Jobs = 0,
) -> None:
    """Convert records from any format to any other, or to a table."""
    places, target = terminal.inputs(inputs), terminal.output(output)
    settings = Settings(
        from_format=from_format,
        to_format=to_format,
        profile=profile,
        concordance=concordance,
        links=links,
        isil=isil,
        encoding=encoding,
        normalize=normalize,
        report=report,
        rejects=rejects,
        stop_at=STRICT if strict else (),
        limit=limit,
        jobs=jobs,
        criteria=Criteria(
            type, subset, entity, since, selection.ids_input(ids, places), where, with_linked
        ),
        columns=columns,
        split=split,
    )
    with terminal.Terminal(quiet, bar=not terminal.is_screen(target)) as listener:
        summary, stop = convert_files(places, target, settings, listener)
    if stop and quiet and stop.finding.severity != "error":
        terminal.say(str(stop))
    listener.close(summary, "written")
    if stop:
        kept = f"; {target} is not written" if isinstance(target, str) else ""
        terminal.say(f"gndconv: stopped by --strict{kept}")
    raise typer.Exit(int(bool(stop or summary.count("error"))))
