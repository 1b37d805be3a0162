import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from nlp_models import finder, prefilter
from nlp_models import text as passages
from service.documents import Source
from service.pdf.reading import read_pages

PATTERNS = [
    r"(?i)\b(?:born|dob)[: ]+\d{2}",
    r"(?<=aged )\d+(?: years)?",
    r"(?:his|her)? ?(?:wife|son)s?(?! of)",
    r"(?x) site \s (?:no\.)? \d+  # a comment",
    r"a(?:b|)c|d{0,2}e",
]


@pytest.mark.parametrize("source", PATTERNS)
@given(data=st.data())
def test_a_text_that_matches_is_never_ruled_out(source, data):
    text, pattern = data.draw(st.from_regex(source)), regex.compile(source)
    assert prefilter.may_match(pattern, text) or not pattern.search(text)


def test_a_text_without_the_words_is_ruled_out():
    assert not prefilter.may_match(regex.compile(PATTERNS[0]), "discharged on day 12")


def test_it_changes_no_finding(sample, monkeypatch):
    lines = read_pages(Source(sample.report, "r.pdf"), 0, range(1, 12), lambda page: None).lines
    filtered = finder.find(lines).mentions
    monkeypatch.setattr(passages, "may_match", lambda pattern, text: True)
    assert len(filtered) > 100
    assert finder.find(lines).mentions == filtered
