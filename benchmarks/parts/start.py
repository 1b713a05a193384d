"""The time that a command takes for a single record."""

from collections.abc import Iterator

from bench import Bench, row_without_rate
from measure import Job, python

IMPORTS = "import pymarc, lxml.etree, typer"


def rows(bench: Bench) -> Iterator[str]:
    imports, one = bench.measure(
        Job(IMPORTS, 0, python(IMPORTS)),
        bench.converting(1),
        rounds=10 * bench.rounds,
    )
    ratio = one.seconds / imports.seconds
    yield row_without_rate(one, f"{one.seconds:.2f} s", f"{ratio:.2f} × the time of `{IMPORTS}`")
