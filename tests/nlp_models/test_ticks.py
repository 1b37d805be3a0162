import pytest

from risk.records import category
from service.population.datasets import Person, Population
from tests.narratives import OPENING, found, mentions, redacted


def answers(text):
    return [(m.kind, m.value) for m in mentions(OPENING + text)[1:]]


@pytest.mark.parametrize(
    "text",
    [
        "Sex: ☐ Male ☒ Female",
        "Sex: ☑ Female ☐ Male",
        "Sex: Male ☐ Female ☒",
        "Sex: [ ] Male [X] Female",
        "Sex: ☐ M ☒ F",
        "Sex: \uf0a8 Male \uf0fe Female",
        "Sex:\n☐ Male\n☒ Female",
        "Sex      ☐ Male      ☒ Female",
    ],
)
def test_only_the_ticked_option_counts_and_a_withheld_one_leaves_no_tick(text):
    assert answers(text) == [("sex", "F")]
    assert redacted(text).replace(":", "").split() == ["Sex", "[PPD]"]


def test_two_questions_on_a_line_are_told_apart():
    text = "Sex: ☐ Male ☒ Female Race: ☐ White ☒ Asian ☐ Other"
    assert answers(text) == [("sex", "F"), ("race", "ASIAN")]
    assert redacted(text) == "Sex: [PPD] Race: [PPD]"


def test_an_answer_that_may_be_shown_keeps_its_options():
    text = "Sex: ☐ Male ☒ Female"
    women = [Person([f"5120-{31 + n:04}"], values={"sex": category("F")}) for n in range(30)]
    assert redacted(text, population=Population(women, 0, set())) == text


@pytest.mark.parametrize("text", ["Race: ☒ White ☒ Asian ☐ Black", "Race: ☐ White ☐ Asian"])
def test_no_single_answer_is_withheld(text):
    assert answers(text) == [("race", None)]
    assert redacted(text) == "Race: [PPD]"


def test_an_identifier_among_the_options_is_never_kept_with_them():
    assert answers("Sex: ☐ Male ☒ Female per Dr. Ilse Verhaegen") == [("sex", None)]


def test_a_date_does_not_stay_with_an_outcome():
    assert "March" not in redacted("Outcome: ☒ Hospitalised on 18 March 2021 ☐ Fatal")


def test_a_condition_that_is_not_ticked_is_not_the_subjects():
    assert answers("History: ☐ HIV infection ☒ None") == []


@pytest.mark.parametrize("text", ["Serious: ☒ Yes ☐ No", "■ Rash resolved\n■ Dose unchanged"])
def test_other_options_and_bullets_stay(text):
    assert redacted(text) == text


def test_words_in_a_script_without_capitals_are_found():
    text = "Seen by Dr. 山田太郎 at 東京中央病院 and by Dr. أحمد منصور for a rash."
    assert found(text, "name", "unexplained") == ["山田太郎", "東京中央病院", "أحمد منصور"]
