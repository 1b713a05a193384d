"""pymarc as its users use it, and our records beside its own."""

import io
import pickle

import pymarc
import pytest

import gndconv
from gndconv.records.marc import control_field, data_field

from support import MARC_FORMATS, SAMPLES, converted, lines, pica_lines, records, to_marc, to_pica

MRK = "=LDR  00000nz\\\\a2200000n\\\\4500\n=008  200102n||aznnnbabn{}|\\ana\\\\\\\\|c\n".format(
    "\\" * 11
)


def test_none_from_a_permissive_reader_is_one_refused_record():
    good = converted("005 Ts1\n150 Moor", "marc")[0]
    reader = pymarc.MARCReader(
        io.BytesIO(good + good.replace(b"Moor", b"M\xffor") + good), permissive=True
    )
    summary = gndconv.write(reader, io.BytesIO(), format="marc", on_error="collect")
    assert (summary.written, summary.refused) == (2, 1)


def test_a_record_of_the_marcmaker_reader():
    (marc,) = pymarc.MARCMakerReader(MRK + "=079  \\\\$ag$bs$c1\n=150  \\\\$aMoor")
    result = gndconv.Converter().to_pica(marc)
    assert (pica_lines(result.record, "041A"), result.findings) == (["041A $aMoor"], [])


def test_records_that_cannot_be_used_are_refused_with_the_remedy():
    raw = next(pymarc.MARCReader(converted("005 Ts1\n797 19", "marc")[0], to_unicode=False))
    bare = pymarc.Record(fields=[pymarc.Field("001", data="19")])
    for marc, remedy in (raw, "to_unicode=True"), (bare, "set Leader/06 to 'z'"):
        with pytest.raises(gndconv.RecordError, match=remedy):
            gndconv.Converter().to_pica(marc)


def test_a_returned_record_is_its_own_iterator_like_pymarcs():
    assert next(to_marc("005 Ts1").record).tag == "008"
    assert to_pica("079 ## $ag$bs$c1").record.get("002@", "0") == "Ts1"


def _state(field):
    return {name: getattr(field, name, None) for name in pymarc.Field.__slots__}


def test_our_fields_are_what_pymarcs_constructor_builds():
    indicators, subfields = pymarc.Indicators("1", " "), [pymarc.Subfield("a", "Berg")]
    ours = data_field("100", indicators, subfields), control_field("001", "19")
    theirs = pymarc.Field("100", indicators, subfields), pymarc.Field("001", data="19")
    assert list(map(_state, ours)) == list(map(_state, theirs))


@pytest.mark.parametrize("format", MARC_FORMATS)
def test_records_hold_pymarcs_types_and_survive_pickling(format):
    read = records(converted(SAMPLES / "gnd.pica3", format)[0])
    for made in [*read, to_marc((SAMPLES / "person.pica3").read_bytes()).record]:
        copy = pickle.loads(pickle.dumps(made))
        assert {type(it) for field in copy.fields for it in field.subfields} == {pymarc.Subfield}
        assert lines(pymarc.Record(copy.as_marc())) == lines(made)
