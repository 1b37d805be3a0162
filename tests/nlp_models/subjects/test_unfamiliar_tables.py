import pytest

from nlp_models.kinds import Kind
from nlp_models.rules.labels import fields_of
from tests.reports import assess, draw

ROWS = [
    ("17", "QRS", "58", "F", "61.5"),
    ("23", "TUV", "66", "M", "80.2"),
    ("31", "XYZ", "49", "F", "55.0"),
]


def table(header, rows):
    def paint(canvas):
        for number, row in enumerate([header, *rows]):
            for column, text in enumerate(row):
                canvas.drawString(72 + 90 * column, 600 - 16 * number, text)

    return paint


def test_people_under_a_header_that_means_nothing_are_redacted(tmp_path):
    outcome = assess(
        draw(tmp_path / "r.pdf", table(("Aa", "Bb", "Xx", "Yy", "Zz"), ROWS)), study_size=200
    )
    assert not {cell for row in ROWS for cell in row if len(cell) > 1} & set(outcome.text.split())


def test_a_summary_by_sex_stays(tmp_path):
    rows = [
        ("Placebo", "Female", "12 (40.0)", "7 (23.3)"),
        ("Placebo", "Male", "18 (60.0)", "9 (30.0)"),
    ]
    outcome = assess(draw(tmp_path / "r.pdf", table(("Arm", "Sex", "Any", "Severe"), rows)))
    assert "Female 12 (40.0) 7 (23.3)" in outcome.text


def test_an_id_with_a_full_stop_leads_its_row(tmp_path):
    rows = [(f"K10{n}.00{n}", *row[2:]) for n, row in enumerate(ROWS, 1)]
    header = ("Inclusion code", "Years", "M/F", "Mass (kg)")
    outcome = assess(draw(tmp_path / "r.pdf", table(header, rows)), study_size=200)
    ages = {f["subject"]: f["text"] for f in outcome.findings["findings"] if f["kind"] == "age"}
    assert ages == {"K101.001": "58", "K102.002": "66", "K103.003": "49"}


def test_unknown_numbers_among_demographics_are_one_unexplained_term_and_a_dose_stays(tmp_path):
    rows = [(f"7001-0{n}", "F", "White", f"17{n}", "250") for n in range(1, 4)]
    header = ("Subject", "Sex", "Race", "Tallness", "Dose")
    outcome = assess(draw(tmp_path / "r.pdf", table(header, rows)), study_size=200)
    assert [(own["term"], own["count"]) for own in outcome.findings["unexplained"]] == [
        ("Tallness", 3)
    ]
    assert ("172" in outcome.text.split(), outcome.text.split().count("250")) == (False, 3)


@pytest.mark.parametrize(
    ("label", "fields"),
    [
        ("Age (years)", (Kind.AGE,)),
        ("Age group (years)", (Kind.AGE_HINT,)),
        ("Duration (years)", ()),
    ],
)
def test_years_in_brackets_are_a_unit(label, fields):
    assert fields_of(label) == fields
