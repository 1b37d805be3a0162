import csv
import json
import os
import re
import subprocess
import sys
from collections import Counter
from dataclasses import astuple
from pathlib import Path

import pdfplumber
import pypdfium2
import pytest

from samples import generate
from samples.__main__ import main
from samples.text import Kind, fill, identifier

SUBJECT_ID = r"\b\d{4}-\d{3}\b"
DATE = r"\b(?:\d\d [A-Z][a-z]+ |\d\d-[A-Z][a-z]{2}-|\d\d[A-Z]{3})20\d\d\b|\b20\d\d-\d\d-\d\d\b"
PRONOUN = r"\b(?:[Hh]e|[Ss]he|[Hh]is|[Hh]er|him)\b"


def read_pages(sample):
    with pypdfium2.PdfDocument(sample.report) as pdf:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]


def read_truth(sample):
    return json.loads(sample.truth.read_text(encoding="utf-8"))


def read_population(sample):
    with sample.population.open(newline="", encoding="utf-8") as file:
        return {row["SUBJID"]: row for row in csv.DictReader(file)}


def without_running_text(page):
    return re.sub(r"^.*?Report date: \d\d \w+ \d{4} | Sample document: .*$", "", page)


def occurrences(text, pages, number):
    """How often `text` starts on a page. It may run on to the next."""
    page = without_running_text(pages[number - 1])
    following = " ".join(map(without_running_text, pages[number : number + 1]))
    matches = re.finditer(rf"(?<!\w){re.escape(text)}(?!\w)", f"{page} {following}")
    return sum(match.start() < len(page) for match in matches)


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    return generate(tmp_path_factory.mktemp("default"))


@pytest.fixture(
    scope="module",
    params=[
        {},
        {"seed": 2, "subjects": 70, "narratives": 70},
        {"seed": 3, "listings": False},
        {"subjects": 2, "narratives": 0},
    ],
    ids=["default", "all narratives", "no listings", "smallest"],
)
def sample(request, tmp_path_factory):
    return generate(tmp_path_factory.mktemp("sample"), **request.param)


def test_another_process_writes_the_same_bytes(default, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "samples", "--out", str(tmp_path)],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "7"},
        check=True,
    )
    for path in astuple(default):
        assert (tmp_path / path.name).read_bytes() == path.read_bytes()


@pytest.mark.parametrize("seed", [2, -1])
def test_another_seed_differs(default, tmp_path, seed):
    for other, path in zip(astuple(generate(tmp_path, seed=seed)), astuple(default), strict=True):
        assert other.read_bytes() != path.read_bytes()


def test_every_identifier_is_on_its_page_as_often_as_listed(sample):
    pages = read_pages(sample)
    listed = Counter((entry["page"], entry["text"]) for entry in read_truth(sample)["identifiers"])
    for (number, text), count in listed.items():
        assert occurrences(text, pages, number) >= count, (number, text)


def test_every_kept_phrase_is_on_its_page(sample):
    pages = read_pages(sample)
    for entry in read_truth(sample)["kept"]:
        number, text = entry["page"], entry["text"]
        assert text in pages[number - 1] or occurrences(text, pages, number), entry


@pytest.mark.parametrize("pattern", [SUBJECT_ID, DATE, PRONOUN], ids=["ID", "date", "pronoun"])
def test_nothing_printed_is_missing_from_the_truth(sample, pattern):
    truth = read_truth(sample)
    pages = read_pages(sample)
    headers = [re.search(r"Report date: \d\d \w+ \d{4}", page)[0] for page in pages]
    printed = Counter(re.findall(pattern, " ".join([*headers, *map(without_running_text, pages)])))
    texts = (entry["text"] for entry in truth["identifiers"] + truth["kept"])
    assert printed == Counter(text for text in texts if re.fullmatch(pattern, text))


def test_the_default_report_has_nearly_every_kind(default):
    kinds = {entry["kind"] for entry in read_truth(default)["identifiers"]}
    assert set(Kind) - kinds == {Kind.ETHNICITY, Kind.BMI}


