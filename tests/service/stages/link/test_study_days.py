"""A story keeps its order, and agrees with the days that the report prints."""

import pytest

from tests.narratives import redacted
from tests.reports import assess, write_report


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Dosed on 04 May 2020 (Day 1).", "Dosed on Day 1."),
        ("Dosed on Day 1 (04 May 2020).", "Dosed on Day 1."),
        (
            "Seen on 04 May 2020 (Day 0) and on 09 May 2020.",
            "Seen on Day 0 and on Day 5.",
        ),
        (
            "First dose on 04 May 2020. Seen on 06 July 2020 (Period 2, Day 3) and 08 July 2020.",
            "First dose on Day 1. Seen on Day 64 (Period 2, Day 3) and Day 66.",
        ),
        (
            "First dose on 04 May 2020. Fever began on 27 May 2020, Day 3 after Dose 2.",
            "First dose on Day 1. Fever began on Day 24, Day 3 after Dose 2.",
        ),
        (
            "Date of First Study Drug Administration: 04 May 2020\nA rash began on 13 May 2020.",
            "Date of First Study Drug Administration: Day 1\nA rash began on Day 10.",
        ),
        (
            "Seen on 01 May 2020. Received the vaccine on 04 May 2020. Fever on 05 May 2020.",
            "Seen on Day -3. Received the vaccine on Day 1. Fever on Day 2.",
        ),
        (
            "Gout was diagnosed on 02 April 2020. Admitted on 04 May 2020, left on 09 May 2020.",
            "Gout was diagnosed on Day -32. Admitted on Day 1, left on Day 6.",
        ),
        (
            "First dose on 04 May 2020. Admitted on 20 May 2020, and died on the same day.",
            "First dose on Day 1. Admitted in Week 3, and died on the same day.",
        ),
        (
            "First dose on 04 May 2020. The rash was ongoing at the data cut-off (30 June 2020).",
            "First dose on Day 1. The rash was ongoing at the data cut-off ([PPD]).",
        ),
        (
            "First dose on 04 May 2020. Entered the extension on 02 November 2020 (Extension Day 1)"
            " and fell on 11 November 2020 (Day 10 of the open-label extension).",
            "First dose on Day 1. Entered the extension on Day 183 (Extension Day 1)"
            " and fell on Day 192 (Day 10 of the open-label extension).",
        ),
        (
            "First dose on 04 May 2020. Left on 24 May 2020 (Day 5 of the hospitalisation).",
            "First dose on Day 1. Left on Day 21 (Day 5 of the hospitalisation).",
        ),
        (
            "First dose of lithium on 04 May 2018. Started study drug on 04 May 2020.",
            "First dose of lithium on Day -731. Started study drug on Day 1.",
        ),
        (
            "On 04 May 2018, took the first dose of warfarin. Started study drug on 04 May 2020.",
            "On Day -731, took the first dose of warfarin. Started study drug on Day 1.",
        ),
        (
            "First dose of antibiotics on 01 May 2020. Started study drug on 04 May 2020.",
            "First dose of antibiotics on Day -3. Started study drug on Day 1.",
        ),
        (
            "First dose of chemotherapy on 04 May 2018. Randomised on 04 May 2020.",
            "First dose of chemotherapy on Day -731. Randomised on Day 1.",
        ),
        (
            "The first dose was on Day 0. Date of first dose: 04 May 2020. Seen on 11 May 2020.",
            "The first dose was on Day 0. Date of first dose: Day 0. Seen on Day 7.",
        ),
        (
            "Dosed on 04 May 2020 (Day 0). The subject died on 04 May 2020.",
            "Dosed on Day 0. The subject died in Week 1.",
        ),
        (
            "A rash began on Day 12. It had gone on 30 June 2020.",
            "A rash began on Day 12. It had gone on [PPD].",
        ),
    ],
)
def test_study_days(text, expected):
    assert redacted(text) == expected


@pytest.mark.parametrize(
    ("opening", "assumed"),
    [("had the first dose", False), ("received the vaccine", True), ("was admitted", True)],
)
def test_the_summary_says_when_day_one_is_assumed(opening, assumed, tmp_path):
    text = f"Subject 5120-0031, a 67-year-old woman, {opening} on 04 May 2020."
    outcome = assess(write_report(tmp_path / "r.pdf", text))
    [date] = [own for own in outcome.findings["findings"] if own["kind"] == "date"]
    assert ("counted from the subject's first" in date["reason"]) == assumed
    assert any("no stated Day 1" in own for own in outcome.summary.assumptions) == assumed
