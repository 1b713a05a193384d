from typing import Annotated

import typer

from gndconv.cli import options
from gndconv.cli.screen.explanation import print_explanation
from gndconv.concordance import load
from gndconv.findings.catalogue import catalogue
from gndconv.findings.errors import UsageError
from gndconv.findings.text import quote
from gndconv.mapping.fields import field_rules
from gndconv.views.search import look_up


def command(
    query: Annotated[
        str,
        typer.Argument(
            metavar="QUERY",
            help="A tag such as 065 or 042A, a code such as ortg, or a word such as Geburtsort.",
        ),
    ],
    marc: Annotated[bool, options.option("--marc", "QUERY is a MARC tag, or LDR.")] = False,
    codes: Annotated[bool, options.option("--codes", "Print long code lists too.")] = False,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
) -> None:
    """Describe a field in all three formats, or find a code or a word."""
    table = load(profile, concordance)
    field_rules(table)  # reports a row of one's own that names no rule
    matches = look_up(table, query, marc)
    if matches.is_empty:
        hint = "for a MARC tag, add --marc"
        if marc:
            hint = f"no field of profile {table.profile} gives it; try another --profile"
        elif kind := catalogue().get(query):
            hint = f"it names a finding: {kind.english}"
        raise UsageError(f"{quote(query)} is not in the concordance; {hint}")
    print_explanation(table, matches, all_codes=codes)