def test_the_population_agrees_with_the_truth(sample):
    truth, population = read_truth(sample), read_population(sample)
    randomised = {key for key, row in population.items() if row["ARM"] != "Screen Failure"}
    assert len(randomised) == truth["study_size"]
    assert set(re.findall(SUBJECT_ID, " ".join(read_pages(sample)))) <= randomised
    columns = {"height": "HEIGHTBL", "weight": "WEIGHTBL"}
    for subject in truth["subjects"]:
        for name, value in subject["values"].items():
            assert population[subject["id"]][columns.get(name, name.upper())] == str(value)


def test_values_hold_only_what_the_report_states(tmp_path):
    truth = read_truth(generate(tmp_path, listings=False))
    weighed = {entry["subject"] for entry in truth["identifiers"] if entry["kind"] == "weight"}
    assert 0 < len(weighed) < len(truth["subjects"]) == 12
    assert {s["id"] for s in truth["subjects"] if "weight" in s["values"]} == weighed


def test_the_cohort_is_skewed_and_has_screen_failures(default):
    rows = read_population(default).values()
    assert Counter(row["ARM"] for row in rows)["Screen Failure"] == 12
    assert Counter(row["RACE"] for row in rows)["WHITE"] > len(rows) / 2
    countries = Counter(row["COUNTRY"] for row in rows).values()
    assert max(countries) > 3 * min(countries)
    assert all(35 <= int(row["AGE"]) <= 92 for row in rows)


def test_bookmarks_lead_to_the_narratives_and_deaths_match_the_population(default):
    pages = read_pages(default)
    with pypdfium2.PdfDocument(default.report) as pdf:
        targets = {mark.get_title(): mark.get_dest().get_index() for mark in pdf.get_toc()}
    assert all(title in pages[index] for title, index in targets.items())
    narratives = [title for title in targets if title.startswith("Subject ")]
    assert len(narratives) == 12
    assert {title for title in narratives if title.endswith("death")} == {
        f"Subject {key}: death" for key, row in read_population(default).items() if row["DTHFL"]
    }


def test_the_contents_give_the_right_page(default):
    pages = read_pages(default)
    number = int(re.search(r"14\.3\.3 Narratives[\w .]+? (\d+)", pages[2])[1])
    assert without_running_text(pages[number - 1]).startswith("14.3.3 Narratives")


def test_listings_are_landscape_and_repeat_their_header(tmp_path):
    with pdfplumber.open(generate(tmp_path, subjects=40, narratives=2).report) as pdf:
        *ruled, unruled = [page.extract_table() for page in pdf.pages if page.width > page.height]
    assert {table[0][0] for table in ruled} == {"Subject ID"}
    assert sum(len(table) - 1 for table in ruled) == 40
    assert len(ruled) > 1
    assert unruled is None


def test_pages_grow_with_subjects_and_with_narratives(tmp_path):
    def pages(subjects, narratives):
        return len(read_pages(generate(tmp_path, subjects=subjects, narratives=narratives)))

    small = pages(20, 2)
    assert pages(110, 2) >= small + 3
    assert pages(20, 18) >= small + 6


def test_a_kept_phrase_cannot_hide_an_identifier():
    with pytest.raises(ValueError, match="holds an identifier"):
        fill("[[aged {age}]]", {"age": identifier(Kind.AGE, "61")})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--subjects", "1"], "subjects must be at least 2"),
        (["--subjects", "5"], "between 0 and the number of subjects (5); got 12"),
        (["--narratives", "-1"], "narratives must be between 0"),
        (["--seed", "x"], "invalid int value"),
    ],
)
def test_bad_arguments_are_explained_and_write_nothing(tmp_path, capsys, arguments, message):
    with pytest.raises(SystemExit, match="2"):
        main(["--out", str(tmp_path / "out"), *arguments])
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_file_in_place_of_the_folder_is_explained(default, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["--out", str(default.truth)])
    assert "cannot write to the folder" in capsys.readouterr().err
