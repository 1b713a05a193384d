"""The files that the page loads. A request can only choose among these, never name a path."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from gndconv.pipeline.reports.html import TEMPLATES

_HERE = Path(__file__).parent
# Named here, because the registry of many a Windows calls a script plain text.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

SAMPLES = ("person.pica3", "work.pica3", "slips.pica3", "body.xml")
"""Invented, model-written records, in the order of their buttons."""


class Asset(NamedTuple):
    data: bytes
    media_type: str


@cache
def assets() -> dict[str, Asset]:
    paths = [TEMPLATES / "style.css", *(_HERE / "assets").iterdir()]
    paths += [_HERE / "samples" / name for name in SAMPLES]
    return {
        it.name: Asset(it.read_bytes(), _MEDIA_TYPES.get(it.suffix, "text/plain")) for it in paths
    }
