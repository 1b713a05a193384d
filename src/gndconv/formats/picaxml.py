"""PICA+ as XML: PICA/XML (`picaxml`) and OCLC's PicaPlus-xml (`ppxml`)."""

import re
from collections.abc import Iterator
from itertools import groupby

from gndconv.findings import Log
from gndconv.formats import xml
from gndconv.formats.base import Dialect, pica_field
from gndconv.formats.framing import Frame
from gndconv.formats.xml import NEXT, VALUE, Element, markup
from gndconv.pica import PicaField, PicaRecord

PICAXML_NAMESPACE = "info:srw/schema/5/picaXML-v1.0"
PPXML_NAMESPACE = "http://www.oclcpica.org/xmlns/ppxml-1.0"
_LEVELS = ("global", "owner", "local", "copy")
_OWNER_TAG = "101@"


def _field(element: Element, names: tuple[str, str, str], frame: Frame) -> PicaField:
    tag, occurrence = element.get(names[0]), element.get(names[1])
    if tag is None:
        raise xml.unexpected(element, frame)
    key = f"{tag}/{occurrence.zfill(2)}" if occurrence else tag
    subfields = xml.subfields(element, names[2], key, frame)
    return pica_field(key, subfields, xml.line_of(element, frame))


def _is_odd(fields: list[PicaField]) -> bool:
    return not all(field.subfields and all(map(all, field.subfields)) for field in fields)


def _subfields(field: PicaField) -> str:
    return NEXT.join(map(VALUE.join, field.subfields))


class PicaXml(xml.XmlFormat[PicaRecord]):
    layout = xml.collection(PICAXML_NAMESPACE)
    idn = re.compile(rb"""["']003@["'][^>]*>\s*<[^>]*>([^<]+)""")

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[PicaRecord, bool]:
        names = "tag", "occurrence", "code"
        fields = [_field(child, names, frame) for child in self.element(frame, dialect, log)]
        return PicaRecord(fields), _is_odd(fields)

    def write(self, record: PicaRecord, log: Log) -> bytes:
        parts = [markup("  <record>\n")]
        end = markup("</subfield>\n    </datafield>\n")
        for field in record.fields:
            occurrence = f' occurrence="{field.occurrence}"' if field.occurrence else ""
            opening = f'    <datafield tag="{field.tag}"{occurrence}>\n      <subfield code="'
            parts += markup(opening), _subfields(field), end
        parts.append(markup("  </record>\n"))
        return xml.finish("".join(parts), b'</subfield>\n      <subfield code="')


class PpXml(xml.XmlFormat[PicaRecord]):
    layout = xml.collection(PPXML_NAMESPACE)
    idn = PicaXml.idn

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[PicaRecord, bool]:
        elements = self._tags(self.element(frame, dialect, log), 0)
        fields = [_field(element, ("id", "occ", "id"), frame) for element in elements]
        return PicaRecord(fields), _is_odd(fields)

    def _tags(self, parent: Element, depth: int) -> Iterator[Element]:
        for child in parent:
            if depth < 2 and xml.local_name(child) in _LEVELS:
                yield from self._tags(child, depth + 1)
            else:
                yield child

    def write(self, record: PicaRecord, log: Log) -> bytes:
        parts = [markup("  <record>\n")]
        for number, fields in enumerate(_by_owner(record.fields)):
            levels = "".join(_level(*key, list(each)) for key, each in groupby(fields, _place))
            owner = markup("    <owner>\n") + levels + markup("    </owner>\n")
            parts.append(owner if number else levels)
        parts.append(markup("  </record>\n"))
        return xml.finish("".join(parts), b'</subf>\n        <subf id="')


def _by_owner(fields: list[PicaField]) -> list[list[PicaField]]:
    """The record's own fields, then those of each library that holds it."""
    groups: list[list[PicaField]] = [[]]
    for field in fields:
        if field.tag == _OWNER_TAG or (field.tag[0] in "12" and len(groups) == 1):
            groups.append([])
        groups[-1].append(field)
    return groups


def _place(field: PicaField) -> tuple[str, str]:
    if field.tag[0] == "2":
        return "copy", f' occ="{field.occurrence.lstrip("0")}"'
    return "local" if field.tag[0] == "1" else "global", ""


def _level(name: str, attributes: str, fields: list[PicaField]) -> str:
    parts = [markup(f"    <{name}{attributes}>\n")]
    for field in fields:
        head = f'      <tag id="{field.tag}" occ="{field.occurrence.lstrip("0")}">\n'
        parts += markup(head + '        <subf id="'), _subfields(field)
        parts.append(markup("</subf>\n      </tag>\n"))
    return "".join(parts) + markup(f"    </{name}>\n")
