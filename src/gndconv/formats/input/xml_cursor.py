"""Move through XML from tag to tag, and cut out elements, without parsing them."""

import re
from collections.abc import Iterator
from functools import lru_cache

from gndconv.findings.errors import InputError
from gndconv.formats.input.blocks import BLOCK_SIZE
from gndconv.formats.input.decoding import Stream
from gndconv.formats.input.framing import MAX_DEPTH, TRUNCATED, Frame, Window

MARKUP = re.compile(
    rb"<(?:!--.*?--|!\[CDATA\[.*?\]\]|\?.*?\?|(/?)((?:[^\s<>/!?:]++:)?+([^\s<>/!?]++))"
    rb"""((?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+))>""",
    re.DOTALL,
)
"""For a tag, the groups are the slash, the name, the name without prefix, and the attributes."""
_DECLARATION = re.compile(rb"""\s(xmlns(?::[^\s=]+)?)\s*=\s*("[^"]*"|'[^']*')""")
_REGULAR_RECORD = re.compile(
    rb'\s*+<((?:\w++:)?+record)(?:\s++[\w:]++="[^<"]*+")*+>\s*+<(?:\w++:)?+(?:leader|datafield)\b'
)
_UNFINISHED = (b"<!--", b"<![CDATA[", b"<?")


@lru_cache(maxsize=32)
def _marks(name: bytes) -> re.Pattern[bytes]:
    return re.compile(rb"<(?:[!?]|/?%b[\s/>])" % re.escape(name))


class XmlCursor(Window):
    """A window that knows which elements are open."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.open: list[tuple[bytes, dict[bytes, bytes]]] = []
        self.context = b""
        """The namespace declarations of the open elements."""

    @property
    def parent(self) -> bytes:
        """The name of the innermost open element, without its prefix."""
        return self.open[-1][0].rpartition(b":")[2] if self.open else b""

    def next_markup(self) -> re.Match[bytes] | None:
        """Find the next tag, comment or instruction. The text before it is not used up.

        None if the input ends first, or if there is more text than a record may have.
        """
        passed = 0
        while True:
            at = self.data.find(b"<", self.start + passed)
            if at >= 0:
                if found := MARKUP.match(self.data, at):
                    return found
                head = self.data[at : at + 9]
                if head.upper() == b"<!DOCTYPE":
                    self.skip(at)
                    raise self._unusable("XML with a DOCTYPE is refused")
                if not head.startswith(_UNFINISHED) and self.data.find(b"<", at + 1) >= 0:
                    passed = at + 1 - self.start
                    continue
            if self.overfull and 0 <= at < self.start + BLOCK_SIZE:
                raise self._unusable("a tag or comment is larger than 16 MiB")
            if self.overfull or not self.more():
                return None

    def look_ahead(self, pattern: re.Pattern[bytes]) -> re.Match[bytes] | None:
        """Match what follows the tag that starts here, reading on as far as that takes."""
        while not (found := pattern.match(self.data, self.tag_end())):
            if self.overfull or not self.more():
                break
        return found

    def tag_end(self) -> int:
        found = MARKUP.match(self.data, self.start)
        assert found
        return found.end()

    def element(self, name: bytes) -> Frame:
        """Cut out the element that starts here. It also ends where the next of its name starts."""
        marks = _marks(name)
        while True:
            at = self.tag_end()
            data = self.data
            if data[at - 2] == ord("/"):
                return self.take(at, context=self.context)
            while mark := marks.search(data, at):
                found = MARKUP.match(data, mark.start())
                if found and found[2]:
                    end = found.end() if found[1] else found.start()
                    return self.take(end, context=self.context)
                if not found and data.startswith(_UNFINISHED, mark.start()):
                    break
                at = found.end() if found else mark.end()
            if self.overfull:
                return self.skip_large(re.compile(rb"</%b\s*>" % re.escape(name)))
            if not self.more():
                self.open.clear()
                return self.take(len(self.data), TRUNCATED, self.context)

    def regular_records(self) -> Iterator[Frame]:
        """Cut out the records that follow, as `element` would, while nothing in them is unusual."""
        data = self.data
        while opening := _REGULAR_RECORD.match(data, self.start):
            name, at = opening[1], opening.end()
            end = data.find(name, at)  # in the next tag of this name, or in some text
            if end < 0 or not data.startswith(b"</%b>" % name, end - 2):
                return
            if data.find(b"!", at, end) >= 0 or data.find(b"?", at, end) >= 0:
                return  # it may have a comment or an instruction
            self.skip(opening.start(1) - 1)
            yield self.take(end + len(name) + 1, context=self.context)

    def enter(self, name: bytes, attributes: bytes) -> None:
        """Pass the start tag that stands here."""
        self.skip(self.tag_end())
        if attributes.endswith(b"/"):
            return
        if len(self.open) >= MAX_DEPTH:
            raise self._unusable(f"XML nested deeper than {MAX_DEPTH} is refused")
        declared = dict(_DECLARATION.findall(attributes))
        self.open.append((name, declared))
        if declared:
            self._update_context()

    def leave(self, name: bytes) -> None:
        """Pass the end tag that stands here."""
        self.skip(self.tag_end())
        names = [opened for opened, _ in self.open]
        if name in names:
            at = len(names) - 1 - names[::-1].index(name)
            closed, self.open[at:] = self.open[at:], []
            if any(declared for _, declared in closed):
                self._update_context()

    def _update_context(self) -> None:
        declared = {key: uri for _, each in self.open for key, uri in each.items()}
        context = b"".join(b" %b=%b" % pair for pair in declared.items())
        self.context = b" ".join(context.splitlines())

    def _unusable(self, problem: str) -> InputError:
        return InputError(f"{self.name}:{self.line}: {problem}")
