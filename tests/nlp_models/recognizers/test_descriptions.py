"""Values that no label explains, found by their neighbours or because they recur."""

import pytest

from nlp_models.finder import find
from nlp_models.kinds import Kind
from service.stages.read.text_files import lines_of
from tests.narratives import found, mentions


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("A woman of 47 joined the trial.", Kind.AGE, ["47"]),
        ("A man of eighty-six who fell.", Kind.AGE, ["eighty-six"]),
        ("The subject, 47, was well.", Kind.AGE, ["47"]),
        ("Age (years) 47.", Kind.AGE, ["47"]),
        ("The volunteer (f, 47) was well.", Kind.SEX, ["f"]),
        ("Seen as a 47 yo black F.", Kind.RACE, ["black"]),
        ("She enrolled at 47 years.", Kind.AGE_HINT, ["47"]),
        ("Asthma since his late 20s.", Kind.AGE_HINT, ["late 20s"]),
        ("She smoked for 25 years and stopped 18 years ago.", Kind.AGE_HINT, []),
        ("Body size 1,68 m.", Kind.HEIGHT, ["1,68"]),
        ("Waist circumference was 142 cm and 150 cm of bowel was removed.", Kind.HEIGHT, []),
        ("Male, 47 years, reed cutter, non-smoker.", Kind.OCCUPATION, ["reed cutter"]),
        ("Formerly a lock keeper, she was well.", Kind.OCCUPATION, ["lock keeper"]),
        ("He was found by a passing taxi inspector.", Kind.OCCUPATION, []),
        ("She is from the Tacoma area.", Kind.PLACE, ["Tacoma"]),
        ("She was seen in Salem, OR.", Kind.PLACE, ["Salem", "OR"]),
        ("He went to Fernlea Health System.", Kind.PLACE, ["Fernlea Health System"]),
        ("He went to the Coronary Care Unit and the Endocrine Clinic.", Kind.PLACE, []),
        ("subject moved to wichita last week", Kind.PLACE, ["wichita"]),
        ("kit dispensed by t. adebanjo in error", Kind.NAME, ["t. adebanjo"]),
        ("The caseworker, Mbali Radebe, called.", Kind.NAME, ["Mbali Radebe"]),
        ("DR OYELARAN FOUND A SMALL TEAR IN THE WALL OF THE GULLET.", Kind.NAME, ["OYELARAN"]),
        ("Her son said he was at home.", Kind.NAME, []),
        ("There was a Forrest IIa ulcer, and Morbus Paget was known.", Kind.NAME, []),
        ("He had a living-donor lobar transplant.", Kind.EVENT, ["living-donor lobar transplant"]),
        ("She had a kitesurfing accident.", Kind.EVENT, ["kitesurfing accident"]),
        ("She had a cerebrovascular accident and food poisoning.", Kind.EVENT, []),
    ],
)
def test_what_is_found(text, kind, expected):
    assert found(text, kind) == expected


def test_a_subjects_own_age_is_found_where_nothing_explains_it():
    text = "She is a 47-year-old woman. Being only 47 at the time, she was fit. Her pulse was 47."
    assert found(text, Kind.AGE) == ["47", "47"]


def test_the_site_in_a_subjects_id_is_found_on_its_own():
    assert found("She was transferred (5120) at night.", Kind.SITE) == ["5120"]


def test_a_name_that_an_address_spells_out_is_found_in_lower_case():
    text = "Checked for the sponsor: femke terpstra (femke.terpstra@example.org)."
    assert [m.text for m in mentions(text) if m.kind is Kind.NAME] == ["femke terpstra"]


@pytest.mark.parametrize(("opening", "pages"), [("a 47-year-old man", []), ("a man", [(0, 1)])])
def test_a_narrative_with_no_age_is_pointed_out(opening, pages):
    text = f"Subject 5120-0031, {opening}, took part. " + "The rash was treated and it faded. " * 16
    assert find(list(lines_of(text))).undescribed_pages == pages
