"""Building the link index, and converting with it."""

from collections.abc import Iterator

from bench import Bench, as_fast, growth, row
from measure import MEBIBYTE, Job, gndconv


def rows(bench: Bench) -> Iterator[str]:
    inputs, total = bench.inputs, 10 * bench.scaled(100_000 if bench.large else 10_000)

    def indexing(count: int) -> Job:
        command = gndconv("index", inputs.linked(count, total), "-o", inputs.folder / f"{count}.db")
        return Job(f"`index` of {count:,} records", count, command)

    tenth, whole = bench.measure(indexing(total // 10), indexing(total), rounds=1)
    index = inputs.folder / f"{total}.db"
    yield row(whole, f"a file of {index.stat().st_size / MEBIBYTE:.0f} MiB", growth(whole, tenth))

    count = bench.scaled(20_000)
    convert = "convert", inputs.linked(count, total)
    without, with_links = bench.measure(
        Job("Converting bare links", count, gndconv(*convert)),
        Job("Converting with `--links`", count, gndconv(*convert, "--links", index)),
    )
    yield row(with_links, as_fast(with_links, without, "converting without"))
