"""Tell which profile's layout a MARC record has, by comparing it with what each profile gives."""

from pymarc import Record

from gndconv.findings.finding import Log
from gndconv.mapping.mapper import Mapper
from gndconv.records.pica import PicaRecord


def shape_of(record: Record) -> str:
    """The tags and codes that a record uses, one a line."""
    parts = {
        field.tag + code + (value[:2] if code in "09" else "")
        for field in record.fields
        for code, value in field.subfields
    }
    return "\n".join(sorted(parts))


def distance(shape: str, record: PicaRecord, layout: Mapper) -> int:
    """In how many tags and codes the layout's MARC for a record differs from this shape."""
    made = shape_of(layout.to_marc(record, Log()))
    return len(set(shape.split("\n")) ^ set(made.split("\n")))
