"""Numbers and URIs: prefixes that become ISILs, outside identifiers, and the `$0` of a link."""

import re
from collections.abc import Sequence

from pymarc import Field

from gndconv.concordance import Concordance, FieldSpec, Row, codes
from gndconv.expansion import NUMBER_PREFIX, Link
from gndconv.mapping.jobs import Job, Ranked
from gndconv.mapping.values import Copy, Siblings, Silent
from gndconv.marc import value_in
from gndconv.pica import Pair, PicaRecord
from gndconv.text import quote

_URI = re.compile("[a-z][a-z0-9+.-]*://|urn:", re.IGNORECASE)
_SOURCED = re.compile(r"\(([^()]+)\)(.+)", re.DOTALL)


def _nearest(siblings: Siblings, wanted: str, own: Pair) -> str:
    """The value of the subfield `wanted` that stands last before `own`, else the first after."""
    found = ""
    passed = False
    for pair in siblings:
        if pair[0] == wanted:
            found = pair[1]
        elif pair == own:
            passed = True
        if passed and found:
            break
    return found


class Uri(Copy):
    """An outside URI. Without a prefix in MARC, it is told from a number by its scheme."""

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        if not self.template.prefix and not _URI.match(value):
            job.comes_back_as(value, "a number, since it has no scheme such as https://")
        return self.template.fill(value)

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        return [(self.code, text)] if self.template.prefix or _URI.match(text) else None


class GndUri(Copy):
    """The record's own URI, whose last segment is its GND number."""

    offers = ("number",)

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        return self.template.fill(value, value.rstrip("/").rpartition("/")[2])


class OtherUri(Silent):
    """A URI beside the GND's own. In MARC it looks like any other standard number."""

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        job.comes_back_as(value, "a standard number, since it is no GND URI")
        return self.template.fill(value)


class Qualifier(Silent):
    """A source or prefix, which is written as part of the number beside it."""

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        self.number = spec.code_with("sourced-number") or spec.code_with("prefixed-number")

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        if len(siblings) > 1 and siblings[1][0] == self.number and siblings[0][1] == value:
            return ()
        for pair in siblings:
            if pair[0] == self.number and _nearest(siblings, self.code, pair) == value:
                break
        else:
            message = f"{self.spec.key} ${self.code} {quote(value)} is left out: it has no number"
            job.report("warning", "subfield-left-out", message, value)
        return ()


class SourcedNumber(Copy):
    """A number in another file: `$SDLC$0n 79003362` is `(DLC)n 79003362`."""

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        self.source = spec.code_with("source")

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        source = _nearest(siblings, self.source, (self.code, value))
        used = [code for code, _ in siblings]
        if source and used.count(self.code) > 1:  # a later source is the next number's
            source = source if self.source in used[: siblings.index((self.code, value))] else ""
        row = self.spec.row(self.source, source)
        if not (source and row and row.rule == "source"):
            if _URI.match(value) or _SOURCED.fullmatch(value):
                job.comes_back_as(value, "a URI" if _URI.match(value) else "source and number")
            return self.template.fill(value)
        if "(" in source or ")" in source:
            job.comes_back_as(f"({source}){value}", "a number without a source")
        return self.template.fill(f"({source}){value}")

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        if _URI.match(text):
            return None
        found = _SOURCED.fullmatch(text) if self.source else None
        return [(self.source, found[1]), (self.code, found[2])] if found else [(self.code, text)]


class PrefixedNumber(Copy):
    """A number of the GND or a file before it: `swd/4053309-8` is `(DE-588c)4053309-8`."""

    def __init__(self, row: Row, spec: FieldSpec) -> None:
        super().__init__(row, spec)
        prefix_row = next((other for other in spec.rows if other.codes), None)
        if prefix_row is None:
            raise row.fault("the rule needs a sibling row with a code list of prefixes")
        self.prefix_row = prefix_row
        self.prefix_code = prefix_row.code
        listed = codes.code_list(prefix_row.codes)
        self.isils = {code: entry.get("marc", code) for code, entry in listed.items()}
        self.prefixes = {isil: code for code, isil in reversed(self.isils.items())}

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        code, prefix = siblings[0]
        if code != self.prefix_code or siblings[1][1] != value:
            prefix = _nearest(siblings, self.prefix_code, (self.code, value))
        if prefix and (value[0] != "(" or self.prefix_row.rule == "prefix"):
            isil = self.isils.get(prefix) or self.isils.get(prefix.lower())
            if isil is None:
                message = f"no ISIL is known for the prefix {quote(prefix)}, which stands in for it"
                job.report("warning", "unknown-code", message, prefix)
            elif self.prefix_row.rule == "prefix" and self.prefixes[isil] != prefix:
                job.comes_back_as(prefix, quote(self.prefixes[isil]))
            value = f"({isil or prefix}){value}"
        elif self.prefix_row.rule == "prefix" and _SOURCED.fullmatch(value):
            job.comes_back_as(value, "prefix and number, or not at all")
        return ((self.template.code, self.template.prefix + value),)

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        found = _SOURCED.fullmatch(text)
        if self.prefix_row.rule != "prefix":
            # The prefix has a MARC subfield of its own, so the ISIL merely repeats it.
            prefix = value_in(marc, self.prefix_row.subfield[1:2]) or ""
            derived = found and found[1] == self.isils.get(prefix, prefix)
            return [(self.code, found[2] if found and derived else text)]
        if not found:
            return [(self.code, text)]
        if found[1] not in self.prefixes:
            return None
        return [(self.prefix_code, self.prefixes[found[1]]), (self.code, found[2])]


