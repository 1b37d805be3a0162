import pytest

from tests.reports import assess, write_report


@pytest.mark.parametrize(("study_size", "sufficient"), [(14, True), (13, False)])
def test_more_subjects_than_the_study_has_is_never_sufficient(tmp_path, study_size, sufficient):
    text = "\n\n".join(f"Subject 5120-{number:04} had a headache." for number in range(1, 15))
    summary = assess(write_report(tmp_path / "r.pdf", text), study_size=study_size).summary
    assert (summary.subjects, summary.sufficient) == (14, sufficient)
