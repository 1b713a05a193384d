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
    words = skipped.strip(" \xa0")
    if mark and words:
        skipped = skipped.replace(words, NONSORT_START + words + NONSORT_END, 1)
    return skipped + rest


def from_nonsorting(text: str, job: Job) -> str:
    found = _LEADING.match(text) if NONSORT_START in text else None
    if not found:
        check_literal(text, job)
        return text
    skipped, rest = "".join(found.groups()), text[found.end() :]
    check_literal(skipped + rest, job)
    return skipped + FILES_FROM + rest


def report_only_marks(value: str, job: Job) -> None:
    if value and not unmarked(value):
        job.report("warning", "subfield-left-out", f"{quote(value)} is only a filing mark", value)


def check_literal(text: str, job: Job) -> None:
    if FILES_FROM in text or SKIPS_WORD in text:
        message = f"PICA reads the @ or {{ in {quote(text)} as a filing mark"
        job.report("warning", "filing-mark", message, text)
    if NONSORT_START in text:
        message = f"PICA has no mark for this place in {quote(text)}, so MARC's own are kept"
        job.report("info", "filing-mark", message, text)


class Unmarked(Copy):
    """Drop the filing marks."""

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        self.only_marks = self.copies_back = True

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        report_only_marks(value, job)
        return self.template.fill(unmarked(value))

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        check_literal(text, job)
        return ((self.code, text),)


class UnmarkedText(Unmarked):
    """Text without filing marks. Some layouts keep `{` here, so it may come back."""

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        check_literal(text.replace(SKIPS_WORD, ""), job)
        return ((self.code, text),)


class UnmarkedStart(UnmarkedText):
    """Drop only the mark of where filing starts."""

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        report_only_marks(value.replace(SKIPS_WORD, " "), job)
        return self.template.fill(value.replace(FILES_FROM, ""))


class NonSorting(Unmarked):
    """Turn the filing mark into non-sorting characters."""

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        report_only_marks(value, job)
        return self.template.fill(to_nonsorting(value))

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        return ((self.code, from_nonsorting(text, job)),)


class AfterTitle(Unmarked):
    """A code that means one thing in a person's name, and this one after a title."""

    def applies(self, value: str, siblings: Siblings) -> bool:
        used, title = [code for code, _ in siblings], self.spec.code_with("name-title")
        return title in used and (self.code, value) in siblings[used.index(title) :]
