from collections.abc import Sequence
from typing import Annotated

import typer

from gndconv.cli import options
from gndconv.cli.screen import Screen, table, text
from gndconv.concordance import load
from gndconv.views import field


def command(
    tag: Annotated[
        str, typer.Argument(metavar="TAG", help="A PICA3 tag such as 065, or PICA+ such as 042A.")
    ],
    marc: Annotated[bool, options.option("--marc", "TAG is a MARC tag, or LDR.")] = False,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
) -> None:
    """Describe a field in all three formats, with its subfields, rules and codes."""
    specs, positions = field.find(load(profile, concordance), tag, marc)
    screen = Screen()

    def show(title: str, columns: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> None:
        made = table(columns)
        for row in rows:
            made.add_row(*map(text, row))
        screen.print(text(title, "bold"), made, "", sep="\n")

    if positions:
        rows = [(row.subfield, row.label, row.when) for row in positions]
        show(
            f"MARC {positions[0].marc}: the first row that holds",
            ("Position", "Content", "If"),
            rows,
        )
    code_lists: dict[str, list[tuple[str, str]]] = {}
    for spec in specs:
        screen.print(text(f"{spec.name} {spec.label}", "bold"))
        show(field.summary(spec), field.COLUMNS, field.rows(spec))
        if rules := [(it.rule, it.severity, it.message) for it in field.rules_for(spec)]:
            show(f"Rules for {spec.name}", ("Rule", "Severity", "Message"), rules)
        code_lists |= field.code_lists(spec)
    for name, listed in code_lists.items():
        show(f"Code list {name}", ("Code", "Label"), listed)
    if any("†" in row[-2] for spec in specs for row in field.rows(spec)):
        screen.print(text("† No real record confirms this row."))
