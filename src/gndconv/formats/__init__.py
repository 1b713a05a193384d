"""The serializations. `pica` and `marc` have a module for each, the reader beside the writer.

Beneath them, `input` unpacks and decodes a file, tells its format, and cuts it into records.
`pasted` tidies lines, and `charsets` has the encodings that only libraries use.
"""

from typing import Any

from gndconv.findings.errors import UsageError
from gndconv.findings.text import quote
from gndconv.formats.base import Format
from gndconv.formats.marc.alephseq import AlephSequential
from gndconv.formats.marc.iso2709 import Iso2709
from gndconv.formats.marc.marcjson import MarcJson
from gndconv.formats.marc.marcxml import MarcXml
from gndconv.formats.marc.mrk import Mrk
from gndconv.formats.pica.pica3 import Pica3
from gndconv.formats.pica.picajson import PicaJson
from gndconv.formats.pica.picaxml import PicaXml, PpXml
from gndconv.formats.pica.plain import Plain
from gndconv.formats.pica.plus import Binary, Import, Plus

FORMATS: dict[str, type[Format[Any]]] = {
    "pica3": Pica3,
    "plain": Plain,
    "plus": Plus,
    "binary": Binary,
    "import": Import,
    "picaxml": PicaXml,
    "ppxml": PpXml,
    "picajson": PicaJson,
    "marcxml": MarcXml,
    "marc": Iso2709,
    "marcjson": MarcJson,
    "mrk": Mrk,
    "alephseq": AlephSequential,
}
ALIASES = {"normalized": "plus"}


def canonical(name: str) -> str:
    found = ALIASES.get(name.lower(), name.lower())
    if found not in FORMATS:
        raise UsageError(f"unknown format {quote(name)}; the formats are {', '.join(FORMATS)}")
    return found


def by_extension(extension: str) -> str | None:
    return next((name for name, kind in FORMATS.items() if extension in kind.extensions), None)
