import sys
from typing import Annotated

import typer

from gndconv.cli import options, terminal
from gndconv.formats import FORMATS
from gndconv.jobs.convert import STRICT, Settings, convert_files


def command(
    inputs: options.Inputs = None,
    from_format: options.From = None,
    to_format: Annotated[
        str | None,
        options.option(
            "-t --to FORMAT",
            f"{', '.join(FORMATS)}. Without it the extension of -o decides; "
            "else PICA becomes marcxml and MARC plain.",
            options.OUTPUT,
            FORMATS,
        ),
    ] = None,
    output: Annotated[
        str | None,
        options.option("-o --output FILE", "Without it, standard output.", options.OUTPUT),
    ] = None,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
    links: options.Links = None,
    isil: options.Isil = None,
    encoding: options.InputEncoding = None,
    normalize: options.Normalize = None,
    report: options.ReportFile = None,
    rejects: Annotated[
        str | None,
        options.option("--rejects FILE", "Keep refused records, byte for byte.", options.FINDINGS),
    ] = None,
    strict: Annotated[
        bool, options.option("--strict", "Stop at the first refusal or warning.", options.FINDINGS)
    ] = False,
    limit: options.Limit = None,
    jobs: options.Jobs = 0,
    quiet: options.Quiet = False,
) -> None:
    """Convert records from any format to any other."""
    settings = Settings(
        *(from_format, to_format, profile, concordance, links, isil, encoding, normalize),
        report=report,
        rejects=rejects,
        stop_at=STRICT if strict else (),
        limit=limit,
        jobs=jobs,
    )
    target = terminal.output(output)
    records_on_screen = not isinstance(target, str) and sys.stdout.isatty()
    with terminal.Terminal(quiet, bar=not records_on_screen) as listener:
        summary, stop = convert_files(terminal.inputs(inputs), target, settings, listener)
    if stop and quiet and stop.finding.severity != "error":
        terminal.say(str(stop))
    listener.close(summary, "written")
    if stop:
        kept = f"; {target} is not written" if isinstance(target, str) else ""
        terminal.say(f"gndconv: stopped by --strict{kept}")
    raise typer.Exit(int(bool(stop or summary.count("error"))))
