"""Edited prose is flowed again, and its marks go with its words."""

import re
from itertools import count

import pdfplumber
import pymupdf
import pytest
from PIL import Image
from reportlab.lib.enums import TA_CENTER, TA_JUSTIFY, TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.platypus import Paragraph

from service.stages.rewrite.keys import Keys
from tests.reports import assess, draw, prose, rendered, stream_text
from tests.service.pdf.edit.test_setting_lines import geometry

STORY = (
    "Subject 5120-0031, {who}, was admitted to {place}, where <u>{she} was seen by Dr. {doctor} "
    "on the evening of the same day</u>. The event was judged <strike>not</strike> related to the "
    "study drug, and the dose was halved for the rest of the study. Dr. {doctor}, who had seen the "
    "subject before, noted that the rash was mild and that it cleared without any treatment."
)
SHORT = {"who": "a 9-year-old boy", "place": "Oslo Clinic", "she": "he", "doctor": "Ng"}
LONG = {
    "who": "an 88-year-old Caucasian woman",
    "place": "Saint Aldhelm Memorial Hospital",
    "she": "she",
    "doctor": "Ilse Verhaegen",
}


def paragraph(text, width=468, alignment=TA_LEFT, **style):
    def paint(canvas):
        look = ParagraphStyle("p", fontName="Times-Roman", fontSize=11, leading=14, **style)
        look.alignment = alignment
        flowed = Paragraph(text, look)
        flowed.drawOn(canvas, 72, 700 - flowed.wrapOn(canvas, width, 700)[1])

    return paint


def edited(tmp_path, *painters, name="r"):
    outcome = assess(draw(tmp_path / f"{name}.pdf", lambda c: [paint(c) for paint in painters]))
    assert "rebuilt" not in outcome.concerns
    return outcome.redacted


def lines_of(path):
    with pdfplumber.open(path) as pdf:
        return pdf.pages[0].extract_text_lines()


@pytest.mark.parametrize(
    ("width", "alignment", "style"),
    [
        (468, TA_LEFT, {}),
        (468, TA_JUSTIFY, {}),
        (468, TA_LEFT, {"firstLineIndent": 24}),
        (250, TA_JUSTIFY, {}),
    ],
)
def test_twins_whose_lines_broke_elsewhere(tmp_path, monkeypatch, width, alignment, style):
    draws = count(1)
    monkeypatch.setattr(Keys, "_draw", lambda *given: 111110 + next(draws))
    twins = [
        edited(tmp_path, paragraph(STORY.format(**own), width, alignment, **style), name=name)
        for name, own in (("short", SHORT), ("long", LONG))
    ]
    starts = [[n["text"][:9] for n in lines_of(tmp_path / f"{n}.pdf")] for n in ("short", "long")]
    assert starts[0][1:] != starts[1][1:]
    assert geometry(twins[0]) == geometry(twins[1])


@pytest.mark.parametrize("width", range(200, 440, 30))
def test_no_line_is_left_short_or_begins_with_a_comma(tmp_path, width):
    lines = lines_of(edited(tmp_path, paragraph(STORY.format(**LONG), width, TA_JUSTIFY)))
    assert [line["x1"] for line in lines[:-1]] == pytest.approx(
        [72 + width] * len(lines[1:]), abs=2
    )
    assert not [line["text"] for line in lines if line["text"][0] in ",."]


def test_a_strike_stays_on_its_word_and_an_underline_wraps(tmp_path):
    with pdfplumber.open(edited(tmp_path, paragraph(STORY.format(**LONG), 300))) as pdf:
        page = pdf.pages[0]

        def marked(low, high):
            return " ".join(
                word["text"]
                for word in page.extract_words()
                for rule in page.lines
                if rule["x0"] < (word["x0"] + word["x1"]) / 2 < rule["x1"]
                and low < rule["top"] - word["bottom"] < high
            )

        assert marked(-7, -3) == "not"
        assert marked(-2.5, 2).startswith("PPD was seen by Dr. PPD on the evening of the same day")


@pytest.mark.parametrize(
    "text",
    [
        "Subject 5120-0031 was seen by Dr. Ng.\nThe rash was mild.\nNo drug was given for it.",
        "Subject 5120-0031 had these events:\n- a rash on the arm, seen by Dr. Ng,\n- a cough",
        "Subject: 5120-0031\nSeen at the clinic by: Dr. Ilse Verhaegen\nOutcome of the event: None",
    ],
    ids=["sentences", "list", "form"],
)
def test_lines_that_merely_stand_under_each_other_keep_their_breaks(tmp_path, text):
    firsts = [line["text"].split()[0] for line in lines_of(edited(tmp_path, prose(text)))]
    assert firsts == [line.split()[0] for line in text.split("\n")]


def test_a_hyphen_that_only_marked_the_break_goes(tmp_path):
    text = (
        "Subject 5120-0031 was seen by Dr. Ilse Verhaegen of the ward staff for the treat-\n"
        "ment of a rash, which the investigator of the study then judged to be drug-\n"
        "induced and to be mild."
    )
    assert re.search(
        "the treatment of .* drug- ?induced", stream_text(edited(tmp_path, prose(text)))
    )


def test_prose_does_not_flow_over_a_picture_beside_it(tmp_path):
    def picture(canvas):
        canvas.setFillGray(0.6)
        canvas.rect(380, 640, 160, 70, stroke=0, fill=1)

    text = "Subject 5120-0031, a 9-year-old boy, was admitted, and he saw Dr. Ng"
    text += " and Dr. Wu in the evening."
    assert max(n["x1"] for n in lines_of(edited(tmp_path, paragraph(text, 300), picture))) < 380


