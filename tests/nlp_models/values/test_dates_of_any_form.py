import pytest
import regex

from nlp_models.kinds import Kind
from tests.narratives import OPENING, found, mentions, redacted


def without_days(text):
    return regex.sub(r"Day \d+", "", text)


@pytest.mark.parametrize(
    "date",
    [
        "2019. 7. 23",
        "23.7.19",
        "190723",
        "23 07 19",
        "23Jul'19",
        "Jul 23/19",
        "JUL 23 19",
        "2019_07_23",
        "23_JUL_2019",
        "23|07|2019",
        "23.07.2019г",
        "R1.7.23",
        "108/07/23",
        "23.vii.19",
        "23-07-'19",
        "--/07/19",
        "UNK/2019",
        "ND/07/2019",
        "2019Q3",
        "23 juillet 2019",
        "23-07",
        "7/23",
        "Tue 23 Jul",
        "21-23/07/2019",
        "21, 22 and 23 July 2019",
        "July twenty-third",
    ],
)
def test_no_part_of_a_date_is_left(date):
    left = without_days(redacted(f"The rash was seen on {date} by the ward staff."))
    assert not any(map(str.isdigit, left))
    assert not any(word in left.lower() for word in ("jul", "tue", "third", "vii"))
    assert left.endswith(" by the ward staff.")


@pytest.mark.parametrize("date", ["108/07/23", "03MRZ2021"])
def test_a_date_in_a_form_that_no_rule_knows_is_unexplained(date):
    assert found(f"Seen on {date}.", Kind.UNEXPLAINED) == [date]


@pytest.mark.parametrize(
    "text",
    [
        "See Section 12.3.12 and Listings 16.2.7, 16.2.10.",
        "Insulin was given as 10-8-12 IU, and metformin as 1-0-1.",
        "The dose was 5/10/20 mg on 2-3 occasions, and later on 1-2 tablets.",
        "Muscle strength was 4/5 and the murmur grade 3/6.",
        "The 1st and 2nd doses were given in the clinic.",
        "Coded with MedDRA version 23.1.12.",
    ],
)
def test_other_groups_of_numbers_stay(text):
    assert found(text, Kind.DATE) == []


def test_a_pair_of_numbers_stays_only_where_it_is_explained():
    assert redacted("Then 8/10 brought a relapse.") == "Then [PPD] brought a relapse."
    assert redacted("The pain score was 8/10.") == "The pain score was 8/10."


@pytest.mark.parametrize(
    ("opening", "date", "day"),
    [
        ("The first infusion was on Monday, 1 July 2019.", "2019-07-23T08:30", "Day 23 08:30"),
        ("Trial product first taken: 01-JUL-2019.", "23JUL2019:08:30", "Day 23 08:30"),
        ("Treatment with zorbanib started on 1 July 2019.", "the 23rd of July 2019", "Day 23"),
    ],
)
def test_a_study_day_reads_well_in_its_place(opening, date, day):
    assert redacted(f"{opening} A rash began on {date}.").endswith(f"A rash began on {day}.")


@pytest.mark.parametrize("order", ["dmy", "mdy", "ymd"])
@pytest.mark.parametrize("gap", ["-", "/", ".", " "])
def test_every_spelling_of_the_three_parts_goes(order, gap):
    days, months = ["7", "23", "UNK", "--"], ["07", "Jul", "JULY", "jul"]
    parts = ({"d": d, "m": m, "y": "2019"} for d in days for m in months)
    text = " ".join(f"It was seen ({gap.join(own[part] for part in order)})." for own in parts)
    assert not regex.search(r"(?i)\d|jul", without_days(redacted(text)))


def test_dates_whose_year_comes_first_are_not_read_the_other_way_round():
    text = " ".join(f"Seen on 21-Mar-{day:02}." for day in range(1, 20))
    dates = [m for m in mentions(OPENING + text) if m.kind is Kind.DATE]
    assert len(dates) == 19
    assert {(m.value, m.doubtful) for m in dates} == {(None, True)}
