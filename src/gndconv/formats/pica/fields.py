"""Build PICA+ fields from parts that are not checked yet."""

from gndconv.findings.errors import RecordError, refusal
from gndconv.findings.text import quote
from gndconv.formats.base import bad_tag
from gndconv.records.pica import Pair, PicaField, split_key


def pica_field(key: str, subfields: list[Pair], line: int | None) -> PicaField:
    parts = split_key(key)
    if parts is None:
        raise bad_head(key, line)
    return PicaField(parts.tag, subfields, parts.occurrence, line)


def bad_head(head: str, line: int | None) -> RecordError:
    """The error for what stands before a field's first subfield, where only the tag belongs."""
    key, _, text = head.partition(" ")
    if key in ("+", "-"):
        message = "the line is a change in PICA Patch, and only whole records are read"
        return refusal("bad-tag", message, text[:4] or None, head, line)
    if not split_key(key):
        return bad_tag(head, "028A or 047A/03", line)
    message = f"the text {quote(text)} stands before the first subfield"
    return refusal("bad-code", message, key, text, line)
