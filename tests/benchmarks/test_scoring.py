from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.accuracy.records import Finding, Label, Result, Term, Truth
from benchmarks.accuracy.scoring import score
from benchmarks.accuracy.shares import Share
from benchmarks.accuracy.tables import PRODUCT, Group, group_markdown

SUBJECTS = {"7-01": {"age": 58, "sex": "F"}, "7-02": {"age": 12, "sex": "M"}}
LABELS = (
    Label(1, "subject_id", "7-01", "7-01"),
    Label(1, "age", "58", "7-01"),
    Label(1, "sex", "female", "7-01"),
    Label(1, "subject_id", "XY9-7-02", "7-02"),
    Label(1, "age", "12", "7-02"),
    Label(1, "sex", "male", "7-02"),
    Label(1, "date", "12 September 2021", "7-02"),
)
PERFECT = tuple(Finding(x.page, x.kind, x.text, x.subject) for x in LABELS)
TRUTH = Truth("made up", Path(), 2, SUBJECTS, LABELS, (Term(1, "ovarian cyst"), Term(1, "gout", 3)))


def figures(findings=PERFECT, subjects=SUBJECTS, lost=(), truth=TRUTH):
    return score(truth, Result(tuple(findings), subjects, lost)).figures


def changed(text, /, **changes):
    return [replace(f, **changes) if f.text == text else f for f in PERFECT]


def without(*texts):
    return [f for f in PERFECT if f.text not in texts]


def test_a_perfect_result_has_full_marks_and_no_misses():
    result = score(TRUTH, Result(PERFECT, SUBJECTS))
    assert result.misses == ()
    for name, share in result.figures.items():
        assert share.count == (0 if name.endswith("leak") else share.total), name


def test_an_empty_result_fails_everything():
    got = figures([], {})
    assert got["recall"] == Share(0, 7)
    assert got["age_and_sex_mentions"] == got["age_and_sex_records"] == Share(0, 4)
    assert got["any_leak"] == got["direct_leak"] == Share(2, 2)


@pytest.mark.parametrize("text", ["12", "male"])
def test_part_of_another_identifier_does_not_stand_in_for_a_miss(text):
    got = figures(without(text))
    assert (got["recall"], got["any_leak"]) == (Share(6, 7), Share(1, 2))
    assert got["direct_leak"] == Share(0, 2)


def test_a_finding_is_used_once():
    assert figures(truth=replace(TRUTH, labels=(*LABELS, LABELS[1])))["recall/age"] == Share(2, 3)
    assert figures([*PERFECT, PERFECT[1]])["precision/age"] == Share(2, 3)


def test_one_longer_finding_covers_several():
    got = figures([*without("58", "female"), Finding(1, "unparsed", "58/female", "7-01")])
    assert (got["recall"], got["precision/other"]) == (Share(7, 7), Share(1, 1))


def test_line_breaks_and_pieces_do_not_matter():
    assert figures(changed("12 September 2021", text="12 Sep-\ntember 2021"))["recall"].count == 7
    pieces = [Finding(1, "subject_id", text, "7-02") for text in ("XY9-7-", "02")]
    assert figures([*without("XY9-7-02"), *pieces])["recall"].count == 7


def test_half_a_date_is_a_right_finding_and_a_leak():
    got = figures(changed("12 September 2021", text="September 2021"))
    assert (got["recall/date"], got["precision/date"]) == (Share(0, 1), Share(1, 1))
    assert got["direct_leak"] == Share(1, 2)


def test_another_page_does_not_count():
    got = figures(changed("58", page=2))
    assert got["recall/age"] == got["precision/age"] == Share(1, 2)


def test_a_kept_id_is_found_but_leaks_and_a_kept_age_does_not():
    got = figures(changed("7-01", action="keep"))
    assert (got["recall"], got["direct_leak"]) == (Share(7, 7), Share(1, 2))
    assert figures(changed("58", action="keep"))["any_leak"] == Share(0, 2)


@pytest.mark.parametrize(("subject", "right"), [("XY9-7-02", 7), ("7-01", 6), (None, 6)])
def test_attribution_takes_any_printed_form_of_the_right_id(subject, right):
    assert figures(changed("12", subject=subject))["attribution"] == Share(right, 7)


def test_wrong_split_and_invented_records_show():
    got = figures(subjects={**SUBJECTS, "XY9-7-02": {"age": 40}, "2021": {}})
    assert got["age_and_sex_records"] == got["real_records"] == Share(3, 4)
    assert got["one_record"] == Share(1, 2)


def test_only_legitimate_extra_findings_are_excused():
    fine = [Finding(1, "sex", "ovarian"), Finding(1, "study_day", "Day 3")]
    assert figures([*PERFECT, *fine])["precision"] == Share(7, 7)
    wrong = [Finding(1, "sex", "women"), Finding(1, "name", "Parkinson")]
    assert figures([*PERFECT, *wrong])["precision"] == Share(7, 9)


def test_lost_terms_count_unless_they_give_the_sex_away():
    lost = (Term(1, "ovarian cyst"), Term(1, "gout", 2))
    assert figures(lost=lost)["terms_kept"] == Share(1, 4)
    assert figures([Finding(1, "sex", "ovarian")], lost=lost)["terms_kept"] == Share(2, 4)


def test_figures_that_do_not_apply_are_absent():
    assert "attribution" not in figures(subjects=None)
    assert "precision" not in figures(truth=replace(TRUTH, complete=False))


@pytest.mark.parametrize(
    ("share", "interval"), [(Share(0, 100), (0, 0.037)), (Share(5, 10), (0.2366, 0.7634))]
)
def test_wilson_interval(share, interval):
    assert share.interval() == pytest.approx(interval, abs=1e-4)


def test_the_table_never_rounds_up_to_everything():
    result = replace(score(TRUTH, Result(PERFECT, None)), figures={"recall": Share(9999, 10000)})
    assert "99.9% (9999/10000)" in group_markdown(Group("T", {"r": {PRODUCT: result}}, {}))
