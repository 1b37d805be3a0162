"""Listings, key-value blocks, columns, and text that the page has broken."""

import pytest

from tests.narratives import mentions
from tests.reports import assess, draw, prose


def by_subject(text):
    found = {}
    for mention in mentions(text):
        if mention.kind not in ("subject_id", "study_day", "death"):
            found.setdefault(mention.subject, []).append(f"{mention.kind} {mention.text}")
    return found


def test_stacked_headers_packed_cells_wrapped_ids_and_inherited_rows():
    listing = """
Unique      Age/Sex/                              Onset
Subject ID  Race               Preferred Term     Date        Day
---------------------------------------------------------------------
AB12-101-   63/F/WHITE         Cough              14MAY2020   3
0004
                               Road traffic       16MAY2020   5
                               accident
AB12-102-   29/M/BLACK OR      Rash               UNJUN2020
0011        AFRICAN AMERICAN
"""
    assert by_subject(listing) == {
        "AB12-101-0004": [
            "age 63",
            "sex F",
            "race WHITE",
            "date 14MAY2020",
            "event Road traffic accident",
            "date 16MAY2020",
        ],
        "AB12-102-0011": ["age 29", "sex M", "race BLACK OR AFRICAN AMERICAN", "date UNJUN2020"],
    }


@pytest.mark.parametrize(
    "header", ["Patient   Event     Start date\n", ""], ids=["repeated", "not repeated"]
)
def test_a_table_goes_on_over_the_page(header):
    listing = (
        f"Patient   Event     Start date\n1004      Cough     2020-05-14\f{header}          "
        "Rash      2020-06-01\n1009      Fall      2020-07-01"
    )
    assert by_subject(listing) == {
        "1004": ["date 2020-05-14", "date 2020-06-01"],
        "1009": ["date 2020-07-01"],
    }


def test_short_numbers_are_told_apart_by_their_site():
    listing = (
        "Site   Subject   Age (Sex)   Weight (lb)\n11     001       60 (F)      150\n12     "
        "001       70 (M)      heavy"
    )
    assert by_subject(listing) == {
        "11-001": ["site 11", "age 60", "sex F", "weight 150"],
        "12-001": ["site 12", "age 70", "sex M"],
    }


def test_rows_with_no_id_are_subjects_and_aggregate_rows_are_not():
    assert list(by_subject("Sex/Age   Event\nF/83      Stroke\nM/56      Colic").values()) == [
        ["sex F", "age 83"],
        ["sex M", "age 56"],
    ]
    assert (
        by_subject(
            "Sex       Age       Total\nFemale    61 (9.1)  40 (20%)\nMale      60 (8.0)  38 (19%)"
        )
        == {}
    )
    assert (
        by_subject(
            "No.   Date          Change\n1     03MAR2020     Dose\n2     09MAY2020     Visits"
        )
        == {}
    )


def test_a_key_value_block_and_a_table_inside_a_narrative():
    text = """Subject ID:   101-004     Country:   DEU
Age           47          Sex        M
Occupation:   Cooper      Event:     Fall (CAR
                                     CRASH)

Visit      Date         Weight (kg)
Week 2     03MAR2020    81.5
"""
    assert by_subject(text) == {
        "101-004": [
            "country DEU",
            "age 47",
            "sex M",
            "occupation Cooper",
            "event CAR CRASH",
            "date 03MAR2020",
            "weight 81.5",
        ]
    }


def test_broken_words():
    text = (
        "Subject 101-004 had a hyster-\nectomy, a tra\ufb03c acci\xaddent and a "
        "trans\u200bplant in Sep-\ntember 2019."
    )
    assert [entry.split()[0] for entry in by_subject(text)["101-004"]] == [
        "sex",
        "event",
        "event",
        "date",
    ]


def test_a_narrative_crosses_a_page_break_and_its_furniture(tmp_path):
    def page(text, number):
        def paint(canvas):
            canvas.drawString(72, 750, "Final report of 17 November 2023, written in France")
            prose(text)(canvas)
            canvas.drawString(72, 40, f"Printed 02 January 2024 - Page {number}")

        return paint

    first = page("Subject 101-004 got the first dose on 01 May 2020 and fell on 12", 1)
    outcome = assess(draw(tmp_path / "r.pdf", first, page("May 2020. He recovered.", 2)))
    assert "fell on Day 12 Printed 02 January 2024" in outcome.text
    assert outcome.text.count("17 November 2023, written in France") == 2
    assert {(f["page"], f["subject"]) for f in outcome.findings["findings"]} == {
        (1, "101-004"),
        (2, "101-004"),
    }


def test_two_columns_are_read_one_after_the_other(tmp_path):
    def paint(canvas):
        for x, subject, who in (
            (60, "101-004", "a 61-year-old man"),
            (320, "101-009", "a 72-year-old woman"),
        ):
            lines = [
                f"Subject {subject} came to the clinic one morning and",
                f"was {who} with a cough that had",
                "lasted for some weeks before the visit took place",
                "and that went away after a few more days of rest.",
            ]
            for n, line in enumerate(lines):
                canvas.drawString(x, 700 - 14 * n, line)

    subjects = assess(draw(tmp_path / "r.pdf", paint)).findings["subjects"]
    assert {s["id"]: s["values"] for s in subjects} == {
        "101-004": {"sex": "M", "age": 61},
        "101-009": {"sex": "F", "age": 72},
    }


def test_a_ruled_row_with_centred_cells_stays_together(tmp_path):
    def paint(canvas):
        canvas.grid([72, 160, 300, 400], [720, 700, 660, 620])
        for x, y, text in [
            *((76, 706, "Subject"), (164, 706, "Event"), (304, 706, "Onset date")),
            *((76, 676, "101-004"), (164, 676, "Cough"), (304, 676, "03MAR2020")),
            *(
                (164, 648, "Motor"),
                (76, 636, "101-009"),
                (164, 636, "vehicle"),
                (164, 624, "accident"),
                (304, 636, "09MAY2020"),
            ),
        ]:
            canvas.drawString(x, y, text)

    findings = assess(draw(tmp_path / "r.pdf", paint)).findings["findings"]
    assert [(f["text"], f["subject"]) for f in findings if f["kind"] == "event"] == [
        ("Motor vehicle accident", "101-009")
    ]
