import json
import re
import stat

import pytest

from tests.reports import NARRATIVE, assert_well_formed, draw, page_texts, prose, write_report

NEVER_LEFT = {"subject_id", "email", "phone", "date", "birth_date", "record_number"}


def is_in(text, page):
    return re.search(rf"(?<!\w){re.escape(text)}(?!\w)", page) is not None


@pytest.fixture(scope="module")
def done(assess, sample):
    return assess(sample.report, "--population", sample.population)


@pytest.fixture(scope="module")
def truth(sample):
    return json.loads(sample.truth.read_text())


@pytest.fixture(scope="module")
def pages(done):
    return page_texts(done.out / "public" / "sample-csr.redacted.pdf")


def test_the_sample_is_released(done):
    assert (done.finished.status, done.finished.stderr) == (0, "")
    assert done.files == [
        "confidential/control-sheet.csv",
        "confidential/findings.json",
        "confidential/sample-csr.marked-up.pdf",
        "confidential/unexplained.toml",
        "public/anonymisation-report.pdf",
        "public/risk-summary.json",
        "public/sample-csr.redacted.pdf",
    ]
    assert stat.S_IMODE((done.out / "confidential").stat().st_mode) == 0o700
    for path in done.out.rglob("*.pdf"):
        assert_well_formed(path)


def test_the_printout_gives_the_figures_and_every_file(done):
    printed, after = done.finished, done.summary["after"]["max"]
    assert after <= 0.09
    assert printed.row("Subjects") == "60 found, in a population of 60 (from the population file)"
    assert printed.row("Maximum risk").startswith(f"1 before, {after:.4g} after (threshold 0.09")
    assert printed.row("Verdict") == "The threshold is met."
    assert [name for name in done.files if str(done.out / name) not in printed.stdout] == []


def test_the_true_identifiers_are_gone(truth, pages):
    direct = [item for item in truth["identifiers"] if item["kind"] in NEVER_LEFT]
    assert {item["kind"] for item in direct} >= {"subject_id", "email", "phone", "date"}
    assert [item for item in direct if is_in(item["text"], pages[item["page"] - 1])] == []


def test_the_true_names_are_gone(truth, pages):
    names = [item for item in truth["identifiers"] if item["kind"] == "name"]
    assert names
    assert [item for item in names if is_in(item["text"], pages[item["page"] - 1])] == []


def test_the_clinical_content_is_kept(truth, pages):
    assert truth["kept"]
    assert [item for item in truth["kept"] if item["text"] not in pages[item["page"] - 1]] == []


def test_each_subject_has_its_true_values(done, truth):
    def core(subjects):
        names = ("age", "sex", "race", "country")
        return {s["id"]: [s["values"].get(name) for name in names] for s in subjects}

    assert core(done.findings["subjects"]) == core(truth["subjects"])


def test_the_printout_and_the_summary_name_nobody(done, truth):
    text = done.finished.stdout + json.dumps(done.summary)
    direct = [i["text"] for i in truth["identifiers"] if i["kind"] in {*NEVER_LEFT, "name"}]
    assert [own for own in direct if is_in(own, text)] == []


def test_a_subject_in_two_files_is_one_subject(assess, tmp_path):
    follow_up = "Subject 5120-0031 is White. Her rash resolved on 20 May 2020."
    done = assess(
        write_report(tmp_path / "body.pdf"),
        write_report(tmp_path / "appendix.pdf", follow_up),
        "--study-size",
        200,
    )
    (subject,) = done.findings["subjects"]
    assert subject["values"].items() >= {"age": 67, "sex": "F", "race": "WHITE"}.items()
    body, appendix = (
        page_texts(done.out / "public" / f"{name}.redacted.pdf")[0] for name in ("body", "appendix")
    )
    assert body.split()[1].rstrip(",") == appendix.split()[1] != "5120-0031"
    # Only the first file says when she was first dosed.
    assert "Day 17" in appendix


def test_a_threshold_out_of_reach_gives_status_3(assess, tmp_path):
    done = assess(write_report(tmp_path / "r.pdf"), "--study-size", 4)
    assert done.finished.status == 3
    assert done.finished.row("Verdict").startswith("NOT ready to publish")
    assert (done.summary["sufficient"], done.summary["after"]["max"]) == (False, 0.25)
    assert "public/r.redacted.pdf" in done.files


def test_a_page_that_cannot_be_read_gives_status_3(assess, tmp_path):
    def scribble(canvas):
        for step in range(60):
            canvas.bezier(100 + 6 * step, 300, 90, 600, 500, 100, 120 + 6 * step, 500)

    done = assess(draw(tmp_path / "r.pdf", prose(NARRATIVE), scribble), "--study-size", 200)
    assert done.finished.status == 3
    assert done.finished.row("Verdict") == "NOT ready to publish; see below."
    assert re.search(r"[Pp]age 2\b", done.finished.row("Needs a look"))
