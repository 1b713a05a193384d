"""What a second core gives, and how much of the work cannot be spread."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from bench import Bench, as_fast, row, row_without_rate
from measure import Figure, Job, gndconv, python

TWICE = """
import subprocess, sys
processes = [subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL) for _ in range(2)]
sys.exit(any([process.wait() for process in processes]))
"""
TELLING_OWN_TIME = """
import atexit, time
from gndconv.cli import main
atexit.register(lambda: print(time.process_time()))
main()
"""


def rows(bench: Bench) -> Iterator[str]:
    count, target = bench.scaled(40_000), bench.inputs.folder / "output.xml.gz"
    plus, packed = bench.inputs.dump(count), bench.inputs.dump(count, "plus.gz")
    plain, gzipped = ("convert", plus), ("convert", packed, "-o", target)
    one, two, separate, one_packed, two_packed, *yaz = bench.measure(
        Job("PICA+ to MARCXML, one job", count, gndconv(*plain)),
        Job("PICA+ to MARCXML, two jobs", count, gndconv(*plain, jobs=2)),
        Job("Two separate commands at once", 2 * count, python(TWICE, *gndconv(*plain))),
        Job("One job, from `.gz` to `.gz`", count, gndconv(*gzipped)),
        Job("Two jobs, from `.gz` to `.gz`", count, gndconv(*gzipped, jobs=2)),
        *_yaz(bench, count),
    )
    yield from map(row, yaz)
    yield row(two, as_fast(two, one, "one job"), *(as_fast(two, it, "yaz") for it in yaz))
    yield row(two_packed, as_fast(two_packed, one_packed, "one job"))
    yield row(separate, as_fast(separate, one, "one command"))
    yield _main_process(bench, count, target)


def _yaz(bench: Bench, count: int) -> Iterator[Job]:
    if program := shutil.which("yaz-marcdump"):
        command = [program, "-o", "marcxml", bench.inputs.dump(count, "mrc")]
        yield Job("`yaz-marcdump` copies ISO 2709 to MARCXML", count, command)
    else:
        print("yaz-marcdump is not installed, so that baseline is left out.", file=sys.stderr)


def _main_process(bench: Bench, count: int, target: Path) -> str:
    """Start-up is taken off, as it does not grow with the input and so caps nothing."""

    def with_own_time(name: str, count: int) -> tuple[Figure, float]:
        source = bench.inputs.dump(count, "plus.gz")
        command = python(TELLING_OWN_TIME, "convert", source, "-o", target, "--quiet", "--jobs=2")
        (figure,) = bench.measure(Job(name, count, command), rounds=1)
        return figure, float(bench.output.read_text())

    start, own_start = with_own_time("The start of two jobs", 1)
    whole, own = with_own_time("The main process of two jobs, from `.gz` to `.gz`", count)
    share = (own - own_start) / (whole.cpu_seconds - start.cpu_seconds)
    return row_without_rate(whole, f"{100 * share:.1f} % of all CPU time, start-up aside")
