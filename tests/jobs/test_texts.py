"""`loads` and `dumps`, and the options that `read` and `write` share with `convert`."""

import io
import json

import pytest

import gndconv

from support import FORMATS, SAMPLES, converted, indexed, lines, record, records

SAMPLE = SAMPLES / "gnd.dat"
COMPOSED, DECOMPOSED = "\xd6d", "O\u0308d"


@pytest.mark.parametrize("format", FORMATS)
def test_dumps_gives_what_a_file_would_hold_and_loads_reads_it(format):
    file = converted(SAMPLE, format)[0]
    dumped = gndconv.dumps(records(SAMPLE), format)
    assert dumped == (file if format in ("marc", "binary") else file.decode())
    for data in dumped, file:
        assert list(map(str, gndconv.loads(data))) == list(map(str, records(file)))


def test_dumps_takes_one_record_and_writes_tables():
    subject = record("005 Ts1\n150 Torf")
    assert gndconv.dumps(subject, "plain") == "002@ $0Ts1\n041A $aTorf\n"
    assert gndconv.dumps([subject], "tsv", columns="name") == "name\nTorf\n"
    assert gndconv.dumps([subject], "xlsx").startswith(b"PK")


def test_a_text_is_not_decoded_again_whatever_it_declares():
    text = gndconv.dumps(record(f"005 Ts1\n150 {COMPOSED}"), "marcxml")
    assert gndconv.loads(text.replace("UTF-8", "ISO-8859-1"))[0]["150"]["a"] == COMPOSED


def test_loads_raises_at_a_bad_record_and_at_a_path():
    with pytest.raises(gndconv.RecordError, match="bad-tag"):
        gndconv.loads("005 Ts1\n15 Torf")
    with pytest.raises(gndconv.UsageError, match="read takes files"):
        gndconv.loads(SAMPLE)


@pytest.mark.parametrize("format", FORMATS)
def test_read_given_a_records_text_says_to_use_loads(format):
    text = gndconv.dumps(records(SAMPLE)[0], format)
    with pytest.raises(gndconv.GndconvError, match="use gndconv.loads"):
        gndconv.read(text.strip())


@pytest.mark.parametrize("format", ["pica3", "marc"])
def test_read_normalizes(format):
    data = converted(f"005 Ts1\n150 {DECOMPOSED}", format)[0]
    assert DECOMPOSED in str(record(data))
    assert COMPOSED in str(record(data, normalize="nfc"))


def test_write_normalizes_a_copy():
    subject = record(f"005 Ts1\n150 {COMPOSED}")
    assert DECOMPOSED in gndconv.dumps([subject], "plain", normalize="nfd")
    assert subject.get("041A", "a") == COMPOSED


def test_write_completes_links_labels_local_numbers_and_reports(tmp_path):
    links = indexed(tmp_path / "links.db", "005 Tg1\n035 gnd/102\n151 Moor\n797 27")
    given = records("005 Ts1\n551 !27!\n551 !35!\n\n005 Tsv\n150 Torf\n797 900")
    report, output = io.BytesIO(), io.BytesIO()
    gndconv.write(given, output, links=links, isil="DE-627", report=report)
    linked, local = records(output.getvalue())
    assert lines(linked, "551")[0] == "551 ## $0(DE-101)27$0(DE-588)102$aMoor"
    assert lines(local, "001", "003") == ["001 900", "003 DE-627"]
    assert "link-unknown" in [json.loads(it)["rule"] for it in report.getvalue().splitlines()]
