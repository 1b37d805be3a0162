"""What a narrative looks like once the plan is carried out."""

from datetime import date

import pytest

from risk.attributes import years
from risk.records import Band, category
from service.policy.loading import parse_policy
from service.population.datasets import Person, Population
from service.population.events import Coding, Dictionary
from service.stages.report.risk_summary import summarise
from service.stages.rewrite.keys import Keys
from tests.narratives import OPENING, assessed, redacted


def people(*groups):
    """Groups of a count and values. The first person is the narrative's subject."""
    found = []
    for count, values in groups:
        for _ in range(count):
            plain = {k: v for k, v in values.items() if k != "terms"}
            typed = {
                k: years(v) if k == "age" else category(v) if isinstance(v, str) else v
                for k, v in plain.items()
            }
            found.append(
                Person(
                    [f"5120-{31 + len(found):04}"], values=typed, terms=set(values.get("terms", ()))
                )
            )
    return Population(found, 0, set())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Consent on 28FEB2020, first dose on 01MAR2020, seen 29FEB2020.",
            "Consent on Day -2, first dose on Day 1, seen Day -1.",
        ),
        ("Randomised on 01MAR2020, seen on 03MAR2020.", "Randomised on Day 1, seen on Day 3."),
        ("Seen on 03MAR2020 (Day 10) and 05MAR2020.", "Seen on Day 10 and Day 12."),
        ("Seen on 03MAR2020.", "Seen on Day 1."),
        ("First dose on 01MAR2020; gout since May 2011.", "First dose on Day 1; gout since [PPD]."),
        ("Born on 04FEB1949, first dose on 01MAR2020.", "Born on [PPD], first dose on Day 1."),
        (
            "First dose on 01MAR2020. Fell on 03MAR2020 and died on 14MAR2020 (Day 14).",
            "First dose on Day 1. Fell on Day 3 and died in Week 2 ([PPD]).",
        ),
        (
            "First dose on 01MAR2020. On 15MAR2020 the subject died.",
            "First dose on Day 1. In Week 3 the subject died.",
        ),
        (
            "The subject died on Day 42, after a fall on Day 40.",
            "The subject died in Week 6, after a fall on Day 40.",
        ),
        ("An 81-year-old woman had a hysterectomy.", "A [PPD]-year-old [PPD] had a [PPD]."),
        ("Treated in the Netherlands.", "Treated in [PPD]."),
        (
            "Known HIV infection; was assaulted; committed suicide.",
            "Known [infection]; was [PPD]; [PPD].",
        ),
        ("Hurt in a car crash.", "Hurt in an [injury]."),
    ],
)
def test_with_no_population_file(text, expected):
    assert redacted(text) == expected


def test_shared_values_stay_and_others_are_generalised():
    population = people(
        (1, {"sex": "F", "age": 83, "race": "ASIAN", "country": "FRA", "weight": Band(61.5, 61.5)}),
        (11, {"sex": "F", "age": 81, "race": "MULTIPLE", "country": "DEU", "weight": Band(68, 68)}),
        (20, {"sex": "M", "age": 50, "race": "WHITE", "country": "USA", "weight": Band(90, 90)}),
    )
    text = (
        "An elderly 83-year-old Asian woman (135.6 lb) in France. She is French. Her son said "
        "he knew."
    )
    assert redacted(text, population=population) == (
        "An elderly 80-84-year-old non-White woman (132-154 lb) in Western Europe. She is "
        "[PPD]. Her [PPD] said he knew."
    )


def test_a_boy_becomes_male_where_the_age_is_withheld():
    population = people((1, {"sex": "M", "age": 9}), (11, {"sex": "M"}))
    assert redacted("A 9-year-old boy.", population=population) == "A [PPD]-year-old male."


def test_an_age_above_89_is_pooled_even_where_many_share_it():
    assert redacted("A 93-year-old.", population=people((12, {"age": 93}))) == "A >89-year-old."


def test_an_event_stays_if_the_class_shares_it_and_else_rises_in_the_users_dictionary():
    dictionary = Dictionary()
    dictionary.add(
        ["Alcoholism", "Drug abuse"],
        Coding("Substance disorders", "Wider group", "Psychiatric disorders"),
    )

    def published(*groups):
        return redacted("Known alcoholism.", population=people(*groups), dictionary=dictionary)

    assert published((12, {"terms": ["Alcoholism"]}), (12, {})) == "Known alcoholism."
    assert published((12, {"terms": ["Drug abuse"]}), (12, {})) == "Known [substance disorders]."
    assert published((11, {"terms": ["Alcoholism"]}), (13, {})) == "Known [psychiatric disorders]."


