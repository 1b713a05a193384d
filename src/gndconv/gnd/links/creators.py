"""Tell what a work's creator is from the form of its name, by the code list `creators`."""

import re
from functools import cache

from gndconv.concordance import codes
from gndconv.gnd.links.link import MAIN, Link, type_of
from gndconv.records.unicode import comparable


def guess_creator(work: Link, creator: Link, is_text: bool) -> None:
    """Without `$7`, only the form of the name says what a work's creator is."""
    parts = dict(reversed(creator.name))
    form = "text" if is_text else "subfields"
    row = next(row for row in codes.entries("codes/creators") if _fits(row, parts, form))
    creator.type = type_of(row["kind"])
    work.guessed = not row["sure"]


def _fits(row: codes.Entry, parts: dict[str, str], form: str) -> bool:
    if (row["has"] and row["has"] not in parts) or row["lacks"] in parts:
        return False
    main = parts.get(MAIN, "")
    return (
        row["form"] in ("", form)
        and _matches(row["value"], parts.get(row["has"], ""))
        and _matches(row["name"], main)
        and (not row["listed"] or _fold(main) in _labels(row["listed"]))
    )


def _matches(pattern: str, text: str) -> bool:
    return not pattern or re.fullmatch(pattern, text, re.DOTALL) is not None


def _fold(name: str) -> str:
    return comparable(name).casefold()


@cache
def _labels(code_list: str) -> frozenset[str]:
    """The labels of a code list, without their qualifiers."""
    labels = (entry["label"] for entry in codes.code_list(code_list).values())
    return frozenset(_fold(re.split(r" [(<]|, ", label)[0]) for label in labels)
