"""Each rule has a record that trips it and one that does not. The records are model-labelled."""

import pytest

import gndconv
from gndconv.validation.rules import rules as all_rules

from support import FORMATS, SAMPLES, converted, record, records, rules, run

PERSON = "005 Tp1\n008 piz\n011 f\n100 Berg, Eva\n"
SUBJECT = "005 Ts1\n008 saz\n011 s\n065 1\n150 Moor\n670 Buch\n"
REFERENCE = "005 Ts1e\n011 s\n065 1\n150 Moorkultur\n260 !040651053!Moor\n"
PLACE = "005 Tg1\n008 gik\n011 f\n043 XA-DE\n151 Ulm\n"
PLAIN = "002@ $0Ts1e\n008A $af\n041A $aMoor\n"
IN_SUBSET_S = PERSON.replace("011 f", "011 s") + "670 Buch\n"

# The rule, a record that trips it and nothing else, and a near one that is right.
ERRORS = [
    ("unknown-field", PERSON + "123 x", PERSON + "667 x"),
    ("unknown-field", PLAIN + "041O $9040651053\n099Z $ax", PLAIN + "041O $9040651053"),
    ("unknown-subfield", PLAIN + "041O $aZeit$vz$qx", PLAIN + "041O $aZeit$vz"),
    ("repeated-field", PERSON + "011 f", PERSON + "667 a\n667 b"),
    ("repeated-field", PERSON + "005 Tp1", PERSON),
    ("name-missing", PERSON + "400 $lKönig", PERSON + "400 $PIda$lKönig\n500 !040651053!$4bezf"),
    ("name-missing", REFERENCE + "260 $vf", REFERENCE + "260 Lexikon$vf"),
    ("repeated-subfield", PERSON + "700 $PIda$la$lb$tc", PERSON + "700 $PIda$la$tb$lc"),
    ("repeated-subfield", PERSON + "700 $PIda$nI.$nII.", PERSON + "700 $PIda$nI.$tb$n1$n2"),
    ("repeated-subfield", PERSON + "670 a$bb$bc", PERSON + "678 a$ab"),
    ("type-missing", PERSON.replace("005 Tp1\n", ""), PERSON),
    *(
        ("type-malformed", PERSON.replace("Tp1", it), PERSON.replace("Tp1", "Tpz"))
        for it in ("Tp", "Tp8", "Tp1x")
    ),
    ("subset-missing", PERSON.replace("011 f\n", ""), "005 Tp1\n010 zd"),
    ("subset-not-allowed", "005 Tn1\n011 s\n100 Berg\n670 Buch", "005 Tn1\n011 f\n100 Berg"),
    (
        "notation-missing",
        SUBJECT.replace("065 1\n", ""),
        PLACE.replace("011 f", "011 s") + "670 Buch",
    ),
    (
        "too-many-notations",
        SUBJECT.replace("065 1", "065 1;2;2.1;2.2;2.3;3.1"),
        SUBJECT.replace("065 1", "065 1;2;2.1;2.2;2.3"),
    ),
    ("reference-term-missing", REFERENCE.partition("260")[0], REFERENCE),
    ("reference-term-not-allowed", SUBJECT + "260 Zeit$vz", REFERENCE + "260 Zeit$vz"),
    ("link-and-text", PLAIN + "041O $9040651053$aZeit", PLAIN + "041O $9040651053$7Tg1$aWeimar"),
    ("link-and-text", PLAIN + "041O $aZeit!040651053!$vz", REFERENCE + "260 Zeit!$vz"),
    (
        "link-and-text",
        REFERENCE + "260 !040651053!$aZeit",
        REFERENCE + "260 !040651053!Plato$aWerk",
    ),
    ("two-links", PLAIN + "041O $9040651053$8A!118540238!B", PLAIN + "041O $9040651053$8A!"),
    ("heading-missing", PERSON.replace("100 Berg, Eva\n", ""), "005 Tp1\n010 d"),
    ("heading-repeated", PERSON + "150 Moor", PERSON + "169 x"),
    ("heading-wrong-type", PERSON.replace("100", "150"), PERSON),
    *(
        ("unlisted-code", PERSON + wrong, PERSON + right)
        for wrong, right in (
            *(("012 q", "012 v"), ("043 DE", "043 XA-DE"), ("065 99.9", "065 22.5")),
            *(("375 w", "375 f"), ("377 deu", "377 ger"), ("010 x", "010 d")),
            *(("400 Berg$4xxxx", "400 Berg$4pseu"), ("551 Ulm$4ortt", "551 Ulm$4ortg")),
        )
    ),
    ("unlisted-code", PERSON.replace("piz", "pzi"), PERSON),
    ("unlisted-code", PERSON.replace("011 f", "011 x"), PERSON),
    ("redirect-missing", PERSON + "010 u", "005 Tp1\n010 zu\n682 !040651053!"),
    ("split-missing", PERSON + "010 s", PERSON + "010 s\n689 s!040651053!"),
    (
        "redirect-and-split",
        PERSON + "010 u\n682 !040651053!\n689 s!040651053!",
        PERSON + "010 u\n682 !040651053!",
    ),
    ("two-kinds-of-name", PERSON + "400 Berg$PEva", PERSON + "400 $PEva"),
    ("surname-missing", PERSON + "400 $dEva", PERSON + "400 Berg"),
    ("relation-missing", PERSON + "548 1900", PERSON + "548 1900$4datl"),
    ("check-digit", PERSON + "797 118540239", PERSON + "797 118540238"),
    ("check-digit", PERSON + "035 gnd/4065105-7", PERSON + "035 gnd/4065105-8"),
    ("check-digit", PERSON + "551 !040651054!$4ortg", PERSON + "551 !04099337X!$4ortg"),
    (
        "check-digit",
        PERSON + "006 http://d-nb.info/gnd/4065105-1",
        PERSON + "006 http://d-nb.info/gnd/4065105-8",
    ),
]
WARNINGS = [
    ("reference-not-subject", "005 Tp1e\n011 f\n100 Berg\n260 Zeit$vz", REFERENCE),
    ("subset-music-alone", PERSON.replace("011 f", "011 m"), PERSON.replace("011 f", "011 m;f")),
    ("reference-text-unmarked", REFERENCE + "260 Zeit", REFERENCE + "260 Zeit$vx"),
    ("reference-text-unmarked", REFERENCE + "260 Zeit$vq", REFERENCE + "260 !...!Moor"),
    ("entity-missing", PERSON.replace("008 piz\n", ""), "005 Tu1\n011 f\n130 Lied"),
    ("entity-wrong-type", PERSON.replace("piz", "gik"), PERSON.replace("piz", "pif")),
    ("country-missing", PLACE.replace("043 XA-DE\n", ""), PERSON),
    ("country-missing", IN_SUBSET_S + "065 1", IN_SUBSET_S + "065 1\n043 XA-DE"),
    ("too-many-countries", PERSON + "043 XA;XB;XC;XD;XE", PERSON + "043 XA;XB;XC;XD"),
    ("source-missing", SUBJECT.replace("670 Buch\n", ""), REFERENCE),
    ("gender-not-person", PLACE + "375 f", PERSON + "375 f"),
    *(
        ("variant-without-heading", PERSON + f"{tag} x", PLACE + "410 x\n451 x")
        for tag in (410, 411, 450, 451)
    ),
    ("variant-without-heading", PLACE + "400 x", PERSON + "400 x"),
    ("coordinates", PLACE + "034 agx$dE008.684166", PLACE + "034 agx$dE 008 41 03"),
    ("coordinates", PLACE + "034 dgx$fN091.000000", PLACE + "034 dgx$dE091.000000"),
    ("coordinates", PLACE + "034 ag$dE 008 61 03", PLACE + "034 dg$dW008.684166"),
    ("date-malformed", SUBJECT + "083 1$t2007-02-30", SUBJECT + "083 1$t2007-02-28"),
    ("date-malformed", SUBJECT + "089 1$g20070101", SUBJECT + "089 1$g2007-01-01"),
    ("date-malformed", SUBJECT + "901 $z24.09.2012", SUBJECT + "901 $z2012-09-24"),
    ("uri-malformed", PERSON + "670 a$uwww.example.org", PERSON + "670 a$uftp://example.org"),
]


