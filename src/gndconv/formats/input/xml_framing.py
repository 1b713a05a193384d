"""Find the records in an XML document, whatever envelope is around them.

No XML parser sees the document as a whole. Each record is cut out and parsed by itself, so that
a broken one costs only itself, memory stays flat, and workers can share the parsing.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from gndconv.findings.errors import InputError
from gndconv.findings.finding import Finding
from gndconv.findings.text import quote
from gndconv.formats.input.decoding import Stream
from gndconv.formats.input.framing import (
    MAX_DEPTH,
    TRUNCATED,
    DeletedHeader,
    Frame,
    Item,
    Window,
)

_MARKUP = re.compile(
    rb"<(?:!--.*?--|!\[CDATA\[.*?\]\]|\?.*?\?|(/?)((?:[^\s<>/!?:]++:)?+([^\s<>/!?]++))"
    rb"""((?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+))>""",
    re.DOTALL,
)
_DECLARATION = re.compile(rb"""\s(xmlns(?::[^\s=]+)?)\s*=\s*("[^"]*"|'[^']*')""")
_FIRST_CHILD = re.compile(
    rb"(?:[^<]++|<!--.*?-->)*+<(/?)(?:[^\s<>/:]++:)?+([^\s<>/]++)[\s/>]", re.S
)
_IS_DELETED = re.compile(rb"""\sstatus\s*=\s*["']deleted""")
_CONTENT = (b"leader", b"controlfield", b"datafield", b"global", b"subfield")
_PROBLEMS = (b"error", b"message", b"details")
_UNFINISHED = (b"<!--", b"<![CDATA[", b"<?")


@lru_cache(maxsize=32)
def _record_marks(name: bytes) -> re.Pattern[bytes]:
    return re.compile(rb"<(?:[!?]|/?%b[\s/>])" % re.escape(name))


def _text(name: bytes, data: bytes) -> str:
    found = re.search(rb"%b>\s*([^<\s]*)" % name, data)
    return found[1].decode(errors="replace") if found else ""


class XmlFramer:
    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.window = Window(stream)
        self.open: list[tuple[bytes, dict[bytes, bytes]]] = []
        self.context = b""

    def __iter__(self) -> Iterator[Item]:
        window = self.window
        while found := self._next_markup():
            closes, name, local, attributes = found.groups()
            if name is None:
                window.take(found.end())
            elif closes:
                window.take(found.end())
                self._close(name)
            elif local == b"record" and self._holds_fields():
                yield self._element(name)
            elif local in _CONTENT:
                # Fields whose record lacks its start tag; the parser refuses them as one.
                yield self._element(name.removesuffix(local) + b"record")
            else:
                yield from self._envelope(name, local, attributes)
        if self.open and not self.stream.cut_off:
            message = f"the document ends before {quote(self.open[0][0].decode('latin-1'))} does"
            yield Finding(
                "error", TRUNCATED, message + "; records may be missing", line=window.line
            )

    def _next_markup(self) -> re.Match[bytes] | None:
        """Move to the next tag, comment or instruction."""
        window = self.window
        while True:
            at = window.data.find(b"<", window.start)
            window.take(len(window.data) if at < 0 else at)
            if found := _MARKUP.match(window.data, window.start):
                return found
            head = window.data[window.start : window.start + 9]
            if head.upper() == b"<!DOCTYPE":
                raise self._unusable("XML with a DOCTYPE is refused")
            if window.overfull:
                raise self._unusable("a tag or comment is larger than 16 MiB")
            if not head.startswith(_UNFINISHED) and window.data.find(b"<", window.start + 1) >= 0:
                window.take(window.start + 1)
            elif not window.more():
                return None

    def _unusable(self, problem: str) -> InputError:
        return InputError(f"{self.window.name}:{self.window.line}: {problem}")

    def _tag_end(self) -> int:
        found = _MARKUP.match(self.window.data, self.window.start)
        assert found
        return found.end()

    def _holds_fields(self) -> bool:
        """Tell a record from the `record` element of an SRU or OAI-PMH envelope."""
        window = self.window
        in_collection = not self.open or self.open[-1][0].endswith(b"collection")
        while not in_collection and window.data[self._tag_end() - 2] != ord("/"):
            if child := _FIRST_CHILD.match(window.data, self._tag_end()):
                return bool(child[1]) or child[2] in _CONTENT
            if window.overfull or not window.more():
                break
        return True

    def _element(self, name: bytes) -> Frame:
        """Cut out the element that starts here. It also ends where the next of its name starts."""
        window, marks = self.window, _record_marks(name)
        while True:
            at = self._tag_end()
            data = window.data
            if data[at - 2] == ord("/"):
                return window.take(at, context=self.context)
            while mark := marks.search(data, at):
                found = _MARKUP.match(data, mark.start())
                if found and found[2]:
                    end = found.end() if found[1] else found.start()
                    return window.take(end, context=self.context)
                if not found and data.startswith(_UNFINISHED, mark.start()):
                    break
                at = found.end() if found else mark.end()
            if window.overfull:
                return window.skip_large(re.compile(rb"</%b\s*>" % re.escape(name)))
            if not window.more():
                self.open.clear()
                return window.take(len(window.data), TRUNCATED, self.context)

    def _envelope(self, name: bytes, local: bytes, attributes: bytes) -> Iterator[Item]:
        window = self.window
        if local == b"header" and _IS_DELETED.search(attributes):
            while len(window.data) - window.start < 1024 and window.more():
                pass
            ahead = window.data[window.start : window.start + 1024]
            header = ahead.partition(b"header>")[0] or ahead
            yield DeletedHeader(
                _text(b"identifier", header), _text(b"datestamp", header), window.line
            )
        elif local in _PROBLEMS and (
            found := re.match(rb"[^<]+", window.data[self._tag_end() :][:200])
        ):
            text = found[0].decode(errors="replace").strip()
            yield Finding(
                "warning", "server-message", f"the response says: {text}", line=window.line
            )
        window.take(self._tag_end())
        if not attributes.endswith(b"/"):
            if len(self.open) >= MAX_DEPTH:
                raise self._unusable(f"XML nested deeper than {MAX_DEPTH} is refused")
            declared = dict(_DECLARATION.findall(attributes))
            self.open.append((name, declared))
            if declared:
                self._update_context()

    def _close(self, name: bytes) -> None:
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
