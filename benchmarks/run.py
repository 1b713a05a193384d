"""Measure gndconv beside pymarc and yaz-marcdump, on the same records in the same run.

python benchmarks/run.py [FILE] [--records N] [--index-records N] [--rounds N] [--only PART]
"""

import argparse
import os
import platform
import shutil
import tempfile
from pathlib import Path

from inputs import Repeater, generate
from measure import Figure, average, gndconv, once, python

SAMPLE = Path(__file__).resolve().parents[1] / "samples" / "gnd.dat"
PYMARC_COPY = """
import sys, pymarc
writer = pymarc.XMLWriter(sys.stdout.buffer)
for record in pymarc.MARCReader(open(sys.argv[1], "rb")):
    writer.write(record)
writer.close(close_fh=False)
"""
TWICE = """
import subprocess, sys
for process in [subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL) for _ in range(2)]:
    process.wait()
"""
PYMARC_READ = "import sys, pymarc; pymarc.map_xml(lambda record: None, sys.argv[1])"


def print_figures(figures: dict[str, Figure], counts: dict[str, int] | int) -> None:
    print(f"\n{'':44}{'seconds':>9}{'records/s':>11}{'peak MiB':>10}")
    for name, (seconds, memory) in figures.items():
        count = counts if isinstance(counts, int) else counts[name]
        print(f"{name:44}{seconds:9.3f}{count / seconds:11,.0f}{memory:10.0f}")
    print()


def print_ratio(name: str, ratio: float, target: str) -> None:
    print(f"{name:62}{ratio:6.2f}   target: {target}", flush=True)


def speed(options: argparse.Namespace, inputs: Repeater, output: Path) -> None:
    count = options.records
    plus = inputs.plus(count)
    iso, xml, pica3 = (inputs.converted(count, name) for name in ("marc", "marcxml", "pica3"))
    commands = {
        "pymarc copy": python(PYMARC_COPY, iso),
        "pymarc.map_xml": python(PYMARC_READ, xml),
        "plus to marcxml": gndconv("convert", plus, "-j1"),
        "plus to marcxml, two jobs": gndconv("convert", plus, "-j2"),
        "plus to marc": gndconv("convert", plus, "-j1", "-t", "marc"),
        "pica3 to marcxml": gndconv("convert", pica3, "-j1"),
        "marcxml to plus": gndconv("convert", xml, "-j1", "-t", "plus"),
        "marcxml to plus, two jobs": gndconv("convert", xml, "-j2", "-t", "plus"),
    }
    commands["two separate processes at once"] = python(TWICE, *gndconv("convert", plus, "-j1"))
    if yaz := shutil.which("yaz-marcdump"):
        commands["yaz-marcdump"] = [yaz, "-o", "marcxml", iso]
    figures = average(commands, options.rounds, output)
    seconds, memory = figures["two separate processes at once"]
    figures["two separate processes at once"] = Figure(seconds / 2, memory)
    print_figures(figures, count)
    for name, baseline, target in (
        ("plus to marcxml", "pymarc copy", "3 or more"),
        ("plus to marc", "pymarc copy", "2 or more"),
        ("pica3 to marcxml", "pymarc copy", "2 or more"),
        ("marcxml to plus", "pymarc.map_xml", "over 1"),
        ("plus to marcxml, two jobs", "plus to marcxml", "1.7 or more"),
        ("two separate processes at once", "plus to marcxml", "none; the machine's ceiling"),
        ("marcxml to plus, two jobs", "marcxml to plus", "1.7 or more"),
        ("plus to marcxml, two jobs", "yaz-marcdump", "near 1"),
    ):
        if baseline in figures:
            ratio = figures[baseline].seconds / figures[name].seconds
            print_ratio(f"speed of {name} / {baseline}", ratio, target)
    if not yaz:
        print("yaz-marcdump is not installed, so that baseline is missing")


def scaling(options: argparse.Namespace, inputs: Repeater, output: Path) -> None:
    counts = {"the input": options.records, "ten times the input": 10 * options.records}
    commands = {name: gndconv("convert", inputs.plus(n), "-j1") for name, n in counts.items()}
    for name, fields in (
        ("few", 0),
        ("many", options.records // 5),
        ("ten times", 2 * options.records),
    ):
        commands[f"one record, {name} fields"] = gndconv("convert", inputs.widened(fields), "-j1")
    figures = average(commands, options.rounds, Path(os.devnull))
    print_figures(figures, dict.fromkeys(commands, 1) | counts)
    small, large, few, many, most = figures.values()
    print_ratio("time for ten times the input", large.seconds / small.seconds, "11 or less")
    print_ratio("memory for ten times the input", large.mebibytes / small.mebibytes, "1.1 or less")
    ratio = (most.seconds - few.seconds) / max(many.seconds - few.seconds, 1e-3)
    print_ratio("time for ten times the fields, start-up aside", ratio, "about 10")


def start(options: argparse.Namespace, inputs: Repeater, output: Path) -> None:
    commands = {
        "import pymarc, lxml.etree, typer": python("import pymarc, lxml.etree, typer"),
        "one record": gndconv("convert", inputs.plus(1)),
    }
    figures = average(commands, 10 * options.rounds, output)
    print_figures(figures, 1)
    imports, one = figures.values()
    print_ratio("time for one record / the imports", one.seconds / imports.seconds, "2 or less")


def links(options: argparse.Namespace, inputs: Repeater, output: Path) -> None:
    total, folder = options.index_records // 10 * 10, inputs.folder
    counts = {"index, a tenth": total // 10, "index, all": total}
    figures = {}
    for name, count in counts.items():
        source, index = generate(folder / "all.plus", count, total), folder / f"{count}.db"
        figures[name] = once(gndconv("index", source, "-o", index, "-j1"))
    part = generate(folder / "part.plus", options.records, total)
    commands = {
        "bare links, without --links": gndconv("convert", part, "-j1"),
        "bare links, with --links": gndconv("convert", part, "-j1", "--links", index),
    }
    figures |= average(commands, options.rounds, output)
    print_figures(figures, dict.fromkeys(commands, options.records) | counts)
    tenth, whole, without, with_links = figures.values()
    print(f"the index of {total:,} records has {index.stat().st_size / (1 << 20):.0f} MiB")
    print_ratio("memory to index ten times the records", whole.mebibytes / tenth.mebibytes, "flat")
    print_ratio("speed with --links / without", without.seconds / with_links.seconds, "0.7 or more")


def main() -> None:
    parts = {part.__name__: part for part in (speed, scaling, start, links)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("file", nargs="?", type=Path, default=SAMPLE, help="records to repeat")
    parser.add_argument("--records", type=int, default=50_000)
    parser.add_argument("--index-records", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=3, help="the mean of so many runs counts")
    parser.add_argument("--only", choices=parts, action="append")
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        inputs = Repeater(options.file, Path(folder))
        for name in options.only or parts:
            parts[name](options, inputs, Path(folder) / "output")


if __name__ == "__main__":
    main()
