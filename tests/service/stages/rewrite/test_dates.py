"""No published date fixes a subject's calendar, and no interval undoes the week of a death."""

import os
import re
from datetime import date, datetime
from functools import cache
from pathlib import Path

import pytest

from service.model.concerns import Concern
from service.model.draft import Draft
from service.pipeline import Assessor
from service.policy import load_policy, policy_names
from service.policy.loading import parse_policy
from service.population.events import Dictionary
from service.stages.read.evidence import Evidence
from service.stages.rewrite.keys import Keys
from service.stages.write.text_copies import redacted_text
from tests.narratives import mentions
from tests.reports import assess

FRONT = (
    "First subject's first visit: 03 February 2020\nData cut-off date: 19 November 2020\n\n"
    "Shipping was interrupted by a packaging defect on 12 June 2020.\n\n14.3.3 Narratives\n\n"
)
# The cut-off is this subject's Day 200.
DOSED = "Subject 5120-0031 received the first dose on 04 May 2020. "
POLICIES = [load_policy(name) for name in policy_names()]
EMA, ASTELLAS = load_policy("ema"), load_policy("astellas")
found_in = cache(mentions)


def published(text, policy=EMA, secret=b"seed"):
    """What follows the front matter, with a box as "#", and what is flagged."""
    evidence, draft = Evidence(None, None, Dictionary(), 200), Draft(found_in(FRONT + text), [])
    assessment = Assessor(evidence, policy, Keys(secret)).assess(draft)
    result = redacted_text(FRONT + text, assessment.findings)
    assert result.startswith(FRONT)
    boxed = result.removeprefix(FRONT).replace(f"[{policy.labels.personal}]", "#")
    return boxed, {note.concern for note in assessment.notes}


def story(text, policy=EMA):
    return published(DOSED + text, policy)[0].partition(". ")[2]


def listing(header, *rows, policy=EMA):
    """The cells after each row's ID."""
    lines = ["".join(f"{cell:32}" for cell in row.split("|")).rstrip() for row in (header, *rows)]
    text, _ = published("Listing 16.2.7 Events\n\n" + "\n".join(lines), policy)
    return ["|".join(re.split(r"\s{2,}", row)[1:]) for row in text.splitlines()[3:]]


def with_boxes(marked):
    """The text, and the same with a box for each {part}."""
    return re.sub("[{}]", "", marked), re.sub("{.*?}", "#", marked)


@pytest.mark.parametrize(
    "marked",
    [
        "The event was ongoing at the data cut-off date ({19 November 2020}).",
        "The event was ongoing at {Day 200} (data cut-off).",
        "The rash was ongoing at {Day 200} (data cut-off).",
        "The rash had lasted {30 days} at the cut-off.",
        "The database was locked on {Day 249}.",
        "The event was ongoing in {Week 29}, at the time of the interim analysis.",
        "The event was ongoing on {19NOV2020} ({Day 200}).",
        "As of {2020-11-19} the subject remained in the study.",
        "The subject was well when the database was locked on {07 January 2021}.",
        "At the time of the database lock ({Day 249}), the event was ongoing.",
        "The subject agreed to Protocol Amendment 2 (dated {01 July 2020}).",
        "At the data cut-off, the subject had been treated for {200 days}.",
        "At the data cut-off, the subject was on {Day 200} of treatment.",
        "The subject had {28 weeks} of treatment at the cut-off.",
        "The subject had completed {9 cycles} at the cut-off.",
        "The subject fell {three days} before the data cut-off.",
        "The subject was censored on {Day 200}.",
        "Overall survival was {200 days} (censored).",
        "The subject withdrew on {Day 150}, when the study was terminated.",
        "The subject missed the dose of {12 June 2020} because of the packaging defect.",
        "The subject fell on {christmas eve}, on {St Patrick's Day} and on {Easter Monday}.",
    ],
)
def test_nothing_is_counted_from_a_published_date(marked):
    text, expected = with_boxes(marked)
    assert {story(text, policy) for policy in POLICIES} == {expected}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The subject had a rash on 12 June 2020.", "The subject had a rash on Day 40."),
        ("The subject had a rash on 19 November 2020.", "The subject had a rash on Day 200."),
        ("The subject was censored on Day 90.", None),
        ("The subject's titre was above the cut-off on Day 8.", None),
        ("At the data cut-off, the event that began on Day 12 was ongoing.", None),
        ("The event began on Day 12, lasted 5 days, and had resolved by the cut-off.", None),
    ],
)
def test_a_day_that_nothing_ties_to_a_published_date_is_not_pointed_out(text, expected):
    assert story(text) == (expected or text)


