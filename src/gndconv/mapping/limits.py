"""What a MARC field may hold, by `concordance/marc.tsv`."""

import re
from dataclasses import dataclass
from functools import cache

from gndconv.concordance import codes


@dataclass(frozen=True, slots=True)
class MarcLimits:
    once: str
    """The subfield codes that do not repeat."""
    never: str


@cache
def marc_limits(tag: str) -> MarcLimits:
    rows = [row for row in codes.entries("marc") if re.fullmatch(row["tag"].replace("X", "."), tag)]
    return MarcLimits("".join(row["once"] for row in rows), "".join(row["never"] for row in rows))
