"""Text that went through Word, a mail or a wiki gives the records that were meant."""

import re
from functools import cache

import pytest

import gndconv

from support import SAMPLES, converted, examples, pica_lines, record, records, rules


@cache
def clean(format):
    return converted(SAMPLES / "gnd.pica3", format)[0].decode()


PASTINGS = {
    "manual line breaks": (lambda text: text.replace("\n", "\x0b"), "manual-line-break"),
    "manual breaks in paragraphs": (
        lambda text: re.sub("\n(?=.)(?<!\n\n)", "\x0b", text).replace("\n", "\r\n"),
        "manual-line-break",
    ),
    "quoted": (lambda text: re.sub("(?m)^", "> ", text), "margin-left-out"),
    "quoted twice": (lambda text: re.sub("(?m)^", ">>", "\n" + text), "margin-left-out"),
    "direction marks": (lambda text: re.sub("(?m)^", "\u200e", text), "margin-left-out"),
    "double spaced": (lambda text: text.replace("\n", "\n\n"), "lines-joined"),
    "double spaced alike": (lambda text: re.sub("\n+", "\r\n\r\n", text), "lines-joined"),
    "many empty lines first": (lambda text: "\r\n" * 50_000 + text, None),
    "fenced": (lambda text: f"```\n{text}```\n", None),
    "in a wiki": (lambda text: f"<pre>\n{text}\n</pre>", None),
    "narrow blank": (lambda text: re.sub(r"(?m)^(\S+) +", "\\1\u202f", text), None),
}


@pytest.mark.parametrize("format", ["pica3", "plain", "mrk"])
@pytest.mark.parametrize("name", PASTINGS)
def test_pasting_changes_no_record_and_is_said_once(name, format):
    paste, rule = PASTINGS[name]
    output, summary = converted(paste(clean(format)), format)
    assert output.decode() == clean(format)
    said = [(it.rule, it.count) for it in summary.groups]
    assert said == ([(rule, 1)] if rule else [])


def test_pica3_that_has_lost_its_empty_lines():
    output, summary = converted(clean("pica3").replace("\n\n", "\n"), "pica3")
    assert (output.decode(), rules(examples(summary))) == (clean("pica3"), ["records-parted"])


def test_a_reply_with_its_opening_line():
    summary = converted("Am 2.1. schrieb Eva Berg:\n>\n> 005 Ts1\n> 150 Moor\n>\n> 005 Tg1\n")[1]
    assert (summary.written, rules(examples(summary))) == (2, ["title-line", "margin-left-out"])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((f"100 Berg,{blank}Eva", "100 Berg, Eva") for blank in "\xa0\u202f\u2009\t"),
        ("400 Berg,\u200f Eva, Gräfin", "400 Berg, Eva, Gräfin"),
        ("100 Berg, Eva $c vom", "100 Berg, Eva$cvom"),
        ("548 1901 $b 1977 $4 datl", "548 1901$b1977$4datl"),
        ("551 !040651053! Ulm $4ortg\u200e", "551 !040651053!Ulm$4ortg"),
        ("551 \u200e!040651053!Ulm$4\xa0ortg", "551 !040651053!Ulm$4ortg"),
        ("400 \u202b$T01 $UHebr\u200f%% ברג, חוה\u202c", "400 $T01$UHebr%%ברג, חוה"),
        ("001 1250:02-01-20\n550 Moor $4 obge", "001 1250:02-01-20\n550 Moor$4obge"),
    ],
)
def test_spacing_in_pica3(typed, meant):
    assert (record(typed), rules(record(typed).findings)) == (record(meant), ["spacing-mended"])


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("667 10\xa0km,\xa0etwa $$ 5", "050C $a10\xa0km,\xa0etwa $$ 5"),
        ("400 ברג\u200f (1), חוה", "028@ $dחוה$aברג\u200f (1)"),
        ("901 $aBitte 150 $g prüfen", "047A/01 $aBitte 150 $$g prüfen"),
        ("001 1250:02-01-20\n670 Lexikon $bStand", "050E $aLexikon $bStand"),
    ],
)
def test_spacing_that_is_text(typed, plain):
    assert (pica_lines(record(typed))[-1], record(typed).findings) == (plain, [])


def test_single_lines_without_a_type_stay_apart_and_the_cause_is_named():
    summary = converted("150 Moor\n\n450 Bruch\n\n670 Lexikon\n", "plain")[1]
    assert (summary.written, rules(examples(summary))) == (3, ["lines-apart"])
    assert len(records("005 Ts1\n\n005 Tg1\n\n151 Ulm\n\n\n\n150 Moor")) == 3


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("150 ## $aMoor\n450 ## $aBruch\n", "MARC as text"),
        ("100 1_ |a Berg, Eva\n", "MARC as text"),
        ("00000nz  a2200000n  4500\n001 11\n003 DE-101\n150    $a Moor\n", "MARC as text"),
        ("LEADER 00000nz  a2200000n  4500\n001 11\n005 2020\n100 1  ‡a Berg\n", "MARC as text"),
        ("<!doctype html>\n<title>Wartung</title>", "an HTML page that says 'Wartung'"),
        ("<datei><datensatz><feld nr='800'>Berg</feld></datensatz></datei>", "holds no MARCXML"),
    ],
)
def test_what_only_looks_like_records_is_refused_as_what_it_is(text, kind):
    with pytest.raises(gndconv.InputError, match=kind):
        converted(text)


def test_marc_as_text_among_pica3_records_is_refused():
    summary = converted("005 Ts1\n150 Moor\n\n150 ## $aHeide\n\n100 1  $a Berg\n", "plain")[1]
    assert (summary.written, summary.refused) == (1, 2)
    assert all("MARC as text" in it.message for it in examples(summary))
