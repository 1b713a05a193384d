"""Files that appear whole or not at all."""

import os
import stat
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from types import TracebackType
from typing import IO, Self

from gndconv.findings.errors import OutputError, PipeClosed, UsageError, reason_for

Place = str | os.PathLike[str] | IO[bytes]

_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/")


def is_path(place: object) -> bool:
    return isinstance(place, str | os.PathLike)


def name_of(place: Place) -> str:
    name = os.fspath(place) if isinstance(place, str | os.PathLike) else getattr(place, "name", 0)
    return name if isinstance(name, str) else "<stream>"


def extension(path: str) -> str:
    """The extension of a file name, without a final `.gz`."""
    return os.path.splitext(path.lower().removesuffix(".gz"))[1]


def temporary_beside(path: str) -> str:
    folder, name = os.path.split(path)
    return os.path.join(folder, f".{name[:100]}.{os.urandom(4).hex()}.tmp")


class SafeFile:
    """Writes under a temporary name, and renames when the `with` block ends without an error.

    A device, a pipe or a file object is written directly. A name that ends in `.gz` is packed.
    """

    def __init__(self, place: Place) -> None:
        self.name = name_of(place)
        self.replaces_content = False
        self._temporary = self._target = ""
        self._discarded = False
        self._owned = isinstance(place, str | os.PathLike)
        packed = self._owned and self.name.lower().endswith(".gz")
        self._packer = zlib.compressobj(wbits=_GZIP_WINDOW) if packed else None
        if isinstance(place, str | os.PathLike):
            with self._explained():
                self._file = self._open(self.name)
        elif hasattr(place, "write") and not hasattr(place, "encoding"):
            self._file = place
        else:
            raise UsageError("an output is a path or a file object that is open in binary mode")

    def _open(self, path: str) -> IO[bytes]:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if (mode and not stat.S_ISREG(mode)) or path.startswith(_DESCRIPTORS):
            return open(path, "ab")
        if not os.path.basename(path):
            raise OutputError(f"{path!r} is no file name")
        if mode and not os.access(path, os.W_OK):
            raise OutputError(f"{path}: cannot be written: it is read-only")
        self._target = os.path.realpath(path)
        self.replaces_content = bool(mode and os.path.getsize(path))
        self._temporary = temporary_beside(self._target)
        file = open(self._temporary, "xb")  # noqa: SIM115
        if mode:
            with suppress(OSError):
                os.chmod(self._temporary, stat.S_IMODE(mode))
        return file

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise PipeClosed(f"{self.name}: the pipe was closed") from None
        except (OSError, ValueError) as error:
            raise OutputError(f"{self.name}: cannot be written: {reason_for(error)}") from None

    def write(self, data: bytes) -> None:
        self._write(self._packer.compress(data) if self._packer else data)

    def _write(self, data: bytes) -> None:
        with self._explained():
            while data:  # an unbuffered file may take only a part
                taken = self._file.write(data)
                data = data[taken:] if isinstance(taken, int) else b""

    def finish(self) -> None:
        """Get every byte out, so that a full disk shows before any file is renamed."""
        if self._packer:
            packer, self._packer = self._packer, None
            self._write(packer.flush())
        with self._explained():
            getattr(self._file, "flush", lambda: None)()
            if self._temporary:
                os.fsync(self._file.fileno())

    def discard(self) -> None:
        if self._owned:
            with suppress(OSError):
                self._file.close()
        if self._temporary:
            with suppress(OSError):
                os.unlink(self._temporary)
        self._temporary, self._owned, self._discarded = "", False, True

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        try:
            if kind is None and not self._discarded:
                self.finish()
                with self._explained():
                    if self._owned:
                        self._file.close()
                    if self._temporary:
                        os.replace(self._temporary, self._target)
        finally:
            self.discard()


def refuse_overwriting(inputs: Iterable[Place | None], outputs: Iterable[Place | None]) -> None:
    """No output may be one of the inputs, or another output, under whatever name."""
    taken = {_identity(place): "an input" for place in inputs if place is not None}
    for place in outputs:
        if place is not None and (identity := _identity(place)):
            if identity in taken:
                raise UsageError(f"{name_of(place)}: is also {taken[identity]}; it is left alone")
            taken[identity] = "another output"


def _identity(place: Place) -> object:
    """None for what is not a regular file."""
    try:
        status = os.stat(place if isinstance(place, str | os.PathLike) else place.fileno())
    except (OSError, ValueError, AttributeError):
        is_path = isinstance(place, str | os.PathLike) and "\0" not in name_of(place)
        return os.path.normcase(os.path.realpath(name_of(place))) if is_path else None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
