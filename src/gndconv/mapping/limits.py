"""What a MARC field may hold, by `concordance/marc.tsv`."""

import re
from functools import cache

from gndconv.concordance import codes
from gndconv.mapping.jobs import Job
from gndconv.pica import Pair
from gndconv.text import quote


@cache
def _listed(tag: str, column: str) -> str:
    rows = codes.entries("marc")
    return "".join(row[column] for row in rows if re.fullmatch(row["tag"].replace("X", "."), tag))


def allowed(tag: str, subfields: list[Pair], job: Job) -> list[Pair]:
    once, never = _listed(tag, "once"), _listed(tag, "never")
    kept: list[Pair] = []
    seen = set()
    for code, value in subfields:
        if code in never or (code in once and code in seen):
            reason = f"has no ${code}" if code in never else f"has ${code} only once"
            message = f"{quote(value)} is left out: MARC {tag} {reason}"
            job.report("warning", "subfield-left-out", message, value)
        else:
            kept.append((code, value))
        seen.add(code)
    return kept
