"""A sabotaged writer must never get its fault released."""

import os
import re
import signal
import sys

import pymupdf
import pytest

from service.cli import main
from service.errors import VerificationError
from service.pdf.edit import applying, erasing, pieces, rebuilding, redacted, setting, streams
from service.pdf.read import pages
from tests.reports import (
    NARRATIVE,
    assert_well_formed,
    assess,
    draw,
    page_texts,
    prose,
    rendered,
    without_new_ids,
    write_report,
)
from tests.service.pdf.edit.test_setting_lines import TWINS, transformed
from tests.service.pdf.read.test_scans import read_pixels, saved, scan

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


def rebuilt(source, page, kept):
    """The page is published all the same, as a picture, and nothing of the fault is in it."""
    outcome = assess(source)
    assert outcome.concerns["rebuilt"] == [page]
    with pymupdf.open(outcome.redacted) as document:
        seen = read_pixels(document[page - 1].get_pixmap(dpi=200))
        assert len(document[page - 1].get_images()) == 1
    for text in (outcome.text, " ".join(seen.split())):
        assert kept in text
        assert not re.search("5120|Verhaegen|67|2020", without_new_ids(text))
    assert_well_formed(outcome.redacted)
    return outcome


def without_edit(monkeypatch):
    original = pieces.Printed.pieces
    monkeypatch.setattr(
        setting.Printed,
        "of",
        lambda *given, of=pieces.Printed.of: Skipping(*of(*given)),
    )

    class Skipping(pieces.Printed):
        def pieces(self, edits, *rest):
            edits = [e for e in edits if self.line.text[e.start : e.end] != "67"]
            return original(self, edits, *rest)


def scrambling(monkeypatch):
    monkeypatch.setattr(setting, "assembled", lambda row, lines, *_: lines[0][::-1])


def crashing(monkeypatch):
    monkeypatch.setattr(erasing.Eraser, "run", lambda self: os.kill(os.getpid(), signal.SIGKILL))


def crashing_while_saving(monkeypatch):
    monkeypatch.setattr(streams.Patcher, "apply", lambda *_: os.kill(os.getpid(), signal.SIGKILL))


SABOTAGE = {
    "changes nothing": lambda patch: patch.setattr(streams.Patcher, "apply", nothing),
    "leaves one value": without_edit,
    "loses another line": lambda patch: patch.setattr(erasing.Eraser, "_write", nothing),
    "loses a drawing": lambda patch: patch.setattr(erasing.Eraser, "_paint", nothing),
    "scrambles a line": scrambling,
    "raises": lambda patch: patch.setattr(erasing.Eraser, "run", lambda self: 1 / 0),
    "crashes": crashing,
    "crashes while saving": crashing_while_saving,
}


@pytest.mark.parametrize("sabotage", SABOTAGE)
def test_a_page_is_made_as_a_picture_if_its_writer(sabotage, tmp_path, monkeypatch):
    def paint(canvas):
        prose(NARRATIVE)(canvas)
        canvas.drawString(72, 500, "A line that stays.")
        canvas.line(72, 480, 300, 480)

    SABOTAGE[sabotage](monkeypatch)
    source = draw(tmp_path / "r.pdf", prose("An opening page."), paint)
    outcome = rebuilt(source, 2, "A line that stays.")
    assert "first dose on Day 1" in outcome.text
    assert rendered(outcome.redacted, 2)[2 * (792 - 480), 400] < 128
    assert not pymupdf.open(outcome.redacted)[0].get_images()


def test_a_page_that_fails_as_a_picture_too_is_covered(report, monkeypatch):
    monkeypatch.setattr(streams.Patcher, "apply", nothing)
    whole = rebuilding.picture_of
    monkeypatch.setattr(rebuilding, "picture_of", lambda page, erased: whole(page))
    outcome = assess(report)
    assert page_texts(outcome.redacted) == ["An opening page.", "PPD"]
    assert (outcome.concerns["audit"], outcome.summary.sufficient) == ([2], False)


def test_there_is_no_file_if_even_the_cover_fails(report, monkeypatch):
    monkeypatch.setattr(redacted, "apply_result", nothing)
    refused(report, "page 2 is wrong however it is made")


def test_a_page_that_crashes_its_reader_is_withheld(report, monkeypatch):
    read = pages.page_text
    monkeypatch.setattr(
        pages,
        "page_text",
        lambda page, n: os.kill(os.getpid(), signal.SIGKILL) if page.number else read(page, n),
    )
    outcome = assess(report)
    assert page_texts(outcome.redacted) == ["An opening page.", "PPD"]
    assert (outcome.concerns["unreadable"], outcome.summary.sufficient) == ([2], False)


def test_a_page_that_preparing_would_damage_is_read_as_a_scan(tmp_path, monkeypatch):
    with pymupdf.open(write_report(tmp_path / "plain.pdf")) as document:
        document[0].draw_rect((72, 300, 200, 400), fill=(0, 0, 1), oc=document.add_ocg("Shown"))
        document.save(tmp_path / "r.pdf")
    monkeypatch.setattr(erasing.Eraser, "_write", nothing)
    outcome = assess(tmp_path / "r.pdf")
    assert "first dose" in outcome.text and "5120" not in outcome.text
    assert outcome.concerns["ocr"] == [1]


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
    allowed = redacted.keep_only_allowed
    monkeypatch.setattr(redacted, "keep_only_allowed", lambda d, i: (allowed(d, i), plant(d)))
    refused(report, fault)


def test_a_writer_that_leaves_the_old_form_in_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(redacted, "drop_unused", nothing)
    refused(transformed(shared=True)(tmp_path / "r.pdf", TWINS[0]), "other structure")


def test_a_writer_that_only_paints_over_a_scan(tmp_path, monkeypatch):
    monkeypatch.setattr(applying, "erase_pixels", nothing)
    rebuilt(saved(scan(tmp_path), tmp_path), 1, "first dose")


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
