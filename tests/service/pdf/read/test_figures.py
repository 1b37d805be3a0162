"""Subject IDs on axes, and signatures."""

import math
import random

import pymupdf
import pytest

from nlp_models.finder import find
from service.model.documents import Source
from service.pdf.read.pages import read_pages
from tests.reports import NARRATIVE, assess, draw, page_texts, prose, rendered

IDS = ["5120-0031", *(f"512{n % 7}-0{random.Random(n).randint(100, 999)}" for n in range(9))]


def read(path):
    return read_pages(Source(path, path.name), 0, range(1, 2), lambda page: None)


def waterfall(labels, turn, pitch=36, title="Subject"):
    def paint(canvas):
        canvas.drawString(72, 720, "Figure 14.2.1 Best change in tumour size")
        canvas.setFont("Helvetica", 8)
        canvas.rect(100, 500, 20 + pitch * len(labels), 180)
        for n in range(5):
            canvas.drawRightString(95, 520 + 35 * n, str(25 * n))
        for n, label in enumerate(labels):
            x = 120 + pitch * n
            canvas.rect(x - pitch / 3, 510, pitch / 1.5, 160 - 3 * n, fill=1)
            canvas.line(x, 500, x, 497)
            canvas.saveState()
            canvas.translate(x, 492 if turn else 486)
            canvas.rotate(turn)
            show = canvas.drawRightString if turn > 0 else canvas.drawString
            (show if turn else canvas.drawCentredString)(0, -2, label)
            canvas.restoreState()
        canvas.drawCentredString(110 + pitch * len(labels) / 2, 440, title)

    return paint


def pictured(path, clip=(60, 100, 560, 370), dpi=150):
    """The last page, with this part of it as a picture."""
    with pymupdf.open("pdf", path.read_bytes()) as document:
        picture = document[-1].get_pixmap(clip=clip, dpi=dpi, colorspace=pymupdf.csGRAY)
        document.delete_page(-1)
        page = document.new_page(width=612, height=792)
        page.insert_text((72, 72), "Figure 14.2.1 Best change in tumour size")
        page.insert_image(clip, pixmap=picture)
        document.save(path, deflate=True)
    return path


@pytest.mark.parametrize(("turn", "pitch"), [(0, 44), (90, 10), (-90, 20), (45, 16), (-45, 30)])
def test_labels_in_a_picture_are_read_at_any_angle(turn, pitch, tmp_path):
    reading = read(pictured(draw(tmp_path / "r.pdf", waterfall(IDS, turn, pitch))))
    assert set(IDS) <= {word for line in reading.lines for word in line.text.split()}


def test_slanted_labels_in_a_picture_are_erased_and_recoded(tmp_path):
    outcome = assess(pictured(draw(tmp_path / "r.pdf", prose(NARRATIVE), waterfall(IDS, 45))))
    assert len(outcome.findings["subjects"]) == len(IDS)
    assert "PPD" not in page_texts(outcome.redacted)[1]  # its scale is nobody's
    left = read_pages(Source(outcome.redacted, "r.pdf"), 0, range(2, 3), lambda page: None)
    assert not any(own[-4:] in line.text for own in IDS for line in left.lines if line.scanned)


@pytest.mark.parametrize("turn", [0, 90, 45])
def test_plain_numbers_on_an_axis_of_subjects_are_ids_and_its_scale_is_not(turn, tmp_path):
    numbers = ["1042", "1007", "2013", "1019", "3002"]
    lines = read(draw(tmp_path / "r.pdf", waterfall(numbers, turn))).lines
    assert sorted(m.text for m in find(lines).mentions if m.kind == "subject_id") == sorted(numbers)
    lines = read(draw(tmp_path / "s.pdf", waterfall(numbers, turn, title="Dose (mg)"))).lines
    assert not find(lines).mentions


def form(mark):
    def paint(canvas):
        canvas.drawString(72, 560, "I have read this report and confirm that it is accurate.")
        canvas.drawString(72, 500, "Signature:")
        canvas.line(125, 498, 330, 498)
        canvas.drawString(360, 500, "Date:")
        mark(canvas)

    return paint


def loops(canvas):
    path = canvas.beginPath()
    path.moveTo(150, 500)
    for step in range(400):
        t = step / 8
        path.lineTo(150 + 2 * t + 5 * math.sin(t), 505 + (9 + 5 * math.sin(t / 5)) * math.cos(t))
    canvas.drawPath(path)


def logo(canvas):
    canvas.circle(160, 525, 14, fill=1)
    canvas.roundRect(180, 515, 50, 20, 5, fill=1)


def chart(canvas):
    canvas.rect(150, 410, 160, 70)
    for n in range(8):
        canvas.line(150 + 20 * n, 420 + 45 * (n % 2), 170 + 20 * n, 465 - 45 * (n % 2))
        canvas.drawString(148 + 20 * n, 398, str(n))


@pytest.mark.parametrize("clip", [None, (140, 270, 270, 305), (0, 0, 612, 792)])
def test_a_signature_is_covered_whether_drawn_pasted_or_scanned(clip, tmp_path):
    path = draw(tmp_path / "r.pdf", form(loops))
    if clip:
        pictured(path, clip)
    if clip and clip[0]:
        with pymupdf.open("pdf", path.read_bytes()) as document:
            document[0].insert_text((72, 292), "Signature:")
            document.save(path)
    outcome = assess(path)
    assert outcome.concerns["signature"] == [1]
    page = rendered(outcome.redacted)
    assert page[546:585, 290:370].min() > 150  # left of the box's label
    assert "Signature" in outcome.text


@pytest.mark.parametrize("mark", [logo, chart, lambda canvas: None])
@pytest.mark.parametrize("scanned", [False, True])
def test_a_logo_a_chart_or_a_rule_is_no_signature(mark, scanned, tmp_path):
    path = draw(tmp_path / "r.pdf", form(mark))
    reading = read(pictured(path, (0, 200, 420, 420)) if scanned else path)
    assert not reading.areas
    assert "signature" not in {note.concern for note in reading.notes}
