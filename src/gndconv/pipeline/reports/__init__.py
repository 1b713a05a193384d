"""Reports of findings: JSON Lines and CSV list every one, HTML gives an overview."""

from gndconv.findings.errors import UsageError
from gndconv.pipeline.output import Place, extension, name_of
from gndconv.pipeline.reports.listings import Csv, JsonLines, Report
from gndconv.pipeline.reports.page import Page

__all__ = ["Report", "report_for"]


def report_for(place: Place) -> type[Report]:
    """Choose the kind of report by the file's extension. What has none gets JSON Lines."""
    name = name_of(place)
    suffix = extension(name)
    if suffix in (".html", ".htm"):
        return Page
    if suffix not in ("", ".jsonl", ".ndjson", ".csv"):
        raise UsageError(f"{name}: the name of a report ends in .jsonl, .csv or .html")
    return Csv if suffix == ".csv" else JsonLines
