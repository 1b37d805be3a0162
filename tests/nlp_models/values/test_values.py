"""Tables of text and what must be found in it. An empty list is text that must stay."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from nlp_models.values.date import Order, find_dates, print_date
from tests.narratives import OPENING, found, mentions


@pytest.mark.parametrize(
    ("text", "months"),
    [
        ("a 58-year-old", 696),
        ("a 58 year old man", 696),
        ("a 58–yr–old", 696),
        ("a 58 y/o M", 696),
        ("a 58yo female", 696),
        ("a 58 y.o. female", 696),
        ("a fifty-eight-year-old", 696),
        ("a one hundred and two year old", 1224),
        ("he was 58 years of age", 696),
        ("aged 58", 696),
        ("Age: 58", 696),
        ("Age at screening (years): 58", 696),
        ("(male, 58 years)", 696),
        ("(58/F)", 696),
        ("(F, 58)", 696),
        ("a 58F with gout", 696),
        ("a woman of fifty-eight, who", 696),
        ("an 18-month-old", 18),
        ("a 3-week-old", 0),
        ("a 2.5-year-old", 30),
        ("a man in his late fifties", 600),
        ("a 58-\nyear-old", 696),
        ("a 58\u2011year\u2011old", 696),
        ("a 58\xa0years\xa0old man", 696),
        ("a 5-year history of gout", None),
        ("for 12 years", None),
        ("3 months later", None),
        ("his son, aged 44,", None),
        ("her 80-year-old mother", None),
        ("diagnosed at the age of 12", None),
        ("a 7F catheter", None),
        ("a fever of 102F", None),
        ("a 3-day-old wound", None),
    ],
)
def test_ages(text, months):
    ages = [m.value.low for m in mentions(OPENING + text) if m.kind == "age"]
    assert ages == ([] if months is None else [months])


@pytest.mark.parametrize(
    "text",
    [
        *("03MAR2021", "3Mar2021", "03-Mar-21", "03MAR21", "3 March 2021", "3rd of March, 2021"),
        *(
            "March 3, 2021",
            "Mar. 3rd 2021",
            "2021-03-03",
            "2021/03/03",
            "2021-Mar-03",
            "03.03.2021",
        ),
        *(
            "3/3/21",
            "03 MAR 2021",
            "3. March 2021",
            "20210303",
            "3\xa0March\n2021",
            "03MAR2021:10:30",
        ),
        "2021-03-03T10:30",
    ],
)
def test_complete_dates(text):
    [mention] = [m for m in mentions(f"{OPENING}It began on {text} at home.") if m.kind == "date"]
    assert mention.value.complete == date(2021, 3, 3)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "UNJUN2020",
            "UN-UNK-2020",
            "--JUN2020",
            "XX/06/2020",
            "2020-06-UN",
            "June 2020",
            "06/2020",
        ),
        *("2020-06", "Jun-20", "3 June", "June 3", "29.08.", "2019", "1990s", "mid-2019"),
        *("summer of 2019", "Christmas Day", "Tuesday", "31FEB2021", "04/05/2021"),
    ],
)
def test_dates_that_give_no_day(text):
    [mention] = [m for m in mentions(f"{OPENING}It began in {text} at home.") if m.kind == "date"]
    assert mention.text == text
    assert mention.value is None or mention.value.complete is None


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("3-5 March 2021", [3, 5]),
        ("from 3 to 5 March 2021", [3, 5]),
        ("March 3-5, 2021", [3, 5]),
        ("13.–15.03.2021", [13, 15]),
        ("03MAR2021/05MAR2021", [3, 5]),
        ("03MAR2021-05MAR2021", [3, 5]),
        ("2021-03-03/2021-03-05", [3, 5]),
    ],
)
def test_ranges(text, days):
    assert [m.value.day for m in mentions(OPENING + text) if m.kind == "date"] == days


@pytest.mark.parametrize(
    "text",
    [
        "2000 mg",
        "BP 120/80",
        "Section 14.3.12",
        "a count of 1950",
        "may 3 doses",
        "grade 2/6",
        "1:2000",
        "CD20",
        "Ito et al., 2019",
        "titre 1/2048",
    ],
)
def test_numbers_that_are_no_dates(text):
    assert found(text, "date") == []


@pytest.mark.parametrize(
    ("evidence", "month"),
    [("25/12/2020", 5), ("12/25/2020", 4), ("", None), ("25/12/2020 12/25/2020", None)],
)
def test_the_documents_own_dates_decide_the_order(evidence, month):
    mention = mentions(f"{OPENING}{evidence} and then 04/05/2021")[-1]
    assert (mention.value and mention.value.month, mention.doubtful) == (month, month is None)


@given(
    st.dates(date(1935, 1, 1), date(2024, 12, 31)),
    st.sampled_from(
        [
            "{dd}{MON}{yyyy}",
            "{d}{th} {Month} {yyyy}",
            "{Mon} {d}, {yyyy}",
            "{yyyy}-{mm}-{dd}",
            "{dd}.{mm}.{yyyy}",
        ]
    ),
)
def test_any_printed_date_is_read_back(day, form):
    assert [
        value.complete for _, _, value in find_dates(print_date(day, form), Order.DAY_FIRST)
    ] == [day]


@pytest.mark.parametrize(
    ("text", "kinds", "expected"),
    [
        ("She told her GP that he left.", "sex", ["She", "her", "he"]),
        ("a prostatectomy; postmenopausal", "sex", ["prostatectomy", "postmenopausal"]),
        ("HER2 positive; bundle of His; MS; 20 ms", "sex", []),
        ("a White man, a black female", "race", ["White", "black"]),
        ("white blood cells, black stools and a white plaque", "race", []),
        ("Not Hispanic or Latino", "ethnicity", ["Not Hispanic or Latino"]),
        ("enrolled in the United Kingdom", "country", ["the United Kingdom"]),
        ("an abdominal US; Japanese encephalitis; a 7 French sheath", "country nationality", []),
        ("a 30-year-old Uyghur man of Sami descent", "nationality", ["Uyghur", "Sami"]),
        (
            "weight 70.5 kg, height 1.82 m, BMI of 21.3",
            "weight height bmi",
            ["70.5", "1.82", "21.3"],
        ),
        ("weighing 154 lbs at 5 ft 9 in", "weight height", ["154", "5 ft 9 in"]),
        ("5 mg/kg, lost 4 kg, a 3 cm mass", "weight height", []),
        ("seen by Dr. Zoë van der Berg and DR. OKAFOR", "name", ["Zoë van der Berg", "OKAFOR"]),
        ("reviewed by Łukasz Żmuda; signed dr. patel", "name", ["Łukasz Żmuda", "patel"]),
        ("Her daughter Anneliese called.", "name unexplained", ["Anneliese"]),
        (
            "Stevens-Johnson syndrome, Hy's Law, Glasgow Coma Scale, Foley catheter",
            "name place",
            [],
        ),
        ("He took Advair Diskus and was switched to Keppra 500 mg.", "name place", []),
        ("initials J.R.K., DOB 4 Feb 1949", "initials birth_date", ["J.R.K.", "4 Feb 1949"]),
        (
            "call +44 20 7946 0958 or a.b@example.org",
            "phone email",
            ["+44 20 7946 0958", "a.b@example.org"],
        ),
        (
            "MRN 448812, lot no. AB-1234, kits 5501 and 5502",
            "record_number",
            ["448812", "AB-1234", "5501", "5502"],
        ),
        (
            "SSN 123-45-6789 at https://example.org/me",
            "record_number url",
            ["123-45-6789", "https://example.org/me"],
        ),
        ("it bore the code QZ88120034", "unexplained", ["QZ88120034"]),
        ("platelets 250000 and NCT01234567", "unexplained record_number", []),
        ("at Site 0042 in Tromsø, Norway", "site place", ["0042", "Tromsø"]),
        ("taken to St. Brendan's General Hospital", "place", ["St. Brendan's General Hospital"]),
        (
            "lives at 12 Elm Street, Dayton, OH 45402",
            "place",
            ["12 Elm Street", "Dayton", "OH 45402"],
        ),
        ("taken to the Emergency Department of a local hospital", "place", []),
        ("the injection site 10 cm away", "site", []),
        ("worked as a crane operator until", "occupation", ["crane operator"]),
        ("She is a retired winegrower.", "occupation", ["retired winegrower"]),
        ("He is a former smoker. The nurse came.", "occupation", []),
        ("a Jehovah's Witness", "religion", ["Jehovah's Witness"]),
        (
            "his two younger sisters and his wife (61 years)",
            "relative",
            ["two younger sisters", "wife", "61"],
        ),
        ("carries c.1521_1523del and HLA-B*57:01", "genotype", ["c.1521_1523del", "HLA-B*57:01"]),
        ("a toddler, diagnosed at age 2", "age_hint", ["toddler", "2"]),
        (
            "a skiing accident, a liver transplant and Marfan syndrome",
            "event",
            ["skiing accident", "liver transplant", "Marfan syndrome"],
        ),
        ("known Gaucher's disease", "event", ["Gaucher's disease"]),
        ("no dizziness before the car crash", "event", ["car crash"]),
        ("He denied alcohol abuse. HIV and hepatitis tests were negative.", "event", []),
        ("a cerebrovascular accident; hearing aids", "event", []),
    ],
)
def test_other_values(text, kinds, expected):
    assert found(text, *kinds.split()) == expected


def test_every_finding_has_a_reason_and_a_confidence():
    everything = mentions(OPENING + "A 50-year-old Swiss man saw Dr. Ng on 3 May 2020.")
    assert len(everything) == 6
    assert all(m.reason and 0 < m.confidence <= 1 for m in everything)
