import pytest
import regex
from hypothesis import given
from hypothesis import strategies as st

from nlp_models import finder
from nlp_models import text as passages
from nlp_models.loosening import loosened
from service.documents import Source
from service.pdf.reading import read_pages

PATTERNS = [
    r"(?i)\b(?:born|dob)[: ]+\d{2}",
    r"(?<=aged )\d+(?: years)?",
    r"(?:his|her)? ?(?:wife|son)s?(?! of)",
    r"(?x) site \s (?:no\.)? \d+  # a comment",
    r"a(?:b|)c|d{0,2}e",
    r"(?i)\bskis?\b",
    r"(?:(?:^|(?<=\t))[^\W\d]{5,9}|\bé\w*)(?=[,;]|$)",
    r"(?P<gap>[-/])\d(?P=gap)\S",
    r"(?i:on)\s(?-i:[A-Z])\D",
]
SCRAPS = [
    "É",
    "é",
    "ß",
    "K",
    "ſ",
    "İ",
    "٣",
    "–",
    "\u00a0",
    "_",
    "\n",
    "\t",
    " ",
    ",",
    "A",
    "b",
    "7",
]
NOISE = st.lists(st.sampled_from(SCRAPS), max_size=6).map("".join)


def spans(found):
    return [match.span() for match in found]


@pytest.mark.parametrize("source", PATTERNS)
@given(data=st.data())
def test_the_matches_are_those_of_the_pattern_alone(source, data):
    text, pattern = data.draw(NOISE) + data.draw(st.from_regex(source)), regex.compile(source)
    assert spans(passages.matches(pattern, text)) == spans(pattern.finditer(text))


@pytest.mark.parametrize(
    "source", [r"\b\p{Lu}\p{Ll}+\b", r"(?<!\p{L})\P{Lu}\d", r"(?r)[^\p{L}\s]\p{L}$", r"(?i)ſk|İ"]
)
@given(text=NOISE)
def test_letters_beyond_ascii_lose_no_match(source, text):
    pattern = regex.compile(source)
    assert spans(passages.matches(pattern, text)) == spans(pattern.finditer(text))


def test_a_text_without_the_words_is_ruled_out():
    assert passages.earliest_start(regex.compile(PATTERNS[0]), "discharged on day 12") is None


def test_a_pattern_that_cannot_be_read_is_always_tried():
    pattern = regex.compile(r"(?:colour){e<=1}")
    assert loosened(pattern) == b""
    assert passages.occurs(pattern, "a color")


def test_it_changes_no_finding(sample, monkeypatch):
    lines = read_pages(Source(sample.report, "r.pdf"), 0, range(1, 12), lambda page: None).lines
    filtered = finder.find(lines).mentions
    monkeypatch.setattr(passages, "earliest_start", lambda pattern, text: 0)
    assert len(filtered) > 100
    assert finder.find(lines).mentions == filtered
