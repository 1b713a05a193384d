"""What every report is told. By itself, this one writes nothing."""

import dataclasses
from dataclasses import dataclass
from typing import NamedTuple

from gndconv.findings.finding import Finding
from gndconv.findings.summary import Summary
from gndconv.pipeline.output.safe_file import SafeFile


class Context(NamedTuple):
    """What makes a finding a good example: the record's heading, and the field as it is typed."""

    heading: str = ""
    field: str = ""


@dataclass
class DeliveredFile:
    file: SafeFile
    count: int = 0


@dataclass
class DeliveryNote:
    """What a run has done, filled in while it goes on."""

    title: str
    summary: Summary
    selection: list[str] = dataclasses.field(default_factory=list)
    files: list[DeliveredFile] = dataclasses.field(default_factory=list)


class Report:
    has_examples = False
    """Whether it has a use for the context of findings."""

    def add(self, finding: Finding, context: Context | None) -> None:
        pass

    def close(self, note: DeliveryNote) -> None:
        pass
