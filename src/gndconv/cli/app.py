"""The commands, put together."""

from typing import Annotated

import typer

import gndconv
from gndconv.cli import (
    convert,
    diff,
    explain,
    index,
    resolve,
    schema,
    serve,
    show,
    update,
    validate,
)
from gndconv.cli.help import Command, Commands

app = typer.Typer(
    cls=Commands,
    rich_markup_mode=None,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for module, example in (
    (convert, "gndconv convert download.pica3 --profile current -o gnd.xml"),
    (validate, "gndconv validate download.pica3 --report findings.html"),
    (update, "gndconv update gnd.dat changes.mrc.gz -o gnd.dat"),
    (diff, "gndconv diff old.dat new.pica3 --level 3 --subject"),
    (explain, "gndconv explain 065"),
    (show, "gndconv show download.pica3 --limit 1"),
    (serve, "gndconv serve --links links.db"),
    (index, "gndconv index authorities.mrc.gz -o links.db"),
    (resolve, "gndconv resolve numbers.csv --links links.db -o resolved.csv"),
    (schema, "gndconv schema > gnd-avram.json"),
):
    name = module.__name__.rpartition(".")[2]
    app.command(name, cls=Command, epilog=f"Example: {example}")(module.command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"gndconv {gndconv.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Convert GND authority records between PICA3, PICA+ and MARC 21."""
