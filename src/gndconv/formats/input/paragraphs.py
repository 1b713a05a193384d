"""Find the records in the formats that have a field a line.

An empty line parts records. But some programs leave it out, and pasting may put one after every
line, so the tags that open a record have a say too.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gndconv.findings.finding import Finding
from gndconv.formats.input import framing, shapes
from gndconv.formats.input.blocks import BLOCK_SIZE
from gndconv.formats.input.decoding import Stream
from gndconv.formats.input.framing import MAX_RECORD_SIZE, TOO_LARGE, Frame

_LINE_END = re.compile(rb"\r*\n|[\r\x0b]")
_TAG = re.compile(rb"%b([!-~]{0,4})" % shapes.MARGIN)
_TYPED_TAG = re.compile(rb"[0-9]{3} ")
_TWO_LINES = re.compile(rb"[0-9=S][^\r\n]*+\r?\n[0-9=E]")


class Outline(NamedTuple):
    """How the records of a format start."""

    opener: bytes
    """The start of a line that opens a record wherever it stands."""
    head: bytes
    """A pattern for the tags that come first in a record."""
    single: tuple[bytes, ...] = ()
    """Those of them that no record has twice."""


def paragraphs(stream: Stream, outline: Outline | None = None) -> Iterator[Frame]:
    """Yield runs of lines. Empty lines end one, and so does a line that may open a record."""
    line_end = framing.line_end(stream)
    ends = line_end + b"\x0b" * (b"\x0b" in stream.peek(BLOCK_SIZE))  # Word's manual line break
    end = b"[%b]" % ends
    empty = shapes.EMPTY_LINE.pattern + (rb"\r*+" if line_end == b"\n" else b"")
    ways = [rb"(?![0-9])(?:%b%b)++" % (empty, end)]
    if outline:
        ways.append(rb"(?![0-9])(?=%b%b)" % (shapes.MARGIN, outline.opener))
    if outline and outline.single:
        head = rb"[ \t>\x1e]*+(?:%b)" % outline.head
        ways.append(rb"(?!%b)[^%b]*+%b(?=%b)" % (head, ends, end, head))
    return framing.cut(stream, re.compile(rb"%b(?:%b)" % (end, b"|".join(ways))))


def records(stream: Stream, outline: Outline) -> Iterator[Frame | Finding]:
    """Yield each record as one frame, and say once where the empty lines were not heeded."""
    said = set()
    for item in _regrouped(paragraphs(stream, outline), outline):
        if isinstance(item, Frame):
            yield item
        elif item.rule not in said:
            said.add(item.rule)
            yield item


def _regrouped(frames: Iterator[Frame], outline: Outline) -> Iterator[Frame | Finding]:
    held: _Record | None = None
    for frame in frames:
        if not held and frame.raw.endswith((b"\n\n", b"\n\r\n")) and _TWO_LINES.match(frame.raw):
            yield frame
            continue
        paragraph = _measured(frame)
        if not paragraph.tags:
            continue
        if held and held.goes_on_in(paragraph):
            held.add(paragraph)
            continue
        if held:
            yield from held.finished(paragraph)
        held = _Record(paragraph, outline)
        if paragraph.gap > 0 and len(paragraph.tags) > 1:
            yield frame
            held = None
    if held:
        yield from held.finished(None)


class _Paragraph(NamedTuple):
    frame: Frame
    tags: list[bytes]
    gap: int
    """How many empty lines follow."""


def _measured(frame: Frame) -> _Paragraph:
    tags = []
    gap = -1
    for line in _LINE_END.split(frame.raw):
        if shapes.EMPTY_LINE.fullmatch(line) or shapes.PADDING.fullmatch(line):
            gap += 1
        elif found := _TAG.match(line):
            tags.append(found[1].ljust(4))
            gap = -1
    return _Paragraph(frame, tags, 1 if frame.fault else gap)


class _Record:
    """A record that may go on in the next paragraph."""

    def __init__(self, first: _Paragraph, outline: Outline) -> None:
        self.outline = outline
        self.first = self.last = first
        self.pieces = [first.frame.raw]
        self.size = len(first.frame.raw)
        self.heads = {tag for tag in first.tags if self._is_head(tag)}
        self.is_spaced = len(first.tags) == 1 and first.gap > 0 and bool(self.heads)

    def _is_head(self, tag: bytes) -> bool:
        return re.match(self.outline.head, tag) is not None

    def goes_on_in(self, paragraph: _Paragraph) -> bool:
        tag = paragraph.tags[0]
        if tag.startswith(self.outline.opener):
            return False
        if self.last.gap <= 0:
            return not self._is_followed_by_another(paragraph)
        if not self.is_spaced or self.last.gap > self.first.gap or len(paragraph.tags) > 1:
            return False
        return not self._is_head(tag) or (tag > self.first.tags[0] and tag not in self.heads)

    def _is_followed_by_another(self, paragraph: _Paragraph) -> bool:
        """Only if the paragraph starts over as this record did, and has content of its own."""
        own = self.heads.intersection(self.outline.single)
        return (
            not own.isdisjoint(paragraph.tags)
            and paragraph.tags[0] <= min(own)
            and not all(map(self._is_head, paragraph.tags))
        )

    def add(self, paragraph: _Paragraph) -> None:
        self.last = paragraph
        self.heads.update(filter(self._is_head, paragraph.tags))
        self.size += len(paragraph.frame.raw)
        if self.size <= MAX_RECORD_SIZE:
            self.pieces.append(paragraph.frame.raw)

    def finished(self, following: _Paragraph | None) -> Iterator[Frame | Finding]:
        frame, raw = self.first.frame, b"".join(self.pieces)
        if self.size > MAX_RECORD_SIZE or TOO_LARGE in (frame.fault, self.last.frame.fault):
            yield frame._replace(raw=raw[:BLOCK_SIZE], fault=TOO_LARGE)
        else:
            yield frame._replace(raw=raw, fault=self.last.frame.fault)
        if self.is_spaced and len(self.pieces) > 1:
            message = "an empty line follows every line, so the lines are read as one record"
            yield Finding("warning", "lines-joined", message, line=frame.line)
        if not following or following.tags[0].startswith(self.outline.opener):
            return
        if self.last.gap <= 0:
            message = "a new record is taken to start here, though no empty line stands before it"
            yield Finding("warning", "records-parted", message, line=following.frame.line)
        elif self._may_belong_to(following):
            message = (
                "single lines between empty lines are read as a record each; "
                "if they are one record, start it with its type, or take out the empty lines"
            )
            yield Finding("warning", "lines-apart", message, line=frame.line)

    def _may_belong_to(self, following: _Paragraph) -> bool:
        tags = self.first.tags + following.tags
        are_typed = all(_TYPED_TAG.match(tag) for tag in tags)
        return not self.heads and are_typed and len(tags) == 2 and tags[0] < tags[1]
