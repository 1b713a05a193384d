"""Copy the bytes of a record into an output of the same format, between records that we write."""

import re

from gndconv import formats
from gndconv.formats import xml
from gndconv.formats.input.decoding import UTF8
from gndconv.formats.input.framing import Frame
from gndconv.pipeline.sources import Batch

_PREFIX_DECLARATION = re.compile(rb"""\sxmlns:[^\s=]+=(?:"[^"]*"|'[^']*')""")


class Verbatim:
    """`first` is the copy's first batch, whose XML namespace prefixes the output takes over."""

    def __init__(self, format: str, first: Batch) -> None:
        kind = formats.FORMATS[format]
        self.format = format
        self.separator = kind.separator
        self.is_xml = issubclass(kind, xml.XmlFormat)
        self.context = next((it.context for it in first.items if isinstance(it, Frame)), b"")
        self.wrapping = kind.wrapping
        if self.is_xml and first.format == format:
            declarations = b"".join(_PREFIX_DECLARATION.findall(self.context))
            opening = kind.wrapping.opening.removesuffix(b">\n") + declarations + b">\n"
            self.wrapping = kind.wrapping._replace(opening=opening)

    def suits(self, batch: Batch) -> bool:
        """Not where the copy is spelled in a way that cannot be mixed with ours, as UTF-16 is."""
        encoding = batch.dialect.encoding
        is_ours = encoding.name == UTF8 and not encoding.wide and not batch.dialect.florin
        frames = [item for item in batch.items if isinstance(item, Frame)]
        has_line_a_field = self.format == "plus" and any(b"\x1e\n0" in it.raw for it in frames[:1])
        are_whole = all(not it.fault and it.context == self.context for it in frames)
        return batch.format == self.format and is_ours and are_whole and not has_line_a_field

    def copy(self, raw: bytes) -> bytes:
        """The record's own bytes, with the line ends around them as our writer would put them."""
        if self.is_xml:
            return b"  %b\n" % raw
        if self.wrapping.bare_if_single:
            return raw.strip()
        if self.wrapping.between:  # an empty line follows, so the record ends in one line end
            return raw.rstrip(b" \t\r\n") + (b"\r\n" if b"\r\n" in raw else b"\n")
        return raw if raw.endswith(self.separator) else raw + self.separator
