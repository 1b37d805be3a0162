"""Whatever way a page is drawn, its identifiers go, its other words stay and it is published."""

import re
import textwrap
from pathlib import Path

import pymupdf
import pytest
import reportlab
from hypothesis import given, settings
from hypothesis import strategies as st
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from tests.reports import NARRATIVE, assess, draw, rendered, stream_text, without_new_ids
from tests.service.pdf.edit.rewriting import added
from tests.service.pdf.read.test_scans import read_pixels

GONE = re.compile("5120|0031|67|woman|May|2020|She|Ilse|Verhaegen")
PUBLISHED = (
    "Subject, a PPD-year-old PPD, received the first dose on Day 1. "
    "PPD developed a rash on Day 10 and was seen by Dr. PPD."
)
LINE = "BT 72 700 Td (Subject 5120-0031 had a rash.) Tj ET"
HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"
pdfmetrics.registerFont(TTFont("VeraIt", Path(reportlab.__file__).parent / "fonts" / "VeraIt.ttf"))

STYLES = st.fixed_dictionaries(
    {
        "font": st.sampled_from(["Times-Roman", "Helvetica-Bold", "Courier", "VeraIt"]),
        "size": st.sampled_from([6, 8.5, 11]),
        "letters": st.sampled_from([0, -0.02, 0.04, 0.2]),
        "words": st.sampled_from([0, 0.2]),
        "width": st.sampled_from([100, 80, 110]),
        "mode": st.sampled_from([0, 2]),
        "columns": st.integers(24, 48),
        "angle": st.sampled_from([0, 90, 180, 270, 0.4, 30]),
        "zoom": st.sampled_from([(1, 1), (0.01, 0.01), (1, 1.3), (40, 40)]),
        "slant": st.sampled_from([0, 12]),
        "clip": st.sampled_from([None, "line", "round"]),
        "forms": st.integers(0, 2),
        "alpha": st.sampled_from([1, 0.6]),
        "by_word": st.booleans(),
        "turn": st.sampled_from([0, 90]),
    }
)


def set_in(style):
    font, size, (across, down) = style["font"], style["size"], style["zoom"]

    def write(canvas, x, y, words):
        text = canvas.beginText()
        text.setFont(font, size / across)
        text.setTextTransform(1, 0, style["slant"] / 60, 1, x / across, y / across)
        text.setCharSpace(style["letters"] * size / across)
        text.setWordSpace(style["words"] * size / across)
        text.setHorizScale(style["width"])
        text.setTextRenderMode(style["mode"])
        text.textOut(words)
        canvas.drawText(text)

    def length(words):
        extra = (style["letters"] * len(words) + style["words"] * words.count(" ")) * size
        return (pdfmetrics.stringWidth(words, font, size) + extra) * style["width"] / 100

    def body(canvas):
        canvas.scale(across, down)
        canvas.setLineWidth(0.2 / across)
        for n, line in enumerate(
            textwrap.wrap(NARRATIVE, style["columns"], break_on_hyphens=False)
        ):
            canvas.saveState()
            y, clip = -1.3 * size * n, canvas.beginPath()
            box = [v / across for v in (-232, y - 0.3 * size, length(line) + 6, 1.3 * size)]
            if style["clip"]:
                clip.rect(*box) if style["clip"] == "line" else clip.roundRect(*box, 1 / across)
                canvas.clipPath(clip, stroke=0)
            for word in re.finditer(r"\S+ ?" if style["by_word"] else ".+", line):
                write(canvas, length(line[: word.start()]) - 230, y, word[0])
            canvas.restoreState()

    def paint(canvas):
        inner = body
        for depth in range(style["forms"]):
            canvas.beginForm(f"F{depth}", -400, -400, 400, 400)
            inner(canvas)
            canvas.endForm()
            inner = lambda own, name=f"F{depth}": own.doForm(name)  # noqa: E731
        canvas.setPageRotation(style["turn"])
        canvas.setFillAlpha(style["alpha"])
        canvas.translate(350, 350)
        canvas.rotate(style["angle"])
        inner(canvas)

    return paint


@settings(max_examples=30)
@given(STYLES)
def test_one_narrative_in_any_setting(tmp_path_factory, style):
    outcome = assess(draw(tmp_path_factory.mktemp("set") / "r.pdf", set_in(style), size=(700, 700)))
    text = re.sub(r"999\d{6}", "", "".join(stream_text(outcome.redacted).split()))
    assert text == "".join(PUBLISHED.split())
    assert "rebuilt" not in outcome.concerns


def made(tmp_path, content, resources=lambda document: ""):
    document = pymupdf.open()
    page = document.new_page(width=612, height=792)
    document.xref_set_key(page.xref, "Resources", f"<</Font<</F {HELVETICA}>>>>")
    for key, source in dict(resources(document)).items():
        document.xref_set_key(page.xref, f"Resources/{key}", source)
    document.xref_set_key(page.xref, "Contents", added(document, "<<>>", content))
    document.save(tmp_path / "r.pdf")
    return tmp_path / "r.pdf"


