"""Open an input: unpack it, tell its formats, pass over a title, and hand out its records."""

from collections.abc import Iterator
from itertools import chain
from pathlib import PurePath
from typing import IO, NamedTuple

from gndconv import formats
from gndconv.concordance import Concordance
from gndconv.findings.errors import InputError
from gndconv.findings.finding import Finding
from gndconv.findings.text import quote
from gndconv.formats.base import Dialect
from gndconv.formats.input import detect, shapes
from gndconv.formats.input.blocks import BLOCK_SIZE
from gndconv.formats.input.decoding import LOOKAHEAD, Stream, codec_name
from gndconv.formats.input.framing import TRUNCATED, Item
from gndconv.formats.input.responses import MORE_PAGES, NO_RECORDS, SERVER_MESSAGE
from gndconv.formats.input.unpacking import Unpacker
from gndconv.formats.pica import download

_CUT_OFF = "the packed data end early; records may be missing"
_MAX_QUOTED = 3


class Assumptions(NamedTuple):
    """What the user has said about the inputs. The content tells the rest."""

    format: str | None = None
    encoding: str | None = None
    max_size: int | None = None
    """In bytes, once unpacked, for all members together. Past it, `InputTooLarge` is raised."""
    may_be_empty: bool = False
    """A file without records is then no mistake: in a quiet week, nothing has changed."""


def assumptions(
    format: str | None, encoding: str | None, max_size: int | None, may_be_empty: bool = False
) -> Assumptions:
    """Raises `UsageError` for a name that is not known."""
    return Assumptions(
        format and formats.canonical(format),
        encoding and codec_name(encoding),
        max_size,
        may_be_empty,
    )


class Part:
    """A run of records in one format and encoding, and what is to be said about it."""

    def __init__(self, name: str, format: str, items: Iterator[Item]) -> None:
        self.name = name
        self.format = format
        self._items = items
        self.problem: Finding | None = None
        """Once it is read: why it was of no use."""
        self.more_pages: Finding | None = None
        """Once it is read: that its last response promises another."""

    @property
    def dialect(self) -> Dialect:
        return Dialect()

    def items(self) -> Iterator[Item]:
        return self._items


def parts(
    file: IO[bytes], name: str, table: Concordance, given: Assumptions, is_last: bool = True
) -> Iterator[Part]:
    """Yield the parts of an input. Each must be read before the next is asked for.

    Raises `InputError` if the input has no record, unless it is a server's answer that there are
    none. `is_last` says that no other input follows, which might be a harvest's next page.
    """
    last: Part | None = None  # the last part that was of use
    unsaid: list[Finding] = []  # on members, until it is known that the input is of use
    for source in Unpacker(file, name, given.max_size):
        for part in _read(Stream(source, given.encoding), table, given):
            if isinstance(part, Finding):
                unsaid.append(part)
                continue
            yield part
            if part.problem:
                unsaid.append(part.problem)
            else:
                last = part
        if last:
            yield from _remarks(unsaid, last.format)
            unsaid = []
    if last is None:
        raise _unusable(name, unsaid)
    if last.more_pages and is_last:
        yield from _remarks([last.more_pages], last.format)


def _read(stream: Stream, table: Concordance, given: Assumptions) -> Iterator["Part | Finding"]:
    """Yield a part for each format in one file, or the reason why there is none."""
    head = stream.peek(BLOCK_SIZE)
    seen = detect.detect(head)
    if seen.format is None or (seen.format == "marcxml" and b"leader" not in head):
        head = stream.peek(LOOKAHEAD)
        seen = detect.detect(head)
    named = given.format
    format = named or seen.format
    if given.may_be_empty and shapes.NO_CONTENT.fullmatch(head) and not stream.cut_off:
        finding = Finding("info", NO_RECORDS, "the file is empty")
        format = format or formats.by_extension(PurePath(stream.name).suffix) or "plus"
        yield Part(stream.name, format, iter([finding]))
        return
    if format is None or not head.strip() or detect.unreadable_kind(head):
        problem = "in no known format" if head.strip() else "no record found"
        is_grave = detect.is_html(head)  # most likely a server's error in place of records
        yield _left_out(stream, f"{problem}: {detect.describe(head)}", is_grave)
        return
    if seen.format and not detect.are_alike(seen.format, format):
        raise InputError(f"{stream.name}: is not {format}: it looks like {seen.format}")
    stream.format, stream.format_start = None if named else format, stream.offset
    yield _Records(stream, table, format, seen.title_length)
    while stream.format not in (None, format) and (format := stream.format):
        stream.start_anew()
        yield _Records(stream, table, format, None)


