"""Find the records in JSON: one a line, one after another, or in an array of any length."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator

from gndconv.findings.errors import InputError
from gndconv.findings.finding import Finding
from gndconv.formats.input import framing
from gndconv.formats.input.blocks import BLOCK_SIZE
from gndconv.formats.input.decoding import Stream
from gndconv.formats.input.framing import MAX_DEPTH, TRUNCATED, Frame, Window

# A record that is too deep costs only itself, if its end can be found within this depth.
_MAX_FOLLOWED = 100_000
_FLAT = rb'[^"\[\]{}]++|"(?:[^"\\\r\n]++|\\.)*+"'
_BRACKET = re.compile(rb"(?:%b)*+([\[\]{}])" % _FLAT)
_BROKEN_STRING = re.compile(rb'(?:%b)*+"[^\r\n]*+[\r\n]' % _FLAT)
_SEPARATORS = re.compile(rb"(?:[\s,\x1a\x1e]|\xef\xbb\xbf)*+")
_ARRAY = re.compile(rb"\[\s*(?:\{|\[\s*\[|\])")
# Where to go on after a broken record: a bracket that closes before one that opens like a record.
_BETWEEN_RECORDS = re.compile(
    rb'[\]}](?=\s*+,?\s*+(?:\{\s*"(?:leader|fields|_id|record)"|\[\s*\[\s*"))'
)
_ONE_LINE = re.compile(rb"\s*(?:\{.*\}|\[\s*\[.*\]\s*\]),?\s*")
_OPENS_ARRAY_OF_LINES = re.compile(rb"\s*\[\s*")


def _nested(depth: int) -> bytes:
    return rb"[\[{](?:%b%b)*+[\]}]" % (_FLAT, b"|" + _nested(depth - 1) if depth > 1 else b"")


_RECORD = re.compile(_nested(6))


def too_deep(data: bytes) -> bool:
    return _scan(data, 0, MAX_DEPTH)[1] > MAX_DEPTH


def _scan(data: bytes, at: int, limit: int) -> tuple[int, int]:
    """Follow the brackets until they close, run out or go too deep. Return place and depth."""
    depth = 0
    while depth <= limit and (found := _BRACKET.match(data, at)):
        at = found.end()
        depth += 1 if found[1] in b"[{" else -1
        if depth <= 0:
            break
    return at, depth


def frames(stream: Stream) -> Iterator[Frame | Finding]:
    head = stream.peek(BLOCK_SIZE).strip().splitlines()
    in_array = bool(head and _OPENS_ARRAY_OF_LINES.fullmatch(head[0]))
    sample = [line for line in head[in_array : in_array + 4] if line.strip() not in (b"", b"]")]
    whole = [line for line in sample if _ONE_LINE.fullmatch(line) and not _ARRAY.match(line)]
    if 2 * len(whole) > len(sample) > 1 and all(line[:1] in b"[{" for line in whole):
        return _by_line(stream)
    return _by_brackets(stream)


def _unclosed(line: int | None) -> Finding:
    message = "the array of records is not closed; records may be missing"
    return Finding("error", TRUNCATED, message, line=line)


def _by_line(stream: Stream) -> Iterator[Frame | Finding]:
    """Here a record with a missing quote or bracket cannot swallow the next."""
    in_array, line = False, None
    for frame in framing.lines(stream):
        text, line = frame.raw.removeprefix(BOM_UTF8).strip(), frame.line
        if text in (b"[", b"]"):
            in_array = text == b"["
        else:
            yield frame._replace(raw=text.removesuffix(b",")) if in_array else frame
    if in_array:
        yield _unclosed(line)


def _by_brackets(stream: Stream) -> Iterator[Frame | Finding]:
    window = Window(stream)
    in_array = False
    while _skip_separators(window):
        data, start = window.data, window.start
        if not in_array and _ARRAY.match(data, start):
            in_array = True
            window.skip(start + 1)
        elif data[start] == ord("]"):
            in_array = False
            window.skip(start + 1)
        elif not in_array and window.hand_over():
            return
        else:
            frame = _value(window)
            in_array = in_array and not frame.fault
            yield frame
    if in_array:
        yield _unclosed(window.line)


def _skip_separators(window: Window) -> bool:
    """Move to the next value, and hold enough of it to see how it opens. False at the end."""
    while True:
        if found := _SEPARATORS.match(window.data, window.start):
            window.skip(found.end())
        if len(window.data) - window.start > 1024 or not window.more():
            return window.start < len(window.data)


def _value(window: Window) -> Frame:
    while True:
        data, start = window.data, window.start
        if found := _RECORD.match(data, start):
            return window.take(found.end())
        at, depth = _scan(data, start, _MAX_FOLLOWED)
        if depth > _MAX_FOLLOWED:
            place = f"{window.name}:{window.line}"
            raise InputError(f"{place}: JSON nested deeper than {MAX_DEPTH} is refused")
        if data[start] not in b"[{" or (depth > 0 and _BROKEN_STRING.match(data, at)):
            if found := _BETWEEN_RECORDS.search(data, start):
                return window.take(found.end())
        elif depth <= 0:
            return window.take(at)
        if window.overfull:
            return window.skip_large(_BETWEEN_RECORDS)
        if not window.more():
            return window.take(len(window.data), TRUNCATED if depth > 0 else "")
