"""PICA+ as XML: PICA/XML (`picaxml`) and OCLC's PicaPlus-xml (`ppxml`)."""

import re
from collections.abc import Iterator
from itertools import groupby

from gndconv.findings import Log
from gndconv.formats import xml
from gndconv.formats.base import Dialect, has_gaps, pica_field
from gndconv.formats.framing import Frame
from gndconv.formats.xml import Element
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


class PicaXml(xml.XmlFormat[PicaRecord]):
    layout = xml.collection(PICAXML_NAMESPACE)
    idn = re.compile(rb"""["']003@["'][^>]*>\s*<[^>]*>([^<]+)""")

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[PicaRecord, bool]:
        names = "tag", "occurrence", "code"
        fields = [_field(child, names, frame) for child in self.element(frame, dialect, log)]
        return PicaRecord(fields), has_gaps(fields)

    def write(self, record: PicaRecord, log: Log) -> bytes:
        parts = ["  <record>\n"]
        for field in record.fields:
            occurrence = f' occurrence="{field.occurrence}"' if field.occurrence else ""
            parts[-1] += f'    <datafield tag="{field.tag}"{occurrence}>\n'
            for code, value in field.subfields:
                parts[-1] += f'      <subfield code="{code}">'
                parts += value, "</subfield>\n"
            parts[-1] += "    </datafield>\n"
        parts[-1] += "  </record>\n"
        return xml.joined(parts)


class PpXml(xml.XmlFormat[PicaRecord]):
    layout = xml.collection(PPXML_NAMESPACE)
    idn = PicaXml.idn

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[PicaRecord, bool]:
        elements = self._tags(self.element(frame, dialect, log), 0)
        fields = [_field(element, ("id", "occ", "id"), frame) for element in elements]
        return PicaRecord(fields), has_gaps(fields)

    def _tags(self, parent: Element, depth: int) -> Iterator[Element]:
        for child in parent:
            if depth < 2 and xml.local_name(child) in _LEVELS:
                yield from self._tags(child, depth + 1)
            else:
                yield child

    def write(self, record: PicaRecord, log: Log) -> bytes:
        parts = ["  <record>\n"]
        for is_holding, fields in enumerate(_by_owner(record.fields)):
            parts[-1] += "    <owner>\n" if is_holding else ""
            for (name, attributes), level in groupby(fields, _place):
                parts[-1] += f"    <{name}{attributes}>\n"
                for field in level:
                    parts[-1] += f'      <tag id="{field.tag}" occ="{_occ(field)}">\n'
                    for code, value in field.subfields:
                        parts[-1] += f'        <subf id="{code}">'
                        parts += value, "</subf>\n"
                    parts[-1] += "      </tag>\n"
                parts[-1] += f"    </{name}>\n"
            parts[-1] += "    </owner>\n" if is_holding else ""
        parts[-1] += "  </record>\n"
        return xml.joined(parts)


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
        return "copy", f' occ="{_occ(field)}"'
    return "local" if field.tag[0] == "1" else "global", ""


def _occ(field: PicaField) -> str:
    """Only the zero that fills up two digits is left out, so that `001` stays itself."""
    return field.occurrence if len(field.occurrence) > 2 else field.occurrence.lstrip("0")
