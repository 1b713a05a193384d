"""The shipped code lists, each read on first use."""

from functools import cache
from pathlib import Path

Entry = dict[str, str]


@cache
def directory() -> Path:
    """The shipped tables: those of the checkout, or else the copy inside the installed wheel."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "tables"
    return installed if installed.is_dir() else package.parents[1] / "concordance"


def exists(name: str) -> bool:
    return name in _names()


@cache
def _names() -> frozenset[str]:
    return frozenset(path.stem for path in (directory() / "codes").glob("*.tsv"))


@cache
def entries(path: str) -> list[Entry]:
    """The rows of a shipped tab-separated file, keyed by its header."""
    lines = (directory() / f"{path}.tsv").read_text(encoding="utf-8").splitlines()
    header, *rows = (line.split("\t") for line in lines if line and line[0] != "#")
    return [dict(zip(header, row + [""] * len(header), strict=False)) for row in rows]


@cache
def code_list(name: str) -> dict[str, Entry]:
    return {entry["code"]: entry for entry in entries(f"codes/{name}")}


@cache
def codes_with_role(role: str) -> frozenset[str]:
    """The relation codes that play a role in the mapping, such as `creator`."""
    relations = code_list("relations")
    return frozenset(code for code, entry in relations.items() if entry["role"] == role)


@cache
def kinds() -> dict[str, Entry]:
    """The first record type of each kind of name (`person`, `body` and so on)."""
    return {entry["kind"]: entry for entry in reversed(entries("codes/types"))}


@cache
def _by_folded_case(name: str) -> dict[str, str | None]:
    found: dict[str, str | None] = {}
    for code in code_list(name):
        found[code.lower()] = None if code.lower() in found else code
    return found


def mend_case(name: str, value: str) -> str:
    """Return the listed code that differs from the value only in case, else the value."""
    if value in code_list(name):
        return value
    return _by_folded_case(name).get(value.lower()) or value
