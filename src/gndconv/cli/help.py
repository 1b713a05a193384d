"""The text of `--help`. typer's own names Python types, and differs from version to version."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

OTHER_OPTIONS = "Options"


class Command(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write_parameters(self.get_params(ctx), formatter)


class Commands(TyperGroup):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, it.help or "") for name, it in self.commands.items()])
        _write_parameters(self.get_params(ctx), formatter)


def _write_parameters(parameters: list[Any], formatter: Any) -> None:
    """Arguments come first, then the options by their `rich_help_panel`."""
    sections: dict[str, list[tuple[str, str]]] = {"Arguments": []}
    for parameter in parameters:
        flags = sorted((it for it in parameter.opts if it.startswith("-")), key=len)
        title = getattr(parameter, "rich_help_panel", None) or OTHER_OPTIONS
        term = f"{', '.join(flags)} {parameter.metavar or ''}".strip()
        sections.setdefault(title if flags else "Arguments", []).append(
            (term, parameter.help or "")
        )
    for title, rows in sorted(sections.items(), key=lambda section: section[0] == OTHER_OPTIONS):
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows)
