"""MARCMaker text, as MarcEdit writes it."""

import re
from collections.abc import Iterator

from pymarc import Field, Record, Subfield

from gndconv.findings.errors import refusal
from gndconv.findings.finding import Log
from gndconv.findings.text import quote
from gndconv.formats.base import Dialect, Format, Wrapping, bad_tag
from gndconv.formats.input import framing
from gndconv.formats.input.decoding import Stream
from gndconv.formats.input.framing import Frame
from gndconv.formats.lines import PADDING, split_lines, untrailed
from gndconv.records import marc

BLANK = "\\"
_MNEMONICS = {"{dollar}": "$", "{lcub}": "{", "{rcub}": "}", "{bsol}": BLANK}
_MNEMONIC = re.compile(r"\{[A-Za-z]{2,}\}")
_LINE = re.compile("=([0-9A-Za-z]{3})(?:[ \t\xa0]{1,2}(.*))?", re.DOTALL)
_SUBFIELDS = re.compile(r"\$(\{dollar\}|[^$]?)([^$]*)")


def _escape(text: str) -> str:
    """A brace is escaped only where it would be read as the start of a mnemonic."""
    if "{" in text:
        text = _MNEMONIC.sub(lambda found: "{lcub}" + found[0][1:], text)
    return text.replace("$", "{dollar}")


def _unescape(text: str) -> str:
    return (
        _MNEMONIC.sub(lambda found: _MNEMONICS.get(found[0], found[0]), text)
        if "{" in text
        else text
    )


class Mrk(Format[Record]):
    is_marc = True
    extensions = (".mrk",)
    wrapping = Wrapping(between=b"\n")
    idn = re.compile(rb"=001\s+(\S+)")
    field_line = re.compile(rb"\s*=\w")
    separator = b"\n\n"

    def frames(self, stream: Stream) -> Iterator[Frame]:
        return framing.paragraphs(stream, b"=LDR")

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> Record:
        text = dialect.encoding.decode(frame.raw, frame.line)
        leader = None
        fields = []
        for number, line in enumerate(split_lines(text), frame.line or 1):
            if not (line := line.strip(PADDING)):
                continue
            found = _LINE.fullmatch(line)
            if not found:
                raise bad_tag(line, "=100, and two blanks", number)
            for unknown in sorted(set(_MNEMONIC.findall(line)).difference(_MNEMONICS)):
                message = f"the mnemonic {quote(unknown)} is kept as text; save the file as UTF-8"
                log.add("warning", "unknown-mnemonic", message, found[1], unknown, number)
            if found[1] in ("LDR", "000") and leader is None:
                leader = (found[2] or "").replace(BLANK, " ")
            else:
                fields.append(_field(found[1], found[2] or "", number))
        if leader is None:
            raise refusal("bad-leader", "the record has no leader", "LDR")
        return marc.record(leader, fields)

    def write(self, record: Record, log: Log) -> bytes:
        lines = [f"=LDR  {marc.text_leader(record)}"]
        for field in record.fields:
            if field.control_field:
                content = _escape(field.data or "").replace(BLANK, "{bsol}").replace(" ", BLANK)
            else:
                content = (field.indicator1 + field.indicator2).replace(" ", BLANK)
                for code, value in field.subfields:
                    content += f"${_escape(code)}{_escape(value)}"
            lines.append(untrailed(f"={field.tag}  {content}", field.tag, log))
        return ("\n".join(lines) + "\n").encode()


def _field(tag: str, content: str, line: int) -> Field:
    if tag.startswith("00"):
        return marc.control_field(tag, _unescape(content.replace(BLANK, " ")))
    head = content.partition("$")[0]
    if len(head) != 2:
        raise refusal("bad-indicator", f"{quote(head)} are not two indicators", tag, head, line)
    found = _SUBFIELDS.findall(content)
    subfields = [Subfield(_unescape(code), _unescape(value)) for code, value in found]
    return marc.data_field(tag, marc.parse_indicators(head.replace(BLANK, " ")), subfields)
