"""Inputs and outputs as users name them: by a path, or as a binary file object."""

import os
import stat
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import IO, Any, NamedTuple

from gndconv.findings.errors import InputError, UsageError, reason_for

Place = str | os.PathLike[str] | IO[bytes]
PACKED_EXTENSIONS = (".gz", ".bz2", ".xz", ".zip")


class FileName(NamedTuple):
    """`gnd.xml.gz` is `gnd`, `.xml` and `.gz`."""

    stem: str
    extension: str
    packing: str


def split_name(path: str) -> FileName:
    rest, packing = os.path.splitext(path)
    if packing.lower() not in PACKED_EXTENSIONS:
        rest, packing = path, ""
    return FileName(*os.path.splitext(rest), packing)


def extension(path: str) -> str:
    """The extension that tells a file's format, in small letters."""
    return split_name(path).extension.lower()


def is_path(place: object) -> bool:
    return isinstance(place, str | os.PathLike)


def name_of(place: object) -> str:
    name = os.fspath(place) if isinstance(place, str | os.PathLike) else getattr(place, "name", 0)
    return name if isinstance(name, str) else "<stream>"


def open_input(place: Place) -> AbstractContextManager[IO[bytes]]:
    """A file object is left open."""
    if not isinstance(place, str | os.PathLike):
        return nullcontext(place)
    try:
        return open(place, "rb")
    except OSError as error:
        raise unreadable(place, error) from None


def unreadable(place: Place, error: Exception) -> InputError:
    return InputError(f"{name_of(place)}: cannot be read: {reason_for(error)}")


def refuse_overwriting(inputs: Iterable[object], outputs: Iterable[Place | None]) -> None:
    """No output may be one of the inputs, or another output, under whatever name."""
    taken = {identity(place): "an input" for place in inputs}
    for place in outputs:
        if file := identity(place):
            if file in taken:
                raise UsageError(f"{name_of(place)}: is also {taken[file]}; it is left alone")
            taken[file] = "another output"


def identity(place: Any) -> object:
    """What is equal for all names of one file. None for what is not a regular file."""
    try:
        status = os.stat(place if is_path(place) else place.fileno())
    except (OSError, ValueError, AttributeError):
        is_name = is_path(place) and "\0" not in name_of(place)
        return os.path.normcase(os.path.realpath(name_of(place))) if is_name else None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
