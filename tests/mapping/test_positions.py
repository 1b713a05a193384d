"""Leader and 008 are remembered for each kind of record."""

from hypothesis import given
from hypothesis import strategies as st

import gndconv
from gndconv.concordance import codes

from support import lines, record


def _line(tag, code_list):
    return st.sampled_from(["", *(f"{tag} {code}" for code in codes.code_list(code_list))])


typed = st.tuples(
    st.builds("005 T{}{}".format, st.sampled_from("pbfgsun"), st.sampled_from(["1", "1e", "7"])),
    _line("008", "entities") | st.just("008 kio"),
    _line("010", "changes"),
    _line("011", "subsets"),
    st.sampled_from(["", "110 Rat", "110 Rat$bAmt"]),
).map(lambda parts: "\n".join(filter(None, parts)))


@given(st.lists(typed, min_size=2, max_size=8))
def test_a_record_gets_the_same_positions_whatever_came_before_it(texts):
    used = gndconv.Converter()
    for pica in map(record, texts):
        fresh = gndconv.Converter().to_marc(pica).record
        assert lines(used.to_marc(pica).record, "LDR", "008") == lines(fresh, "LDR", "008")
