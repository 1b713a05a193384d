"""The cases of the mapping guide, and the examples in DNB's four field guides."""

import re

import pytest

import gndconv

from support import SHARED, lines, record, rules, shared, to_marc, written


def _cases():
    path = SHARED / "cases" / "mapping.txt"
    texts = path.read_text(encoding="utf-8").split("\n## ")[1:] if path.exists() else ["missing"]
    return [pytest.param(text, id=text.partition("\n")[0]) for text in texts]


def _parts(case):
    shared("cases")
    title, _, rest = case.partition("\n")
    pica3, _, expected = rest.partition("\n--\n")
    profile = re.search(r"\[(\d+)\]", title)
    return profile and profile[1], pica3, [line for line in expected.split("\n") if line]


@pytest.mark.parametrize("case", _cases())
def test_case_gives_its_marc(case):
    profile, pica3, expected = _parts(case)
    marc = to_marc(pica3, profile).record
    fields = [line for line in expected if line[3] != "/"]
    for line in set(expected) - set(fields):
        text = str(marc.leader) if line.startswith("LDR") else marc["008"].data
        assert text[int(line[4:6]) :].replace(" ", "#").startswith(line[7:]), line
    tags = {line[:3] for line in fields} or {"none"}
    assert lines(marc, *tags) == [line for line in fields if line[4:] != "none"]


@pytest.mark.parametrize("case", _cases())
def test_case_gives_the_same_marc_after_a_trip_through_pica(case):
    profile, pica3, _ = _parts(case)
    converter = gndconv.Converter(profile)
    marc = converter.to_marc(record(pica3)).record
    stored, _ = written([converter.to_pica(marc).record], "plus")
    assert lines(converter.to_marc(record(stored)).record) == lines(marc)


def _guide(field):
    text = shared(f"spec/field-{field}.md").read_text(encoding="utf-8")
    return re.findall(r"(?m)^(?:005|011|065|150|260) [^\t\n]*$", text.partition("Beispiel")[2])


def test_examples_for_005():
    # The scan has a small L for the digit 1.
    examples = [line.replace("l", "1") for line in _guide("005") if re.match(r"005 T\S+$", line)]
    assert examples == ["005 Tg1", "005 Tp3", "005 Tpz", "005 Ts1e"]
    for line in examples:
        marc = to_marc(line).record
        assert lines(marc, "079") == [f"079 ## $ag$b{line[5]}$c{line[6]}"]
        assert marc["008"].data[9] == ("b" if line.endswith("e") else "a")


def test_examples_for_011():
    made = [lines(to_marc(line).record, "079") for line in _guide("011")]
    assert made == [["079 ## $ag$qf"], ["079 ## $ag$qs$qf$qm"]]


def test_examples_for_065():
    assert len(_guide("065")) == 3
    for line in _guide("065"):
        result = to_marc(line)
        assert lines(result.record, "065") == [f"065 ## $a{n}$2sswd" for n in line[4:].split(";")]
        assert rules(result.findings) == ["no-record-type"]


def test_examples_for_260():
    examples = "\n".join(_guide("260")).replace("$MMake", "$lMake").split("005 Ts1e\n")[1:]
    assert len(examples) == 7
    for example in examples:
        heading, *terms = example.strip().split("\n")
        result = to_marc("005 Ts1e\n" + example)
        expected = [re.sub(r"\$[nl]", ", ", term[4:].removeprefix("!...!")) for term in terms]
        assert lines(result.record, "150", "260") == [
            f"150 ## $a{heading[4:]}",
            *(f"260 ## $a{term.replace('$v', '$9v:')}" for term in expected),
        ]
        assert rules(result.findings) == ["link-without-number"] * example.count("!...!")
