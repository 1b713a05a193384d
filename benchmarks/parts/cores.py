"""What a second core gives, and how much of the work cannot be spread."""

import shutil
import sys
from collections.abc import Iterator

from bench import Bench, as_fast, row, row_without_rate
from measure import Job, gndconv, python

TWICE = """
import subprocess, sys
processes = [subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL) for _ in range(2)]
sys.exit(any([process.wait() for process in processes]))
"""
# The first conversion is there to get start-up over with, which does not grow with the input.
OWN_SHARE = """
import os, sys, gndconv
source, target = sys.argv[1:]
gndconv.convert(source, target, limit=1)
before = os.times()
gndconv.convert(source, target, jobs=2)
spent = [now - then for now, then in zip(os.times(), before)]
own, workers = sum(spent[:2]), sum(spent[2:4])
print(own / (own + workers))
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

    name = "The main process of two jobs, from `.gz` to `.gz`"
    (main,) = bench.measure(Job(name, count, python(OWN_SHARE, packed, target)), rounds=1)
    share = float(bench.output.read_text())
    yield row_without_rate(main, f"{100 * share:.1f} % of all CPU time, start-up aside")


def _yaz(bench: Bench, count: int) -> Iterator[Job]:
    if program := shutil.which("yaz-marcdump"):
        command = [program, "-o", "marcxml", bench.inputs.dump(count, "mrc")]
        yield Job("`yaz-marcdump` copies ISO 2709 to MARCXML", count, command)
    else:
        print("yaz-marcdump is not installed, so that baseline is left out.", file=sys.stderr)
