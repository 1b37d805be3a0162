import re

import numpy
import pymupdf
import pytest

from service.pdf.read.grids import without_rules
from service.pdf.read.tesseract import language_folder, read_words
from tests.reports import (
    NARRATIVE,
    assert_well_formed,
    assess,
    draw,
    prose,
    without_new_ids,
    write_report,
)

GONE = re.compile(r"5120|0031|\b67\b|woman|2020|Verhaegen")


def picture_of(tmp_path, clip=None, turn=0, draw_on=lambda page: None):
    with pymupdf.open(write_report(tmp_path / "live.pdf")) as document:
        draw_on(document[0])
        matrix = pymupdf.Matrix(3, 3).prerotate(turn)
        return document[0].get_pixmap(matrix=matrix, clip=clip, colorspace=pymupdf.csGRAY)


def saved(document, tmp_path):
    document.save(tmp_path / "scan.pdf", deflate=True)
    return tmp_path / "scan.pdf"


def scan(tmp_path, turn=0, **options):
    picture, document = picture_of(tmp_path, turn=turn, **options), pymupdf.open()
    page = document.new_page(width=picture.w / 3, height=picture.h / 3)
    page.insert_image(page.rect, pixmap=picture)
    return document


def read_pixels(pixmap, turn=0):
    pixels = numpy.frombuffer(pymupdf.Pixmap(pymupdf.csRGB, pixmap).samples, numpy.uint8)
    upright = numpy.rot90(pixels.reshape(pixmap.h, pixmap.w, 3), turn // 90)
    image = pymupdf.Pixmap(
        pymupdf.csRGB, upright.shape[1], upright.shape[0], upright.tobytes(), False
    )
    return " ".join(
        pymupdf.open("pdf", image.pdfocr_tobytes(tessdata=language_folder()))[0].get_text().split()
    )


def stored_pictures(path):
    document = pymupdf.open(path)
    xrefs = range(1, document.xref_length())
    return [
        pymupdf.Pixmap(document, x)
        for x in xrefs
        if document.xref_get_key(x, "Subtype")[1] == "/Image"
    ]


@pytest.mark.parametrize("turn", [0, 90, 180, 270, 1, 3, 88])
def test_identifiers_are_erased_from_the_stored_pixels_in_any_orientation(turn, tmp_path):
    outcome = assess(saved(scan(tmp_path, turn), tmp_path))
    [picture] = stored_pictures(outcome.redacted)
    left = read_pixels(picture, round(turn / 90) * 90)
    assert "first dose" in left
    assert "seen by" in left  # it stands right below erased words
    assert not GONE.search(left)
    assert outcome.concerns == {"ocr": [1]}
    with pymupdf.open(outcome.redacted) as document:
        text = " ".join(document[0].get_text().split())
    assert "first dose on Day 1" in text
    assert not GONE.search(without_new_ids(text))
    assert_well_formed(outcome.redacted)


@pytest.mark.parametrize("turn", [0, 1, 90])
def test_the_cells_of_a_scanned_grid_are_read(turn, tmp_path):
    cells = ["Subject", "5120-0044", "Sex", "Male", "Date of birth", "04-Dec-1937", "Site", "5120"]
    cells += ["Race", "Asian", "Treatment", "Placebo"]

    def grid(page):
        for n, text in enumerate(cells):
            x, y = 72 + 110 * (n % 4), 330 + 17 * (n // 4)
            page.draw_rect((x, y, x + 110, y + 17), width=0.6)
            page.insert_text((x + 4, y + 11.5), text, fontsize=8)

    outcome = assess(saved(scan(tmp_path, turn, draw_on=grid), tmp_path))
    found = {finding["text"] for finding in outcome.findings["findings"]}
    assert {"5120-0044", "04-Dec-1937", "Male", "Asian"} <= found


@pytest.mark.parametrize("font", ["tiro", "cobo", "hebo"])
@pytest.mark.parametrize("size", [8, 12, 30])
def test_erasing_rules_takes_nothing_from_letters_even_on_an_underline(font, size):
    page, text = pymupdf.open().new_page(width=900, height=80), "Illinois, happy jumping HILL"
    page.insert_text((10, 50), text, fontname=font, fontsize=size)

    def pixels():
        pixmap = page.get_pixmap(dpi=300, colorspace="gray")
        return numpy.frombuffer(pixmap.samples, numpy.uint8).reshape(pixmap.h, pixmap.w)

    letters, y = pixels() < 128, 50 + 0.11 * size
    page.draw_line((10, y), (890, y), width=0.5)
    cleaned = without_rules(pixels())
    assert (cleaned[letters] < 128).all()
    assert cleaned[:, -500:].min() > 128


@pytest.mark.parametrize("dpi", [120, 300])
def test_a_row_of_short_cells_is_not_taken_for_marks(dpi):
    page = pymupdf.open().new_page(width=500, height=120)
    for n, cell in enumerate(["2", "F", "20", "B", "N"]):
        page.insert_text((40 + 90 * n, 30), cell, fontsize=10)
    scanned = page.get_pixmap(dpi=dpi, colorspace="gray")
    pixmap = pymupdf.Pixmap(scanned, scanned.w * 300 // dpi, scanned.h * 300 // dpi, None)
    pixels = numpy.frombuffer(pixmap.samples, numpy.uint8).reshape(pixmap.h, pixmap.w)
    lines = [[word.text for word in line] for line in read_words(pixels)]
    assert lines == [["2", "F", "20", "B", "N"]]


def test_the_ticks_and_symbols_of_real_charts_are_nobodys_values(corpus, tmp_path):
    document = pymupdf.open(corpus / "cdisc-pilot" / "csr-cdiscpilot01.pdf")
    document.select([150, 458])
    outcome = assess(saved(document, tmp_path))
    assert outcome.concerns["ocr"] == [1, 2]
    assert outcome.findings["findings"] == []


def test_a_strip_longer_than_tesseract_allows_is_read(tmp_path):
    document = pymupdf.open()
    page = document.new_page(width=9000, height=60)
    page.insert_image((0, 5, 500, 55), pixmap=picture_of(tmp_path, pymupdf.Rect(60, 70, 560, 120)))
    assert "first dose" in assess(saved(document, tmp_path)).text


def test_an_old_text_layer_is_replaced(tmp_path):
    document = scan(tmp_path)
    document[0].insert_text((72, 200), "Subjcct S12O-OO31 misread and misplaced", render_mode=3)
    text = assess(saved(document, tmp_path)).text
    assert "OO31" not in text
    assert "first dose" in text


def test_a_picture_of_text_among_live_text(tmp_path):
    document = pymupdf.open(draw(tmp_path / "r.pdf", prose("The study ran as planned. " * 12)))
    document[0].insert_image(
        (60, 300, 560, 350), pixmap=picture_of(tmp_path, pymupdf.Rect(60, 70, 560, 120))
    )
    outcome = assess(saved(document, tmp_path))
    assert not GONE.search(read_pixels(*stored_pictures(outcome.redacted)))
    assert outcome.text.count("The study ran as planned.") == 12
    assert "ocr" in outcome.concerns


def test_text_drawn_as_outlines(tmp_path):
    with pymupdf.open(write_report(tmp_path / "live.pdf")) as live:
        drawing = pymupdf.open("svg", live[0].get_svg_image(text_as_path=True).encode())
    source = saved(pymupdf.open("pdf", drawing.convert_to_pdf()), tmp_path)
    assert not pymupdf.open(source)[0].get_text().strip()
    outcome = assess(source)
    seen = read_pixels(pymupdf.open(outcome.redacted)[0].get_pixmap(dpi=250))
    assert "first dose" in seen
    assert not GONE.search(without_new_ids(seen))


def test_a_font_whose_characters_are_wrong(tmp_path):
    document = pymupdf.open()
    page = document.new_page()
    font = page.insert_font("F", fontbuffer=pymupdf.Font("tiro").buffer)
    page.insert_textbox((72, 72, 520, 200), NARRATIVE, fontname="F", fontsize=12)
    shifted = (
        "1 begincodespacerange <0000> <ffff> endcodespacerange 1 beginbfrange <0000> <00ff> "
        "<e000> endbfrange"
    )
    document.update_stream(
        int(document.xref_get_key(font, "ToUnicode")[1].split()[0]), shifted.encode()
    )
    outcome = assess(saved(document, tmp_path))
    seen = read_pixels(pymupdf.open(outcome.redacted)[0].get_pixmap(dpi=250))
    assert "first dose" in seen
    assert not GONE.search(without_new_ids(seen))
    assert outcome.concerns["ocr"] == [1]


def test_pixels_under_an_earlier_box_are_erased(tmp_path):
    document = scan(tmp_path)
    document[0].draw_rect(
        pymupdf.open(tmp_path / "live.pdf")[0].search_for("received")[0], fill=(0, 0, 0)
    )
    outcome = assess(saved(document, tmp_path))
    assert "received" not in read_pixels(*stored_pictures(outcome.redacted))
    assert "covered-text" in outcome.concerns


def test_a_page_that_cannot_be_read_is_never_passed_as_clean(tmp_path):
    def scribble(canvas):
        for n in range(40):
            canvas.bezier(80, 100 + 9 * n, 200, 300, 300 + n, 50, 500, 120 + 11 * n)

    outcome = assess(draw(tmp_path / "r.pdf", prose(NARRATIVE), scribble, lambda canvas: None))
    assert outcome.concerns == {"unreadable": [2]}
    assert not outcome.summary.sufficient


def test_a_likely_signature_and_a_picture_beside_a_subject_are_listed(tmp_path):
    def signed(canvas):
        canvas.drawString(72, 500, "Signature:")
        path = canvas.beginPath()
        path.moveTo(130, 500)
        for x in range(130, 220, 12):
            path.curveTo(x + 9, 520, x - 3, 490, x + 12, 503)
        canvas.drawPath(path)

    document = pymupdf.open(draw(tmp_path / "r.pdf", signed, prose(NARRATIVE)))
    noise = numpy.random.default_rng(1).integers(0, 255, 3600, numpy.uint8).tobytes()
    document[1].insert_image(
        (72, 300, 132, 360), pixmap=pymupdf.Pixmap(pymupdf.csGRAY, 60, 60, noise, False)
    )
    assert assess(saved(document, tmp_path)).concerns == {"signature": [1], "picture": [2]}
