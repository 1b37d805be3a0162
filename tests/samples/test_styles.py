"""Every style's truth is exact."""

import csv
import hashlib
import json
import re
from collections import Counter
from dataclasses import astuple
from functools import cache
from itertools import pairwise

import pdfplumber
import pypdfium2
import pytest

from samples import STYLES, generate
from samples.__main__ import main
from samples.house.loader import load_house
from samples.house.numbers import in_words
from samples.styles import STYLE_FILES
from samples.text import as_text
from samples.typeset.lines import wrap
from samples.typeset.style import Font

SIZES = {"subjects": 20, "narratives": 15}
# The running header and footer lie outside these distances from the top and bottom edges.
TOP, BOTTOM = 78, 60
MUST_BE_MARKED = {
    "year": r"(?<!\d)20[12]\d(?!\d)",
    "pronoun": r"\b(?:[Hh]e|[Ss]he|[Hh]is|[Hh]er|him)\b",
    "sex": r"(?i)\b(?:(?:fe)?male|(?:wo)?man)\b",
}


def squeezed(text):
    return re.sub(r"[\s\-\x02\ufffe]", "", text).replace("μ", "µ")


@cache
def read_pages(sample, top=0, bottom=0):
    with pypdfium2.PdfDocument(sample.report) as pdf:
        return [
            page.get_textpage().get_text_bounded(bottom=bottom, top=page.get_height() - top)
            for page in pdf
        ]


def read_truth(sample):
    return json.loads(sample.truth.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    return {s: generate(tmp_path_factory.mktemp(s), style=s, **SIZES) for s in STYLES[1:]}


@pytest.fixture(params=STYLES[1:])
def style(request):
    return request.param


def test_every_style_file_is_offered():
    assert STYLES == ("plain", "french", "journal", "nordic", "safety-database")


@pytest.mark.parametrize(
    ("key", "misspelt"),
    [
        ("page_per_narrative", "page_per_narative"),
        ("side_margin", "side_margins"),
        ("colour", "color"),
        ("every", "evry"),
        ("by_line", "byline"),
    ],
)
def test_a_misspelt_key_in_a_style_file_is_refused(tmp_path, key, misspelt):
    # Each of these keys has a default, so the file is otherwise complete.
    text = STYLE_FILES["nordic"].read_text(encoding="utf-8")
    path = tmp_path / "misspelt.toml"
    path.write_text(text.replace(f"{key} = ", f"{misspelt} = ", 1), encoding="utf-8")
    with pytest.raises(ValueError, match=rf"\b{misspelt}\s+Unexpected keyword"):
        load_house(path)


def test_the_plain_truth_has_not_changed(tmp_path):
    # Not the PDF's hash, which follows ReportLab's version.
    digest = hashlib.sha256(generate(tmp_path).truth.read_bytes()).hexdigest()
    assert digest == "8a97f618113afbbc8685f3d6efd1a9e4b09eb4ecd85100c37e4a168facc3df55"


def test_the_command_line_writes_the_same_bytes(samples, style, tmp_path):
    main(["--out", str(tmp_path), "--style", style, "--subjects", "20", "--narratives", "15"])
    differing = [p.name for p in astuple(samples[style]) if differs(p, tmp_path / p.name)]
    assert differing == []


def differs(first, second):
    return first.read_bytes() != second.read_bytes()


def test_everything_in_the_truth_starts_on_its_page(samples, style):
    truth = read_truth(samples[style])
    whole = [squeezed(page) for page in read_pages(samples[style])]
    bodies = [squeezed(page) for page in read_pages(samples[style], TOP, BOTTOM)] + [""]
    listed = Counter((e["page"], squeezed(e["text"])) for e in truth["identifiers"] + truth["kept"])
    absent = 0
    for (number, text), times in listed.items():
        run_on = bodies[number - 1] + bodies[number][: len(text) - 1]
        absent += max(run_on.count(text), whole[number - 1].count(text)) < times
    assert absent == 0


@pytest.mark.parametrize("what", MUST_BE_MARKED)
def test_nothing_printed_is_missing_from_the_truth(samples, style, what):
    truth = read_truth(samples[style])
    marked = " ".join(entry["text"] for entry in truth["identifiers"] + truth["kept"])
    printed = re.sub("[\x02\ufffe]", "", " ".join(read_pages(samples[style])))
    pattern = MUST_BE_MARKED[what]
    unmarked = len(re.findall(pattern, printed)) - len(re.findall(pattern, marked))
    assert unmarked <= 0


def test_every_printed_id_is_marked_and_the_population_agrees(samples, style):
    truth = read_truth(samples[style])
    with samples[style].population.open(newline="", encoding="utf-8") as file:
        population = {row["SUBJID"]: row for row in csv.DictReader(file)}
    printed = re.sub(r"-\s+|[\x02\ufffe]", "-", " ".join(read_pages(samples[style])))
    marked = " ".join(entry["text"] for entry in truth["identifiers"])
    unmarked = sum(printed.count(key) > marked.count(key) for key in population)
    wrong = sum(
        str(subject["values"][name]) != population[subject["id"]][name.upper()]
        for subject in truth["subjects"]
        for name in ("age", "sex")
    )
    assert (unmarked, wrong, len(truth["subjects"])) == (0, 0, SIZES["subjects"])


def test_no_text_runs_off_the_page_or_into_its_neighbour(samples, style):
    with pdfplumber.open(samples[style].report) as pdf:
        faults = 0
        for page in (pdf.pages[0], pdf.pages[4], pdf.pages[-1]):
            chars = sorted((round(c["bottom"], 1), c["x0"], c["x1"]) for c in page.chars)
            faults += sum(a[0] == b[0] and a[2] > b[1] + 0.5 for a, b in pairwise(chars))
            faults += sum(right > page.width - 50 for _, _, right in chars)
    assert faults == 0


@pytest.mark.parametrize(("subjects", "narratives"), [(2, 0), (2, 2)])
def test_the_smallest_studies_can_be_written(tmp_path, style, subjects, narratives):
    sample = generate(tmp_path, style=style, subjects=subjects, narratives=narratives)
    assert read_truth(sample)["study_size"] == subjects


def test_an_unknown_style_is_explained_and_writes_nothing(tmp_path):
    with pytest.raises(ValueError, match="style must be one of plain"):
        generate(tmp_path / "out", style="baroque")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "breaks", "lines"),
    [
        ("on 3 September", "spaces", ["on 3", "September"]),
        ("on 3 September", "syllables", ["on 3 Sep-", "tember"]),
        ("a 58-year-old", "hyphens", ["a 58-year-", "old"]),
        ("ABC123-101-0007", "cell", ["ABC123-", "101-0007"]),
        ("No. 101-0007", "cell", ["No.", "101-0007"]),
    ],
)
def test_line_breaks(text, breaks, lines):
    assert [line.text for line in wrap(as_text(text), Font("Courier", 10, 12), 61, breaks)] == lines


def test_numbers_in_words():
    assert [in_words(n) for n in (19, 40, 92)] == ["nineteen", "forty", "ninety-two"]