def _left_out(stream: Stream, problem: str, is_grave: bool) -> Finding:
    if stream.cut_off:
        return Finding("error", TRUNCATED, _CUT_OFF, stream.name)
    if is_grave:
        return Finding("error", "member-unusable", problem, stream.name)
    return Finding("warning", "member-skipped", problem, stream.name)


def _remarks(findings: list[Finding], format: str) -> Iterator[Part]:
    for finding in findings:
        yield Part(finding.file or "", format, iter([finding]))


def _unusable(name: str, problems: list[Finding]) -> InputError:
    said = [f"{problem.file}: {problem.message}" for problem in problems[:_MAX_QUOTED]]
    if len(problems) == 1:
        return InputError(said[0])
    return InputError(f"{name}: no record found: {'; '.join(said) or 'the archive has no files'}")


class _Records(Part):
    """Reads a stream until it ends or its format changes. None as title length allows no title."""

    def __init__(
        self, stream: Stream, table: Concordance, format: str, title_length: int | None
    ) -> None:
        super().__init__(stream.name, format, self._read(title_length))
        self._stream = stream
        self._head = stream.peek(BLOCK_SIZE)
        self._reader = formats.FORMATS[format](table)
        self._florin = download.uses_florin(self._head) if format == "pica3" else None

    @property
    def dialect(self) -> Dialect:
        """For the frames so far: the encoding is settled by the first byte outside ASCII."""
        return Dialect(self._stream.encoding, self._florin)

    def _read(self, title_length: int | None) -> Iterator[Item]:
        stream = self._stream
        title = [] if title_length is None else self._skip_title(title_length)
        unsaid: list[Finding] = []  # until it is known that the part is of use
        is_of_use = has_told_encoding = False
        for item in chain(title, self._reader.frames(stream)):
            if stream.encoding.assumed and not has_told_encoding:
                has_told_encoding = True
                message = "the input is not UTF-8, so Windows-1252 is assumed; see --encoding"
                yield Finding("info", "encoding-assumed", message)
            if not isinstance(item, Finding) or item.rule == NO_RECORDS:
                is_of_use = True
            elif item.rule == MORE_PAGES:
                self.more_pages = item._replace(file=self.name)
                continue
            elif not is_of_use and len(unsaid) < _MAX_QUOTED:
                unsaid.append(item)
                continue
            if unsaid:
                yield from unsaid
                unsaid = []
            yield item
        if not is_of_use:
            seen = "; ".join([detect.describe(self._head), *(it.message for it in unsaid)])
            is_grave = any(it.rule in (SERVER_MESSAGE, TRUNCATED) for it in unsaid)
            self.problem = _left_out(stream, f"no record found: {seen}", is_grave)
        elif stream.cut_off and not stream.peek(1):
            yield Finding("error", TRUNCATED, _CUT_OFF)

    def _skip_title(self, length: int) -> list[Finding]:
        if field_line := self._reader.field_line:
            starts = detect.line_starts(self._head)
            first = next((at for at in starts if field_line.match(self._head, at)), 0)
            length = first if starts and first > starts[0] else 0
        title = self._head[:length]
        if not title or shapes.could_be_a_field(title):
            return []
        self._stream.skip(length)
        text = " ".join(title.decode(errors="replace").split())
        message = f"{quote(text)} above the first record is taken for a title and left out"
        return [Finding("warning", "title-line", message, line=1, value=text)]
