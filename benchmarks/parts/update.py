"""Applying changes in MARC to a PICA+ copy, against converting the copy."""

from collections.abc import Iterator

from bench import Bench, as_fast, growth, row
from measure import Job, gndconv


def rows(bench: Bench) -> Iterator[str]:
    inputs, count = bench.inputs, bench.scaled(100_000)

    def updating(count: int) -> Job:
        command = gndconv("update", inputs.dump(count), inputs.changes(count))
        return Job(f"`update` of {count:,} records, 1 % changed", count, command)

    larger = [updating(10 * count)] if bench.large else []
    start, conversion, update, *large = bench.measure(
        bench.converting(1), bench.converting(count), updating(count), *larger
    )
    yield row(update, as_fast(update, conversion, "converting the copy"))
    for figure in large:
        baseline = conversion.scaled_to(figure.job.records, start)
        yield row(figure, as_fast(figure, baseline, "converting the copy"), growth(figure, update))
