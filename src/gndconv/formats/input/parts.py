"""Open an input: tell its format, pass over a title, and hand out the bytes of its records."""

from collections.abc import Iterator
from itertools import chain
from typing import IO, NamedTuple

from gndconv import formats
from gndconv.concordance import Concordance
from gndconv.findings.errors import InputError
from gndconv.findings.finding import Finding
from gndconv.findings.text import quote
from gndconv.formats.base import Dialect
from gndconv.formats.input import detect
from gndconv.formats.input.decoding import BLOCK_SIZE, LOOKAHEAD, Stream, codec_name
from gndconv.formats.input.framing import TRUNCATED, Item
from gndconv.formats.pica import download

_ALIKE = {"plus", "binary", "import"}, {"picaxml", "ppxml", "marcxml"}
"""Formats that detection may take for each other."""


class Assumptions(NamedTuple):
    """What the user has said about the inputs. The content tells the rest."""

    format: str | None = None
    encoding: str | None = None
    max_size: int | None = None
    """In bytes, once unpacked. Past it, `InputTooLarge` is raised at once."""


def assumptions(format: str | None, encoding: str | None, max_size: int | None) -> Assumptions:
    """Raises `UsageError` for a name that is not known."""
    return Assumptions(
        format and formats.canonical(format), encoding and codec_name(encoding), max_size
    )


def parts(file: IO[bytes], name: str, table: Concordance, given: Assumptions) -> Iterator["Part"]:
    """Yield the parts of an input. Each must be read before the next is asked for."""
    yield Part(Stream(file, name, given.encoding, given.max_size), table, given.format)


class Part:
    """A run of records in one format and encoding."""

    def __init__(self, stream: Stream, table: Concordance, named_format: str | None) -> None:
        self.name = stream.name
        self._stream = stream
        self._head = stream.peek(BLOCK_SIZE)
        seen, self._title_length = detect.detect(self._head)
        if seen is None or (seen == "marcxml" and b"leader" not in self._head):
            self._head = stream.peek(LOOKAHEAD)
            seen, self._title_length = detect.detect(self._head)
        self.format = self._choose(named_format, seen)
        self._reader = formats.FORMATS[self.format](table)
        self._florin = download.uses_florin(self._head) if self.format == "pica3" else None

    @property
    def dialect(self) -> Dialect:
        """For the frames so far: the encoding is settled by the first byte outside ASCII."""
        return Dialect(self._stream.encoding, self._florin)

    def _choose(self, named: str | None, seen: str | None) -> str:
        name = named or seen
        if name is None:
            problem = "in no known format" if self._head.strip() else "no record found"
            raise InputError(f"{self.name}: {problem}: {detect.describe(self._head)}")
        if seen not in (None, name) and not any({seen, name} <= family for family in _ALIKE):
            raise InputError(f"{self.name}: is not {name}: it looks like {seen}")
        return name

    def items(self) -> Iterator[Item]:
        """Yield the records, and findings on the input. Raises `InputError` if it has none."""
        stream = self._stream
        said: list[str] = []
        has_records = has_told_encoding = False
        for item in chain(self._skip_title(), self._reader.frames(stream)):
            if stream.encoding.assumed and not has_told_encoding:
                has_told_encoding = True
                message = "the input is not UTF-8, so Windows-1252 is assumed; see --encoding"
                yield Finding("info", "encoding-assumed", message)
            if not isinstance(item, Finding):
                has_records = True
            elif len(said) < 3:
                said.append(item.message)
            yield item
        if not has_records:
            seen = "; ".join([detect.describe(self._head), *said])
            raise InputError(f"{self.name}: no record found: {seen}")
        if stream.cut_off:
            yield Finding("error", TRUNCATED, "the gzip data end early; records may be missing")

    def _skip_title(self) -> list[Finding]:
        length = self._title_length
        if field_line := self._reader.field_line:
            starts = detect.line_starts(self._head)
            first = next((at for at in starts if field_line.match(self._head, at)), 0)
            length = first if starts and first > starts[0] else 0
        if not length:
            return []
        self._stream.skip(length)
        text = " ".join(self._head[:length].decode(errors="replace").split())
        message = f"{quote(text)} above the first record is taken for a title and left out"
        return [Finding("warning", "title-line", message, line=1, value=text)]
