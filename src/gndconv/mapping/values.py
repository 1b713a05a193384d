"""Rules for one subfield. `Copy` is the rule of a row that names none, and the base of all."""

import re
from collections.abc import Sequence

from pymarc import Field

from gndconv.concordance import FieldSpec, Row, codes
from gndconv.concordance.model import ANY_CODE
from gndconv.mapping.jobs import Job, Ranked
from gndconv.mapping.template import Template
from gndconv.marc import value_in
from gndconv.pica import Pair
from gndconv.text import quote

Siblings = Sequence[Pair]


class Copy:
    """Copy the value, behind the row's prefix if it has one."""

    offers: tuple[str, ...] = ()
    """The names that the rule can fill in the row's template."""

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        self.row = row
        self.spec = spec
        self.code = row.code
        self.rank = row.rank
        self.template = Template(row, self.offers)
        # Two shortcuts past `to_marc`: for text without filing marks, and for listed codes.
        self.only_marks = False
        self.listed: dict[str, Ranked] = {}
        # And one past `to_pica`, for text without filing or non-sorting marks.
        is_bare = not row.when and not self.template.suffix
        self.copies_back = is_bare and type(self).to_pica is Copy.to_pica

    def applies(self, value: str, siblings: Siblings) -> bool:
        """Whether this is the row to use, where a subfield has several."""
        return self.row.applies_to(value)

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        return self.template.fill(value)

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        """Read the subfield that carries the value, without its prefix. None if it is not ours."""
        if not self.row.applies_to(text):
            return None
        return [(self.code, text.removesuffix(self.template.suffix))]


class Choice(Copy):
    """A subfield with several rows: the first that applies, else the last."""

    def __init__(self, rules: list[Copy]) -> None:
        super().__init__(rules[-1].row._replace(subfield="$a"), rules[-1].spec)
        self.rules = sorted(rules, key=lambda rule: type(rule).applies is Copy.applies)

    def ranked(self, value: str, siblings: Siblings, job: Job) -> Ranked:
        rule = next((rule for rule in self.rules if rule.applies(value, siblings)), self.rules[-1])
        return [(rule.rank, made) for made in rule.to_marc(value, siblings, job)]


class Silent(Copy):
    """A subfield that the rule of a sibling reads back."""

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        return None


class Coded(Copy):
    """Copy a code, and mend its case where the row's code list leaves one reading."""

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        if not row.codes:
            raise row.fault(f"the rule {quote(row.rule)} needs a code list")

    def mended(self, value: str, job: Job) -> str:
        code = codes.mend_case(self.row.codes, value)
        if code != value:
            job.report("warning", "case-mended", f"{quote(value)} is read as {quote(code)}", value)
        return code

    def column(self, code: str, name: str) -> str:
        return codes.code_list(self.row.codes).get(code, {}).get(name, "")

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        return self.remember(value, self.template.fill(self.mended(value, job)))

    def remember(self, code: str, made: list[Pair]) -> list[Pair]:
        """Note what a listed code gives, if it gives the same in every record."""
        if code in codes.code_list(self.row.codes):
            self.listed[code] = [(self.rank, pair) for pair in made]
        return made


class Translated(Coded):
    """Exchange a code for the one in the code list's `marc` column; `*` stands for any other."""

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        translation = self.column(self.mended(value, job), "marc")
        if not translation:
            translation = self.column(ANY_CODE, "marc")
            if translation and value != translation:
                message = f"the unlisted code {quote(value)} is written as {quote(translation)}"
                job.report("warning", "unknown-code", message, value)
        return self.remember(value, self.template.fill(translation or value))

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        for code, entry in codes.code_list(self.row.codes).items():
            if entry.get("marc") == text and code != ANY_CODE:
                return [(self.code, code)]
        return [(self.code, text)]


class TermCode(Coded):
    """Write a code together with its term, unless the field spells a term out."""

    offers = ("label",)

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        value = self.mended(value, job)
        spelled = self.spec.code_with("term-text")
        if any(code == spelled for code, _ in siblings):
            return self.template.fill(value)
        label = self.column(value, "label")
        if not label:
            job.report("warning", "unknown-code", f"no term is known for {quote(value)}", value)
        return self.template.fill(value, label)


class TermText(Copy):
    """A term that is spelled out. It comes back only if the codes beside it do not give it."""

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        row = self.spec.row(self.spec.code_with("term-code"), "")
        listed = codes.code_list(row.codes) if row else {}
        terms = [value for code, value in marc.subfields if code == self.template.code]
        labels = [listed[value]["label"] for _, value in marc.subfields if value in listed]
        return None if terms == labels else [(self.code, text)]


class Dewey(Copy):
    """`T2--4897` is number 4897 of table 2."""

    offers = ("table",)

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        found = re.fullmatch("T([0-9][A-C]?)--(.+)", value) if value[0] == "T" else None
        return self.template.fill(found[2], found[1]) if found else self.template.fill(value)

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        table = value_in(marc, self.template.parts[0][0]) if len(self.template.parts) > 1 else None
        return [(self.code, f"T{table}--{text}" if table else text)]


class TimeSpan(Copy):
    """A span has a start, an end or both. A start alone is an open span, unless it is a date."""

    offers = ("start", "end")

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        start, end = next(iter(spans(value)), (value, ""))
        if self._spell(start, end) != value:
            job.comes_back_as(value, quote(self._spell(start, end)))
        return self.template.fill("", start, end)

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        start, end = (value_in(marc, code) or "" for code, _, _ in self.template.parts[:2])
        return [(self.code, self._spell(start, end))] if text in (start, end) else None

    @staticmethod
    def _spell(start: str, end: str) -> str:
        return start if not end and _ISO_DATE.fullmatch(start) else f"{start}-{end}"


_ISO_DATE = re.compile(r"(?<!\d)\d{4}-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\d|3[01]))?(?![\d.])")


def spans(text: str) -> list[Pair]:
    """The ways to split a text into start and end, likeliest first. An ISO date stays whole."""
    masked = _ISO_DATE.sub(lambda date: "0" * len(date[0]), text)
    found = [(text[:at], text[at + 1 :]) for at, sign in enumerate(masked[:200]) if sign == "-"]
    return sorted(filter(any, found), key=all)
