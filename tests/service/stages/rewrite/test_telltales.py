"""Clinical details that would give back a withheld value."""

import pytest

from service.model.concerns import Concern
from tests.packages import package, person

OPENING = "Subject 101-001, a 58-year-old woman, was randomised. "


def alone(story, opening=OPENING):
    """With no population file, so that nothing of her is shown."""
    return package(opening + story, size=200)


def among_alike(story, **values):
    """In a study in which everyone has her values."""
    people = [person(f"101-{n:03}", age=58, sex="F", **values) for n in range(1, 25)]
    return package(OPENING + story, people=people)


def marked(text):
    """The text, and what is to be published of it: ⟦these words⟧ are boxed."""
    plain = text.replace("⟦", "").replace("⟧", "")
    first, *rest = text.split("⟦")
    return plain, first + "".join("PPD" + part.split("⟧")[1] for part in rest)


def check(story):
    plain, expected = marked(story)
    assert alone(plain).text.endswith(" ".join(expected.split()))


@pytest.mark.parametrize(
    "story",
    [
        "Rituximab 375 mg/m2 (⟦690⟧ mg) was given with paracetamol 500 mg.",
        "Vancomycin ⟦1.2⟧ g (15 mg/kg) was given.",
        "Heparin 80 U/kg (⟦6,400⟧ U) was given.",
        "Tocilizumab 8 mg/kg was begun.\n\nOn Day 9 the subject had ⟦584⟧ mg of tocilizumab.",
        "Study drug was begun at 3 mg/kg. The last dose was ⟦219⟧ mg.",
        "Prednisone 1 mg/kg was given with atenolol 50 mg and 100 mg of aspirin.",
        "Prednisone 1 mg/kg was given, and later prednisone 5 mg.",
        "Amlodipine 5 mg was given.",
    ],
)
def test_a_total_dose_goes_where_its_rate_is_known(story):
    check(story)


def test_a_total_dose_stays_if_the_weight_is_shown():
    story = "She weighed 70 kg, and was given infliximab 5 mg/kg (350 mg)."
    assert among_alike(story, weight=70).text.endswith(story)


def test_an_ordinary_dose_is_no_finding():
    assert all(f.mention.text != "5" for f in alone("Amlodipine 5 mg was given.").findings)
