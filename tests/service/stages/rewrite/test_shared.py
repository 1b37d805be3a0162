"""Headings, plural sentences and summary results, beside what each subject's own text hides."""

import pytest

from service.model.draft import Ruling
from tests.packages import package, person, table

STORY = "Subject 5120-0031, an 84-year-old woman, had a fever on Day 4 and recovered.\n"
OTHER = "Subject 5120-0032, a 50-year-old man, had a cough on Day 6 and recovered.\n"


def study(*groups):
    values = [own for count, own in groups for _ in range(count)]
    return [person(f"5120-{31 + n:04}", **own) for n, own in enumerate(values)]


ALONE = study((1, {"sex": "F", "age": 84}), *((20, {"sex": s, "age": 50}) for s in "MF"))
AMONG_MANY = study((15, {"sex": "F", "age": 84}), (15, {"sex": "M", "age": 50}))


@pytest.mark.parametrize(
    ("heading", "published"),
    [
        ("14.3.3.2 Events in Women Older Than 80 Years", "Events in Women [PPD]"),
        ("14.3.3.2 Subjects Aged ≥80", "Subjects Aged [PPD]"),
        ("14.3.3.2 Patients 80 Years of Age or Older", "Patients [PPD]"),
        ("14.3.3.2 Narratives From Norway", "Narratives From [PPD]"),
        ("14.3.3.2 The Korean Cohort", "The [PPD] Cohort"),
        ("14.3.3.2 Narratives for Site 5120", "Narratives for Site [PPD]"),
        ("14.3.3.2 Subjects With BMI >40", "Subjects With BMI [PPD]"),
        ("14.3.3.2 Narratives for the Bergen Site", "for the [PPD] Site"),
        ("14.3.3.2 Suicides in Obese Subjects", "[PPD] in [PPD] Subjects"),
        ("14.3.3.2 Male and Female Subjects", "Male and Female Subjects"),
        ("14.3.3.2 Events Lasting Over 30 Days", "Events Lasting Over 30 Days"),
        ("Two women over 80 were admitted.", "Two women [PPD] were admitted."),
        ("The following narratives describe Asian subjects.", "describe [PPD] subjects."),
    ],
)
def test_a_heading_shows_no_more_than_the_subjects_under_it(heading, published):
    assert published in package(f"{heading}\n\n{STORY}", people=ALONE).text


def test_a_heading_that_the_class_bears_out_stays():
    done = package(f"14.3.3.2 Women Aged Over 80 Years\n\n{STORY}", people=AMONG_MANY)
    assert "Women Aged Over 80 Years" in done.text
    assert done.summary.after.max == 1 / 15


def test_a_heading_reaches_its_subsections_and_no_further():
    under = f"12.4 Subjects in Norway\n\n12.4.1 Deaths\n\n{STORY}"
    beside = f"12.4 Subjects in Norway\n\nNone had an event.\n\n12.5 Deaths\n\n{STORY}"
    assert ["Norway" in package(text, size=200).text for text in (under, beside)] == [False, True]


def test_the_table_of_contents_follows_its_heading():
    text = f"12.4 Subjects in Norway ........ 2\n\f12.4 Subjects in Norway\n\n{STORY}"
    assert "Norway" not in package(text, size=200).text


def test_a_heading_that_a_reviewer_keeps_is_counted():
    done = package(f"14.3.3.2 Subjects Aged Over 80 Years\n\n{STORY}", people=ALONE)
    assert done.summary.sufficient
    assert done.ruled("Over 80 Years", Ruling.KEEP).summary.after.max == 1


@pytest.mark.parametrize(
    "text",
    [
        "Two Asian women died (Subjects 5120-0031 and 5120-0032). Both were older than 80 years.",
        "Subjects 5120-0031 and 5120-0032, both Asian women over 80, died.",
        "Two Asian women over 80 died. These were Subjects 5120-0031 and 5120-0032.",
    ],
)
def test_a_plural_sentence_is_true_of_each(text):
    shares = study((15, {"sex": "F", "age": 84, "race": "ASIAN"}), (15, {"sex": "M", "age": 50}))
    done = package(text, people=shares)
    assert all(word in done.text for word in ("Asian", "women", "80"))
    assert [set(own) for own in done.assessment.measured.disclosed] == [{"sex", "age", "race"}] * 2
    assert not any(word in package(text, size=200).text for word in ("Asian", "women", " 80"))


