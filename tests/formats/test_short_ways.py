"""Each second path for speed gives what the general path gives, on sound and damaged input."""

import io
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gndconv
from gndconv import formats
from gndconv.formats.input import framing
from gndconv.formats.input.xml_cursor import XmlCursor

from support import FORMATS, SAMPLES, converted

DAMAGE = [b"", b"\n", b"\r", b"\x00", b"\x0b", b"\x1e", b"\x1f", b"\x1f!", b"$", b"$$", b"&#1;"]
DAMAGE += [b"\xef\xbf\xbe", b"\\u0001", b'"', b"<!-- </record> -->", b"<?x?>", b"record", b"\n00"]
edits = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(DAMAGE)), max_size=3
)


@cache
def sound(format):
    return converted(SAMPLES / "gnd.dat", format, limit=3)[0]


def damaged(format, changes):
    data = sound(format)
    for place, length, piece in changes:
        at = int(place * len(data))
        data = data[:at] + piece + data[at + length :]
    return data


def outcome(data, format):
    """The records, the refused bytes and the findings with their places."""
    rejects, report = io.BytesIO(), io.BytesIO()
    report.name = "report.csv"
    try:
        output, _ = converted(data, format, from_format=format, rejects=rejects, report=report)
    except gndconv.InputError as error:
        return str(error)
    return output, rejects.getvalue(), report.getvalue()


@pytest.mark.parametrize("format", FORMATS)
@given(edits)
def test_a_record_that_counts_as_clean_needs_no_scrubbing(format, changes):
    data = damaged(format, changes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(formats.FORMATS[format], "is_clean", lambda *_: False)
        general = outcome(data, format)
    assert outcome(data, format) == general


@pytest.mark.parametrize("format", ["plus", "marcxml", "ppxml"])
@given(edits)
def test_regular_records_are_framed_as_any_others(format, changes):
    data = damaged(format, changes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(framing, "regular_lines", lambda *_, **__: ())
        patch.setattr(XmlCursor, "regular_records", lambda _: ())
        general = outcome(data, format)
    assert outcome(data, format) == general
