"""explain, show and schema."""

import json

import pytest

from support import SAMPLES, real, records, run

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


def test_show_puts_the_three_forms_side_by_side_with_findings():
    shown = run("show", SAMPLES / "faulty.pica3", env=WIDE).out.split("\n")
    at = next(at for at, line in enumerate(shown) if line.startswith("043"))
    assert shown[at].split() == ["043", "DE", "042B", "$aDE", "043", "##", "$cDE"]
    assert "[unlisted-code]" in shown[at + 1]


def test_show_fits_80_columns_and_cuts_nothing():
    shown = run("show", stdin="005 Ts1\n667 [bold]" + "ß" * 200, env={"COLUMNS": "80"}).out
    assert max(map(len, shown.split("\n"))) <= 80
    assert (shown.count("ß"), shown.count("[bold]")) == (600, 3)


def test_show_takes_marc():
    assert (
        "100 Lindenau, Käthe "
        in run("show", stdin=run("convert", SAMPLES / "person.pica3").stdout, env=WIDE).out
    )


@pytest.fixture(scope="module")
def schema():
    return json.loads(run("schema").stdout)


def test_schema_is_avram(schema):
    fields = schema["fields"]
    assert schema["family"] == "pica"
    assert {**fields["047A/03"], "subfields": 0, "label": 0} == {
        "tag": "047A",
        "occurrence": "03",
        "label": 0,
        "pica3": "903",
        "repeatable": True,
        "required": False,
        "subfields": 0,
    }
    assert [key for key, field in fields.items() if field["required"]] == ["002@", "008A"]
    subset = fields["008A"]["subfields"]["a"]
    assert (subset["code"], subset["repeatable"], subset["codes"]["m"]) == (
        "a",
        True,
        {"label": "Musik"},
    )
    assert fields["028A"]["subfields"]["c"]["pica3"] == "$c"
    assert fields["028P"]["subfields"]["n"]["repeatable"]  # a name's and a title's


def test_dnbs_dump_fits_the_schema(schema):
    for pica in records(real("dump.dat")):
        for field in pica:
            known = schema["fields"][field.key]["subfields"]
            for code, value in field.subfields:
                assert known[code]["repeatable"] or len(field.get_all(code)) == 1, field
                assert value in known[code].get("codes", [value]), field
