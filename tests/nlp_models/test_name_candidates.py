"""The quick search for a name's beginning finds what the pattern alone would."""

from hypothesis import given
from hypothesis import strategies as st

from nlp_models.recognizers.names import _CANDIDATE, _next_candidate

PIECES = [
    "van ",
    "der ",
    "binti ",
    "al-",
    "el-",
    "d'",
    "o'",
    "i ",
    "Dr ",
    "Prof. ",
    "J. ",
    "Émile",
    "Lee",
    "seen",
    " ",
    "-",
    "/",
    ", MD",
    "\n",
]


@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join), st.integers(0, 6))
def test_it_agrees_with_a_plain_search(text, position):
    quick, plain = _next_candidate(text, position), _CANDIDATE.search(text, position)
    assert (quick and quick.span()) == (plain and plain.span())
