"""The forms of IDs, and whose text follows them."""

import pytest

from nlp_models.kinds import Kind
from nlp_models.mentions import Role
from tests.narratives import mentions


def owners(text, kind):
    return [(m.text, m.subject) for m in mentions(text) if m.kind is kind]


@pytest.mark.parametrize(
    ("label", "printed"),
    [
        ("Subject", "NOR-2210-014"),
        ("Subject", "IDN-2210-014"),
        ("Patient n°", "027 FRA 2210.0014"),
        ("Patient No.", "027 250 2210 00014"),
        ("UPN", "2214"),
    ],
)
def test_an_id_is_taken_whole(label, printed):
    text = f"{label} {printed} was a 61-year-old man."
    assert [text for text, _ in owners(text, Kind.SUBJECT_ID)] == [printed]


def test_a_known_number_is_an_id_under_any_label_of_allocation():
    text = "Subject 40517 had a rash.\n\nAllocation Number=40517, lactate 40517 units."
    assert owners(text, Kind.SUBJECT_ID) == [("40517", "40517")] * 2


def test_one_number_after_the_studys_code_and_after_the_sites_is_one_subject():
    text = "".join(f"Patient 1488.12/{n} had a rash.\n\nPatient 205/{n} was well.\n\n" for n in
                   (7001, 7002, 7003))  # fmt: skip
    assert len({subject for _, subject in owners(text, Kind.SUBJECT_ID)}) == 3


def test_one_number_at_two_sites_is_two_subjects():
    text = "Patient 204/7001 had a rash.\n\nPatient 205/7001 was well."
    assert len({subject for _, subject in owners(text, Kind.SUBJECT_ID)}) == 2


@pytest.mark.parametrize(
    "text",
    [
        "Narrative for subject 31-204\nShe was 52 years old.\n\n"
        "Narrative for subject 31-377\nMr. Aldous, age 68, had gout.",
        "Two had hepatitis (Subjects 31-204 and 31-377). The former was 52 years old. "
        "The latter was 68 years old.",
        "These stopped early:\n• Subject 31-204, aged 52, had a rash.\n• 31-377, age 68, had gout.",
        "Subject 31-204 (aged 52) died. Gout ended the dosing of Subject 31-377 at 68 years.",
    ],
)
def test_each_age_goes_to_its_subject(text):
    ages = owners(text, Kind.AGE) + owners(text, Kind.AGE_HINT)
    assert ages == [("52", "31-204"), ("68", "31-377")]


def test_a_pointer_to_another_narrative_does_not_begin_it():
    text = "Subject 31-204 had a rash. See the narrative for Subject 31-377. She was 52 years old."
    assert owners(text, Kind.AGE) == [("52", "31-204")]


def test_the_conduct_of_the_study_is_nobodys_story():
    text = (
        "Subject 31-204\nShe had a rash on 2 May 2020.\n\n"
        "The interim analysis was done on 9 June 2020. She recovered on 1 July 2020."
    )
    dates = [m for m in mentions(text) if m.kind is Kind.DATE and m.role is not Role.PUBLIC]
    assert [(m.text, m.subject) for m in dates] == [
        ("2 May 2020", "31-204"),
        ("1 July 2020", "31-204"),
    ]


def test_labelled_age_and_sex_under_no_id_are_somebodys():
    [(age, subject)] = owners("Table 4 Earlier Illness\n\nCode=Q, Gender=F, Age=52 Years", Kind.AGE)
    assert (age, subject) == ("52", "unnamed subject 1")


@pytest.mark.parametrize("title", ["Folio {}", "*** {} / Death ***\n", "Ref={}; SAE"])
def test_a_code_that_heads_a_persons_story_is_their_id(title):
    text = "".join(
        f"{title.format(code)}\nA {age}-year-old man had gout.\n\n"
        for code, age in (("TQ104", 52), ("TQ377", 68))
    )
    assert owners(text, Kind.AGE) == [("52", "TQ104"), ("68", "TQ377")]


def test_a_records_number_that_heads_a_story_goes_and_is_nobodys_id():
    text = "Accession TQ104.\nA 52-year-old man had gout."
    assert owners(text, Kind.SUBJECT_ID) == []
    assert "TQ104" in " ".join(m.text for m in mentions(text))


def test_a_code_within_a_named_subjects_form_is_not():
    text = "".join(
        f"Subject {subject}\n\nUnit record {code}\n\nA {age}-year-old man had gout.\n\n"
        for subject, code, age in (("31-204", "U8104", 52), ("31-377", "U8377", 68))
    )
    assert owners(text, Kind.AGE) == [("52", "31-204"), ("68", "31-377")]


def test_the_number_of_a_case_goes_from_the_contents_too():
    text = "Mfr. Control No. QX-827104 . . . . . . 12\n\nBatch number QX-99120 was supplied."
    assert [m.text for m in mentions(text)] == ["QX-827104"]


def test_two_digits_are_an_id_where_no_id_is_longer():
    text = "Volunteer No. 42 fainted. Subjects 23 and 35 slept. In all, 14 subjects had events."
    assert [text for text, _ in owners(text, Kind.SUBJECT_ID)] == ["42", "23", "35"]


def test_an_entry_in_the_contents_begins_no_narrative():
    text = "Subject 31-204 . . . . . . . . 12\n\nThe protocol is dated 2 May 2020."
    assert owners(text, Kind.DATE) == []


def test_the_title_of_a_cited_paper_introduces_nobody():
    text = (
        "15 REFERENCES\n\nOlin R, et al. Relapse in a 52-year-old man. Gut. 2016 Mar 14;9(2):77-81."
    )
    assert owners(text, Kind.AGE) + owners(text, Kind.DATE) == []
