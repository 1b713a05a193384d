"""What `convert` would drop, `validate` reports: on fields built from the concordance's rows."""

import random
from collections import Counter

import pytest

import gndconv
from gndconv import PicaField, PicaRecord
from gndconv.concordance import codes, load

# `no-place` is not among these: what a profile has no place for is no fault of the record.
LOSSES = {
    *("bad-date", "field-left-out", "record-type", "repeated-field", "subfield-left-out"),
    *("unknown-code", "unknown-field", "unknown-subfield"),
}
# A field built at random often breaks these, so they do not count as a report of its loss.
BESIDE_THE_POINT = [
    *("check-digit", "circa-twice", "coordinates", "date-malformed", "end-before-start"),
    *("gender-not-person", "heading-repeated", "heading-wrong-type", "name-missing"),
    *("reference-term-not-allowed", "reference-text-unmarked", "relation-missing"),
    *("relation-wrong-field", "relation-wrong-type", "uri-malformed", "variant-without-heading"),
]
TEXTS = ["Moor", "Berg, Eva", "Die @Reise", "1900", "1871-1944", "@", "1250:01-03-19", "10:15:00"]
CONTEXTS = [
    [],
    [PicaField("030R", [("a", "Fest"), ("4", "aut1")])],
    [PicaField("028R", [("P", "Ida"), ("4", "aut1")])],
    *([PicaField("008@", [("a", code)])] for code in ("u", "s", "d")),
]
LINE = 99
SPECS = [spec for spec in load().fields.values() if spec.exchanged]


def subfield(chance, row):
    if row.codes and chance.random() < 0.9:
        return row.code, chance.choice(list(codes.code_list(row.codes)))
    return row.code, chance.choice(TEXTS)


def link(chance, spec):
    """A link as WinIBW shows it or as a dump expands it, at times with codes that do not fit."""
    choice = [*sorted(spec.name_codes) * 2, *"aPdbgtGMECD7"]
    name = [(chance.choice(choice), chance.choice(TEXTS)) for _ in range(chance.randint(0, 3))]
    if chance.random() < 0.5:
        return [("9", "040651053"), ("8", "Moor" + "".join(f"${code}{it}" for code, it in name))]
    return [("9", "040651053"), ("7", chance.choice(["Tp1", "Tb1", "Tf1", "Tu1", "Ts1"])), *name]


def field(chance, spec):
    rows = [row for row in spec.rows if row.rule != "expansion"]
    subfields = [subfield(chance, row) for row in chance.choices(rows, k=chance.randint(1, 3))]
    if spec.expands and chance.random() < 0.6:
        subfields[: chance.randint(0, 3)] = link(chance, spec)
    if chance.random() < 0.05:
        subfields.append((chance.choice("qQ1"), "Moor"))
    return PicaField(spec.tag, subfields, spec.occurrence, LINE)


@pytest.mark.parametrize("profile", ["2012", "2025"])
def test_what_convert_drops_is_reported(profile):
    chance = random.Random(profile)
    converter = gndconv.Converter(profile)
    lost, unreported = Counter(), []
    for _ in range(10_000):
        spec = chance.choice(SPECS)
        fields = [field(chance, spec) for _ in range(chance.choice([1, 1, 1, 2]))]
        record = PicaRecord([PicaField("002@", [("0", "Tu1")]), *chance.choice(CONTEXTS), *fields])
        findings = converter.to_marc(record).findings
        if losses := [it for it in findings if it.rule in LOSSES and it.line == LINE]:
            lost[spec.name] += 1
            if LINE not in [it.line for it in gndconv.validate(record, ignore=BESIDE_THE_POINT)]:
                unreported.append((*map(str, fields), losses[0].message))
    assert unreported == []
    assert len(lost) == len(SPECS)