@pytest.mark.parametrize("policy", POLICIES, ids=policy_names())
def test_a_row_that_is_censored_at_the_cut_off_shows_no_day(policy):
    at_cut_off, earlier = listing(
        "Subject ID|First Dose|Date|Day|Follow-up (days)|Status",
        "5120-0031|2020-05-04|2020-11-19|200|200|Censored",
        "5120-0032|2020-05-04|2020-05-23|20|20|Censored",
        policy=policy,
    )
    assert at_cut_off.endswith("|#|#|#|Censored")
    assert earlier.endswith("|20|20|Censored")
    assert "#" not in earlier


def test_a_follow_up_that_cannot_be_compared_with_the_cut_off_is_flagged():
    text, concerns = published("Subject 5120-0031 was censored on Day 200.")
    assert text.endswith("on Day 200.")
    assert concerns == {Concern.TELLTALE}


@pytest.mark.parametrize(
    "marked",
    [
        "This was the {first subject} enrolled in the study.",
        "The subject was the {last} to complete the trial.",
        "The subject consented on {03 February 2020} ({first subject's first visit}).",
        "The subject left on {02 November 2020} ({LPLV}).",
    ],
)
def test_no_subject_is_named_as_the_first_or_the_last(marked):
    text, expected = with_boxes(marked)
    for policy in POLICIES:
        assert story(text, policy) == expected
        assert Concern.TELLTALE in published(DOSED + text, policy)[1]


TWO = (
    "Subject 5120-0031 consented on 03 February 2020 and fell on 13 February 2020.\n\n"
    "Subject 5120-0032 consented on 04 May 2020 and fell on 24 May 2020."
)


def moved(setting, secret):
    text, _ = published(TWO, parse_policy(f'extends = "phuse"\n{setting}'), secret)
    return [datetime.strptime(d, "%d %B %Y").date() for d in re.findall(r"\d+ \w+ \d{4}", text)]


@pytest.mark.parametrize("setting", ["", "dates.trial_start = 2020-05-04"])
def test_everyone_moves_to_one_secret_date_that_is_nobodys(setting):
    starts = set()
    for secret in (b"a", b"b", b"c"):
        first, fall, second, other_fall = moved(setting, secret)
        assert first == second < date(2020, 2, 3)
        assert ((fall - first).days, (other_fall - second).days) == (10, 20)
        starts.add(first)
    assert len(starts) == 3


def test_a_trial_start_that_is_nobodys_is_used_as_given():
    assert moved("dates.trial_start = 2020-01-01", b"a")[::2] == [date(2020, 1, 1)] * 2


@pytest.mark.parametrize(
    "marked",
    [
        "On Day 30 the subject had sepsis. The subject died {3 days} later.",
        "On Day 30 the subject had sepsis and died {the next day}.",
        "On Day 30 the subject had sepsis, and died {forty-eight hours} later.",
        "The subject was admitted on Day 30 and died on the {fourth hospital day}.",
        "On Day 30 the subject had surgery. On {postoperative day 3} the subject died.",
        "The subject died {12 days} after the last dose.",
        "The subject died {6 hours} after the first dose.",
        "The subject died {the same day}.",
        "The subject died on {Cycle 2 Day 8}.",
        "The last dose was taken {12 days} before death.",
        "The subject died. Overall survival was {83 days}.",
        "The subject died. Overall survival was {2.7 months}.",
        "Sepsis began on Day 30, lasted {4 days} and was fatal.",
        "Sepsis began on Day 30 and lasted {4 days}. The outcome was fatal.",
        "Fever began on Day 30. Shock followed, and {2 days} after admission the subject expired.",
        "Fever began on Day 30, and the subject died in less than {24 h}.",
        "Fever began on Day 30. {Two days} later the heart stopped. Death came {that evening}.",
        "The subject had a rash {12 days} after the first dose and died of it.",
    ],
)
def test_an_interval_goes_only_where_the_day_of_death_is_hidden(marked):
    text, expected = with_boxes(marked)
    for policy in POLICIES:
        assert story(text, policy) == (expected if policy.dates.death_as_week else text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Fever began on 02 June 2020 (Day 30). The subject died 3 days later, on 05 June 2020.",
            "Fever began on Day 30. The subject died # later, in Week 5.",
        ),
        (
            "The subject died 12 days after the last dose, on 05 June 2020.",
            "The subject died # after the last dose, in Week 5.",
        ),
        (
            "On 05 June 2020, 12 days after the last dose, the subject died.",
            "In Week 5, # after the last dose, the subject died.",
        ),
        (
            "On Day 33 the subject died 12 days after the last dose.",
            "In Week 5 the subject died # after the last dose.",
        ),
        (
            "Fever began on Day 30. Three days later it rose. The subject died on Day 33.",
            "Fever began on Day 30. # later it rose. The subject died in Week 5.",
        ),
        (
            "Fever began on 05 June 2020 (Cycle 2, Day 5). The subject died on 05 June 2020.",
            "Fever began in Week 5 (#). The subject died in Week 5.",
        ),
        (
            "The subject died on Day 33. Two days later (Day 35) the site was told.",
            "The subject died in Week 5. # later (Day 35) the site was told.",
        ),
        (
            "The subject died on Day 35. An autopsy was done on Day 36, the day after death.",
            "The subject died in Week 5. An autopsy was done in Week 6, # after death.",
        ),
        (
            "The subject was treated for 33 days, had 5 days of fever, and died on Day 33.",
            "The subject was treated for #, had 5 days of fever, and died in Week 5.",
        ),
    ],
)
def test_the_week_of_death_stands(text, expected):
    assert story(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        "A rash began on Day 10, lasted 5 days and ended 2 days after the dose was cut.",
        "The subject had a rash 2 days after the first dose, and later died.",
        "The subject died on Day 74, 3 days after an operation.",
        "The subject died on Day 74 of pneumonia, which began 5 days after the first dose.",
        "The subject died more than 30 days after the last dose, two weeks after a fall.",
        "Fever began on Day 72. The next day (Day 73) it rose.",
        "Progression-free survival was 40 days.",
        "Fever began on Day 29 (Cycle 2 Day 1).",
    ],
)
def test_other_intervals_of_a_subject_who_died_stay(text):
    whole = f"{text} The subject died on Day 74."
    assert story(whole) == whole.replace("on Day 74", "in Week 11")


