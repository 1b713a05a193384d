"""Tell the format of an input from its first bytes."""

import re

from gndconv.findings.text import quote
from gndconv.formats.input.framing import PADDING

MAX_TITLE_LINES = 5
_XML = re.compile(rb"<(?:\?xml|!--|![Dd][Oo]|[\w:.-]+(?:[\s/]|>\s*<|>\s*\Z))")
_JSON = re.compile(rb'\{\s*["}]|\[\s*[\[{\]]')
_DIRECTORY = re.compile(rb"[^\x1d-\x1f]{20,28}?(?:[0-9A-Za-z]{3}[0-9]{9})+\x1e")
_PICA_FIELD = re.compile(rb"[0-9]{3}[A-Z@](?:/[0-9]+)?(?:[ \t]|\xc2?\xa0)*\x1f")
_LINES = {
    "pica3": re.compile(rb"[0-9]{3}(?:[ \t]|\xc2?\xa0)+\S"),
    "plain": re.compile(rb"[0-9]{3}[A-Z@](?:/[0-9]+)?(?:[ \t]|\xc2?\xa0)*(?:\$|\xc6\x92|\x83)"),
    "mrk": re.compile(rb"=(?:LDR|[0-9]{3})(?:[ \t]|\xc2?\xa0)"),
}
_XML_HINTS = re.compile(
    rb"(?P<ppxml><(?:[\w.-]+:)?(?:global|subf)[\s>])"
    rb"""|(?P<picaxml>tag\s*=\s*["'][0-9]{3}[A-Z@])"""
    rb"|(?P<marcxml><(?:[\w.-]+:)?(?:leader|controlfield)[\s>]|\sind1\s*=)"
)
_KNOWN_FILES = {
    b"PK\x03\x04": "a ZIP archive or an Office document",
    b"%PDF": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"BZh": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"SQLite format": "an SQLite database",
}


def line_starts(head: bytes) -> list[int]:
    """Where the first lines that are not blank start. All but the last may be a title."""
    starts: list[int] = []
    at = 0
    while len(starts) <= MAX_TITLE_LINES and (padding := PADDING.match(head, at)):
        if padding.end() == len(head):
            break
        starts.append(padding.end())
        end = re.compile(rb"[\r\n]").search(head, padding.end())
        at = end.end() if end else len(head)
    return starts


def detect(head: bytes) -> tuple[str | None, int]:
    """Return the format, and for XML and JSON the length of a title above it."""
    starts = line_starts(head)
    if not starts or head.startswith(tuple(_KNOWN_FILES)):
        return None, 0
    if name := _document(head, starts[0]) or _delimited(head) or _by_vote(head):
        return name, 0
    name = _document(head, starts[1]) if len(starts) > 1 else None
    return name, starts[1] if name else 0


def _document(head: bytes, start: int) -> str | None:
    if _XML.match(head, start):
        hint = _XML_HINTS.search(head)
        return hint.lastgroup if hint else "marcxml"
    if _JSON.match(head, start):
        return "marcjson" if re.compile(rb"[\[\s]*\{").match(head, start) else "picajson"
    return None


def _delimited(head: bytes) -> str | None:
    if b"\x1e" not in head and b"\x1f" not in head:
        return None
    records = [record.lstrip() for record in head.split(b"\x1d", 8)]
    if any(_DIRECTORY.match(record) for record in records):
        return "marc"
    fields = len(_PICA_FIELD.findall(head))
    if fields <= max(_votes(head).values()):
        return None
    if re.search(rb"(?:\A|[\r\n])[ \t]*'?\x1d[ \t]*[\r\n]+(?:#[^\r\n]*[\r\n]+)*[ \t]*\x1e", head):
        return "import"
    ends = len(re.findall(rb"\x1d\s*(?:\Z|\x1e?[0-9]{3}[A-Z@])", head))
    return "binary" if ends and (b"\x1e\x1d" in head or b"\n" not in head or ends > 1) else "plus"


def _votes(head: bytes) -> dict[str, int]:
    lines = [re.sub(rb"\A(?:\s|\xc2?\xa0)+", b"", line) for line in head.splitlines()[:200]]
    return {name: sum(1 for line in lines if shape.match(line)) for name, shape in _LINES.items()}


def _by_vote(head: bytes) -> str | None:
    votes = _votes(head)
    name = max(votes, key=lambda name: votes[name])
    filled = sum(1 for line in head.splitlines()[:200] if line.strip())
    return name if votes[name] and votes[name] * 4 >= filled - MAX_TITLE_LINES else None


def describe(head: bytes) -> str:
    """Say what an input looks like, for the message that it cannot be used."""
    for magic, kind in _KNOWN_FILES.items():
        if head.startswith(magic):
            return f"it is {kind}"
    starts = line_starts(head)
    if not starts:
        return "it holds only blanks" if head else "it is empty"
    text = head[starts[0] :][:400].decode(errors="replace")
    text = re.sub(r"\A<\?xml[^>]*>\s*", "", text)
    return f"it starts with {quote(' '.join(text.split()))}"