def assert_edited_as_text(source):
    """Below the first line, nothing has changed."""
    outcome = assess(source)
    assert re.search(r"Subject 999\d{6} had a rash", outcome.text)
    assert "rebuilt" not in outcome.concerns
    before, after = rendered(source)[220:], rendered(outcome.redacted)[220:]
    assert before.min() < 128 and (abs(before - after) < 30).all()


def test_a_font_that_a_graphics_state_sets(tmp_path):
    def state(document):
        return {"ExtGState": f"<</G<</Font[{added(document, HELVETICA)} 11]>>>>"}

    assert_edited_as_text(made(tmp_path, f"/G gs {LINE} BT 72 600 Td (It cleared.) Tj ET", state))


def test_vertical_text_stays_where_it_is(tmp_path):
    font = (
        "<</Type/Font/Subtype/Type0/BaseFont/X/Encoding/UniJIS-UCS2-V/DescendantFonts[<</Type/Font"
        "/Subtype/CIDFontType0/BaseFont/Mincho/FontDescriptor<</Flags 6/FontName/Mincho>>"
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(Japan1)/Supplement 2>>>>]>>"
    )
    content = f"/F 11 Tf {LINE} BT /V 20 Tf 300 600 Td <00410042> Tj <00430044> Tj ET"
    source = made(tmp_path, content, lambda document: {"Font/V": font})
    with pymupdf.open(source) as before, pymupdf.open(assess(source).redacted) as after:
        places = [
            [w[:4] for w in own[0].get_text("words") if w[1] > 150] for own in (before, after)
        ]
        assert not after[0].get_images()
    assert places[0] and places[0] == places[1]


def test_an_inline_image_with_no_space_before_its_end(tmp_path):
    image = b"q 40 0 0 40 72 500 cm BI /W 2/H 1/BPC 8/CS/G ID \x00\x30EI Q "
    assert_edited_as_text(made(tmp_path, image + f"/F 11 Tf {LINE}".encode()))


def test_a_type_3_font_with_no_resources(tmp_path):
    def font(document):
        glyph = added(document, "<<>>", "9 0 0 0 8 8 d1 0 0 8 8 re f")
        return {
            "Font/T": "<</Type/Font/Subtype/Type3/FontBBox[0 0 9 9]/FontMatrix[.1 0 0 .1 0 0]"
            f"/CharProcs<</A {glyph}>>/Encoding<</Differences[65/A]>>/FirstChar 65/LastChar 65"
            "/Widths[9]>>"
        }

    assert_edited_as_text(made(tmp_path, f"/F 11 Tf {LINE} BT /T 20 Tf 72 500 Td (A) Tj ET", font))


def tiles(document):
    entries = "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 300 60]/XStep 300/YStep 60"
    content = "BT /F 14 Tf 20 20 Td (Subject 5120-0031) Tj ET"
    tile = added(document, f"<<{entries}/Resources<</Font<</F {HELVETICA}>>>>>>", content)
    return {"Pattern": f"<</P {tile}>>"}


def gradient(document):
    shades = "<</FunctionType 2/Domain[0 1]/N 1/C0[0 0 .5]/C1[.5 0 0]>>"
    shading = f"<</ShadingType 2/ColorSpace/DeviceRGB/Coords[0 0 600 0]/Function {shades}>>"
    return {"Pattern": f"<</P<</PatternType 2/Shading {shading}>>>>"}


@pytest.mark.parametrize(
    ("content", "resources"),
    [
        ("/Pattern cs /P scn 0 300 600 180 re f", tiles),
        ("/Pattern cs /P scn BT /F 14 Tf 72 500 Td (Subject 5120-0031) Tj ET", gradient),
        ("q BT 7 Tr /F 14 Tf 72 500 Td (Subject 5120-0031) Tj ET 0 0 600 600 re f Q", lambda _: ""),
    ],
    ids=["in a tiling pattern", "filled with a gradient", "as a clip"],
)
def test_an_identifier_that_cannot_be_edited_as_text(tmp_path, content, resources):
    outcome = assess(made(tmp_path, f"/F 11 Tf {LINE} {content}", resources))
    with pymupdf.open(outcome.redacted) as document:
        seen = read_pixels(document[0].get_pixmap(dpi=200))
    assert "had a rash" in seen or ("audit" in outcome.concerns and resources is tiles)
    assert not GONE.search(without_new_ids(seen + outcome.text))


def test_a_word_that_is_also_drawn_as_outlines_goes_as_both(tmp_path):
    with pymupdf.open(made(tmp_path, f"/F 11 Tf {LINE}")) as live:
        drawing = pymupdf.open("svg", live[0].get_svg_image(text_as_path=True).encode())
        live[0].show_pdf_page(live[0].rect, pymupdf.open("pdf", drawing.convert_to_pdf()))
        live.save(tmp_path / "both.pdf")
    with pymupdf.open(assess(tmp_path / "both.pdf").redacted) as document:
        left = [own["rect"] for own in document[0].get_drawings() if len(own["items"]) > 4]
    assert not [box for box in left if 113 < box.x0 < 160]