def test_an_interval_from_an_undated_event_or_of_a_survivor_stays():
    undated = "Subject 5120-0031 had sepsis and died 3 days later."
    assert published(undated)[0].endswith("died 3 days later.")
    alive = "The subject was alive, with an overall survival of 90 days."
    assert story(alive) == alive


def test_an_interval_does_not_displace_an_age():
    assert "5" not in story("The subject died at 5 days of age.", ASTELLAS)


def test_intervals_go_where_death_itself_is_hidden():
    policy = parse_policy('extends = "astellas"\nplan.count_death = true')
    assert story("The subject died 12 days after dosing.", policy) == "The subject # after dosing."


def test_the_columns_of_a_listing_of_deaths():
    table = (
        "Subject ID|First Dose|Death Date (Study Day)|Days Since Dose|Survival (days)|Cycle/Day",
        "5120-0031|2020-05-04|2020-06-05 (33)|12|33|C2D5",
        "5120-0032|2020-05-04|2020-06-15 (43)|3|43|C2D15",
    )
    assert listing(*table) == ["Day 1|Week 5 (#)|#|#|#", "Day 1|Week 7 (#)|#|#|#"]
    assert listing(*table, policy=ASTELLAS)[0] == "Day 1|Day 33 (33)|12|33|C2D5"


def test_a_column_that_counts_to_death_needs_no_date():
    header = "Subject ID|Days From Last Dose to Death|Cause"
    assert listing(header, "5120-0031|12|Sepsis", "5120-0032|3|Stroke") == ["#|Sepsis", "#|Stroke"]


def test_a_day_beside_a_cause_of_death_is_the_day_of_death():
    header = "Subject ID|Last Dose Day|Study Day|Days Since Last Dose|Cause of Death"
    rows = listing(header, "5120-0031|62|74|12|Sepsis", "5120-0032|80|83|3|Stroke")
    assert rows == ["62|Week 11|#|Sepsis", "80|Week 12|#|Stroke"]


def test_only_the_duration_of_the_fatal_event_goes():
    assert listing(
        "Subject ID|Term|Start Day|Duration (days)|Outcome",
        "5120-0031|Rash|10|4|Resolved",
        "5120-0031|Sepsis|30|4|Fatal",
        "5120-0032|Sepsis|30|4|Resolved",
    ) == ["Rash|10|4|Resolved", "Sepsis|30|#|Fatal", "Sepsis|30|4|Resolved"]


def test_a_typeset_report_of_periods_and_deaths(tmp_path):
    source = Path(os.environ.get("CSR_REDACT_CORPUS", "")) / "risk-cases" / "days.pdf"
    if not source.is_file():
        pytest.skip("the corpus is not there")
    text = assess(source, out=tmp_path).text
    assert re.findall(r"first dose (?:in Period 1 )?on (Day -?\d+)", text) == [
        *["Day 1"] * 3,
        "Day 0",
        *["Day 1"] * 5,
    ]
    assert "study drug on Day 1" in text
    assert not re.search(r"\b(?:3|12|83) days|\b(?:74|83)\b", text)
