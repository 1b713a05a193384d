"""Open inputs, tell their formats, and hand out their records' bytes in batches."""

import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import IO, Any, NamedTuple

from gndconv import formats
from gndconv.concordance import Concordance
from gndconv.errors import InputError, UsageError, reason_for
from gndconv.findings import Finding
from gndconv.formats import detect, download
from gndconv.formats.base import Dialect, Format
from gndconv.formats.decoding import BLOCK_SIZE, LOOKAHEAD, Stream, codec_name
from gndconv.formats.framing import DELETED, TRUNCATED, Frame
from gndconv.output import Place, name_of
from gndconv.text import quote

Places = Place | Iterable[Place]

BATCH_SIZE = 1 << 18
MAX_BATCH_ITEMS = 1000


class Batch(NamedTuple):
    """Records that follow each other in one input, with the findings that stand between them."""

    file: str
    format: str
    dialect: Dialect
    first_number: int
    items: list[Frame | Finding]

    def __reduce__(self) -> tuple[object, ...]:
        """Frames travel as plain tuples, which pickle many times faster."""
        items = [item if isinstance(item, Finding) else tuple(item) for item in self.items]
        return _rebuilt, (self[:-1], items)


def _rebuilt(head: tuple[str, str, Dialect, int], items: list[Any]) -> Batch:
    return Batch(*head, [Frame._make(item) if type(item) is tuple else item for item in items])


def is_path(place: object) -> bool:
    return isinstance(place, str | os.PathLike)


class Sources:
    """Any number of inputs, read one after the other."""

    def __init__(
        self,
        places: Places,
        table: Concordance,
        format: str | None = None,
        encoding: str | None = None,
        limit: int | None = None,
    ) -> None:
        single: Any = is_path(places) or hasattr(places, "read") or not isinstance(places, Iterable)
        self.places: list[Place] = [places] if single else list(places)  # type: ignore[list-item,arg-type]
        if not self.places or not all(is_path(it) or hasattr(it, "read") for it in self.places):
            raise UsageError("an input is a path or a binary file object, or a list of them")
        if limit is not None and (not isinstance(limit, int) or limit < 0):
            raise UsageError(f"limit is {limit!r}, but must be a number from 0 up")
        self.table = table
        self.format = format and formats.canonical(format)
        self.encoding = encoding and codec_name(encoding)
        self.left = limit
        self.size = _total_size(self.places)
        self._done = 0
        self._stream: Stream | None = None

    @property
    def consumed(self) -> int:
        """How many of the `size` bytes have been read."""
        return self._done + (self._stream.consumed if self._stream else 0)

    def batches(self) -> Generator[Batch, None, None]:
        for place in self.places:
            with _open(place) as file:
                self._done = self.consumed
                self._stream = Stream(file, name_of(place), self.encoding)
                yield from self._batches(self._stream)
            if self.left == 0:
                return

    def _batches(self, stream: Stream) -> Iterator[Batch]:
        head = stream.peek(BLOCK_SIZE)
        name, reader, items = self._begin(stream, head)
        florin = download.uses_florin(head) if name == "pica3" else None
        number = count = size = 0
        found_any = told = False

        def batch() -> Batch:
            nonlocal told
            if stream.encoding.assumed and not told:
                told = True
                message = "the input is not UTF-8, so Windows-1252 is assumed; see --encoding"
                items.insert(0, Finding("info", "encoding-assumed", message))
            return Batch(stream.name, name, Dialect(stream.encoding, florin), number + 1, items)

        try:
            for item in reader.frames(stream) if self.left != 0 else ():
                items.append(item)
                if type(item) is Frame:
                    count, size, found_any = count + 1, size + len(item.raw), True
                    self.left = self.left and self.left - 1
                    if self.left == 0:
                        break
                elif type(item) is Finding and item.rule == DELETED:
                    found_any = True
                if size >= BATCH_SIZE or len(items) >= MAX_BATCH_ITEMS:
                    yield batch()
                    items, number, count, size = [], number + count, 0, 0
        except InputError:
            if count:
                yield batch()
            raise
        if self.left != 0:
            if not found_any:
                said = [item.message for item in items if isinstance(item, Finding)]
                seen = "; ".join([detect.describe(head), *said[:3]])
                raise InputError(f"{stream.name}: no record found: {seen}")
            if stream.cut_off:
                message = "the gzip data end early; records may be missing"
                items.append(Finding("error", TRUNCATED, message))
        yield batch()

    def _begin(self, stream: Stream, head: bytes) -> tuple[str, Format[Any], list[Frame | Finding]]:
        """Choose the format, and pass over a title."""
        seen, title = detect.detect(head)
        if seen is None or (seen == "marcxml" and b"leader" not in head):
            head = stream.peek(LOOKAHEAD)
            seen, title = detect.detect(head)
        name = self.format or seen
        if name is None:
            problem = "in no known format" if head.strip() else "no record found"
            raise InputError(f"{stream.name}: {problem}: {detect.describe(head)}")
        if seen and not formats.alike(seen, name):
            raise InputError(f"{stream.name}: is not {name}: it looks like {seen}")
        reader = formats.create(name, self.table)
        if reader.field_line:
            starts = detect.line_starts(head)
            first = next((at for at in starts if reader.field_line.match(head, at)), 0)
            title = first if starts and first > starts[0] else 0
        if not title:
            return name, reader, []
        text = " ".join(head[:title].decode(errors="replace").split())
        stream.skip(title)
        message = f"{quote(text)} above the first record is taken for a title and left out"
        return name, reader, [Finding("warning", "title-line", message, line=1, value=text)]


def _unreadable(place: Place, error: Exception) -> InputError:
    return InputError(f"{name_of(place)}: cannot be read: {reason_for(error)}")


def _open(place: Place) -> AbstractContextManager[IO[bytes]]:
    if not isinstance(place, str | os.PathLike):
        return nullcontext(place)
    try:
        return open(place, "rb")
    except OSError as error:
        raise _unreadable(place, error) from None


def _total_size(places: list[Place]) -> int | None:
    """None if an input has no size. A missing file shows here, before any work is done."""
    sizes = []
    for place in places:
        try:
            is_named = isinstance(place, str | os.PathLike)
            sizes.append(os.stat(place if is_named else place.fileno()).st_size)  # type: ignore[arg-type,union-attr]
        except (OSError, ValueError, AttributeError) as error:
            if is_path(place):
                raise _unreadable(place, error) from None
            sizes.append(0)
    return sum(sizes) if all(sizes) else None
