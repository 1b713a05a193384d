"""MARCXML (MARC21slim)."""

import re
from functools import lru_cache

from pymarc import Record

from gndconv import marc
from gndconv.errors import refusal
from gndconv.findings import Log
from gndconv.formats import xml
from gndconv.formats.base import Dialect
from gndconv.formats.framing import Frame
from gndconv.formats.xml import NEXT, VALUE, markup
from gndconv.pica import Pair
from gndconv.scrub import is_plain_marc

NAMESPACE = "http://www.loc.gov/MARC21/slim"
_TYPES = {"z": "Authority", "w": "Classification", "q": "Community"}
_TYPES |= dict.fromkeys("uvxy", "Holdings")
_RECORD = markup('  <record type="%s">\n    <leader>%s</leader>\n')
_CONTROL = markup('    <controlfield tag="%s">%s</controlfield>\n')
_END_OF_DATA = markup("</subfield>\n    </datafield>\n")
_END_OF_RECORD = markup("  </record>\n")
_BETWEEN = b'</subfield>\n      <subfield code="'


class MarcXml(xml.XmlFormat[Record]):
    layout = xml.collection(NAMESPACE)
    idn = re.compile(rb"""tag=["']001["']\s*>([^<]+)""")

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[Record, bool]:
        leader = None
        fields = []
        for element in self.element(frame, dialect, log):
            tag = element.get("tag")
            if tag is None:
                if xml.local_name(element) != "leader" or len(element) or leader is not None:
                    raise xml.unexpected(element, frame)
                leader = element.text or ""
            elif len(element) or xml.local_name(element) == "datafield":
                both = marc.indicators((element.get("ind1") or " ", element.get("ind2") or " "))
                pairs = xml.subfields(element, "code", tag, frame)
                fields.append(marc.data_field(tag, both, pairs))
            else:
                fields.append(marc.control_field(tag, element.text or ""))
        if leader is None:
            raise refusal("bad-leader", "the record has no leader", "LDR")
        record = marc.record(leader, fields)
        return record, not is_plain_marc(record)

    def write(self, record: Record, log: Log) -> bytes:
        leader = marc.text_leader(record)
        parts = [_RECORD % (_TYPES.get(leader[6], "Bibliographic"), leader)]
        data: list[str] = []
        pair, subfields = VALUE.join, NEXT.join
        for field in record.fields:
            if field.control_field:
                parts.append(_CONTROL % (field.tag, field.data))
            else:
                opening = _opening(field.tag, field._indicators)
                data += opening, subfields(map(pair, field.subfields)), _END_OF_DATA
        return xml.finish("".join(parts + data) + _END_OF_RECORD, _BETWEEN)


@lru_cache(maxsize=4096)
def _opening(tag: str, both: Pair) -> str:
    field = f'    <datafield tag="{tag}" ind1="{both[0]}" ind2="{both[1]}">\n'
    return markup(field + '      <subfield code="')
