"""Reports of findings: JSON Lines and CSV list every one, HTML gives an overview."""

from gndconv.errors import UsageError
from gndconv.output import Place, name_of
from gndconv.reports.listings import Csv, JsonLines, Report

__all__ = ["Report", "report_for"]


def report_for(place: Place) -> type[Report]:
    """Choose the kind of report by the file's extension. What has none gets JSON Lines."""
    name = name_of(place)
    extension = name.lower().removesuffix(".gz").replace("\\", "/").rpartition("/")[2]
    extension = extension.rpartition(".")[2] if "." in extension else "jsonl"
    if extension in ("html", "htm"):
        from gndconv.reports.page import Page

        return Page
    if extension not in ("jsonl", "ndjson", "csv"):
        raise UsageError(f"{name}: the name of a report ends in .jsonl, .csv or .html")
    return Csv if extension == "csv" else JsonLines
