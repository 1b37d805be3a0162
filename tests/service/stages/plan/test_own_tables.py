"""With no population file, the report's own counts prove classes."""

import pytest

from tests.packages import package, table

STORY = "\fSubject 5120-0031, a 70-year-old White woman, had a fever. She recovered.\n"
SEXES = [("Female", "120 (60.0)"), ("Male", "80 (40.0)")]


def done(*rows, header=("Total (N=200)",), size=200, policy=""):
    text = "Table 14.1.4 Demographics\n\n" + table(("Characteristic", *header), *rows)
    return package(text + STORY, size=size, policy=policy)


def test_a_count_proves_a_class_and_is_quoted():
    own = done(*SEXES)
    assert "a [PPD]-year-old [PPD] woman, had a fever. She" in own.text
    assert own.summary.after.max == 1 / 120
    assert own.summary.population.tables == ["sex: Table 14.1.4 (0.txt, page 1)"]


@pytest.mark.parametrize("younger", [100, 20])
def test_two_counts_that_need_not_overlap_prove_nothing_together(younger):
    ages = [
        ("<65", f"{younger} ({younger / 2})"),
        (">=65", f"{200 - younger} ({100 - younger / 2})"),
    ]
    own = done(*SEXES, ("Age group, n (%)",), *ages)
    assert "a [PPD]-year-old" in own.text
    assert own.summary.after.max == 1 / 120


def test_the_weights_choose_between_counts():
    ages = [("Age group, n (%)",), ("<65", "90 (45.0)"), (">=65", "110 (55.0)")]
    own = done(*SEXES, *ages, policy="plan.weights.age = 20")
    assert "a >64-year-old [PPD]," in own.text
    assert own.summary.after.max == 1 / 110


def test_a_small_remainder_is_not_marked_by_its_blank():
    assert "woman" not in done(("Female", "195 (97.5)"), ("Male", "5 (2.5)")).text


@pytest.mark.parametrize(
    ("header", "women", "men", "size", "proven"),
    [
        (
            ("A (N=100)", "B (N=100)"),
            ("70 (70.0)", "50 (50.0)"),
            ("30 (30.0)", "50 (50.0)"),
            200,
            120,
        ),
        # Periods of a crossover, and subsets, hold the same people again.
        (("A (N=40)", "B (N=40)"), ("20 (50.0)", "20 (50.0)"), ("20 (50.0)", "20 (50.0)"), 40, 20),
        (("A (N=40)", "B (N=40)"), ("20 (50.0)", "20 (50.0)"), ("20 (50.0)", "20 (50.0)"), 90, 20),
        (("Screened (N=250)",), ("150 (60.0)",), ("100 (40.0)",), 200, 100),
    ],
)
def test_only_people_who_are_sure_to_be_in_the_study_count(header, women, men, size, proven):
    own = done(("Female", *women), ("Male", *men), header=header, size=size)
    assert own.summary.after.max == 1 / proven


def test_counts_of_events_prove_nothing():
    assert "woman" not in done(("Female", "90 (75.0)"), ("Male", "30 (25.0)")).text
