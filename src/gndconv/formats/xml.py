"""What the three XML formats share: parsing one record safely, and escaping."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

from gndconv.errors import RecordError, refusal
from gndconv.findings import Finding, Log
from gndconv.formats.base import Dialect, Format, Layout, R
from gndconv.formats.decoding import UTF8, Stream
from gndconv.formats.framing import MAX_DEPTH, Frame
from gndconv.pica import Pair
from gndconv.scrub import FORBIDDEN
from gndconv.text import quote

if TYPE_CHECKING:
    from lxml import etree

Element: TypeAlias = "etree._Element"

_REFERENCE = re.compile("&#(?:x0*([0-9A-Fa-f]{1,6})|0*([0-9]{1,7}));")


def collection(namespace: str) -> Layout:
    opening = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{namespace}">\n'
    return Layout(opening.encode(), b"", b"</collection>\n")


def escape(text: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace("\r", "&#13;")


def joined(parts: list[str]) -> bytes:
    """Join markup and text, which take turns. Most records have nothing to escape."""
    text = "\0".join(parts[1::2])
    if "&" in text or "<" in text or ">" in text or "\r" in text:
        parts[1::2] = escape(text).split("\0")
    return "".join(parts).encode()


class XmlFormat(Format[R]):
    def frames(self, stream: Stream) -> Iterator[Frame | Finding]:
        from gndconv.formats.xml_framing import XmlFramer

        return iter(XmlFramer(stream))

    @cached_property
    def _parser(self) -> "etree.XMLParser":
        from lxml import etree  # only reading needs it

        return etree.XMLParser(
            resolve_entities=False,
            no_network=True,
            remove_comments=True,
            remove_pis=True,
            collect_ids=False,
            huge_tree=True,  # the framer has limited the size, and a deep record is refused below
        )

    def element(self, frame: Frame, dialect: Dialect, log: Log) -> Element:
        """Parse a frame, and return its `record` element."""
        from lxml import etree

        raw, encoding = frame.raw, dialect.encoding
        if encoding.name != UTF8:
            raw = encoding.decode(raw, frame.line).encode()
        try:
            wrapper = etree.fromstring(b"<_%b>%b</_>" % (frame.context, raw), self._parser)
        except etree.XMLSyntaxError as error:
            text = encoding.decode(frame.raw, frame.line)
            allowed = _REFERENCE.sub(_if_allowed, FORBIDDEN.sub("", text))
            if allowed == text:
                raise _malformed(error, frame) from None
            message = "a character that XML forbids is dropped"
            log.add("warning", "forbidden-character", message)
            return self.element(frame._replace(raw=allowed.encode()), Dialect(), log)
        record: Element = wrapper[0]
        if local_name(record) != "record":
            raise refusal("bad-xml", f"a {quote(local_name(record))} stands outside any record")
        if loose := "".join([record.text or "", *(child.tail or "" for child in record)]).strip():
            raise refusal("bad-xml", f"the text {quote(loose)} stands in no field", value=loose)
        return record


def _if_allowed(reference: re.Match[str]) -> str:
    number = int(reference[1], 16) if reference[1] else int(reference[2])
    return "" if number <= 0xFFFF and FORBIDDEN.match(chr(number)) else reference[0]


def _malformed(error: SyntaxError, frame: Frame) -> RecordError:
    problem = re.sub(r",? line \d+(, column \d+)?", "", error.msg)
    if "depth" in problem:
        return _too_deep(frame.line)
    line = (frame.line or 1) + (error.lineno or 1) - 1
    return refusal("bad-xml", f"the XML is not well-formed: {problem}", line=line)


def _too_deep(line: int | None) -> RecordError:
    return refusal("too-deep", f"XML nested deeper than {MAX_DEPTH} is refused", line=line)


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def line_of(element: Element, frame: Frame) -> int:
    return (frame.line or 1) + (element.sourceline or 1) - 1  # type: ignore[operator]


def unexpected(element: Element, frame: Frame, field: str | None = None) -> RecordError:
    line = line_of(element, frame)
    if element.find("/".join("*" * (MAX_DEPTH - 4))) is not None:
        return _too_deep(line)
    message = f"the element {quote(local_name(element))} is out of place, or lacks an attribute"
    return refusal("bad-xml", message, field, line=line)


def subfields(field: Element, attribute: str, name: str, frame: Frame) -> list[Pair]:
    pairs = []
    loose = field.text or ""
    for child in field:
        code = child.get(attribute, "" if local_name(child).startswith("subf") else None)
        if code is None or len(child):
            raise unexpected(child[0] if len(child) else child, frame, name)
        pairs.append((code, child.text or ""))
        loose += child.tail or ""
    if loose := loose.strip():
        message = f"the text {quote(loose)} stands in no subfield"
        raise refusal("bad-xml", message, name, loose, line_of(field, frame))
    return pairs
