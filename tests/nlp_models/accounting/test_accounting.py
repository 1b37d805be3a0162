"""Every word of personal text is an identifier, known to be safe, or unexplained."""

import pytest

from benchmarks import outside_text
from benchmarks.outside_text import Labelled, Section
from nlp_models.kinds import Kind
from tests.narratives import OPENING, found, mentions, redacted

INVENTED = {
    "Seen by Ottoline Brack at Fernlea on 14 March 2021.": "Ottoline Brack Fernlea 14 March",
    "Kit 77120-B was sent from Wexcombe to Dr. Ng.": "77120 Wexcombe Ng",
    "His case (ZK481207) went to Saint Aubrey's on 2021-03-14.": "ZK481207 Aubrey 2021 03",
    "Grace Hill, of Long Eaton, telephoned on Friday.": "Grace Hill Eaton Friday",
    "MRN 4481276; born 4/2/49 in Tuxtla.": "4481276 49 Tuxtla",
    "The sample went to T. Okonjo in June.": "Okonjo June",
}


def test_with_the_rules_off_invented_identifiers_are_still_boxed():
    sections = [Section(OPENING + text, words.split()) for text, words in INVENTED.items()]
    boxed = outside_text.boxed_without_rules(Labelled(sections, 200))
    assert boxed.count == boxed.total == sum(len(own.gone) for own in sections)


@pytest.fixture(scope="module")
def labelled(corpus):
    return lambda name: Labelled.read(corpus / f"{name}.json")


@pytest.mark.parametrize(("name", "fewest"), [("clinical-queries", 1500), ("case-reports", 60)])
def test_with_the_rules_off_the_identifiers_of_outside_text_are_still_boxed(labelled, name, fewest):
    boxed = outside_text.boxed_without_rules(labelled(name))
    assert boxed.total > fewest
    assert boxed.count >= 0.98 * boxed.total


@pytest.mark.parametrize("name", outside_text.SETS)
def test_outside_text_loses_its_identifiers_and_keeps_its_clinical_terms(labelled, name):
    gone, kept, unexplained = outside_text.score(labelled(name))
    assert gone.total + kept.total > 1000
    assert gone.count >= 0.995 * gone.total
    assert kept.count >= 0.99 * kept.total
    assert unexplained <= 3 or name != "case-reports"


@pytest.mark.parametrize(
    "text",
    [
        "Caffeine, codeine, capecitabine, nifedipine and vitamin D were stopped.",
        "ALT was 212 U/L, and the CD20 count fell on Day 14.",
        "Treatment-naïve, with café au lait spots and Sjögren syndrome.",
        "The subject saw the doctor. Treatment began with the nurse. Rash followed.",
        "The biopsy showed a pT2N0 adenocarcinoma with 12 lymph nodes.",
        "Blood pressure was 120/80 mmHg at 08:30, after 40 mg B.I.D.",
    ],
)
def test_clinical_text_is_explained(text):
    assert redacted(text) == text


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("It was noted by Zephyrine.", "Zephyrine"),
        ("It bore the mark 7QX-4410.", "7QX-4410"),
        ("The rash was seen at Quillon Rest.", "Quillon Rest"),
    ],
)
def test_what_nothing_explains_is_boxed_whole(text, term):
    assert found(text, Kind.UNEXPLAINED) == [term]
    assert redacted(text) == text.replace(term, "[PPD]")


def test_no_initial_is_left_beside_a_name_that_is_found_again():
    left = redacted("Seen by Anna L. Entered by: akovacs (Anna Kovacs) at Visit 1.")
    assert not {"Anna", "L.", "akovacs"} & set(left.split())


def test_study_level_text_is_not_accounted_for():
    assert mentions("The Zephyrine assay (7QX-4410) was used throughout the trial.") == []


def test_a_term_to_keep_is_explained():
    text = f"{OPENING}It was noted by Zephyrine."
    assert [m.kind for m in mentions(text, always_keep=["zephyrine"])] == [Kind.SUBJECT_ID]


def test_a_product_that_the_study_names_is_explained_in_a_narrative():
    study = "1 INTRODUCTION\n\nQuorvex (QX-4410) is an inhaled powder. QX-4410 is given daily.\n\n"
    text = f"{study}{OPENING}The rash began after QX-4410 was stopped."
    assert [m.kind for m in mentions(text)] == [Kind.SUBJECT_ID]
