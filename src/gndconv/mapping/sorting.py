"""Filing marks: PICA's `Die @Räuber` against MARC's non-sorting characters."""

import re
from collections.abc import Sequence

from pymarc import Field

from gndconv.concordance import FieldSpec, Row
from gndconv.mapping.jobs import Job
from gndconv.mapping.values import Copy, Siblings
from gndconv.marc import NONSORT_END, NONSORT_START
from gndconv.pica import Pair
from gndconv.text import quote

FILES_FROM = "@"
SKIPS_WORD = "{"
_LEADING = re.compile(f"(\\s*){NONSORT_START}([^{NONSORT_END}]*){NONSORT_END}(\\s*)")


def unmarked(value: str) -> str:
    return value.replace(FILES_FROM, "").replace(SKIPS_WORD, "")


def to_nonsorting(value: str) -> str:
    """Enclose the text before `@`. Blanks stay outside the marks."""
    skipped, mark, rest = value.replace(SKIPS_WORD, "").partition(FILES_FROM)
    words = skipped.strip(" ")
    if mark and words:
        skipped = skipped.replace(words, NONSORT_START + words + NONSORT_END, 1)
    return skipped + rest


def from_nonsorting(text: str, job: Job) -> str:
    check_literal(text, job)
    found = _LEADING.match(text) if NONSORT_START in text else None
    return "".join(found.groups()) + FILES_FROM + text[found.end() :] if found else text


def check_literal(text: str, job: Job) -> None:
    if FILES_FROM in text or SKIPS_WORD in text:
        message = f"PICA reads the @ or {{ in {quote(text)} as a filing mark"
        job.report("warning", "filing-mark", message, text)


class Unmarked(Copy):
    """Drop the filing marks."""

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        self.only_marks = self.copies_back = True

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        if text := unmarked(value):
            return ((self.template.code, self.template.prefix + text),)
        return ()

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        check_literal(text, job)
        return ((self.code, text),)


class NonSorting(Unmarked):
    """Turn the filing mark into non-sorting characters."""

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        if text := to_nonsorting(value):
            return ((self.template.code, self.template.prefix + text),)
        return ()

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        return ((self.code, from_nonsorting(text, job)),)
