"""The Avram schema."""

import json

import pytest

from support import real, records, run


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
