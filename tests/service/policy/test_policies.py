import re
from datetime import datetime

import pytest

from nlp_models.values.date import find_dates
from service.errors import BadInputError
from service.policy import load_policy, policy_names
from service.policy.loading import parse_policy
from service.stages.rewrite.operators import Offset, Operators
from tests.reports import assess, write_report, write_table

STORY = (
    "Subject 3301-004, an 87-year-old Hispanic woman at Site 3301 in France, weighed 61.0 kg. "
    "She received "
    "the first dose on 01JAN2008, fell on 20JAN2008 and died on 01MAY2008. She had gout since "
    "MAR2006.\n"
    "Verbatim term: tripped over the cat"
)


@pytest.fixture
def run(tmp_path):
    rows = [
        (
            f"3301-{n:03}",
            "F",
            87,
            "FRA",
            61,
            "HISPANIC OR LATINO",
            "2008-01-01" if n else "2007-12-18",
        )
        for n in range(120)
    ]
    header = "USUBJID,SEX,AGE,COUNTRY,WEIGHTBL,ETHNIC,TRTSDT"

    def run(policy, size=120):
        population = write_table(tmp_path / "dm.csv", header, rows[:size])
        return assess(
            write_report(tmp_path / "r.pdf", STORY), policy=policy, population=[population]
        )

    return run


def test_the_shipped_policies_are_valid():
    assert policy_names() == ["astellas", "ema", "health-canada", "phuse", "sponsor-2020"]
    assert [load_policy(name).name for name in policy_names()] == policy_names()


def test_ema(run):
    text = run('extends = "ema"').text
    assert "an 87-year-old Hispanic woman at Site PPD in France, weighed 61.0 kg" in text
    assert "on Day 1, fell on Day 20 and died in Week 18" in text
    assert "tripped over the cat" in text


def test_health_canada_accepts_eleven_and_prints_the_risk_unrounded(run):
    outcome = run('extends = "health-canada"', size=11)
    assert (outcome.summary.after.max, outcome.summary.sufficient) == (1 / 11, True)
    assert "87-year-old Hispanic woman at Site PI" in outcome.text
    refused = run('extends = "ema"', size=11)
    assert not refused.summary.sufficient
    assert "woman" not in refused.text


def test_astellas_gives_a_death_its_study_day_122(run):
    text = run('extends = "astellas"').text
    assert "died on Day 122" in text
    assert re.search(r"Site 999\d\d in", text)
    assert "Verbatim term: PPD" in text


def test_phuse_moves_dates_to_the_trials_start_in_their_printed_format(run):
    text = run('extends = "phuse"\ndates.trial_start = 2007-12-17').text
    assert "on 17DEC2007, fell on 05JAN2008 and died on 16APR2008" in text
    assert "since FEB2006" in text
    assert "in Europe" in text


def test_a_random_offset_keeps_intervals_and_differs_between_runs(run):
    starts = set()
    for _ in range(4):
        text = run('extends = "phuse"\ndates.method = "random-offset"').text
        first, fall, death = (
            datetime.strptime(d, "%d%b%Y") for d in re.findall(r"\d\d[A-Z]{3}\d{4}", text)
        )
        assert ((fall - first).days, (death - first).days) == (19, 121)
        starts.add(first)
    assert len(starts) > 1
    assert datetime(2008, 1, 1) not in starts


def test_sponsor_2020_caps_age_at_84_and_drops_measures_in_small_studies(run):
    assert "a >84-year-old PPD woman" in run('extends = "sponsor-2020"').text
    small = run('extends = "sponsor-2020"', size=99).text
    assert re.search(r"a PPD ?-year-old", small)
    assert "weighed PPD kg" in small


def test_a_users_own_hierarchy_and_pin(run):
    outcome = run(
        'extends = "ema"\nplan.bands.age.broad = [18, 65, 90]\n'
        'plan.groups.country.market = {"the EU" = ["FRA", "DEU"]}\n'
        'plan.pin = {age = "broad", country = "market"}'
    )
    assert "a 65-89-year-old" in outcome.text
    assert "in the EU" in outcome.text
    assert outcome.summary.attributes["age"].level == "broad"


def test_a_controlled_release_judges_the_average_and_keeps_more(run):
    outcome = run('extends = "ema"\nrelease.context = "secure-portal"', size=5)
    assert "87-year-old" in outcome.text
    assert outcome.summary.after.average == pytest.approx(0.1 / 5)
    assert outcome.summary.sufficient


@pytest.mark.parametrize(
    ("source", "moved"),
    [
        # PhUSE's table for a delta of -14 days
        ("10JAN2013", "27DEC2012"),
        ("10FEB2013", "27JAN2013"),
        ("08MAR2013", "22FEB2013"),
        ("MAR2013", "MAR2013"),
        ("12APR2013", "29MAR2013"),
        # other formats
        ("2013-01-10", "2012-12-27"),
        ("June 7th, 2021", "May 24th, 2021"),
        ("15 May 2020", "1 May 2020"),
        ("3/14/21", "2/28/21"),
        ("14.03.2021", "28.02.2021"),
        ("UNJUN2020", "UNJUN2020"),
    ],
)
def test_offsets_keep_the_printed_format(source, moved):
    [(_, _, value)] = find_dates(source, None)
    assert Operators().apply(Offset, source, value=value, days=-14) == moved


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name = ", "not TOML"),
        ("thresold = 1", "thresold: there is no such setting"),
        ("release.threshold = 9", "release.threshold"),
        ("release.attempt = 0.2", "is 1 in a public release"),
        ("release.class_size = 3", "too small for the threshold"),
        ('release.adversaries = ["cat"]', "not an adversary"),
        ('plan.pin.age = "7 years"', "choose from withheld, 20 years"),
        ('plan.groups.country.market.EU = ["Narnia"]', "no CDISC term or ISO"),
        ("rules.oldest_age = 95", "oldest_age"),
        ('identifiers.id_patterns = ["("]', "no regular expression"),
        ('extends = "fda"', "no such policy"),
    ],
)
def test_a_bad_policy_names_its_fault(text, cause):
    with pytest.raises(BadInputError, match=cause):
        parse_policy(text)
