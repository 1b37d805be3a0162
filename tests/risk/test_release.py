import pytest
from hypothesis import given
from hypothesis import strategies as st

from risk.classes import ClassSize
from risk.release import Release

SIZES = st.lists(st.builds(ClassSize, st.integers(1, 40), st.integers(0, 400)), min_size=1)


@given(SIZES, st.sampled_from(["public", "internal", "secure-portal", "file-transfer"]))
def test_prosecutor_is_at_least_journalist_is_at_least_marketer(sizes, context):
    verdict = Release(context).judge(sizes, has_reference=True)
    assert verdict.prosecutor.max >= verdict.journalist.max >= verdict.marketer
    assert verdict.prosecutor.average >= verdict.journalist.average


def test_a_reference_that_lacks_the_class_lowers_nothing():
    verdict = Release().judge([ClassSize(3, 0), ClassSize(3, 900)], has_reference=True)
    assert verdict.risk.max == 1 / 3


def test_an_adversary_who_knows_who_took_part_makes_it_prosecutor_risk():
    sizes = [ClassSize(2, 100)]
    assert Release().judge(sizes, True).model == "journalist"
    verdict = Release(adversaries=("journalist", "employer")).judge(sizes, True)
    assert (verdict.model, verdict.risk.max) == ("prosecutor", 0.5)


@pytest.mark.parametrize(
    ("release", "attempt"),
    [
        (Release(), 1),
        (Release("secure-portal"), 0.1),
        (Release("internal"), 0.27),
        (Release("file-transfer"), 0.5),
        (Release("secure-portal", prevalence=0.01), 1 - 0.99**150),
        (Release("controlled", deliberate=0.05, breach=0.14), 0.14),
    ],
)
def test_the_attempt_is_the_largest_threat(release, attempt):
    assert release.attempt_probability == pytest.approx(attempt)


def test_a_class_of_eleven_passes_only_where_the_regulator_accepts_it():
    eleven = [ClassSize(11, 0)]
    assert Release().requirements()[0].size == 12
    assert not Release().judge(eleven, False).sufficient
    verdict = Release(class_size=11).judge(eleven, False)
    assert (verdict.sufficient, verdict.risk.max) == (True, 1 / 11)
    assert not Release(class_size=11).judge([ClassSize(10, 0)], False).sufficient
