"""`describe` and `rows`: what a record says, whatever its format."""

import dataclasses
import datetime

import polars
import pytest

import gndconv
from gndconv import Description, LinkedRecord

from support import SAMPLES, as_file, converted, dnb_marc, real, record, records

PERSON = """
002 1250:01-04-21 09:30:00
005 Tp1
008 piz
011 f;s
035 gnd/118540238
039 pnd/11862444X
100 Lindenau, Käthe
400 $PDie @Lerche
548 1871$b1944$4datl
551 !040651053!Moor$4ortg
551 Heide$4orts
797 1999900014
"""


@pytest.mark.parametrize(
    ("format", "profile"), [("pica3", None), ("marc", "2012"), ("marcxml", "2025")]
)
def test_a_record_of_either_type_is_described(format, profile):
    assert gndconv.describe(record(converted(PERSON, format, profile=profile)[0])) == Description(
        idn="1999900014",
        gnd="118540238",
        uri="https://d-nb.info/gnd/118540238",
        type="Tp",
        level="1",
        subsets=("f", "s"),
        entities=("piz",),
        name="Lindenau, Käthe",
        variants=("Die Lerche",),
        dates="1871-1944",
        changed=datetime.date(2021, 4, 1),
        status="current",
        redirect=None,
        former_numbers=("pnd/11862444X",),
        links=(LinkedRecord("551", "ortg", "040651053", None, "Moor"),),
    )


def test_a_description_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        gndconv.describe(record(PERSON)).name = "Other"


@pytest.mark.parametrize(
    ("pica3", "name"),
    [
        ("005 Tp1\n100 Goethe, Johann Wolfgang$cvon", "Goethe, Johann Wolfgang von"),
        ("005 Tp1\n100 $PKarl$nV.$lKaiser", "Karl V., Kaiser"),
        ("005 Tb1\n110 Bremen$bSenat", "Bremen. Senat"),
        ("005 Tf1\n111 Lyriktage$n3$d1998$cBremen", "Lyriktage (3 : 1998 : Bremen)"),
        ("005 Ts1\n150 Tenor$gStimmlage", "Tenor (Stimmlage)"),
        ("005 Tu1\n130 Das @Licht$pVorspiel", "Das Licht. Vorspiel"),
        ("151 Ohne Satzart", "Ohne Satzart"),
        ("005 Ts1\n010 zd", None),
    ],
)
def test_the_name_is_written_as_people_do(pica3, name):
    assert gndconv.describe(record(pica3)).name == name


@pytest.mark.parametrize("format", ["pica3", "marcxml"])
@pytest.mark.parametrize(
    ("fields", "status", "redirect"),
    [
        ("010 u\n682 !19!", "redirected", "19"),
        ("010 zu\n682 !19!", "redirected", "19"),
        ("010 d", "deleted", None),
        ("010 zd", "deleted", None),
        ("010 s\n689 s!19!", "split", None),
    ],
)
def test_the_status(fields, status, redirect, format):
    description = gndconv.describe(record(converted(f"005 Ts1\n{fields}", format)[0]))
    assert (description.status, description.redirect) == (status, redirect)


def test_dnbs_pica_and_marc_of_one_record_have_one_description():
    ours = records(real("pairs/same-version.dat"))
    theirs = dnb_marc("pairs/same-version.xml")
    assert list(map(gndconv.describe, ours)) == list(map(gndconv.describe, theirs)) != []


def test_pymarcs_records_of_dnb_are_described_by_their_own_values():
    for theirs in dnb_marc("marc-2017.xml"):
        description = gndconv.describe(theirs)
        assert description.idn == theirs["001"].data
        assert f"{description.changed:%Y%m%d}" == theirs["005"].data[:8]
        target = theirs["682"]["0"].removeprefix("(DE-101)") if "682" in theirs else None
        assert description.redirect == target


def test_a_title_record_has_no_description():
    with pytest.raises(gndconv.RecordError, match="not an authority record"):
        gndconv.describe(record("002@ $0Aau\n021A $aEin Buch"))


@pytest.mark.parametrize("format", ["plus", "marcxml"])
def test_polars_takes_the_rows_as_they_are(format):
    source = as_file(converted(SAMPLES / "gnd.dat", format)[0])
    frame = polars.DataFrame(gndconv.rows(source, columns=["idn", "name", "043"], type="Tp,Tn"))
    assert frame.to_dict(as_series=False) == {
        "idn": ["1999900014", "199990009X"],
        "name": ["Lindenau, Käthe von", "Lindenau, K."],
        "043": ["XA-DE", ""],
    }
    assert len(records(SAMPLES / "gnd.dat", ids=frame["idn"])) == 2


def test_rows_can_collect_bad_records():
    reader = gndconv.rows(as_file(f"005 Aau\n{PERSON}"), "name", on_error="collect")
    assert (list(reader), len(reader.refused)) == ([{"name": "Lindenau, Käthe"}], 1)
