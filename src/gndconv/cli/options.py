"""The arguments and options that several commands share."""

from collections.abc import Callable, Iterable
from typing import Annotated

import typer

from gndconv.concordance.table import NEWEST, profiles
from gndconv.formats import FORMATS


def one_of(choices: Iterable[str]) -> Callable[[str], list[str]]:
    """Shell completion from a fixed list."""
    listed = list(choices)

    def complete(incomplete: str) -> list[str]:
        return [choice for choice in listed if choice.startswith(incomplete)]

    return complete


Inputs = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="INPUT", help="Files in any format, gzip too; none or - is standard input."
    ),
]
From = Annotated[
    str | None,
    typer.Option(
        "-f",
        "--from",
        metavar="FORMAT",
        help="The input's format; without it, the content tells.",
        autocompletion=one_of(FORMATS),
    ),
]
Profile = Annotated[
    str | None,
    typer.Option(
        "--profile",
        metavar="NAME",
        help=f"The MARC layout: {', '.join(profiles())} or {NEWEST}. The first is the default.",
        autocompletion=one_of([*profiles(), NEWEST]),
    ),
]
Concordance = Annotated[
    str | None,
    typer.Option("--concordance", metavar="FILE", help="Your own rows, on top of the profile."),
]
Links = Annotated[
    str | None, typer.Option("--links", metavar="FILE", help="An index made by 'gndconv index'.")
]
Isil = Annotated[
    str | None,
    typer.Option(
        "--isil", metavar="ISIL", help="The network whose local numbers the records have."
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="The input's encoding, such as cp850."),
]
Report = Annotated[
    str | None,
    typer.Option("--report", metavar="FILE", help="Write the findings as .jsonl, .csv or .html."),
]
Limit = Annotated[
    int | None, typer.Option("--limit", metavar="N", min=0, help="Read at most N records.")
]
Jobs = Annotated[
    int,
    typer.Option(
        "-j",
        "--jobs",
        metavar="N",
        min=0,
        help="Processes to use. 0 is one for small input, every core for large.",
    ),
]
Quiet = Annotated[bool, typer.Option("-q", "--quiet", help="Print errors only.")]
