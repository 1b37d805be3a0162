"""Tables whose labels are in no list, or which are laid out in an unusual way."""

import pytest

from nlp_models.finder import find
from nlp_models.kinds import Kind
from nlp_models.text import Line

FIRST, SECOND = "62-1041", "62-1187"


def read(*rows):
    """A row is its cells, or one line across the page."""
    lines = []
    for number, row in enumerate(rows):
        for column, text in enumerate([row] if isinstance(row, str) else row):
            left = 50 + 110 * column
            if text:
                right = left + 4.5 * len(text)
                lines.append(Line(0, 1, len(lines), text, left, right, 200 + 13 * number, 9))
    return find(lines).mentions


def values(mentions, kind):
    return [(m.text, m.subject) for m in mentions if m.kind is kind]


@pytest.mark.parametrize(
    ("label", "cells", "kind"),
    [
        ("Age at inclusion visit", ("58", "71"), Kind.AGE),
        ("m/f", ("m", "f"), Kind.SEX),
        ("kg", ("61.5", "80.2"), Kind.WEIGHT),
        ("Size [m]", ("1,64", "1,80"), Kind.HEIGHT),
        ("Enrolling unit", ("0620", "0640"), Kind.SITE),
        ("Scr.", ("S40412", "S51733"), Kind.UNEXPLAINED),
    ],
)
def test_a_column_is_known_by_a_word_of_its_label_or_by_its_values(label, cells, kind):
    found = read(
        ("Subject", label, "Outcome"), (FIRST, cells[0], "Resolved"), (SECOND, cells[1], "Ongoing")
    )
    assert values(found, kind) == [(cells[0], FIRST), (cells[1], SECOND)]


def test_a_result_that_looks_like_a_year_stays():
    found = read(("Subject", "CK (U/L)", "Flag"), (FIRST, "1987", "High"), (SECOND, "240", "None"))
    assert {m.kind for m in found} == {Kind.SUBJECT_ID}


def test_a_label_may_have_digits():
    found = read(
        ("Subject", "Weight (kg)", "t1/2 (h)"), (FIRST, "61.5", "6.8"), (SECOND, "80.2", "7.1")
    )
    assert values(found, Kind.WEIGHT) == [("61.5", FIRST), ("80.2", SECOND)]


def test_a_packed_cell_is_read_under_any_label():
    found = read(
        f"Subject {FIRST} and Subject {SECOND} are listed.",
        ("Case", "A/S/R", "Reaction"),
        (FIRST, "58 F W", "Rash"),
        (SECOND, "71 M B", "Gout"),
    )
    assert values(found, Kind.AGE) == [("58", FIRST), ("71", SECOND)]
    assert values(found, Kind.RACE) == [("W", FIRST), ("B", SECOND)]


def test_lines_between_the_rows_are_redacted_and_do_not_end_the_listing():
    found = read(
        "Listing 16.2.4 Demography",
        ("Subject", "Age", "Weight (kg)"),
        "Country: Austria, Site: 6200",
        (FIRST, "58", "61.5"),
        "Country: Belgium, Site: 6300",
        (SECOND, "71", "80.2"),
    )
    assert values(found, Kind.AGE) == [("58", FIRST), ("71", SECOND)]
    assert values(found, Kind.COUNTRY) == [("Austria", FIRST), ("Belgium", SECOND)]


def test_a_new_header_under_a_rule_begins_a_new_listing():
    found = read(
        ("Subject", "Onset date", "Event"),
        (FIRST, "04MAY2020", "Rash"),
        "-" * 60,
        ("Subject", "Weight (kg)", "Age"),
        (SECOND, "80.2", "71"),
    )
    assert values(found, Kind.WEIGHT) == [("80.2", SECOND)]


def test_a_ditto_mark_repeats_the_subject():
    found = read(
        ("Subject", "Onset date", "Event"),
        (FIRST, "04MAY2020", "Rash"),
        ("ditto", "09MAY2020", "Gout"),
    )
    assert values(found, Kind.DATE) == [("04MAY2020", FIRST), ("09MAY2020", FIRST)]


def test_a_table_with_a_column_for_each_subject():
    found = read(("Subject", FIRST, SECOND), ("Age", "58", "71"), ("Sex", "F", "M"))
    assert values(found, Kind.AGE) == [("58", FIRST), ("71", SECOND)]


def test_a_number_in_brackets_within_a_narratives_form_is_no_count():
    found = read(
        ("Subject number", FIRST), ("Year of birth (age)", "1961 (58)"), ("Arm", "Placebo")
    )
    assert {m.subject for m in found} == {FIRST}
    assert "1961" in " ".join(m.text for m in found) and "58" in " ".join(m.text for m in found)


def test_a_forms_numbered_items_above_its_id_are_that_subjects():
    found = read(
        ("1. Date of birth", "04-MAY-1961", "2. Age", "58 Years"),
        ("3. Sex", "Female", "4. Patient ID", FIRST),
    )
    assert values(found, Kind.AGE) == [("58", FIRST)]


def test_signatories_in_a_table_are_no_listing():
    found = read(
        ("Signatory", "Title", "Date"), ("Maren Lindgren", "Medical Director", "14 June 2022")
    )
    assert [(m.text, m.role) for m in found] == [("Maren Lindgren", "principal")]


def test_the_key_of_a_table_of_people_gives_away_that_of_another():
    found = read(
        "Table 7.1 Entry",
        ("Folio", "Sex", "Age"),
        ("101 001", "F", "58"),
        ("102 004", "M", "71"),
        "Table 7.2 Earlier Illness",
        ("Folio", "Illness", "Since"),
        ("102 004", "Gout", "04/2012"),
        ("101 001", "Asthma", "09/2003"),
    )
    assert values(found, Kind.DATE) == [("04/2012", "102-004"), ("09/2003", "101-001")]


def test_each_row_that_describes_someone_is_a_record():
    found = read(("Who", "Event"), ("Woman, 92 years", "Stroke"), ("Man, 73 years", "Angina"))
    assert values(found, Kind.AGE) == [("92", "unnamed subject 1"), ("73", "unnamed subject 2")]


def test_reference_ranges_by_sex_are_nobodys():
    assert read(("Test", "Sex", "Years", "Range"), ("Hb", "Male", "18-64", "13.2-17.1")) == []
