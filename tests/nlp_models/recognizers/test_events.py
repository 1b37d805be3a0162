import pytest

from nlp_models.kinds import Kind
from tests.narratives import found, redacted


@pytest.mark.parametrize(
    "disease", ["alkaptonuria", "Erdheim-Chester disease", "fibrodysplasia ossificans progressiva"]
)
def test_a_rare_disease_is_an_event(disease):
    assert found(f"The history included {disease} and gout.", Kind.EVENT) == [disease]


@pytest.mark.parametrize(
    ("text", "telling"),
    [
        ("The subject took his own life at home.", "own life"),
        ("The subject had oxycodone addiction.", "oxycodone"),
        ("The subject had Steinert's myotonic dystrophy.", "Steinert"),
        ("The subject threatened to kill himself.", "kill himself"),
        ("The subject swallowed a bottle of bleach to end her life.", "bleach life"),
        ("The subject's glider crashed into a church, causing a fracture.", "glider church"),
        (
            "The subject was gored by a bull at a festival and had a fracture.",
            "gored bull festival",
        ),
    ],
)
def test_everyday_wording_goes_with_the_clause_that_describes_it(text, telling):
    left = redacted(text)
    assert [word for word in telling.split() if word in left] == []
    assert ("fracture" in left) == ("fracture" in text)


@pytest.mark.parametrize(
    "text",
    [
        "The subject fell from a chair and had a headache.",
        "Quality of life improved after the cerebrovascular accident.",
        "There was no history of suicide attempts.",
    ],
)
def test_ordinary_and_denied_events_stay(text):
    assert redacted(text) == text
