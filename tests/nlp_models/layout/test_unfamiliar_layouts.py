"""Reports whose labels are in no list: their structure has to give the subjects away."""

import pytest

from nlp_models.kinds import Kind
from tests.narratives import found, mentions


def owners(text, kind):
    return {m.text: m.subject for m in mentions(text) if m.kind is kind}


@pytest.mark.parametrize(
    "opening",
    [
        "Case QX-204-11\nThe infusion was stopped.",
        "Patient identification code: QX-204-11\nThe infusion was stopped.",
        "QX-204-11 (female, 58 yrs) had a rash.",
        "QX-204-11, a 58-year-old teacher, had a rash.",
        "QX-204-11 (58F) had a rash.",
    ],
)
def test_an_id_is_known_by_what_stands_beside_it(opening):
    text = f"{opening} She recovered on 4 May 2020."
    assert owners(text, Kind.DATE) == {"4 May 2020": "QX-204-11"}


def test_a_study_number_before_a_description_is_no_subject():
    assert owners("In study AB-2041, a 58-year-old woman died.", Kind.SUBJECT_ID) == {}


def test_facts_above_the_id_in_a_form_belong_to_it():
    form = "Date of birth: {}\nSex: Female\nPatient ID: {}\n\nShe had a rash.\n\n"
    text = form.format("03 Mar 1950", "7001-01") + form.format("09 Sep 1961", "7001-02")
    assert owners(text, Kind.BIRTH_DATE) == {"03 Mar 1950": "7001-01", "09 Sep 1961": "7001-02"}


def test_a_story_with_no_owner_is_protected_and_flagged():
    text = "It began on 4 May 2020. The patient was admitted, and left on 9 May 2020."
    dates = [m for m in mentions(text) if m.kind is Kind.DATE]
    assert [(m.text, m.doubtful) for m in dates] == [("4 May 2020", True), ("9 May 2020", True)]


def test_a_record_number_is_found_again_outside_the_narrative():
    text = "Contents: ZK-481207\n\n1.1 Narratives\n\nSubject 7001-01 had case number ZK-481207."
    assert [m.text for m in mentions(text) if m.kind is Kind.RECORD_NUMBER] == ["ZK-481207"] * 2


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("Seen today. 47M, fit and well.", Kind.AGE, ["47"]),
        ("Seen today (F 47).", Kind.SEX, ["F"]),
        ("Male; 47y; smoker.", Kind.AGE, ["47"]),
        ("A 14 F catheter was placed, then (16 Fr) another.", Kind.AGE, []),
        ("In hospital during 3/28-4/2.", Kind.DATE, ["3/28", "4/2"]),
        ("On the next day (3/29) power was 4/5.", Kind.DATE, ["3/29"]),
        ("Lives in Akron.", Kind.PLACE, ["Akron"]),
        ("A 50-year-old beekeeper from the coast.", Kind.OCCUPATION, ["beekeeper"]),
        ("Her carer is on 0161 496 0123.", Kind.PHONE, ["0161 496 0123"]),
        ("He is in the 55 to 59 years age group.", Kind.AGE_HINT, ["55 to 59"]),
        ("She is aged about 47 yrs.", Kind.AGE, ["47"]),
        ("Admitted (Ward No. W/204417).", Kind.RECORD_NUMBER, ["W/204417"]),
        ("See version no. 20200504-1.", Kind.RECORD_NUMBER, []),
        ("Subject 5120-0031 (KLM) fell.", Kind.INITIALS, ["KLM"]),
        ("Subject 5120-0031 (SAE) fell.", Kind.INITIALS, []),
        ("Filed as AB77/5120-0031.", Kind.SUBJECT_ID, ["AB77/5120-0031"]),
        ("Gastritis (2012.09 to present); titre 2012.05 U/L.", Kind.DATE, ["2012.09"]),
        ("The participant, a nurse, was 47 when she enrolled.", Kind.AGE, ["47"]),
        ("Seen today [F, 47].", Kind.AGE, ["47"]),
        ("Admitted (chart no.: ZY1811), with a stroke.", Kind.RECORD_NUMBER, ["ZY1811"]),
        ("On the day 14/08, he fell.", Kind.DATE, ["14/08"]),
        ("Self-harm was not suspected.", Kind.EVENT, []),
    ],
)
def test_shorthand(text, kind, expected):
    assert found(text, kind) == expected