@pytest.mark.parametrize(
    ("severity", "rule", "wrong", "right"),
    [
        pytest.param(severity, *case, id=case[0])
        for severity, cases in (("error", ERRORS), ("warning", WARNINGS))
        for case in cases
    ],
)
def test_rule(severity, rule, wrong, right):
    assert [(it.severity, it.rule) for it in gndconv.validate(record(wrong))] == [(severity, rule)]
    assert gndconv.validate(record(right)) == []
    assert gndconv.validate(record(wrong), ignore=[rule]) == []


def test_every_rule_is_tested():
    """Those on links are in test_links.py."""
    untested = {it.rule for it in all_rules()} - {case[0] for case in ERRORS + WARNINGS}
    assert untested == {"link-unknown", "link-deleted", "link-redirected", "link-wrong-type"}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("043 DE", "XA-DE"),
        ("043 XA-DEE", "XA-DE"),
        ("377 gre;gerr", "ger"),
        ("548 1$4dalt", "datl"),
    ],
)
def test_the_nearest_code_is_named(typed, meant):
    (finding,) = gndconv.validate(record(PERSON + typed))
    assert f"the nearest is '{meant}'" in finding.message


@pytest.mark.parametrize("format", FORMATS)
def test_any_format_is_validated(format):
    assert [
        it
        for each in records(converted(SAMPLES / "gnd.pica3", format)[0])
        for it in gndconv.validate(each)
    ] == []
    findings = gndconv.validate(record(converted(SAMPLES / "faulty.pica3", format)[0]))
    assert sorted(rules(findings)) == [
        "check-digit",
        "notation-missing",
        "relation-missing",
        "unlisted-code",
    ]


def test_a_finding_reads_like_a_compilers():
    done = run("validate", stdin=PERSON + "797 118540238\n043 DE")
    assert (done.returncode, done.out) == (1, "")
    assert done.err.startswith(
        "<stdin>:6: error: record 1 (IDN 118540238), field 043: 'DE': the code is not listed; "
        "the nearest is 'XA-DE' (Deutschland) [unlisted-code]\n"
    )


def test_exit_statuses_and_ignore():
    assert run("validate", stdin=PLACE + "375 f").returncode == 0
    assert run("validate", stdin=PERSON + "123 x").returncode == 1
    assert run("validate", "--ignore", "unknown-field", stdin=PERSON + "123 x").returncode == 0
    done = run("validate", "--ignore", "check-digits", stdin=PERSON)
    assert (done.returncode, "the nearest is check-digit" in done.err) == (2, True)


def test_a_title_record_is_one_error():
    assert rules(gndconv.validate(record("002@ $0Aau\n021A $aTitel"))) == ["not-authority"]
