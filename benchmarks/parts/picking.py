"""Picking a few records of a dump, against converting them all."""

from collections.abc import Iterator

from bench import Bench, as_fast, row, row_without_rate
from measure import Job, gndconv


def rows(bench: Bench) -> Iterator[str]:
    yield from _one_percent(bench, "PICA+", "plus", "marcxml", bench.scaled(200_000))
    yield from _one_percent(bench, "MARCXML", "xml", "plus", bench.scaled(100_000))
    yield _long_list(bench)


def _one_percent(bench: Bench, name: str, extension: str, target: str, count: int) -> Iterator[str]:
    inputs = bench.inputs
    types, share = inputs.rare_types()

    def job(name: str, count: int, *options: str) -> Job:
        source = inputs.dump(count, extension)
        return Job(name, count, gndconv("convert", source, "-t", target, *options))

    start, fifth, *picked = bench.measure(
        job(f"Converting one record of {name}", 1),
        job(f"Converting a fifth of the {name}", count // 5),
        job(f"Picking 1 % of {name} by `--ids`", count, f"--ids={inputs.numbers(count)}"),
        job(f"Picking {100 * share:.1f} % of {name} by `--type`", count, f"--type={types}"),
    )
    for figure in picked:
        yield row(figure, as_fast(figure, fifth.scaled_to(count, start), "converting all"))


def _long_list(bench: Bench) -> str:
    """All records are on the list, and the rest of it is reported as found nowhere."""
    count, numbers = bench.scaled(10_000), bench.scaled(1_000_000)
    source, listed = bench.inputs.dump(count), bench.inputs.all_numbers(numbers)
    command = gndconv("convert", source, "--ids", listed)
    (figure,) = bench.measure(Job(f"`--ids` with {numbers:,} numbers", count, command), rounds=1)
    return row_without_rate(figure)
