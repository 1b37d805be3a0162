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
    return plain, first + "".join("[PPD]" + part.split("⟧")[1] for part in rest)


def check(story):
    plain, expected = marked(story)
    assert alone(plain).text.partition("randomised. ")[2] == " ".join(expected.split())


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
        "Cisplatin 75 mg/m2 was given. The same dose of ⟦140⟧ mg followed.",
        "Cisplatin 75 mg/m2 was given, with prednisolone 100 mg.",
        "Heparin 2 U/kg was given. The dose of the other medicine was 150 mg.",
        "Weight was ⟦128⟧ kg. Paclitaxel 80 mg/m2 (⟦216⟧ mg) was given.",
    ],
)
def test_a_total_dose_goes_where_its_rate_is_known(story):
    check(story)


def test_a_total_dose_stays_if_the_weight_is_shown():
    story = "She weighed 70 kg, and was given infliximab 5 mg/kg (350 mg)."
    assert among_alike(story, weight=70).text.endswith(story)


def test_an_ordinary_dose_is_no_finding():
    assert all(f.mention.text != "5" for f in alone("Amlodipine 5 mg was given.").findings)


@pytest.mark.parametrize(
    "story",
    [
        "The subject lost ⟦11⟧ kg (13.5% of baseline weight).",
        "The subject lost 11 kg.",
        "Body surface area was ⟦2.31⟧ m2.",
        "Creatinine was 1.4 mg/dL, eGFR was ⟦43.6⟧ mL/min/1.73 m2 and CrCl was ⟦51⟧ mL/min.",
        "eGFR was 43.6 mL/min/1.73 m2.",
        "Creatinine clearance (Cockcroft-Gault) was 51 mL/min.",
        "There was ⟦cancer of the left ovary⟧, with ⟦vaginal bleeding⟧ and ⟦uterine polyps⟧.",
        "The subject took methadone for pain, and the CD4 count was normal.",
        "The subject took ⟦desogestrel⟧, and was ⟦para 3⟧.",
        "The subject took sildenafil.",
        "Haemoglobin was 8.8 g/dL (normal range ⟦11.5-15.0⟧ g/dL).",
        "The subject took ⟦Tachipirina⟧, and ⟦AIFA⟧ was told. A neighbour called ⟦911⟧.",
        "The subject was the ⟦youngest⟧ participant, and the ⟦only Asian⟧ patient.",
    ],
)
def test_the_least_that_closes_the_gap_is_boxed(story):
    check(story)


@pytest.mark.parametrize(
    ("story", "gone"),
    [
        ("She had HIV infection. The CD4 count was 280 on lamivudine.", ["CD4", "lamivudine"]),
        ("She had HIV infection, and took Triumeq.", ["Triumeq"]),
        ("She had hepatitis B, and took lamivudine.", ["lamivudine"]),
        ("She had a liver transplant. On Day 9 there was acute rejection.", ["rejection"]),
        ("She had opioid dependence, and took buprenorphine.", ["buprenorphine"]),
        ("She had Fabry disease, and was on enzyme replacement.", ["enzyme"]),
        ("She was pregnant. A scan showed a normal fetus.", ["fetus"]),
    ],
)
def test_a_word_with_other_uses_goes_with_the_hidden_condition(story, gone):
    text = alone(story).text
    assert [word for word in gone if word in text] == []


def test_a_weak_sign_is_kept_and_flagged():
    result = alone("She had a liver transplant, and took tacrolimus.")
    assert "tacrolimus" in result.text
    assert Concern.TELLTALE in result.concerns
    assert Concern.TELLTALE not in alone("She took tacrolimus for eczema.").concerns


def test_a_medicine_of_a_condition_that_is_not_stated_is_flagged():
    result = alone("She took dolutegravir.")
    assert "dolutegravir" in result.text
    assert Concern.TELLTALE in result.concerns


def test_the_medicines_of_the_indication_stay():
    story = "She took dolutegravir, and her CD4 count was 280."
    text = alone(story, "Indication: HIV infection\n\n" + OPENING).text
    assert "dolutegravir" in text
    assert "CD4" in text


def test_what_the_class_shows_anyway_stays():
    story = (
        "She lived in Italy, and took Tachipirina, desogestrel and tamoxifen. "
        "Creatinine was 1.4 mg/dL and eGFR was 43.6 mL/min/1.73 m2."
    )
    result = among_alike(story, country="ITA")
    assert result.text.endswith(story)
    assert Concern.TELLTALE not in result.concerns
