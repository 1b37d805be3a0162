import pymupdf
import pytest

from service import pipeline
from tests.reports import NARRATIVE, page_texts, write_report


@pytest.fixture
def report(tmp_path):
    return write_report(tmp_path / "r.pdf")


@pytest.fixture
def locked(report):
    path = report.with_name("locked.pdf")
    with pymupdf.open(report) as document:
        document.save(path, encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="quince", owner_pw="o")
    return path


def assert_refused(done, cause, status=2):
    assert (done.finished.status, done.finished.stdout) == (status, "")
    assert cause in done.finished.stderr
    for unwanted in ("Traceback", "5120-0031", "Verhaegen"):
        assert unwanted not in done.finished.stderr
    assert done.files == []


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: b"", "r.pdf is empty"),
        (lambda data: NARRATIVE.encode(), "r.pdf is not a PDF"),
        (lambda data: data[: len(data) // 2], "r.pdf is truncated"),
        (lambda data: f"%PDF-1.7\n{NARRATIVE}\n%%EOF".encode(), "r.pdf is damaged"),
    ],
)
def test_a_bad_file(assess, report, spoil, cause):
    report.write_bytes(spoil(report.read_bytes()))
    assert_refused(assess(report), cause)


def test_one_bad_file_stops_the_whole_package(assess, report):
    empty = report.with_name("appendix.pdf")
    empty.touch()
    assert_refused(assess(report, empty), "appendix.pdf is empty")


def test_a_missing_or_wrong_password(assess, locked):
    assert_refused(assess(locked), "locked.pdf needs a password. Give it with --password")
    wrong = assess(locked, "--password", "medlar")
    assert_refused(wrong, "The password does not open locked.pdf")
    assert "medlar" not in wrong.finished.stderr


def test_the_password_can_come_from_the_environment(assess, locked, monkeypatch):
    monkeypatch.setenv("CSR_REDACT_PDF_PASSWORD", "quince")
    done = assess(locked, "--study-size", 200)
    assert done.finished.status == 0
    assert "Day 10" in page_texts(done.out / "public" / "locked.redacted.pdf")[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--study-size", "0"], "0 is not a whole number from 1 up"),
        (["--study-size", "many"], "many is not a whole number"),
        (["--population", "absent.csv"], "absent.csv does not exist"),
        (["--population", "."], ". cannot be read"),
        (["--policy", "lenient"], "health-canada"),
        (["--meddra", "."], "holds no mdhier.asc"),
    ],
)
def test_a_bad_option(assess, report, monkeypatch, options, cause):
    monkeypatch.chdir(report.parent)
    assert_refused(assess(report, *options), cause)


def test_an_output_folder_that_is_a_file(command, report):
    finished = command("assess", report, "--out", report)
    assert finished.status == 2
    assert "The output folder cannot be written" in finished.stderr


def test_our_own_fault_gives_status_1_and_quotes_nothing(assess, report, monkeypatch):
    def fail(*_):
        raise ValueError(NARRATIVE)

    monkeypatch.setattr(pipeline, "find", fail)
    assert_refused(assess(report), "internal error (ValueError", status=1)


def test_an_interrupted_run_leaves_nothing_behind(assess, report, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(pipeline, "find", interrupt)
    done = assess(report)
    assert done.finished.status == 130
    assert list(done.out.iterdir()) == []