def test_a_subject_who_disagrees_or_is_missing_is_flagged_and_fills_no_class():
    population = people((12, {"sex": "F", "age": 60}), (12, {"sex": "M", "age": 60}))
    wrong = assessed(OPENING + "A 61-year-old woman.", population=population)
    assert [note.concern for note in wrong.notes] == ["disagrees"]
    assert "sex" not in wrong.measured.disclosed[0]
    stranger = assessed("Subject 9999-0001 is a 60-year-old woman.", population=population)
    assert [note.concern for note in stranger.notes] == ["not-in-population"]
    assert stranger.measured.class_sizes == [12]


def test_the_population_files_first_dose_is_the_anchor():
    population = people((12, {}))
    population.people[0].first_dose = date(2020, 3, 1)
    assert redacted("Seen on 03MAR2020.", population=population) == "Seen on Day 3."


def test_death_is_kept_and_its_risk_stated_unless_the_policy_counts_it():
    text = "The subject died on Day 9."
    summary = summarise(assessed(OPENING + text), ["r.pdf"])
    assert (summary.after.max, summary.if_death_counted.max) == (1 / 200, 1)
    assert (
        redacted(text, policy=parse_policy("plan.count_death = true"))
        == "The subject [PPD] on [PPD]."
    )


def test_a_reference_lowers_the_risk_and_uniqueness_is_still_reported():
    reference = Population(
        [Person(count=500, values={"sex": category("F"), "age": years(60, 69)})], 0, set()
    )
    assessment = assessed(OPENING + "A 64-year-old woman.", reference=reference)
    after = summarise(assessment, ["r.pdf"]).after
    assert assessment.measured.disclosed == [{"sex": category("F"), "age": years(60, 69)}]
    assert (after.max, after.prosecutor.max, after.share_below_k) == (1 / 500, 1, 1)


def test_a_study_of_eight_cannot_meet_the_threshold():
    summary = summarise(assessed(OPENING + "A 64-year-old woman.", size=8), ["r.pdf"])
    assert (summary.after.max, summary.sufficient) == (1 / 8, False)


def test_the_summary_explains_the_plan_and_holds_no_value():
    summary = summarise(assessed(OPENING + "A 93-year-old woman committed suicide."), ["r.pdf"])
    assert {name: t.withheld for name, t in summary.attributes.items()} == {
        "sex": 1,
        "age": 1,
        "events": 1,
    }
    assert summary.utility.score == 0 < summary.population_file_gain.estimated_utility
    assert {driver.attribute for driver in summary.drivers} == {"sex", "age", "events"}
    assert sum("PhUSE" in warning for warning in summary.warnings) == 1
    assert not any(word in summary.model_dump_json() for word in ("5120", "suicide", "woman"))


def test_new_ids_are_distinct_steady_within_a_run_and_new_in_the_next():
    keys = Keys()
    ids = [keys.subject(str(number)) for number in range(5000)]
    assert len(set(ids)) == 5000
    assert all(len(new) == 9 and new.startswith("999") for new in ids)
    assert keys.subject("7") == ids[7]
    assert [Keys().subject(str(number)) for number in range(9)] != ids[:9]
    assert len({keys.site(str(number)) for number in range(100, 400)}) == 300


@pytest.mark.parametrize(
    ("others", "shown"),
    [
        (Band(18, 18), "The 12-23-month-old had a fever."),
        (Band(200, 200), "The <18-year-old had a fever."),
        (Band(900, 900), "The [PPD]-year-old had a fever."),
    ],
)
def test_months_are_shown_only_if_the_class_is_of_small_children(others, shown):
    population = people((12, {}))
    for person, age in zip(population.people, [Band(14, 14), *[others] * 11], strict=True):
        person.values["age"] = age
    assert redacted("The 14-month-old had a fever.", population=population) == shown


def test_a_withheld_age_does_not_keep_a_babys_unit():
    assert redacted("This 9-week-old was well.") == "This [PPD]-year-old was well."