def test_a_caption_and_a_column_of_age_groups_speak_of_each_row():
    rows = table(
        ("Subject ID", "Age Group", "Preferred Term"),
        ("5120-0031", ">=75", "Nausea"),
        ("5120-0033", ">=75", "Rash"),
    )
    text = f"Listing 16.2.7 Adverse Events in Female Subjects\n\n{rows}"
    done = package(text, people=AMONG_MANY)
    assert ("Female" in done.text, done.text.count(">=75")) == (True, 2)
    assert [set(own) for own in done.assessment.measured.disclosed] == [{"sex", "age"}] * 2
    assert not any(word in package(text, size=200).text for word in ("Female", ">=75"))


def events(in_class):
    return "Table 14.3.1 Serious Adverse Events\n\n" + table(
        ("Preferred term", "Drug (N=100)", "Placebo (N=100)"),
        ("Psychiatric disorders", f"{in_class} ({in_class}.0)", "0"),
        ("Suicide attempt", "1 (1.0)", "0"),
    )


ATTEMPT = "\fSubject 5120-0031 had a suicide attempt on Day 9.\n"


@pytest.mark.parametrize(("in_class", "shown"), [(1, "[PPD]"), (30, "[psychiatric disorder]")])
def test_a_small_cell_is_flagged_and_never_altered(in_class, shown):
    done = package(events(in_class) + ATTEMPT, size=200)
    assert "Suicide attempt 1 (1.0)" in done.text
    assert f"had a {shown} on" in done.text
    assert done.concerns == {"summary-tells": [1]}
    assert any("kept and not counted: 1" in own for own in done.summary.assumptions)


def test_a_reviewer_closes_or_counts_a_small_cell():
    done = package(events(1) + ATTEMPT, size=200)
    closed, counted = (done.ruled("Suicide attempt", how) for how in (Ruling.REDACT, Ruling.KEEP))
    assert "uicide" not in closed.text
    assert "had a [psychiatric disorder]" in closed.text
    assert (closed.concerns, closed.summary.sufficient) == ({}, True)
    assert (counted.concerns, counted.summary.after.max) == ({}, 1)


@pytest.mark.parametrize(
    ("sentence", "flagged"),
    [
        ("There were 2 serious events, and one was a suicide attempt.", True),
        ("Subjects with a suicide attempt in the last year were excluded.", False),
        ("There were 2 serious events, and one was a road traffic accident.", False),
    ],
)
def test_a_sentence_about_single_cases(sentence, flagged):
    assert (
        bool(package(f"12.3 Serious Events\n\n{sentence}\n{ATTEMPT}", size=200).concerns) == flagged
    )


def demographics(size, least, most):
    return "Table 14.1.2 Demographics\n\n" + table(
        ("Characteristic", "Low dose (N=38)", f"High dose (N={size})"),
        ("Age (years), mean (SD)", "50.0 (4.1)", "70.1 (3.0)"),
        ("Age (years), min, max", "50, 50", f"{least}, {most}"),
    )


def test_a_small_arm_is_counted_for_a_subject_who_is_said_to_be_in_it():
    people = study((3, {"age": 84}), (38, {"age": 50}))
    said = "\fSubject 5120-0031, in the high dose group, had a fever.\n"
    assert package(demographics(3, 84, 84) + said, people=people).summary.after.max == 1 / 3
    unsaid = package(demographics(3, 84, 84) + said.replace("high dose", "first"), people=people)
    assert (unsaid.summary.after.max, unsaid.concerns) == (1 / 41, {})


@pytest.mark.parametrize(("age", "flagged"), [(96, True), (84, False)])
def test_a_maximum_is_flagged_where_it_undoes_the_pooling_of_old_ages(age, flagged):
    done = package(f"{demographics(60, 41, age)}\f{STORY.replace('84', str(age))}", size=98)
    assert bool(done.concerns) == flagged
    assert f"41, {age}" in done.text


def test_an_event_that_only_women_had_is_flagged_where_the_sex_is_withheld():
    rows = table(
        ("Preferred term", "Female (N=5)", "Male (N=95)"),
        ("Fever", "1 (20.0)", "0"),
        ("Cough", "1 (20.0)", "9 (9.5)"),
    )
    text = f"Table 14.3.2 Events by Sex\n\n{rows}\f"
    assert [bool(package(text + own, size=100).concerns) for own in (STORY, OTHER)] == [True, False]


def test_a_total_dose_is_boxed_where_only_the_synopsis_gives_its_rate():
    story = "\fSubject 5120-0031 received study drug 615 mg, and paracetamol 500 mg for a fever."
    done = package(
        f"2 Synopsis\n\nSubjects were to receive study drug at 5 mg/kg.\n{story}", size=90
    )
    assert "at 5 mg/kg" in done.text
    assert "study drug [PPD] mg, and paracetamol 500 mg" in done.text
    assert "615" in package(story, size=90).text
