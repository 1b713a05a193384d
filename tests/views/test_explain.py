"""Tags, codes and words explained."""

import pytest

from gndconv.concordance import codes, load
from gndconv.views.search import MAX_LISTED, look_up

from support import run

WIDE = {"COLUMNS": "200"}


@pytest.mark.parametrize("tag", [["065"], ["042a"], ["65"], ["--marc", "065"]])
def test_explain_finds_a_field_by_any_tag(tag):
    shown = run("explain", *tag, env=WIDE).out
    for part in (
        "PICA3 065, PICA+ 042A, MARC 065, not repeatable",
        "$2sswd",
        "too-many-notations",
        "22.5",
    ):
        assert part in shown


def test_explain_follows_the_profile():
    assert all(f"PICA3 {tag}," in run("explain", "--marc", "079").out for tag in ("005", "011"))
    assert "$2gndgen" in run("explain", "005", "--profile", "2025", env=WIDE).out
    assert "change=zu" in run("explain", "--marc", "LDR", env=WIDE).out
    done = run("explain", "--marc", "075")
    assert (done.returncode, "no field of profile 2012" in done.err) == (2, True)


def test_long_code_lists_wait_behind_an_option():
    short, full = run("explain", "065").out, run("explain", "065", "--codes").out
    assert len(short.splitlines()) < 40
    assert f"has {len(codes.code_list('notations'))} codes; --codes prints them" in short
    assert ("12.2p" in short, "12.2p" in full) == (False, True)
    assert "Musik" in run("explain", "011").out


@pytest.mark.parametrize("query", ["ortg", "ORTG", "Geburtsort", " geburtsort "])
def test_a_code_is_found_by_itself_and_by_its_label(query):
    lines = [line.split() for line in run("explain", query).out.splitlines()]
    assert ["ortg", "Geburtsort", "relations", "551", "in", "Tn", "Tp"] in lines


@pytest.mark.parametrize(
    ("query", "keys"),
    [("070A/00", ["070A"]), ("070a/01", ["070A/01"]), ("047A", ["047A/01", "047A/03"])],
)
def test_an_occurrence_narrows_a_tag(query, keys):
    assert [spec.key for spec in look_up(load(), query).fields] == keys


@pytest.mark.parametrize("query", ["Ländercode", "laendercode", "La\u0308nderc"])
def test_a_word_finds_fields_however_its_umlauts_are_written(query):
    assert "043" in [match.spec.name for match in look_up(load(), query).labels]


def test_a_field_lists_only_the_relation_codes_that_belong_to_it():
    shown = run("explain", "551", "--codes").out
    assert ("ortg" in shown, "beru" in shown) == (True, False)


def test_a_list_that_only_a_rule_names_is_searched_too():
    (code,) = look_up(load(), "cyrl").codes
    assert (code.code, "400" in [spec.name for spec in code.fields]) == ("Cyrl", True)


def test_the_likeliest_code_comes_first():
    assert look_up(load(), "DE").codes[0].code == "XA-DE"
    assert look_up(load(), "Russland").codes[0].code == "XA-RU"
    assert len(look_up(load(), "DE").codes) < 10


def test_a_common_word_lists_only_the_first_codes():
    found = look_up(load(), "Sprache").codes
    assert f"prints {len(found) - MAX_LISTED} more codes" in run("explain", "Sprache").out
    assert found[-1].code in run("explain", "Sprache", "--codes").out


@pytest.mark.parametrize("query", ["075", "070A/77", "Quasselstrippe", "", "$"])
def test_what_is_not_found_is_wrong_usage(query):
    done = run("explain", query)
    assert (done.returncode, done.out, "is not in the concordance" in done.err) == (2, "", True)
