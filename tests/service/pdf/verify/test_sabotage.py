"""A sabotaged writer must never get a file released."""

import sys

import pymupdf
import pytest

from service.cli import main
from service.errors import VerificationError
from service.pdf.edit import erasing, redacted, streams, typeset
from tests.reports import NARRATIVE, assess, write_report
from tests.service.pdf.edit.test_setting_lines import TWINS, transformed
from tests.service.pdf.read.test_scans import saved, scan

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="patches reach only forked workers")


def nothing(*_):
    return None


def refused(source, fault):
    with pytest.raises(VerificationError, match=fault) as caught:
        assess(source)
    assert "5120" not in str(caught.value)
    assert not [
        path for path in (source.parent / f"{source.stem}-out").rglob("*") if path.is_file()
    ]


@pytest.fixture
def report(tmp_path):
    return write_report(tmp_path / "r.pdf", f"An opening page.\f{NARRATIVE}\nA line that stays.")


def test_a_writer_that_changes_nothing(report, monkeypatch):
    monkeypatch.setattr(streams.Patcher, "apply", nothing)
    refused(report, "should be gone is still on page 2")


def test_a_writer_that_leaves_one_value(report, monkeypatch):
    original = typeset.Typesetter._pieces

    def skipping(self, line, chars, edits, *rest):
        return original(
            self, line, chars, [e for e in edits if line.text[e.start : e.end] != "67"], *rest
        )

    monkeypatch.setattr(typeset.Typesetter, "_pieces", skipping)
    refused(report, "should be gone is still on page 2")


def test_a_writer_that_loses_another_line(report, monkeypatch):
    monkeypatch.setattr(erasing.Eraser, "_write", nothing)
    refused(report, "should stay is missing from page 2")


def test_a_writer_that_scrambles_a_line(report, monkeypatch):
    original = typeset.Typesetter._pieces
    monkeypatch.setattr(typeset.Typesetter, "_pieces", lambda *given: list(original(*given))[::-1])
    refused(report, "does not read as planned")


@pytest.mark.parametrize(
    ("plant", "fault"),
    [
        (lambda d: d.set_metadata({"author": "Someone"}), "/Info entry"),
        (lambda d: d.embfile_add("a", b"b"), "/E\\w+ entry"),
        (lambda d: d.set_toc([[1, "Subject 5120-0031", 1]]), "bookmarks, links or other structure"),
        (lambda d: d[0].add_text_annot((9, 9), "note"), "comment or a form field"),
        (lambda d: d.new_page(), "3 pages instead of 2"),
    ],
)
def test_a_writer_that_leaves_structure(report, monkeypatch, plant, fault):
    monkeypatch.setattr(redacted, "empty_undrawn", plant)
    refused(report, fault)


def test_a_writer_that_leaves_the_old_form_in_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(redacted, "empty_undrawn", nothing)
    refused(transformed(shared=True)(tmp_path / "r.pdf", TWINS[0]), "other structure")


def test_a_writer_that_only_paints_over_a_scan(tmp_path, monkeypatch):
    monkeypatch.setattr(redacted, "erase_pixels", nothing)
    refused(saved(scan(tmp_path), tmp_path), "pixels that should be erased are still on page 1")


def test_verify_runs_alone(report, capsys):
    outcome = assess(report)

    def verify(path, findings=outcome.out / "confidential" / "findings.json"):
        return main(["verify", str(path), "--findings", str(findings)]), "".join(
            capsys.readouterr()
        )

    assert verify(outcome.redacted)[0] == 0
    status, message = verify(report)
    assert (status, "direct identifier is still on page 2" in message) == (1, True)
    with pymupdf.open(outcome.redacted) as document:
        document[0].insert_text((72, 300), "aged 67")
        document.save(report.with_name("altered.pdf"))
    assert "page 1 is not what was released" in verify(report.with_name("altered.pdf"))[1]
    assert verify(outcome.redacted, findings=report)[0] == 2
