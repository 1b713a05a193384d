from typing import Annotated

import typer

from gndconv.cli import conversion, options
from gndconv.formats import FORMATS
from gndconv.pipeline.conversion import STRICT, Settings


def command(
    inputs: options.Inputs = None,
    from_format: options.From = None,
    to_format: Annotated[
        str | None,
        typer.Option(
            "-t",
            "--to",
            metavar="FORMAT",
            help=f"{', '.join(FORMATS)}. Without it the extension of -o decides; "
            "else PICA becomes marcxml and MARC plain.",
            autocompletion=options.one_of(FORMATS),
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="FILE", help="Without it, standard output."),
    ] = None,
    profile: options.Profile = None,
    concordance: options.Concordance = None,
    links: options.Links = None,
    isil: options.Isil = None,
    encoding: options.Encoding = None,
    normalize: Annotated[
        str | None,
        typer.Option(
            "--normalize",
            metavar="nfc|nfd",
            help="The Unicode form to write; without it, text stays as it came.",
            autocompletion=options.one_of(["nfc", "nfd"]),
        ),
    ] = None,
    report: options.Report = None,
    rejects: Annotated[
        str | None,
        typer.Option("--rejects", metavar="FILE", help="Keep refused records, byte for byte."),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Stop at the first refusal or warning.")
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
    raise typer.Exit(conversion.run(inputs or [], output, settings, quiet))
