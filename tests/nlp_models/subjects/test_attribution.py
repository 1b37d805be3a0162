"""Whose text is it?"""

import pytest

from nlp_models.finder import Hints, find
from nlp_models.subjects.roster import Listed
from service.model.documents import Source
from service.pdf.read.pages import read_pages
from service.stages.read.text_files import lines_of
from tests.narratives import mentions


def owners(text, *kinds, **hints):
    return [(m.text, m.subject) for m in mentions(text, **hints) if m.kind in kinds]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Subject 101-004", ["101-004"]),
        ("Patient No. 12/007 and patient #4410", ["12/007", "4410"]),
        ("USUBJID: AB12-01-0003", ["AB12-01-0003"]),
        ("Subjects 101-004, 101-009 and 102-011 left.", ["101-004", "101-009", "102-011"]),
        ("Subject AB12-101-\n0004 left", ["AB12-101-0004"]),
        (
            "Subject 101-0004 left. So did 102-0077 (see file_101-0004.pdf).",
            ["101-0004", "102-0077", "101-0004"],
        ),
        ("Subject 10-1004 left. Later 1004 returned with an ALT of 1004 U/L.", ["10-1004", "1004"]),
        ("subjects 18-65 years; 240 subjects; per patient 100 mg; each subject 3 times", []),
        ("Subject 2010-0004 left. From 2010-2012 none did.", ["2010-0004"]),
    ],
)
def test_ids(text, expected):
    assert [printed for printed, _ in owners(text, "subject_id")] == expected


def test_long_and_short_forms_are_one_subject():
    text = "Subject AB12-101-0004 left.\n\nSubject 101/0004 came back.\n\nPatient 0004 stayed."
    assert {subject for _, subject in owners(text, "subject_id")} == {"AB12-101-0004"}


def test_a_number_that_two_sites_use_means_the_open_narrative():
    text = (
        "Subject 101-004\n\nHe fell.\n\nSubject 102-004\n\nLater patient 004 said that she "
        "was well."
    )
    assert owners(text, "sex") == [("He", "101-004"), ("she", "102-004")]


def test_ids_from_the_population_file_and_from_a_pattern():
    assert owners("It was 77-1234 who fell.", "subject_id", listed=[Listed("T-77-1234")])
    assert owners("It was QX/9 who fell.", "subject_id", id_patterns=[r"QX/\d+"]) == [
        ("QX/9", "QX/9")
    ]


def test_the_users_lists_of_terms():
    text = "Subject 101-004 saw Dr. Ng at Project Heron after a car crash."
    found = mentions(text, always_redact=["project heron"], always_keep=["car crash"])
    assert [m.text for m in found] == ["101-004", "Ng", "Project Heron"]


def test_another_subject_does_not_take_over_a_narrative():
    text = (
        "Subject 101-004\n\nThe subject, a 60-year-old man, fell. Unlike Subject 101-009, a "
        "man of 60, he was well. "
        "The same befell a 71-year-old woman (Subject 101-012). It ended on 3 May 2020.\n\nHe "
        "went home."
    )
    assert owners(text, "age", "sex", "date") == [
        *((value, "101-004") for value in ("60", "man")),
        *((value, "101-009") for value in ("man", "60")),
        ("he", "101-004"),
        *((value, "101-012") for value in ("71", "woman")),
        *((value, "101-004") for value in ("3 May 2020", "He")),
    ]


def test_two_subjects_in_one_sentence():
    text = (
        "Two subjects died: a 45-year-old man (Subject 101-004) and a 33-year-old woman "
        "(Subject 101-009)."
    )
    assert owners(text, "age") == [("45", "101-004"), ("33", "101-009")]


def test_subjects_with_no_id_get_records_of_their_own():
    text = (
        "An 83-year-old female died. A 56-year-old male withdrew. One subject fell on 3 May 2020."
    )
    assert len({subject for _, subject in owners(text, "age", "date")}) == 3


def test_a_date_of_nobody_known_is_still_found_and_flagged():
    [*_, mention] = mentions("The subject was discharged on 3 May 2020.")
    assert (mention.text, mention.subject, mention.doubtful) == ("3 May 2020", None, True)


@pytest.mark.parametrize(
    "after",
    [
        "12.4 Laboratory Values\n\nThe database was locked on 3 May 2020.",
        "Overall, 40 subjects (20%) were women, enrolled up to 3 May 2020.",
        "Table 14.1.2 Summary of Demographics\n\nFemale    40 (20%)    38 (19%)",
        "References\n\nIto K, Smith J. A trial in men. Lancet. 2019;3:1-9.",
    ],
)
def test_study_level_text_after_a_narrative_stays(after):
    assert [m.text for m in mentions(f"Subject 101-004 fell.\n\n{after}")] == ["101-004"]


def test_the_indication_is_no_rare_event():
    text = "Indication: Cystic fibrosis\n\nSubject 101-004 has cystic fibrosis and HIV."
    assert [printed for printed, _ in owners(text, "event")] == ["HIV"]


def test_staff_roles():
    text = (
        "Coordinating Investigator: Prof. Aino Kettunen\n\nBiostatistician\nOLU ADEYEMI\n\n"
        "Mirela Dobre, Sponsor's Signatory\n\nKettunen and Adeyemi met."
    )
    assert [(m.text, m.role) for m in mentions(text)] == [
        ("Aino Kettunen", "principal"),
        ("OLU ADEYEMI", "staff"),
        ("Mirela Dobre", "principal"),
        ("Kettunen", "principal"),
        ("Adeyemi", "staff"),
    ]


@pytest.mark.parametrize(
    ("text", "size"),
    [
        (
            "Approximately 300 subjects were randomized in the plan. In all, 1,254 patients "
            "were randomised.",
            1254,
        ),
        ("410 subjects were enrolled, and 388 subjects were randomized.", 388),
        ("Randomised: 96", 96),
        ("86 subjects were randomized to placebo.", None),
    ],
)
def test_the_study_size_and_its_evidence(text, size):
    stated = find(list(lines_of(f"Title\f{text}"))).studies[0].size
    assert (stated and stated.size) == size
    assert size is None or (stated.page == 2 and stated.quote in text)


@pytest.mark.parametrize(
    "text",
    [
        "Der Patient wurde mit einer Pneumonie in das Krankenhaus eingeliefert und ist nicht "
        "gestorben.",
        "Пациент был госпитализирован с пневмонией.",
    ],
)
def test_text_that_is_not_english_is_flagged(text):
    assert find(list(lines_of(f"The trial went well.\f{text}"))).foreign_pages == [(0, 2)]


def test_gating_changes_no_result(sample):
    lines = read_pages(Source(sample.report, "r.pdf"), 0, range(1, 10), lambda page: None).lines
    gated = find(lines).mentions
    assert len(gated) > 50
    assert gated == find(lines, Hints(gated=False)).mentions
