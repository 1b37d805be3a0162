"""The figures of Kniola (2016) and PhUSE (2015). docs/risk-method.md lists their slips."""

import pytest

from risk.classes import Census
from risk.records import Band, Member, category
from risk.release import Release, acquaintance

TRIAL = list(zip("MFFMFMMFMF", [26, 28, 31, 29, 28, 30, 29, 32, 29, 31], strict=True))
SIMILAR = {("M", 26): 12, ("F", 28): 32, ("F", 31): 27, ("M", 29): 11, ("M", 30): 15, ("F", 32): 4}


def record(sex, low, high=None):
    return {"sex": category(sex), "age": Band(low, high or low)}


def sizes(similar=False, banded=False):
    members = [Member(record(*person)) for person in TRIAL]
    if similar:
        members += [Member(record(*person), 0, count) for person, count in SIMILAR.items()]
    shown = [record(s, *(((21, 30) if a <= 30 else (31, 40)) if banded else [a])) for s, a in TRIAL]
    return list(map(Census(members).matching, shown))


@pytest.mark.parametrize(
    ("cases", "people", "expected"),
    [(400e3, 212e6, 0.25), (400e3, 317e6, 0.17), (2.3e6, 4.7e9, 0.07), (2.3e6, 7.2e9, 0.05)],
)
def test_table_2_acquaintance(cases, people, expected):
    assert round(acquaintance(cases / people), 2) == expected


def test_table_4_classes_within_the_study():
    assert [size.in_study for size in sizes()] == [1, 2, 2, 3, 2, 1, 3, 1, 3, 2]


def test_table_5_classes_among_similar_trials():
    assert [size.widest for size in sizes(similar=True)] == [12, 32, 27, 11, 32, 15, 11, 4, 11, 27]


def test_table_6_metrics():
    study = Release().judge(sizes(), has_reference=False)
    assert (study.risk.max, study.risk.average) == (1, pytest.approx(0.6))
    assert study.share_below_k == 0.3  # printed as 33.3%, but 3 records of 10 are unique
    similar = Release("controlled", attempt=1).judge(sizes(similar=True), has_reference=True)
    assert (similar.risk.max, round(similar.risk.average, 3)) == (0.25, 0.081)
    assert similar.judged_share_below_k == 0


def release(attempt, allowed):
    if attempt == 1:
        return Release(allowed_share=allowed)
    return Release("controlled", attempt=attempt, allowed_share=allowed)


@pytest.mark.parametrize(
    ("attempt", "similar", "allowed", "worst", "average", "share", "sufficient"),
    [
        (0.1, False, 0.01, 0.1, 0.06, 0.3, False),
        (0.1, True, 0.01, 0.025, 0.008, 0, True),
        (0.27, False, 0, 0.27, 0.162, 0.3, False),
        (0.27, True, 0, 0.0675, 0.022, 0, True),
        (0.5, False, 0, 0.5, 0.3, 0.3, False),
        (0.5, True, 0, 0.125, 0.0405, 0, True),
        (1, False, 0, 1, 0.6, 0.3, False),  # the average is printed as 1
        (1, True, 0, 0.25, 0.081, 0.3, False),
    ],
)
def test_table_7_contexts(attempt, similar, allowed, worst, average, share, sufficient):
    verdict = release(attempt, allowed).judge(sizes(similar), has_reference=similar)
    assert (verdict.risk.max, verdict.risk.average) == pytest.approx((worst, average), abs=5e-4)
    assert (verdict.judged_share_below_k, verdict.sufficient) == (share, sufficient)


def test_tables_8_and_9_after_banding():
    banded = sizes(banded=True)
    assert [size.in_study for size in banded] == [5, 2, 3, 5, 2, 5, 5, 3, 5, 3]
    verdict = Release().judge(banded, has_reference=False)
    assert (verdict.risk.max, verdict.risk.average) == (0.5, pytest.approx(0.3))
    assert verdict.share_below_k == 0


@pytest.mark.parametrize(
    ("attempt", "worst", "average", "sufficient"),
    [
        (0.1, 0.05, 0.03, True),
        (0.27, 0.135, 0.081, True),
        (0.5, 0.25, 0.15, False),
        (1, 0.5, 0.3, False),
    ],
)
def test_table_10_contexts_after_banding(attempt, worst, average, sufficient):
    verdict = release(attempt, 0).judge(sizes(banded=True), has_reference=False)
    assert (verdict.risk.max, verdict.risk.average) == pytest.approx((worst, average))
    assert verdict.sufficient is sufficient
    assert verdict.judged_share_below_k == 0  # the public row is printed as 33%


def test_phuse_residual_risk_against_population_counts():
    groups = {
        ("M", 1970): 200,
        ("M", 1980): 110,
        ("F", 1990): 80,
        ("F", 1980): 100,
        ("M", 1990): 50,
    }
    trial = list(
        zip(
            "MMMFFMMFMFM",
            [1970, 1980, 1970, 1990, 1980, 1990, 1990, 1980, 1970, 1990, 1980],
            strict=True,
        )
    )
    records = [record(sex, decade, decade + 9) for sex, decade in trial]
    counts = [Member(record(sex, decade, decade + 9), 0, n) for (sex, decade), n in groups.items()]
    found = list(map(Census([*map(Member, records), *counts]).matching, records))
    expected = [0.005, 0.009, 0.005, 0.0125, 0.01, 0.02, 0.02, 0.01, 0.005, 0.0125, 0.009]
    assert [1 / size.widest for size in found] == pytest.approx(expected, abs=1e-4)
    assert Release().judge(found, has_reference=True).risk.max == 0.02
