"""Converting and validating in one process, beside pymarc."""

from collections.abc import Iterator

from bench import Bench, as_fast, row
from measure import Job, gndconv, python

PYMARC_COPY = """
import sys, pymarc
writer = pymarc.XMLWriter(sys.stdout.buffer)
for record in pymarc.MARCReader(open(sys.argv[1], "rb")):
    writer.write(record)
writer.close(close_fh=False)
"""
PYMARC_READ = "import sys, pymarc; pymarc.map_xml(lambda record: None, sys.argv[1])"


def rows(bench: Bench) -> Iterator[str]:
    dump = bench.inputs.dump
    count, fewer = bench.scaled(40_000), bench.scaled(10_000)  # pymarc is slow, but starts at once
    plus = dump(count)
    copy, to_xml, checked, to_marc, from_pica3, read, from_xml = bench.measure(
        Job("pymarc copies ISO 2709 to MARCXML", fewer, python(PYMARC_COPY, dump(fewer, "mrc"))),
        Job("PICA+ to MARCXML", count, gndconv("convert", plus)),
        Job("`validate` on PICA+", count, gndconv("validate", plus), statuses=(0, 1)),
        Job("PICA+ to ISO 2709", count, gndconv("convert", plus, "-t", "marc")),
        Job("PICA3 to MARCXML", count, gndconv("convert", dump(count, "pica3"))),
        Job("`pymarc.map_xml` reads MARCXML", fewer, python(PYMARC_READ, dump(fewer, "xml"))),
        Job("MARCXML to PICA+", count, gndconv("convert", dump(count, "xml"), "-t", "plus")),
    )
    yield row(copy)
    for figure in to_xml, to_marc, from_pica3:
        yield row(figure, as_fast(figure, copy, "pymarc's copy"))
    yield row(read)
    yield row(from_xml, as_fast(from_xml, read, "`map_xml`"))
    yield row(checked, as_fast(checked, to_xml, "PICA+ to MARCXML"))
