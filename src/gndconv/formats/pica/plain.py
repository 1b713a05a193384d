"""Plain PICA+: a field a line, with `$` or WinIBW's `ƒ` before each subfield."""

import re
from collections.abc import Iterator

from gndconv.findings.finding import Log
from gndconv.formats.base import Dialect, Format, Wrapping
from gndconv.formats.input.decoding import Stream
from gndconv.formats.input.framing import Frame
from gndconv.formats.lines import PADDING, split_lines, untrailed
from gndconv.formats.pica import download
from gndconv.formats.pica.fields import bad_head, pica_field
from gndconv.records.pica import Pair, PicaField, PicaRecord

_LINE = re.compile("([^ \t\xa0$ƒ]*)[ \t\xa0]*(.*)", re.DOTALL)
_SUBFIELDS = {
    "$": re.compile(r"\$(.?)((?:[^$]++|\$\$)*+)", re.DOTALL),
    download.FLORIN: re.compile("ƒ(.?)([^ƒ]*)", re.DOTALL),
}


class Plain(Format[PicaRecord]):
    extensions = (".plain", ".pp")
    wrapping = Wrapping(between=b"\n")
    idn = re.compile(rb"(?:003@\s+(?:\$|\xc6\x92|\x83)0|PPN: *)([-0-9A-Za-z]+)")
    field_line = re.compile(rb"\s*(?:SET:|Eingabe:|[0-9]{3}[A-Z@]|\S{1,8}\s+(?:\$|\xc6\x92|\x83))")
    separator = b"\n\n"

    def frames(self, stream: Stream) -> Iterator[Frame]:
        return download.frames(stream)

    def parse(self, frame: Frame, dialect: Dialect, log: Log) -> PicaRecord:
        text = dialect.encoding.decode(frame.raw, frame.line)
        fields: list[PicaField] = []
        header: list[PicaField] = []
        for number, line in enumerate(split_lines(text), frame.line or 1):
            line = line.strip(PADDING)
            if line.startswith(download.OPENERS):
                header += download.header_fields(line, number)
            elif line and (found := _LINE.match(line)):
                subfields = _subfields(found[1], found[2], number)
                fields.append(pica_field(found[1], subfields, number))
        download.add_header(fields, header, log)
        return PicaRecord(fields)

    def write(self, record: PicaRecord, log: Log) -> bytes:
        name_of = self.table.name_of
        lines = [untrailed(str(field), name_of(field.key), log) for field in record.fields]
        return ("\n".join(lines) + "\n").encode()


def _subfields(key: str, content: str, line: int) -> list[Pair]:
    mark = content[:1]
    if mark in _SUBFIELDS:
        subfields: list[Pair] = _SUBFIELDS[mark].findall(content)
        if mark == "$" and "$$" in content:
            return [(code, value.replace("$$", "$")) for code, value in subfields]
        return subfields
    if content:
        raise bad_head(f"{key} {content}".strip(), line)
    return []
