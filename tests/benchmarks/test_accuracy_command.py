import json

import pytest

from benchmarks.accuracy import __main__ as command
from benchmarks.accuracy.case_reports import case_report_truth
from benchmarks.accuracy.product import ProductError
from benchmarks.accuracy.records import Label, Result, Term

SMALL = ["--subjects", "2", "--narratives", "1", "--no-baseline"]


def write_corpus(folder):
    def case(key, text, gone, kept):
        subjects = {key: {"age": 41, "sex": "F"}}
        return {"text": f"Subject {key}\n\n{text}", "gone": [key, *gone], "kept": kept} | {
            "subjects": subjects
        }

    long = "A 41-year-old woman. " + "Nothing changed. " * 400 + "In May 2015 and 2015: gout."
    sections = [
        case("5001-0001", long, ["2015", "May 2015"], ["gout"]),
        case("5001-0002", "A 41-year-old woman had a cough.", [], ["cough"]),
    ]
    path = folder / "case-reports.json"
    path.write_text(json.dumps({"study_size": 50, "section": sections}))
    return path


def test_each_case_starts_a_page_and_its_phrases_are_counted_where_they_fall(tmp_path):
    truth = case_report_truth(write_corpus(tmp_path), tmp_path)
    assert truth.labels == (
        Label(1, "subject_id", "5001-0001", "5001-0001"),
        Label(2, "date", "May 2015", "5001-0001"),
        Label(2, "date", "2015", "5001-0001"),
        Label(3, "subject_id", "5001-0002", "5001-0002"),
    )
    assert truth.terms == (Term(2, "gout"), Term(3, "cough"))


def test_the_product_and_the_baseline_are_both_measured(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(command.CORPUS_VARIABLE, str(write_corpus(tmp_path).parent))
    command.main(["--styles", "case-reports", "--json"])
    totals = json.loads(capsys.readouterr().out)["groups"][0]["total"]
    assert totals["csr-redact"]["recall/subject_id"] == {"count": 2, "total": 2}
    assert totals["Stock Presidio"]["recall/date"]["count"] > 0


def test_without_the_corpus_its_group_is_skipped(monkeypatch, capsys):
    monkeypatch.delenv(command.CORPUS_VARIABLE, raising=False)
    command.main(["--styles", "case-reports"])
    assert "Case reports skipped" in capsys.readouterr().err


@pytest.mark.parametrize(("flags", "expected"), [([], []), (["--misses"], ["plain", "nordic"])])
def test_misses_are_listed_only_on_request(monkeypatch, capsys, flags, expected):
    monkeypatch.setattr(command, "run_product", lambda *_: Result((), {}))
    command.main(["--styles", "plain", "nordic", "--json", *SMALL, *flags])
    assert list(json.loads(capsys.readouterr().out)["misses"]) == expected


def test_a_report_with_no_result_is_named_and_fails_the_command(monkeypatch, capsys):
    def fail(truth, _):
        raise ProductError(f"trouble in {truth.name}")

    monkeypatch.setattr(command, "run_product", fail)
    with pytest.raises(SystemExit, match="1"):
        command.main(["--styles", "plain", "nordic", *SMALL])
    out = capsys.readouterr().out
    assert out.count("No result for") == 2
    assert out.count("trouble in") == 2
