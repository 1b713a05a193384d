"""The arguments and options that several commands share, and their groups in the help."""

from collections.abc import Iterable
from typing import Annotated, Any

import typer

from gndconv.concordance import profiles
from gndconv.concordance.table import NEWEST
from gndconv.formats import FORMATS

INPUT, OUTPUT, MAPPING, FINDINGS = "Input", "Output", "Mapping", "Findings"


def option(
    names: str, help: str, group: str | None = None, choices: Iterable[str] = (), **more: Any
) -> Any:
    """`names` is as the help shows it: `-o --output FILE`. The shell completes `choices`."""
    flags = [name for name in names.split() if name.startswith("-")]
    metavar = next((name for name in names.split() if name not in flags), None)
    listed = list(choices)

    def complete(incomplete: str) -> list[str]:
        return [choice for choice in listed if choice.startswith(incomplete)]

    more |= {"autocompletion": complete} if listed else {}
    return typer.Option(*flags, metavar=metavar, help=help, rich_help_panel=group, **more)


Inputs = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="INPUT", help="Files in any format, packed or not. None, or -, is standard input."
    ),
]
From = Annotated[
    str | None,
    option(
        "-f --from FORMAT", "The input's format; without it, the content tells.", INPUT, FORMATS
    ),
]
InputEncoding = Annotated[
    str | None, option("--encoding NAME", "The input's encoding, such as cp850.", INPUT)
]
Limit = Annotated[int | None, option("--limit N", "Read at most N records.", INPUT, min=0)]
Profile = Annotated[
    str | None,
    option(
        "--profile NAME",
        f"The MARC layout: {', '.join(profiles())} or {NEWEST}. The first is the default; "
        f"partners today want {NEWEST}.",
        MAPPING,
        [*profiles(), NEWEST],
    ),
]
OwnRows = Annotated[
    str | None, option("--concordance FILE", "Your own rows, on top of the profile.", MAPPING)
]
Links = Annotated[str | None, option("--links FILE", "An index made by 'gndconv index'.", MAPPING)]
Isil = Annotated[
    str | None, option("--isil ISIL", "The network whose local numbers the records have.", MAPPING)
]
Output = Annotated[
    str | None,
    option(
        "-o --output FILE",
        "Packed if it ends in .gz, .bz2, .xz or .zip. Without it, standard output.",
        OUTPUT,
    ),
]
Normalize = Annotated[
    str | None,
    option(
        "--normalize nfc|nfd",
        "The Unicode form to write; without it, text stays as it came.",
        OUTPUT,
        ["nfc", "nfd"],
    ),
]
ReportFile = Annotated[
    str | None, option("--report FILE", "Write the findings as .jsonl, .csv or .html.", FINDINGS)
]
Quiet = Annotated[bool, option("-q --quiet", "Print errors only.", FINDINGS)]
Jobs = Annotated[
    int,
    option(
        "-j --jobs N",
        "Processes to use. The default, 0, is one for small input and every core for large.",
        min=0,
    ),
]
