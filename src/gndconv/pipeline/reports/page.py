"""The HTML report, which is the delivery note: one page that needs no other file and no script.

It is made from counts and a few examples, so its size is bounded however many records there are.
"""

import os

import gndconv
from gndconv.findings.finding import SEVERITIES, Finding
from gndconv.findings.text import shorten
from gndconv.gnd.clock import now
from gndconv.pipeline.output.safe_file import SafeFile
from gndconv.pipeline.reports.base import Context, DeliveryNote, Report
from gndconv.pipeline.reports.examples import Example, Examples

MAX_KINDS_SHOWN = 100


class Page(Report):
    has_examples = True

    def __init__(self, file: SafeFile) -> None:
        self.file = file
        self.examples = Examples()

    def add(self, finding: Finding, context: Context | None) -> None:
        short = finding._replace(value=finding.value and shorten(finding.value, 1000))
        self.examples.offer(Example(short, context or Context()))

    def close(self, note: DeliveryNote) -> None:
        from gndconv.pipeline.reports.html import environment  # Jinja2 is slow to import

        templates = environment()
        templates.filters["file_name"] = os.path.basename  # the page goes to partners
        groups = note.summary.groups
        page = templates.get_template("report.html").render(
            note=note,
            date=now(),
            version=gndconv.__version__,
            severities=SEVERITIES,
            shown=[(group, self.examples.of(group)) for group in groups[:MAX_KINDS_SHOWN]],
            not_shown=groups[MAX_KINDS_SHOWN:],
            most=max((group.count for group in groups), default=0),
        )
        self.file.write(page.encode(errors="replace"))
        self.file.finish()