def test_a_sign_and_a_fraction_follow_their_words(tmp_path):
    def paint(canvas):
        before = "Subject 5120-0031 saw Dr. Wolfeschlegelsteinhausen with a fever of "
        x = 72 + canvas.stringWidth(before)
        canvas.drawString(72, 700, before)
        canvas.drawImage(ImageReader(Image.new("L", (4, 4), 90)), x, 700, 14, 7)
        canvas.drawString(x + 15, 700, "39 °C and took")
        x += 18 + canvas.stringWidth("39 °C and took")
        canvas.line(x, 703, x + 14, 703)
        canvas.drawString(x + 17, 700, "of a tablet.")
        canvas.setFontSize(8)
        canvas.drawCentredString(x + 7, 707, "3")
        canvas.drawCentredString(x + 7, 694, "4")

    with pdfplumber.open(edited(tmp_path, paint)) as pdf:
        page = pdf.pages[0]
        words = {word["text"]: word for word in page.extract_words()}
        [image], [bar] = page.images, page.lines
    assert words["39"]["x0"] - image["x1"] == pytest.approx(1, abs=0.2)
    assert words["3"]["x0"] == pytest.approx(words["4"]["x0"], abs=0.2)
    assert words["3"]["bottom"] <= bar["top"] <= words["4"]["top"] + 2
    assert bar["x0"] <= words["3"]["x0"] + 0.1 < bar["x1"] < words["took"]["x1"] + 20 < 440


def test_faint_light_and_clipped_text_keep_their_look(tmp_path):
    def paint(canvas):
        prose("Subject 5120-0031 had a rash.")(canvas)
        canvas.rect(60, 590, 400, 20, fill=1)
        canvas.setFillGray(1)
        canvas.drawString(72, 596, "Summary for Subject 5120-0031")
        canvas.setFillGray(0, 0.1)
        canvas.drawString(72, 500, "Copy for Subject 5120-0031")
        canvas.setFillGray(0, 1)
        clip = canvas.beginPath()
        clip.rect(70, 390, 150, 20)
        canvas.clipPath(clip, stroke=0)
        canvas.drawString(72, 396, "Subject 5120-0031 had a note that is far too long for its cell")

    pixels = rendered(edited(tmp_path, paint), scale=2)[::-1]
    new_id = pixels[2 * 595 : 2 * 603, 2 * 172 : 2 * 215]
    assert new_id.max() - new_id.min() > 150
    faint = rendered(tmp_path / "r.pdf")[::-1][2 * 490 : 2 * 515].min()
    assert faint - 10 < pixels[2 * 490 : 2 * 515].min() < 255
    assert pixels[2 * 385 : 2 * 415, 2 * 221 :].min() == 255


@pytest.mark.parametrize("shift", [(0.3, 0), (1, -1)], ids=["bold", "shadow"])
def test_text_that_is_printed_twice(tmp_path, shift):
    def heading(canvas):
        for x, y in ((0, 0), shift):
            canvas.drawString(72 + x, 740 + y, "Narrative for Subject 5120-0031")

    text = stream_text(edited(tmp_path, heading, prose("Subject 5120-0031 had a rash.")))
    assert (text.count("Narrative for Subject 999"), "5120" in text) == (2, False)


def test_spaced_letters_stay_spaced(tmp_path):
    def paint(canvas):
        canvas.drawString(72, 700, "Subject 5120-0031 had a rash.", charSpace=2)

    with pymupdf.open(edited(tmp_path, paint)) as document:
        [(left, _, right, *_)] = document[0].get_text("blocks")
    assert right - left == pytest.approx(195, abs=8)


@pytest.mark.parametrize("alignment", [TA_CENTER, TA_RIGHT])
def test_a_paragraph_keeps_its_alignment(tmp_path, alignment):
    lines = lines_of(edited(tmp_path, paragraph(STORY.format(**LONG), 468, alignment)))
    share = alignment / 2
    anchors = [line["x0"] + share * (line["x1"] - line["x0"]) for line in lines]
    assert anchors == pytest.approx([72 + share * 468] * len(lines), abs=5)  # a box has margins


def test_values_that_wrap_in_three_columns_are_read_whole(tmp_path):
    columns = [
        "Subject 5120-0031, a 67-|year-old woman, received|the first dose of the drug on|"
        "04 May 2020. The infusion|was given over an hour and",
        "was tolerated well. A rash|appeared on the arm on 13|May 2020 and was then|"
        "examined by the nurse, who|asked for blood tests and",
        "kept the dose as it was until|the visit in the next week,|when nothing was needed.",
    ]

    def paint(canvas):
        for n, column in enumerate(columns):
            for row, line in enumerate(column.split("|")):
                canvas.drawString(72 + 160 * n, 700 - 14 * row, line)

    text = stream_text(edited(tmp_path, paint))
    assert "Day 10 and was" in text and not re.search(r"\b(67|13)\b", text)


def test_a_mark_that_cannot_move_keeps_its_words_in_place(tmp_path):
    def paint(canvas):
        canvas.drawString(72, 700, "Subject 5120-0031 saw Dr. Ng, and the rash was not related.")
        clip = canvas.beginPath()
        clip.rect(285, 700, 14, 6)
        canvas.clipPath(clip, stroke=0)
        canvas.line(0, 703, 600, 703)

    assert "rebuilt" in assess(draw(tmp_path / "r.pdf", paint)).concerns
