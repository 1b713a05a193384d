"""Measure gndconv beside pymarc and yaz-marcdump, on the same records in the same run.

The results go to standard output, as the table in docs/performance.md. Each single timing goes to
standard error.
"""

import argparse
import os
import platform
import tempfile
from importlib.metadata import version
from pathlib import Path

from bench import HEADER, Bench
from inputs import Inputs, default_sources
from measure import use_python_defaults
from parts import PARTS


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="records to repeat, in any format")
    add("--only", choices=PARTS, action="append", help="run this part; may be repeated")
    add("--large", action="store_true", help="update and index a million records")
    add("--scale", type=float, default=1, help="multiply the size of every input by this")
    add("--rounds", type=int, default=1, help="run each job so often, and take the mean")
    return parser.parse_args()


def main() -> None:
    given = options()
    with tempfile.TemporaryDirectory() as folder:
        use_python_defaults(Path(folder) / "bytecode")
        inputs = Inputs(given.files or default_sources(), Path(folder))
        bench = Bench(inputs, given.rounds, given.scale, given.large)
        rows = [row for name in dict.fromkeys(given.only or PARTS) for row in PARTS[name](bench)]
    print(
        f"Measured on {len(inputs.records):,} different records, with {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()} and pymarc {version('pymarc')}.\n"
    )
    print(HEADER, *rows, sep="\n")


if __name__ == "__main__":
    main()
