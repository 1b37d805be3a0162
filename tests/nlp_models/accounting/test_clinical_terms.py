"""Capitalised medicines and conditions stay, and the people and places beside them still go."""

import pytest

from nlp_models.kinds import Kind
from tests.narratives import OPENING, found, mentions

WHO_AND_WHERE = (Kind.NAME, Kind.PLACE, Kind.SITE)
BRANDS = ["Pepto Bismol", "Spiriva Respimat", "Seretide Accuhaler", "Lianhua Qingwen"]
STAFF = ["Ngaire Whaitiri", "Oksana Hrytsenko", "Hagop Terzian", "Tendai Mutasa"]


def in_column(header, values, *kinds):
    rows = [f"5120-{10 + at:04}  V1     {value:34}Yes" for at, value in enumerate(values)]
    table = "\n".join([f"Subject    Visit  {header:34}Ongoing", *rows])
    text = f"{OPENING}\nListing 16.2.4 Prior data\n\n{table}"
    return [mention.text for mention in mentions(text) if mention.kind in kinds]


@pytest.mark.parametrize(
    "text",
    [
        "The physician added Advair Diskus to the regimen.",
        "The pain was relieved by Kytta Salbe.",
        "She was switched from Lasix to ibuprofen.",
        "He had a history of Tinea Pedis, Osgood Schlatter and gout.",
        "She was admitted with Hashimoto Thyroiditis.",
        "Self-medication: Triphala Churna and Karela Jamun.",
        "The valve had an earlier Alfieri Stitch.",
        "Drug name\tGlycomet Trio",
        "Herbal remedy\tNigella Sativa\nNigella Sativa had been bought at a market.",
    ],
)
def test_terms_in_a_narrative_stay(text):
    assert found(text, *WHO_AND_WHERE) == []


@pytest.mark.parametrize(
    ("text", "gone"),
    [
        ("Medication: Lasix, ordered by Dr Senna.", ["Senna"]),
        ("Treatment: Lasix, given by Ngaire Whaitiri.", ["Ngaire Whaitiri"]),
        ("Medical history: a fall in Bairnsdale.", ["Bairnsdale"]),
        ("Event reported by\tNgaire Whaitiri", ["Ngaire Whaitiri"]),
        ("Informant name\tNgaire Whaitiri", ["Ngaire Whaitiri"]),
        ("Diagnosis: asthma, Maria Gonzalez confirmed.", ["Maria Gonzalez"]),
    ],
)
def test_people_and_places_beside_them_go(text, gone):
    assert found(text, *WHO_AND_WHERE) == gone


@pytest.mark.parametrize(
    "header", ["Medication", "Trade name", "Name", "Treated by", "Home remedy"]
)
@pytest.mark.parametrize("case", [str, str.upper])
def test_a_column_of_medicines_stays(header, case):
    assert in_column(header, map(case, BRANDS), *WHO_AND_WHERE) == []


@pytest.mark.parametrize("header", ["Name", "Treated by", "Event assessor"])
def test_a_column_of_people_goes(header):
    assert in_column(header, STAFF, Kind.NAME) == STAFF


def test_a_site_is_a_part_of_the_body_or_a_centre_by_its_values():
    centres = ["Arthritis Associates", "Psoriasis Research", "Knee Specialists"]
    assert in_column("Site", ["Left Ankle", "Tibia", "Right Groin"], *WHO_AND_WHERE) == []
    assert in_column("Site", centres, *WHO_AND_WHERE) == centres


def test_a_column_of_occupations_goes_under_any_header():
    jobs = ["Diamond polisher", "Bricklayer", "Muezzin", "Rice farmer"]
    roles = ["Study nurse", "Investigator", "Pharmacist", "Data manager"]
    assert in_column("Dedicated to", jobs, Kind.OCCUPATION) == jobs
    assert in_column("Role", roles, Kind.OCCUPATION) == []


@pytest.mark.parametrize(
    ("text", "job"),
    [
        ("This 61 year old railway ticket examiner has angina.", "railway ticket examiner"),
        ("She earns her livelihood as a dabbawala.", "dabbawala"),
        ("He had put in 22 years as an oilfield roughneck before diagnosis.", "oilfield roughneck"),
        ("Social history: former smoker, dental hygienist, no alcohol.", "dental hygienist"),
        ("Working as\tferry deckhand\tSeen\tyes", "ferry deckhand"),
    ],
)
def test_occupations_in_other_words(text, job):
    assert found(text, Kind.OCCUPATION) == [job]


def test_a_department_on_a_title_page_is_no_clinical_label():
    text = "Statistician\tDr Ann Lee\nClinical Operation\tHye-rin Noh / Manager"
    assert [mention.text for mention in mentions(text)] == ["Ann Lee", "Hye-rin Noh"]
