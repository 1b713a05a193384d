import typer

from gndconv.cli import options, terminal
from gndconv.cli.screen import Screen, table, text
from gndconv.concordance import load
from gndconv.mapping.mapper import Mapper
from gndconv.pipeline.sources import Sources
from gndconv.views.record import SideBySide, findings_by_row

_STYLES = {"error": "bold red", "warning": "yellow", "info": "dim"}


def command(
    inputs: options.Inputs = None,
    from_format: options.From = None,
    profile: options.Profile = None,
    concordance: options.OwnRows = None,
    links: options.Links = None,
    isil: options.Isil = None,
    encoding: options.InputEncoding = None,
    limit: options.Limit = None,
) -> None:
    """Show each field as PICA3, PICA+ and MARC side by side, with its findings."""
    task = SideBySide(Mapper(load(profile, concordance), links, isil))
    sources = Sources(terminal.inputs(inputs), task.table, from_format, encoding, limit)
    screen = Screen()
    number = status = 0
    for batch in sources.batches():
        for frame, rows, findings in task.each(batch):
            number += frame is not None
            if frame is None or rows is None:
                status |= any(finding.severity == "error" for finding in findings)
                for finding in findings:
                    terminal.say(str(finding))
                continue
            place = f"line {frame.line}" if frame.line else f"byte {frame.offset}"
            screen.print(text(f"Record {number}: {batch.file}, {place}", "bold"))
            made = table(("PICA3", "PICA+", "MARC 21"), even=True)
            for row, found in zip(rows, findings_by_row(rows, findings), strict=True):
                made.add_row(text(row.pica3), text(row.plus), text(row.marc))
                if found:  # findings take the whole width, so the table goes on below them
                    screen.print(made)
                    made = table(("", "", ""), even=True, header=False)
                for it in found:
                    field = f"{it.field}: " if it.field else ""
                    line = f"  ^ {it.severity}: {field}{it.message} [{it.rule}]"
                    screen.print(text(line, _STYLES[it.severity]))
            screen.print(*[made] * bool(made.rows), "", sep="\n")
    raise typer.Exit(status)
