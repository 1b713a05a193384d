"""The twelve serializations. Each module has the reader beside the writer, and loads on use."""

from importlib import import_module
from typing import Any, NamedTuple

from gndconv.concordance import Concordance
from gndconv.errors import UsageError
from gndconv.formats.base import Format
from gndconv.output import extension
from gndconv.text import quote


class Entry(NamedTuple):
    module: str
    implementation: str
    is_marc: bool
    extensions: tuple[str, ...] = ()


FORMATS = {
    "pica3": Entry("pica3", "Pica3", False, (".pica3",)),
    "plain": Entry("plain", "Plain", False, (".plain", ".pp")),
    "plus": Entry("plus", "Plus", False, (".dat",)),
    "binary": Entry("plus", "Binary", False),
    "import": Entry("plus", "Import", False),
    "picaxml": Entry("picaxml", "PicaXml", False),
    "ppxml": Entry("picaxml", "PpXml", False),
    "picajson": Entry("jsons", "PicaJson", False),
    "marcxml": Entry("marcxml", "MarcXml", True, (".xml",)),
    "marc": Entry("iso2709", "Iso2709", True, (".mrc",)),
    "marcjson": Entry("jsons", "MarcJson", True, (".json", ".jsonl")),
    "mrk": Entry("mrk", "Mrk", True, (".mrk",)),
}
ALIASES = {"normalized": "plus"}


def canonical(name: str) -> str:
    found = ALIASES.get(name.lower(), name.lower())
    if found not in FORMATS:
        raise UsageError(f"unknown format {quote(name)}; the formats are {', '.join(FORMATS)}")
    return found


def alike(first: str, second: str) -> bool:
    """Whether detection may take one format for the other."""
    both = {first, second}
    families = {"plus", "binary", "import"}, {"picaxml", "ppxml", "marcxml"}
    return len(both) == 1 or any(both <= family for family in families)


def by_extension(path: str) -> str | None:
    suffix = extension(path)
    return next((name for name, entry in FORMATS.items() if suffix in entry.extensions), None)


def create(name: str, table: Concordance) -> Format[Any]:
    entry = FORMATS[name]
    module = import_module(f"{__name__}.{entry.module}")
    made: Format[Any] = getattr(module, entry.implementation)(table)
    return made
