"""What the parts of the benchmark share, and the table that they fill."""

from dataclasses import dataclass
from pathlib import Path

from inputs import Inputs
from measure import Figure, Job, gndconv, in_turns

HEADER = "| Job | Records/s | MiB | Result |\n|---|--:|--:|---|"


@dataclass
class Bench:
    inputs: Inputs
    rounds: int
    scale: float
    large: bool

    @property
    def output(self) -> Path:
        """Holds what the last job printed."""
        return self.inputs.folder / "output"

    def scaled(self, count: int) -> int:
        return max(round(count * self.scale), 100)

    def converting(self, count: int) -> Job:
        command = gndconv("convert", self.inputs.dump(count))
        return Job(f"Converting {count:,} record{'s' * (count != 1)}", count, command)

    def measure(self, *jobs: Job, rounds: int | None = None) -> list[Figure]:
        return in_turns(jobs, rounds or self.rounds, self.output)


def row(figure: Figure, *results: str) -> str:
    return _cells(figure.job.name, f"{figure.rate:,.0f}", f"{figure.mebibytes:.0f}", *results)


def row_without_rate(figure: Figure, *results: str) -> str:
    return _cells(figure.job.name, "", f"{figure.mebibytes:.0f}", *results)


def _cells(name: str, rate: str, memory: str, *results: str) -> str:
    return f"| {name} | {rate} | {memory} | {'; '.join(results)} |".replace("|  ", "| ")


def as_fast(figure: Figure, baseline: Figure, name: str) -> str:
    return f"{figure.rate / baseline.rate:.2f} × the speed of {name}"


def growth(large: Figure, small: Figure) -> str:
    time, memory = large.seconds / small.seconds, large.mebibytes / small.mebibytes
    return f"{time:.1f} × the time and {memory:.2f} × the memory of a tenth as many"
