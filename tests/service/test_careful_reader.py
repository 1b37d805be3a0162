"""A reader who has only the public file and the true population, and uses all that it prints.

The reader shares no code with the product. It knows the people's values and the order of the
countries, but no ID.
"""

import random
import re
from itertools import combinations_with_replacement

import pytest

from service.stages import plan
from service.stages.rewrite.shared import SharedText
from tests.reports import assess, draw, page_texts, prose, write_table

COUNTRIES = {"Canada": 30, "Japan": 24, "Portugal": 4, "Brazil": 22}
REGIONS = {
    "Canada": ["Northern America", "the Americas"],
    "Japan": ["Eastern Asia", "Asia"],
    "Portugal": ["Southern Europe", "Europe"],
    "Brazil": ["South America", "the Americas"],
}
ROWS_ON_A_PAGE = 30


def cohort(chance):
    return [
        {
            "id": f"{710 + site}-{1001 + n}",
            "country": country,
            "sex": chance.choice("FM"),
            "age": chance.randint(45, 84),
        }
        for site, (country, count) in enumerate(COUNTRIES.items())
        for n in range(count)
    ]


def grid(caption, rows):
    def paint(canvas):
        canvas.drawString(72, 720, caption)
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                canvas.drawString(72 + 120 * column, 690 - 16 * line, str(cell))

    return paint


def story(person):
    word = "woman" if person["sex"] == "F" else "man"
    return "Subject {id}, a {age}-year-old {0} from {country}, had a fever.".format(word, **person)


def write_study(folder, seed, listed):
    chance = random.Random(seed)
    people = cohort(chance)
    oldest = [own for own in people if own["age"] > 79 and own["sex"] == "F"][:1]
    told = sorted(chance.sample([own for own in people if own not in oldest], 6), key=people.index)
    counts = [(name, f"{n} ({100 * n / len(people):.1f})") for name, n in COUNTRIES.items()]
    sections = ["14.3.3.1 Serious Events", *map(story, told)]
    sections += ["14.3.3.2 Women Aged Over 79 Years", *map(story, oldest)]
    pages = [
        prose(f"A total of {len(people)} subjects were randomised."),
        grid("Table 14.1.1 Enrolment", [("Country", f"Total (N={len(people)})"), *counts]),
        prose("\n\n".join(sections)),
    ]
    rows = [(own["id"], own["country"], own["age"], own["sex"]) for own in people]
    for first in range(0, len(rows), ROWS_ON_A_PAGE) if listed else ():
        header = ("Subject ID", "Country", "Age", "Sex")
        pages.append(
            grid("Listing 16.2.4 Demographics", [header, *rows[first : first + ROWS_ON_A_PAGE]])
        )
    return (
        people,
        draw(folder / "study.pdf", *pages),
        write_table(folder / "dm.csv", "USUBJID,COUNTRY,AGE,SEX", rows),
    )


def ages(text):
    if found := re.fullmatch(r"(\d+)(?:-(\d+))?", text):
        return range(int(found[1]), int(found[2] or found[1]) + 1)
    if found := re.fullmatch(r"([<>])(\d+)", text):
        return range(int(found[2])) if found[1] == "<" else range(int(found[2]) + 1, 130)
    assert text == "PPD"
    return range(130)


def fitting(people, country, age, sex):
    sex = {"woman": "F", "man": "M"}.get(sex, sex)
    return [
        own
        for own in people
        if country in ("PPD", own["country"], *REGIONS[own["country"]])
        and own["age"] in ages(age)
        and sex in ("PPD", own["sex"])
    ]


def classes_found(public, people):
    """For each new ID, the people whom it could be."""
    pages, order = page_texts(public), list(COUNTRIES)
    listing = re.findall(r"(999\d{6}) (\D+?) ([<>\d-]+|PPD) (F|M|PPD)\b", " ".join(pages[3:]))
    assert len(listing) in (0, len(people))
    could_be = {new: fitting(people, *shown) for new, *shown in listing}
    if list(could_be) != sorted(could_be):  # still in the order of the enrolment table
        for (new, own), there in zip(could_be.items(), people, strict=True):
            could_be[new] = [person for person in own if person["country"] == there["country"]]
    narrative = r"(999\d{6}), an? (\S+?) ?-year-old (\w+) from ([\w ]+?) ?,"
    for section in re.split(r"14\.3\.3\.\d", pages[2])[1:]:
        heading, told = section.partition("Subject")[0], re.findall(narrative, section)
        assert len(told) == section.count("had a fever")
        for new, age, sex, country in told:
            own = fitting(could_be.get(new, people), country, age, sex)
            own = fitting(
                own,
                "PPD",
                ">79" if "79" in heading else "PPD",
                "F" if "Women" in heading else "PPD",
            )
            could_be[new] = own
        possible = [
            countries
            for countries in combinations_with_replacement(order, len(told))
            if all(
                any(person["country"] == country for person in could_be[new])
                for (new, *_), country in zip(told, countries, strict=True)
            )
        ]
        for (new, *_), countries in zip(told, zip(*possible, strict=True), strict=True):
            could_be[new] = [person for person in could_be[new] if person["country"] in countries]
    return could_be


def smallest_and_stated(folder, seed, listed):
    people, report, population = write_study(folder, seed, listed)
    outcome = assess(report, population=[population])
    could_be = classes_found(outcome.redacted, people)
    new_ids = {
        f["subject"]: f["replacement"]
        for f in outcome.findings["findings"]
        if f["kind"] == "subject_id"
    }
    assert all(own in could_be[new_ids[own["id"]]] for own in people if own["id"] in new_ids)
    assert outcome.summary.sufficient
    return min(map(len, could_be.values())), round(1 / outcome.summary.after.max)


@pytest.mark.parametrize(("seed", "listed"), [(seed, seed % 2 == 0) for seed in range(8, 14)])
def test_the_reader_finds_no_class_below_the_stated_one(tmp_path, seed, listed):
    smallest, stated = smallest_and_stated(tmp_path, seed, listed)
    assert smallest >= stated >= 12


def test_the_reader_does_find_what_order_tells(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "printed_runs", lambda *given: [])
    smallest, stated = smallest_and_stated(tmp_path, 11, False)
    assert smallest < stated


def test_the_reader_does_find_what_a_heading_tells(tmp_path, monkeypatch):
    monkeypatch.setattr(SharedText, "decide_statements", lambda *given: None)
    smallest, stated = smallest_and_stated(tmp_path, 1, False)
    assert smallest < stated
