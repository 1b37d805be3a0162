import sys
import time

import pymupdf
import pytest

from service.errors import BadInputError, ServiceError
from service.pdf.read import pages
from tests.reports import NARRATIVE, assert_well_formed, assess, write_report

forked = pytest.mark.skipif(sys.platform != "linux", reason="patches reach only forked workers")


@pytest.fixture
def report(tmp_path):
    return write_report(tmp_path / "r.pdf", f"One.\fTwo.\f{NARRATIVE}")


def encrypted(report, **passwords):
    with pymupdf.open(report) as document:
        document.save(
            report.with_name("locked.pdf"),
            encryption=pymupdf.PDF_ENCRYPT_AES_256,
            permissions=0,
            **passwords,
        )
    return report.with_name("locked.pdf")


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda data: b"", "empty-file"),
        (lambda data: b"PK\x03\x04 a Word file", "not-a-pdf"),
        (lambda data: data[: len(data) // 2], "truncated-pdf"),
        (lambda data: b"%PDF-1.7\nnothing\n%%EOF", "damaged-pdf"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(report, spoil, code):
    report.write_bytes(spoil(report.read_bytes()))
    with pytest.raises(BadInputError) as caught:
        assess(report)
    assert caught.value.code == code
    assert "r.pdf" in caught.value.cause


def test_passwords(report):
    assert "Day 10" in assess(encrypted(report, owner_pw="owner")).text
    locked = encrypted(report, owner_pw="owner", user_pw="user")
    for password, code in ((None, "password-required"), ("guess", "wrong-password")):
        with pytest.raises(BadInputError) as caught:
            assess(locked, password=password)
        assert caught.value.code == code
    outcome = assess(locked, password="user")
    assert "Day 10" in outcome.text
    assert_well_formed(outcome.redacted)


def test_a_repaired_file_gives_a_warning(report):
    report.write_bytes(report.read_bytes().replace(b"startxref\n", b"startxref\n1"))
    outcome = assess(report)
    assert "Day 10" in outcome.text
    assert any("repaired" in warning for warning in outcome.summary.warnings)


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("BYTES", "bytes; the limit is 2"), ("PAGES", "has 3 pages"), ("PAGE_PIXELS", "Page 2 of")],
)
def test_limits(report, monkeypatch, limit, cause):
    with pymupdf.open(report) as document:
        document[1].insert_image(
            (0, 0, 9, 9), pixmap=pymupdf.Pixmap(pymupdf.csGRAY, 2, 2, bytes(4), False)
        )
        document.saveIncr()
    monkeypatch.setenv(f"CSR_REDACT_MAX_{limit}", "2")
    with pytest.raises(BadInputError, match=cause) as caught:
        assess(report)
    assert f"CSR_REDACT_MAX_{limit}" in caught.value.remedy


def swell():
    ballast = b"x" * 1_300_000_000
    time.sleep(60)
    return ballast


def leak():
    raise KeyError(NARRATIVE)


@forked
@pytest.mark.parametrize(
    ("fault", "setting", "cause"),
    [
        (lambda: time.sleep(600), {"PAGE_SECONDS": "3"}, "page 2 of r.pdf took too many seconds"),
        (swell, {"WORKER_BYTES": "1200000000"}, "page 2 of r.pdf took too many bytes"),
        (leak, {}, r"internal error \(KeyError.*page 2"),
    ],
    ids=["hang", "memory", "exception"],
)
def test_a_failing_worker_names_the_page_and_leaves_no_file(
    report, monkeypatch, fault, setting, cause
):
    original = pages.page_text
    monkeypatch.setattr(
        pages, "page_text", lambda page, n: fault() if page.number == 1 else original(page, n)
    )
    for name, value in setting.items():
        monkeypatch.setenv(f"CSR_REDACT_MAX_{name}", value)
    with pytest.raises(ServiceError, match=cause) as caught:
        assess(report)
    assert "5120" not in str(caught.value)
    assert list((report.parent / "r-out").iterdir()) == []


@pytest.mark.parametrize(
    ("name", "concerns", "kept"),
    [
        ("annotated_pdf", {"dropped"}, "Some text"),
        ("cardinal", {"ocr"}, "LinnSequencer"),
        ("formxobject", {"picture"}, ""),
        ("graph_ocred", {"ocr"}, ""),
        ("libreoffice-form", set(), "Bob"),
        ("libreoffice-writer-password", set(), "Lorem ipsum"),
        ("multicolumn", set(), "Two-Column"),
        ("pr-138-example", set(), ""),
        ("rectangles_yes", {"covered-text"}, ""),
        ("tagged", set(), ""),
        ("with-attachment", set(), "Lorem ipsum"),
    ],
)
def test_awkward_files(corpus, tmp_path, name, concerns, kept):
    outcome = assess(corpus / "awkward-pdfs" / f"{name}.pdf", password="openpassword", out=tmp_path)
    assert outcome.concerns.keys() - {"doubtful"} == concerns
    assert kept in outcome.text
    assert_well_formed(outcome.redacted)
