"""Turn a binary file into blocks of bytes in which ASCII is ASCII, and decode records from them.

gzip is unpacked and UTF-16 transcoded here. Any other encoding is left until a record is parsed,
so that one bad byte costs one record and a refused record keeps its bytes.
"""

import codecs
import io
import re
import zlib
from collections import deque
from collections.abc import Iterator
from itertools import chain
from typing import IO, NamedTuple

from gndconv.findings.errors import InputError, InputTooLarge, UsageError, reason_for, refusal
from gndconv.findings.text import quote

BLOCK_SIZE = 1 << 16
LOOKAHEAD = 1 << 20
UTF8 = "utf-8"
LEGACY = "cp1252"
GZIP_MAGIC = b"\x1f\x8b"
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([-\w.:]+)""")


class Encoding(NamedTuple):
    """How to decode the records of one input."""

    name: str = UTF8
    chosen: bool = False
    """The user named it."""
    assumed: bool = False
    """Nothing names it, but the bytes are not UTF-8."""
    wide: str = ""
    """The UTF-16 or UTF-32 form from which the bytes were transcoded."""

    def decode(self, raw: bytes, line: int | None) -> str:
        try:
            return raw.decode(UTF8 if self.assumed else self.name)
        except UnicodeDecodeError as error:
            if self.assumed:
                return self._replace(assumed=False).decode(raw, line)
            before = raw[max(error.start - 30, 0) : error.start].decode(self.name, "ignore")
            message = (
                f"the byte 0x{raw[error.start]:02X} after {quote(before)} is not "
                f"{self.wide or self.name}; mend it, or name the encoding with --encoding"
            )
            at = line and line + count_lines(raw[: error.start])
            raise refusal("bad-encoding", message, line=at) from None

    def original(self, raw: bytes) -> bytes:
        """The bytes as they stood in the file."""
        if not self.wide:
            return raw
        try:
            return raw.decode(UTF8, "surrogatepass").encode(self.wide, "surrogatepass")
        except UnicodeError:
            return raw.decode(UTF8, "replace").encode(self.wide)


def count_lines(raw: bytes) -> int:
    return raw.count(b"\n") or raw.count(b"\r")


def codec_name(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
        return codecs.lookup(name).name.removesuffix("-sig")
    except (LookupError, ValueError):
        raise UsageError(f"unknown encoding {quote(name)}") from None


class Stream:
    """One input as blocks. `encoding` is settled once the first byte outside ASCII has passed."""

    def __init__(
        self, file: IO[bytes], name: str, encoding: str | None = None, max_size: int | None = None
    ) -> None:
        self.name = name
        self.cut_off = False
        self.encoding = Encoding(codec_name(encoding), chosen=True) if encoding else Encoding()
        self._settled = bool(encoding)
        self._ahead: deque[bytes] = deque()
        self._blocks = self._read(file)
        self.line = 1
        self.offset = 0
        for _ in range(2):  # browsers pack a packed download once more
            if self.peek(BLOCK_SIZE).startswith(GZIP_MAGIC):
                self._blocks = self._unpack(self._take_over())
        if max_size is not None:
            self._blocks = self._limited(self._take_over(), max_size)
        self._read_marks(self.peek(BLOCK_SIZE))

    def peek(self, size: int) -> bytes:
        """Return the next bytes without using them up: `size` or more, unless the input ends."""
        held = sum(map(len, self._ahead))
        while held < size and (block := next(self._blocks, None)) is not None:
            self._ahead.append(block)
            held += len(block)
        return b"".join(self._ahead)

    def skip(self, size: int) -> None:
        head = self.peek(size)
        self._ahead = deque([head[size:]])
        self.line += count_lines(head[:size])
        self.offset += size

    def take_as_it_is(self) -> None:
        """Make no guess at the encoding: the format says it record by record."""
        self._settled = True

    def __iter__(self) -> Iterator[bytes]:
        while self._ahead or self.peek(1):
            if not self._settled and not self._ahead[0].isascii():
                self._settle()
            if block := self._ahead.popleft():
                yield block

    def _take_over(self) -> Iterator[bytes]:
        ahead, self._ahead = self._ahead, deque()
        return chain(ahead, self._blocks)

    def _read(self, file: IO[bytes]) -> Iterator[bytes]:
        while True:
            try:
                block = _read_block(file)
            except (OSError, EOFError, ValueError, zlib.error) as error:
                raise InputError(f"{self.name}: cannot be read: {reason_for(error)}") from None
            if isinstance(block, str):
                raise UsageError(f"{self.name} is open in text mode; open it with 'rb'")
            if not block:
                return
            yield block

    def _limited(self, blocks: Iterator[bytes], max_size: int) -> Iterator[bytes]:
        size = 0
        for block in blocks:
            size += len(block)
            if size > max_size:
                raise InputTooLarge(f"{self.name}: is larger than {max_size:,} bytes once unpacked")
            yield block

    def _unpack(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        member = None
        try:
            for packed in blocks:
                while packed := packed if member else packed.lstrip(b"\0"):
                    member = member or zlib.decompressobj(_GZIP_WINDOW)
                    yield member.decompress(packed, BLOCK_SIZE)
                    packed = member.unused_data if member.eof else member.unconsumed_tail
                    member = None if member.eof else member
            if member:
                yield member.flush()
                self.cut_off = not member.eof
        except zlib.error as error:
            raise InputError(f"{self.name}: the gzip data are damaged ({error})") from None

    def _read_marks(self, head: bytes) -> None:
        """Heed a byte-order mark, the zero bytes of UTF-16, and an XML declaration."""
        mark, wide = next((pair for pair in _WIDE_MARKS if head.startswith(pair[0])), (b"", ""))
        wide = wide or self._unmarked_wide(head[:256])
        if wide:
            self.skip(len(mark))
            self._blocks = _transcode(self._take_over(), wide)
            self.encoding, self._settled = Encoding(wide=wide), True
        elif head.startswith(codecs.BOM_UTF8):
            self.skip(len(codecs.BOM_UTF8))
            self._settled = True
        elif not self._settled and (declared := _DECLARED.match(head)):
            try:
                name = codec_name(declared[1].decode())
            except UsageError as error:
                raise InputError(f"{self.name}:1: the XML declaration names an {error}") from None
            if not name.startswith("utf"):
                self.encoding, self._settled = Encoding(name), True

    def _unmarked_wide(self, head: bytes) -> str:
        chosen = self.encoding.name
        even, odd = head[0::2].count(0), head[1::2].count(0)
        order = "-be" if even > odd else "-le"
        if chosen.startswith(("utf-16", "utf-32")):
            return chosen if chosen.endswith("e") else chosen + order
        lopsided = max(even, odd) > len(head) // 4 > 4 * min(even, odd)
        return "utf-16" + order if lopsided and not self.encoding.chosen else ""

    def _settle(self) -> None:
        """Assume Windows-1252 only if hardly anything outside ASCII reads as UTF-8."""
        self._settled = True
        if "\ufffd" not in self._ahead[0].decode(UTF8, "replace")[:-1] and len(self._ahead[0]) > 99:
            return
        sample = self.peek(LOOKAHEAD)
        valid = sample.decode(UTF8, "ignore")
        bad = len(sample) - len(valid.encode())
        good = len(valid) - len(valid.encode("ascii", "ignore"))
        if bad > 4 * good:
            self.encoding = Encoding(LEGACY, assumed=True)


def _read_block(file: IO[bytes]) -> bytes:
    """A buffered `read` would sit on Ctrl-C until a stalled pipe has filled the block."""
    if not isinstance(file, io.BufferedReader):
        return file.read(BLOCK_SIZE)
    block = file.read1(BLOCK_SIZE)
    while 0 < len(block) < BLOCK_SIZE and (more := file.read1(BLOCK_SIZE - len(block))):
        block += more
    return block


def _transcode(blocks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """Give UTF-8. What is not valid stays invalid, so that its record is refused."""
    decoder = codecs.getincrementaldecoder(encoding)("surrogatepass")
    for block in chain(filter(None, blocks), [b""]):
        try:
            yield decoder.decode(block, final=not block).encode(UTF8, "surrogatepass")
        except UnicodeDecodeError:
            rest = decoder.getstate()[0] + block
            decoder.reset()
            text = rest.decode(encoding, "replace").replace("\ufffd", "\ud800")
            yield text.encode(UTF8, "surrogatepass")
