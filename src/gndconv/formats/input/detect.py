"""Tell the format of an input from its first bytes."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from gndconv.findings.text import quote
from gndconv.formats.input import shapes

MAX_TITLE_LINES = 5
_MAX_VOTERS = 200
_ALIKE = {"plus", "binary", "import"}, {"picaxml", "ppxml", "marcxml"}
_LINE = re.compile(rb"[^\r\n\x0b]+")
_MARGIN = re.compile(shapes.MARGIN)
_PARAGRAPH_END = re.compile(rb"\n[ \t\r>]*\n|\r\r(?!\n)")
_XML = re.compile(rb"<(?:\?xml|!--|![Dd][Oo]|[\w:.-]+(?:[\s/]|>\s*<|>\s*\Z))")
_XML_HINTS = re.compile(
    rb"(?P<ppxml>(?:<|&lt;)(?:[\w.-]+:)?(?:global|subf)[\s>&])"
    rb"""|(?P<picaxml>tag\s*=\s*(?:["']|&quot;|&#34;)[0-9]{3}[A-Z@])"""
    rb"|(?P<marcxml><(?:[\w.-]+:)?(?:leader|controlfield)[\s>]|\sind1\s*=)"
)
_JSON = re.compile(rb'\{\s*["}]|\[\s*[\[{\]]')
_JSON_HINTS = re.compile(rb'(?P<marcjson>"leader"|"fields"|"LDR")|(?P<picajson>"[0-9]{3}[A-Z@]")')
_IMPORT_OPENING = re.compile(
    rb"(?:\A|[\r\n])[ \t]*'?\x1d[ \t]*[\r\n]+(?:#[^\r\n]*[\r\n]+)*[ \t]*\x1e"
)
_PLUS_RECORD = re.compile(rb"(?:[^\x1d\x1e\n]++\x1e){2,}\n(?!\x1d)")
_BINARY_END = re.compile(rb"\x1d\s*(?:\Z|\x1e?[0-9]{3}[A-Z@])")
_HTML = re.compile(rb"(?i)\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html)[\s>]")
# MARC as catalogues and `yaz-marcdump` show it. Its lines would pass for PICA3.
_SHOWN_LEADER = re.compile(rb"(?:(?:LDR|LEADER|000)\s+)?[0-9 #^*]{5}[a-z]{2}.{13}4500\s*\Z")
_SHOWN_FIELD = re.compile(
    rb"[0-9]{3}(?:\s+[0-9#_\\]\s?[0-9#_\\]?\s*|\s{3,})(?:\$|\$\$|\||\xe2\x80\xa1|\xc7\x82)a"
)
_KNOWN_FILES = {
    b"%PDF": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard; unpack it first",
    b"SQLite format": "an SQLite database",
}


class Detected(NamedTuple):
    format: str | None
    title_length: int = 0
    """For XML and JSON, the length of a title above them."""


def detect(head: bytes) -> Detected:
    starts = line_starts(head)
    if not starts or unreadable_kind(head):
        return Detected(None)
    name = _document(head, starts[0]) or _first_paragraph(head[starts[0] :])
    if name := name or _delimited(head) or _by_vote(head):
        return Detected(name)
    name = _document(head, starts[1]) if len(starts) > 1 else None
    return Detected(name, starts[1] if name else 0)


def other_format(head: bytes, current: str) -> str | None:
    """The format of a record that starts here, if it is plainly not the current one."""
    starts = line_starts(head, 1)
    head = head[starts[0] :] if starts else b""
    if _XML.match(head):
        name = _hinted(_XML_HINTS, head)
        return None if name == current else name
    if _JSON.match(head):
        name = _hinted(_JSON_HINTS, head)
    elif head[:5].isdigit() and shapes.DIRECTORY.match(head):
        name = "marc"
    elif shapes.DELIMITED_FIELD.match(head) or head.startswith(b"\x1d\n\x1e"):
        name = _delimited(head)
    else:
        name = _first_paragraph(head)
        if name and (not shapes.RECORD_STARTS[name].match(head) or _is_shown_marc(head)):
            return None
    return None if name is None or are_alike(name, current) else name


def are_alike(one: str, other: str) -> bool:
    """Whether detection may take the formats for each other."""
    return one == other or any({one, other} <= family for family in _ALIKE)


def line_starts(head: bytes, count: int = MAX_TITLE_LINES + 1) -> list[int]:
    """Where the first lines that are not empty start. All but the last may be a title."""
    return [start for start, _ in islice(_filled_lines(head), count)]


def _filled_lines(head: bytes) -> Iterator[tuple[int, bytes]]:
    for line in _LINE.finditer(head):
        padding = shapes.PADDING.match(line[0])
        size = padding.end() if padding else 0
        if not shapes.EMPTY_LINE.fullmatch(line[0], size):
            yield line.start() + size, line[0][size:]


def _voters(head: bytes) -> list[bytes]:
    lines = islice(_filled_lines(head), _MAX_VOTERS)
    return [_MARGIN.sub(b"", line[:100], count=1) for _, line in lines]


def _votes(lines: list[bytes]) -> tuple[int, str]:
    """The format with a field a line that most of the lines have, after how many have it."""
    shaped = shapes.FIELD_LINES.items()
    votes = [(sum(1 for line in lines if shape.match(line)), name) for name, shape in shaped]
    return max(votes, key=lambda vote: vote[0])


def _by_vote(head: bytes) -> str | None:
    lines = _voters(head)
    votes, name = _votes(lines)
    return name if votes and votes * 4 >= len(lines) - MAX_TITLE_LINES else None


def _first_paragraph(head: bytes) -> str | None:
    """The first record decides, if it is clear: those after it may be in another format."""
    header = shapes.DOWNLOAD_HEADER.match(head)
    paragraph = _PARAGRAPH_END.split(head[header.end() if header else 0 :], 1)[0]
    if b"\x1e\x1d" in paragraph.partition(b"\n")[0]:
        return None  # the first line is itself a run of records
    lines = _voters(paragraph)
    votes, name = _votes(lines)
    is_clear = votes >= 2 and 2 * votes > len(lines)
    return name if is_clear else None


def _hinted(hints: re.Pattern[bytes], head: bytes) -> str | None:
    hint = hints.search(head)
    return hint.lastgroup if hint else None


def _document(head: bytes, start: int) -> str | None:
    if _XML.match(head, start):
        return _hinted(_XML_HINTS, head) or "marcxml"
    if not _JSON.match(head, start):
        return None
    if re.compile(rb"[\[\s]*\{").match(head, start):
        return _hinted(_JSON_HINTS, head) or "marcjson"
    return "picajson"


def _delimited(head: bytes) -> str | None:
    """ISO 2709, or one of the three forms of PICA+ that have its control characters."""
    if b"\x1e" not in head and b"\x1f" not in head:
        return None
    fields = head.lstrip(b"'\x1d\x1e\r\n")
    if not shapes.DELIMITED_FIELD.match(fields):
        if any(shapes.DIRECTORY.match(record.lstrip()) for record in head.split(b"\x1d", 8)):
            return "marc"
        if len(shapes.DELIMITED_FIELD.findall(head)) <= _votes(_voters(head))[0]:
            return None
    if b"\x1d" not in head:
        return "plus"
    if b"\x1e\x1d" in fields.partition(b"\n")[0]:
        return "binary"
    if _IMPORT_OPENING.search(head) and not head[:1].isdigit():
        return "import"
    if _PLUS_RECORD.match(fields):
        return "plus"
    ends = len(_BINARY_END.findall(head))
    return "binary" if ends and (b"\x1e\x1d" in head or b"\n" not in head or ends > 1) else "plus"


def _is_shown_marc(head: bytes) -> bool:
    lines = _voters(_PARAGRAPH_END.split(head.lstrip(), 1)[0])
    shown = sum(1 for line in lines if _SHOWN_FIELD.match(line))
    has_leader = any(_SHOWN_LEADER.match(line) for line in lines[:MAX_TITLE_LINES])
    return shown > 0 and (has_leader or 2 * shown > len(lines))


def is_html(head: bytes) -> bool:
    return _HTML.match(head) is not None


def unreadable_kind(head: bytes) -> str | None:
    """What a file is, if it is of a kind that people take for records but that is not read."""
    if is_html(head):
        words = re.sub(rb"(?s)<(script|style).*?</\1>|<[^<>]*>", b" ", head[:4096]).split()
        return f"an HTML page that says {quote(b' '.join(words).decode(errors='replace'))}"
    if _is_shown_marc(head):
        return "MARC as text for display; export it as MARCXML, ISO 2709 or MARCMaker text"
    return next((kind for magic, kind in _KNOWN_FILES.items() if head.startswith(magic)), None)


def describe(head: bytes) -> str:
    """Say what an input looks like, for the message that it cannot be used."""
    if kind := unreadable_kind(head):
        return f"it is {kind}"
    starts = line_starts(head)
    if not starts:
        return "it holds only blanks" if head else "it is empty"
    text = head[starts[0] :][:400].decode(errors="replace")
    text = re.sub(r"\A<\?xml[^>]*>\s*", "", text)
    start = f"starts with {quote(' '.join(text.split()))}"
    if response := re.search(rb"<(?:\w+:)?(?:(OAI-PMH)|searchRetrieveResponse)\b", head):
        return f"it is an {'OAI-PMH' if response[1] else 'SRU'} response"
    if _XML.match(head, starts[0]) and not _XML_HINTS.search(head):
        return f"it is XML that holds no MARCXML, PICA/XML or PicaPlus-xml, and {start}"
    return f"it {start}"
