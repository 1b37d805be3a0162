"""No leak by shape, and no damage: edited lines are set again, and nothing else moves."""

import re
from itertools import count, pairwise
from pathlib import Path

import numpy
import pdfplumber
import pymupdf
import pytest
import reportlab
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from service.stages.rewrite.keys import Keys
from tests.reports import (
    NARRATIVE,
    assert_well_formed,
    assess,
    draw,
    everything_in,
    page_texts,
    prose,
    rendered,
    stream_text,
    without_new_ids,
    write_report,
)

TWINS = [
    {
        "id": "5120-0031",
        "age": "an 88",
        "sex": "woman",
        "s": "F",
        "n": "88",
        "race": "Asian",
        "she": "she",
        "doctor": "Ng",
    },
    {
        "id": "770-10452201",
        "age": "a 9",
        "sex": "boy",
        "s": "M",
        "n": "9",
        "race": "Caucasian",
        "she": "he",
        "doctor": "Åkesson-Müller",
    },
]
FIRST = "Subject {id}, {age}-year-old {race} {sex}, fell"
SECOND = "and {she} saw Dr. {doctor} on Day 4."
pdfmetrics.registerFont(TTFont("Vera", Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"))


def lines(font="Times-Roman", leading=14):
    def build(path, v):
        def paint(canvas):
            canvas.setFont(font, 11)
            for n, line in enumerate([FIRST, "This line stays as it is: ± 5 µg, façade.", SECOND]):
                canvas.drawString(72, 700 - leading * n, line.format(**v))

        return draw(path, paint)

    return build


def styled(path, v):
    def paint(canvas):
        text = (
            "<b>Subject {id}</b>, {age}-year-old {sex} on 5 mg/m<super>2</super> of <i>study "
            "drug</i>,<br/>"
            '<font color="blue">saw</font> Dr. <u>{doctor}</u> and <font '
            'backColor="yellow">{she}</font> left.'
        )
        paragraph = Paragraph(text.format(**v), ParagraphStyle("body", fontSize=11, leading=15))
        paragraph.wrapOn(canvas, 460, 100)
        paragraph.drawOn(canvas, 72, 650)

    return draw(path, paint)


def justified(path, v):
    texts = [
        FIRST + " at home in the evening of that same day,",
        "then walked slowly to the kitchen and sat down there for an hour or a little longer,",
        "then stood up again and went out into the garden to look for some help from a passer",
        SECOND,
    ]

    def paint(canvas):
        for n, line in enumerate(text.format(**v) for text in texts):
            slack = (440 - canvas.stringWidth(line)) / line.count(" ") if n < 3 else 0
            canvas.drawString(72, 700 - 14 * n, line, wordSpace=slack)

    return draw(path, paint)


def table(ruled, centred):
    def build(path, v):
        rows = [
            ["Subject", "Age", "Sex", "Race", "Event"],
            [v["id"], v["n"], v["s"], v["race"], "Rash"],
            ["5120-0099", "101", "Female", "White", "Cough"],
        ]
        edges = [72, 170, 196, 250, 330, 420]

        def paint(canvas):
            if ruled:
                canvas.grid(edges, [712, 696, 680, 664])
            for r, row in enumerate(rows):
                for left, right, text in zip(edges, edges[1:], row, strict=False):
                    if centred:
                        canvas.drawCentredString((left + right) / 2, 700 - 16 * r, text)
                    else:
                        canvas.drawString(left + 3, 700 - 16 * r, text)

        return draw(path, paint)

    return build


def monospaced(path, v):
    def paint(canvas):
        canvas.setFont("Courier", 9)
        rows = [
            ("Subject", "Age", "Sex", "Race", "Event"),
            (v["id"], v["n"], v["s"], v["race"], "Rash"),
        ]
        for n, row in enumerate(rows):
            canvas.drawString(72, 700 - 11 * n, "{:<16}{:<7}{:<7}{:<14}{}   ".format(*row))

    return draw(path, paint)


def transformed(rotation=0, crop=None, shared=False):
    def build(path, v):
        inner = pymupdf.open(lines()(path.with_name("inner.pdf"), v))
        document = pymupdf.open()
        for _ in range(1 + shared):
            page = document.new_page(width=792, height=792)
            page.show_pdf_page(page.rect, inner, 0, rotate=rotation)
            if crop:
                page.set_cropbox(crop)
            page.set_rotation(rotation)
        document.save(path)
        return path

    return build


LAYOUTS = {
    "plain": lines(),
    "tight": lines(leading=9.5),
    "subset font": lines("Vera"),
    "mixed styles": styled,
    "justified": justified,
    "ruled table": table(ruled=True, centred=False),
    "centred cells": table(ruled=True, centred=True),
    "centred columns": table(ruled=False, centred=True),
    "monospaced": monospaced,
    "rotated": transformed(90),
    "upside down": transformed(180),
    "shifted crop box": transformed(270, pymupdf.Rect(20, 30, 780, 770)),
    "shared form": transformed(shared=True),
}


def geometry(path):
    with pdfplumber.open(path) as pdf:
        page = pdf.pages[-1]
        chars = [
            (re.sub(r"\d", "9", c["text"]), round(c["x0"], 1), round(c["top"], 1))
            for c in page.chars
        ]
        shapes = [
            (round(s["x0"], 1), round(s["x1"], 1), round(s["top"], 1))
            for s in page.rects + page.lines + page.curves
        ]
    return chars, shapes


@pytest.mark.parametrize("layout", LAYOUTS)
def test_twins_come_out_alike(layout, tmp_path, monkeypatch):
    # Rows follow their new IDs, so these are given in the order of the subjects.
    draws = count(1)
    monkeypatch.setattr(Keys, "_draw", lambda *given: 111110 + next(draws))
    outcomes = [assess(LAYOUTS[layout](tmp_path / f"twin{n}.pdf", v)) for n, v in enumerate(TWINS)]
    first, second = (geometry(outcome.redacted) for outcome in outcomes)
    assert first == second
    assert "PPD" in stream_text(outcomes[0].redacted)
    assert "0031" not in without_new_ids(everything_in(outcomes[0].redacted)).replace("<0031>", "")
    assert_well_formed(outcomes[0].redacted)


def story(path, v):
    document = pymupdf.open()
    text = (
        f"<p>An efficient first line.</p><p>{FIRST} at the office {SECOND}</p><p>A last line.</p>"
    )
    document.new_page().insert_htmlbox(pymupdf.Rect(72, 72, 400, 400), text.format(**v))
    document.subset_fonts()
    document.save(path, garbage=4, deflate=True)
    return path


@pytest.mark.parametrize(
    "build",
    [lines("Vera", 11), table(True, False), story],
    ids=["ReportLab", "ReportLab table", "MuPDF"],
)
def test_no_pixel_changes_outside_the_edited_lines(build, tmp_path):
    source = build(tmp_path / "report.pdf", TWINS[0])
    outcome = assess(source)
    before, after = rendered(source), rendered(outcome.redacted)
    edited = numpy.zeros(len(before), bool)
    with pymupdf.open(outcome.marked_up) as marked:
        for mark in marked[0].annots([pymupdf.PDF_ANNOT_HIGHLIGHT]):
            edited[int(2 * mark.rect.y0) - 1 : int(2 * mark.rect.y1) + 2] = True
    changed = (numpy.abs(before - after) > 24).any(axis=1)
    assert changed[edited].any()
    assert not changed[~edited].any()
    assert edited.mean() < 0.15
    assert not re.search(r"\b(5120|88|Asian|woman|she|Ng)\b", outcome.text)
    assert_well_formed(outcome.redacted)


def test_copied_text_reads_in_order(tmp_path):
    text = stream_text(assess(lines()(tmp_path / "r.pdf", TWINS[0])).redacted)
    assert re.fullmatch(
        r"Subject 999\d{6}, a PPD ?-year-old PPD ?, fell "
        r"This line stays as it is: ± 5 µg, façade. and PPD saw Dr. PPD on Day 4.",
        text,
    )


def test_a_monospaced_row_reads_in_order_and_keeps_its_columns(tmp_path):
    outcome = assess(monospaced(tmp_path / "r.pdf", TWINS[0]))
    assert re.search(r"Event 999\d{6} PPD PPD PPD Rash$", stream_text(outcome.redacted))
    with pdfplumber.open(outcome.redacted) as pdf:
        left = {word["text"]: word["x0"] for word in pdf.pages[0].extract_words()}
    assert left["Rash"] == pytest.approx(left["Event"], abs=0.01)


def test_styles_survive_and_the_original_font_is_used(tmp_path):
    with pdfplumber.open(assess(styled(tmp_path / "r.pdf", TWINS[0])).redacted) as pdf:
        words = pdf.pages[0].extract_words(extra_attrs=["fontname", "size", "non_stroking_color"])
    by_text = {re.sub(r"\d{9}", "ID", word["text"]): word for word in words}
    assert by_text["ID"]["fontname"] == "Helvetica-Bold"
    assert by_text["study"]["fontname"] == "Helvetica-Oblique"
    assert by_text["saw"]["non_stroking_color"] == (0, 0, 1)
    assert by_text["2"]["size"] < by_text["mg/m"]["size"]
    assert by_text["2"]["bottom"] < by_text["mg/m"]["bottom"] - 2


def test_a_justified_line_still_reaches_the_margin(tmp_path):
    with pdfplumber.open(assess(justified(tmp_path / "r.pdf", TWINS[0])).redacted) as pdf:
        assert pdf.pages[0].extract_text_lines()[0]["x1"] == pytest.approx(512, abs=0.2)


def test_nothing_leaves_a_narrow_cell(tmp_path):
    source = table(ruled=True, centred=False)(tmp_path / "r.pdf", TWINS[0])
    with pdfplumber.open(assess(source).redacted) as pdf:
        page = pdf.pages[0]
        assert len(page.lines) == 10
        assert not [
            r
            for r in page.rects
            for rule in page.vertical_edges
            if rule["object_type"] == "line" and r["x0"] < rule["x0"] < r["x1"]
        ]
        edges = list(pairwise([170, 196, 250, 330, 420]))
        rows = [
            [page.crop((left, top, right, top + 16)).extract_text() for left, right in edges]
            for top in (96, 112)
        ]
        assert sorted(rows) == [["PPD", "PPD", "PPD", event] for event in ("Cough", "Rash")]


def test_a_link_follows_its_words(tmp_path):
    def paint(canvas):
        line = "Subject 5120-0031 saw Dr. Wolfeschlegelsteinhausen, as in Table 9."
        canvas.drawString(72, 700, line)
        canvas.bookmarkPage("table")
        canvas.linkRect(
            "",
            "table",
            (72 + canvas.stringWidth(line[:-8]), 697, 72 + canvas.stringWidth(line), 710),
        )

    with pymupdf.open(assess(draw(tmp_path / "r.pdf", paint)).redacted) as document:
        [link] = document[0].get_links()
        [words] = document[0].search_for("Table 9.")
    assert (link["from"].x0, link["from"].x1, link["page"]) == pytest.approx(
        (words.x0, words.x1, 0), abs=1
    )


def test_the_marked_up_copy_shows_the_original_and_says_what_and_why(tmp_path):
    outcome = assess(write_report(tmp_path / "r.pdf"))
    assert NARRATIVE in page_texts(outcome.marked_up)[0]
    with pymupdf.open(outcome.marked_up) as document:
        page = document[0]
        notes = {
            page.get_textbox(a.rect + pymupdf.Rect(1, 3, -1, -3)).strip(): a.info["content"]
            for a in page.annots()
        }
    assert (
        notes["13 May 2020"]
        == "Generalise as Day 10: a date as day, month's name and year; shown as a study day."
    )
    assert any(note.startswith("CONFIDENTIAL") for note in notes.values())


def test_boxes_take_the_policys_label_and_colour(tmp_path):
    source = draw(tmp_path / "r.pdf", prose("Subject 5120-0031 saw Dr. Ng about the Zeta assay."))
    policy = (
        'extends = "health-canada"\n[[confidential]]\nterm = "Zeta assay"\njustification = '
        '"Not public"'
    )
    outcome = assess(source, policy=policy)
    assert "Dr. PI about the CCI" in outcome.text
    with pdfplumber.open(outcome.redacted) as pdf:
        fills = [tuple(round(255 * c) for c in r["non_stroking_color"]) for r in pdf.pages[0].rects]
        assert fills[1:] == [(115, 203, 235), (0, 0, 0)]
        assert next(c for c in pdf.pages[0].chars if c["text"] == "C")["non_stroking_color"] == (
            1,
            0,
            0,
        )


def test_a_report_of_listings_grows_by_less_than_half(sample, tmp_path):
    outcome = assess(sample.report, out=tmp_path)
    assert outcome.redacted.stat().st_size < 1.5 * sample.report.stat().st_size
