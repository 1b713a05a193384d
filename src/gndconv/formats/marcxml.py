"""MARCXML (MARC21slim)."""

import re
from functools import lru_cache

from pymarc import Record

from gndconv import marc
from gndconv.errors import refusal
from gndconv.findings import Log
from gndconv.formats import xml
from gndconv.formats.base import Dialect, has_controls
from gndconv.formats.framing import Frame
from gndconv.pica import Pair
from gndconv.scrub import is_plain_marc

NAMESPACE = "http://www.loc.gov/MARC21/slim"
_TYPES = {"z": "Authority", "w": "Classification", "q": "Community"}
_TYPES |= dict.fromkeys("uvxy", "Holdings")
_SPACE = "[ \t\r\n]*+"
_CONTROL_FIELD = re.compile('<controlfield tag="(00[1-9])">([^<&\r]++)</controlfield>')
_SUBFIELD = re.compile('code="(.)">([^<]++)<')
_USUAL_START = re.compile(
    f'<record(?: type="\\w+"| xmlns="{NAMESPACE}"){{0,2}}>{_SPACE}<leader>([^<]*+)</leader>'
    f'((?:{_SPACE}<controlfield tag="00[1-9]">[^<&\r]++</controlfield>)++)'
)
_USUAL_FIELD = re.compile(
    f'{_SPACE}<datafield tag="((?!00)[0-9]{{3}})" ind1="([0-9 ])" ind2="([0-9 ])">'
    f'((?:{_SPACE}<subfield code="[0-9A-Za-z]">[^<\r]++</subfield>)++){_SPACE}'
)
_ENTITIES = ("&lt;", "<"), ("&gt;", ">"), ("&quot;", '"'), ("&apos;", "'"), ("&amp;", "&")
_OTHER_REFERENCE = re.compile("&(?!(?:lt|gt|quot|apos|amp);)")
_CODES = {code: xml.escape(code).replace('"', "&quot;") for code in marc.CODES}
_NEXT = {code: f'</subfield>\n      <subfield code="{text}">' for code, text in _CODES.items()}
_END_OF_DATA = "</subfield>\n    </datafield>\n"


class MarcXml(xml.XmlFormat[Record]):
    layout = xml.collection(NAMESPACE)
    idn = re.compile(rb"""tag=["']001["']\s*>([^<]+)""")

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> tuple[Record, bool]:
        if usual := _parse_usual(frame, dialect):
            return usual, False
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
                fields.append(
                    marc.data_field(tag, both, xml.subfields(element, "code", tag, frame))
                )
            else:
                fields.append(marc.control_field(tag, element.text or ""))
        if leader is None:
            raise refusal("bad-leader", "the record has no leader", "LDR")
        record = marc.record(leader, fields)
        return record, not is_plain_marc(record)

    def write(self, record: Record, log: Log) -> bytes:
        leader = marc.text_leader(record)
        parts = [
            f'  <record type="{_TYPES.get(leader[6], "Bibliographic")}">\n    <leader>',
            leader,
        ]
        data: list[str] = []
        closing = "</leader>\n"
        for field in record.fields:
            if field.control_field:
                parts += f'{closing}    <controlfield tag="{field.tag}">', field.data or ""
                closing = "</controlfield>\n"
                continue
            before: dict[str, str] = _openings(field.tag, field._indicators)
            for code, value in field.subfields:
                data.append(before[code])
                data.append(value)
                before = _NEXT
        if data:
            data[0] = closing + data[0].removeprefix(_END_OF_DATA)
            closing = _END_OF_DATA
        return xml.joined([*parts, *data, closing + "  </record>\n"])


def _parse_usual(frame: Frame, dialect: Dialect) -> Record | None:
    """Read a flawless record in the spelling of DNB, yaz and gndconv, in half lxml's time.

    Anything else, down to a comment or a character reference, is left to lxml.
    """
    text = dialect.encoding.decode(frame.raw, frame.line)
    found = _USUAL_START.match(text)
    if not found or has_controls(frame.raw) or "]]>" in text or not marc.LEADER.fullmatch(found[1]):
        return None
    escaped = "&" in text
    if escaped and _OTHER_REFERENCE.search(text):
        return None
    fields = [marc.control_field(*each) for each in _CONTROL_FIELD.findall(found[2])]
    *parts, rest = text[found.end() :].split("</datafield>")
    for part in parts:
        field = _USUAL_FIELD.fullmatch(part)
        if field is None:
            return None
        tag, first, second, content = field.groups()
        subfields = _SUBFIELD.findall(content)
        if escaped and "&" in part:
            subfields = [(code, _unescape(value)) for code, value in subfields]
        fields.append(marc.data_field(tag, marc.indicators(first + second), subfields))
    return marc.record(found[1], fields) if rest.lstrip(" \t\r\n") == "</record>" else None


def _unescape(text: str) -> str:
    for name, character in _ENTITIES:
        text = text.replace(name, character)
    return text


class _Openings(dict[str, str]):
    """By the code of its first subfield, the markup that ends one field and opens the next."""

    def __init__(self, tag: str, both: Pair) -> None:
        self.field = f'    <datafield tag="{tag}" ind1="{both[0]}" ind2="{both[1]}">\n'

    def __missing__(self, code: str) -> str:
        self[code] = f'{_END_OF_DATA}{self.field}      <subfield code="{_CODES[code]}">'
        return self[code]


_openings = lru_cache(maxsize=4096)(_Openings)