def report_unlabelled(idn: str, job: Job) -> None:
    message = f"the local number {quote(idn)} is left out: name its network with --isil"
    job.report("warning", "local-number", message, idn)


class Idn(Copy):
    """A link that has no expansion: the IDN behind the ISIL of its agency."""

    offers: tuple[str, ...] = ("isil",)

    def to_marc(self, value: str, siblings: Siblings, job: Job) -> Sequence[Pair]:
        if not job.isil:
            report_unlabelled(value, job)
        return self.template.fill(value, job.isil)

    def to_pica(self, text: str, marc: Field, job: Job) -> Sequence[Pair] | None:
        isil, _, idn = text.partition(")")
        return [(self.code, idn)] if idn and isil == job.isil else None


class LinkIdentifiers(Idn):
    """The `$0` subfields of a link with an expansion: IDN, GND number and URI."""

    offers = ("isil", "number")

    def write(self, link: Link, job: Job) -> Ranked:
        isil = job.isil
        if link.idn and not isil:
            report_unlabelled(link.idn, job)
        elif not link.idn and not link.number:
            message = "the link has no number, so the name is written without $0"
            job.report("warning", "link-without-number", message)
        elif not link.name and job.links is None:
            message = "the link has no name; --links can fill it in from an index"
            job.report("info", "bare-link", message, link.idn)
        ranked = []
        for made in self.template.fill(link.idn, isil, link.number):
            ranked.append((self.rank, made))
        return ranked


class LinkReader:
    """Reads the `$0` subfields of a link, as any layout writes them."""

    def __init__(self, rules: list[LinkIdentifiers]) -> None:
        self.code = rules[0].template.code
        parts = (part for rule in rules for part in rule.template.parts)
        self.number_prefixes = tuple(
            {text.partition("{")[0] for _, text, names in parts if names == ["number"]}
        )

    def read(self, subfields: Siblings, job: Job) -> tuple[Link | None, list[Pair]]:
        """Return the link, if there is one, and the subfields that are no part of it."""
        link = Link()
        rest = []
        label = f"({job.isil})"
        for found in subfields:
            code, value = found
            if code != self.code:
                rest.append(found)
            elif value.startswith(label) and link.idn in ("", value[len(label) :]):
                link.idn = value[len(label) :]
            elif (number := self._number(value)) and link.number in ("", number):
                link.number = number
            else:
                rest.append(found)
        return link if link.idn or link.number else None, rest

    def _number(self, value: str) -> str:
        for prefix in self.number_prefixes:
            if value.startswith(prefix):
                return value[len(prefix) :]
        return ""


def link_identifiers(spec: FieldSpec) -> LinkIdentifiers | None:
    row = next((row for row in spec.rows if row.rule == "link" and row.has_place), None)
    return LinkIdentifiers(row, spec) if row else None


def link_reader(variants: Sequence[FieldSpec]) -> LinkReader | None:
    rules = [rule for spec in variants if (rule := link_identifiers(spec))]
    return LinkReader(rules) if rules else None


NumberField = tuple[FieldSpec, str, str]


def number_fields(table: Concordance) -> list[NumberField]:
    """The fields of a record's present and former numbers, with the codes of prefix and number."""
    return [
        (spec, prefix, spec.code_with("prefixed-number"))
        for spec in table.fields.values()
        if (prefix := spec.code_with("prefix"))
    ]


def gnd_number(record: PicaRecord, fields: list[NumberField]) -> str:
    """The record's present GND number, or an empty string."""
    for spec, prefix, code in fields:
        if not spec.repeatable and (record.get(spec.key, prefix) or "").lower() in (
            "",
            NUMBER_PREFIX,
        ):
            return record.get(spec.key, code) or ""
    return ""
