"""What an annotation hid stays hidden, and one that showed something is reported."""

import pymupdf
import pytest

from tests.reports import assess, everything_in, rendered, write_report
from tests.service.pdf.edit.rewriting import added

TEXT = "Each tablet holds Quillfeather as a binder.\nThe tablets are stored in the cold."


def coloured(annotation, opacity=1, width=1, **colours):
    annotation.set_colors(**colours)
    if annotation.type[1] != "Highlight":
        annotation.set_border(width=width)
    annotation.update(opacity=opacity)


def level(box, share=0.55):
    y = box.y0 + share * box.height
    return (box.x0 + 4, y), (box.x1 - 4, y)


def by_hand(kind):
    """With an appearance of its own, and written inside the page's dictionary."""

    def cover(page, box):
        look = added(page.parent, "<</Subtype/Form/BBox[0 0 1 1]>>", ".9 .8 .2 rg 0 0 1 1 re f")
        rect = " ".join(map(str, box * ~page.transformation_matrix))
        entries = f"/Subtype/{kind}/Rect[{rect}]/AP<</N {look}>>"
        page.parent.xref_set_key(page.xref, "Annots", f"[<<{entries}>>]")

    return cover


def white_square(page, box):
    coloured(page.add_rect_annot(box), stroke=(1, 1, 1), fill=(1, 1, 1))


COVERS = {
    "white square": white_square,
    "text box": lambda p, box: p.add_freetext_annot(box, "CCI", fill_color=(0, 0, 0)),
    "marker": lambda p, box: coloured(p.add_ink_annot([level(box)]), width=10, stroke=(1, 0, 0)),
    "scribble": lambda p, box: coloured(
        p.add_ink_annot([[(box.x0 + n * box.width / 40, box[1 + n % 2 * 2]) for n in range(41)]]),
        width=2,
        stroke=(0, 0, 1),
    ),
    "black highlight": lambda p, box: coloured(
        p.add_highlight_annot(box + (3, 0, -3, 0)),  # noqa: RUF005 - a rectangle
        stroke=(0, 0, 0),
    ),
    "stamp": by_hand("Stamp"),
    "link": by_hand("Link"),
    "unknown type": by_hand("AcmePatch"),
}
MARKS = {
    "erratum": (lambda p, box: p.add_freetext_annot((72, 200, 300, 220), "Erratum: 20 mg"), True),
    "stamp": (lambda p, box: p.add_stamp_annot((72, 300, 300, 360)), True),
    "strike-out": (lambda p, box: p.add_strikeout_annot(box), True),
    "frame": (lambda p, box: p.add_rect_annot(box), True),
    "tint": (lambda p, box: coloured(p.add_rect_annot(box), 0.3, fill=(0, 0, 0)), True),
    "highlight": (lambda p, box: p.add_highlight_annot(box), False),
    "note": (lambda p, box: p.add_text_annot(box.tl, "Is this right?"), False),
}


def annotated(tmp_path, annotate, change=lambda document, box: None):
    with pymupdf.open(write_report(tmp_path / "plain.pdf", TEXT)) as document:
        box = document[0].search_for("Quillfeather")[0] + (0, 2, 0, -1)
        annotate(document[0], box)
        change(document, box)
        document.save(tmp_path / "r.pdf")
    return tmp_path / "r.pdf"


@pytest.mark.parametrize("cover", COVERS)
def test_a_word_stays_hidden_under(cover, tmp_path):
    outcome = assess(annotated(tmp_path, COVERS[cover]))
    assert outcome.text.replace("PPD ", "") == " ".join(TEXT.replace("Quillfeather", "").split())
    assert outcome.concerns["covered-text"] == [1]


def test_covers_that_touch_take_nothing_that_shows(tmp_path):
    def annotate(page, box):
        white_square(page, box)
        white_square(page, page.search_for("are stored in the")[0] + (0, -2, 0, 0))

    outcome = assess(annotated(tmp_path, annotate))
    assert outcome.text == "Each tablet holds as a binder. The tablets cold."


def test_and_on_a_turned_and_cropped_page(tmp_path):
    def turn(document, box):
        document[0].set_cropbox(pymupdf.Rect(30, 40, 500, 700))
        document[0].set_rotation(90)

    outcome = assess(annotated(tmp_path, white_square, turn))
    with pymupdf.open(outcome.redacted) as document:
        words = set(document[0].get_text().split())
    assert words - {"PPD"} == set(TEXT.split()) - {"Quillfeather"}


@pytest.mark.parametrize("mark", MARKS)
def test_what_hides_nothing_leaves_the_page_alone(mark, tmp_path):
    annotate, reported = MARKS[mark]
    outcome = assess(annotated(tmp_path, annotate))
    assert (rendered(outcome.redacted) == rendered(tmp_path / "plain.pdf")).all()
    assert outcome.concerns == ({"dropped": [1]} if reported else {})


@pytest.mark.parametrize("cover", [(90, 290, 150, 350), (105, 305, 135, 335)], ids=["all", "part"])
def test_hidden_pixels_are_erased(cover, tmp_path):
    def annotate(page, box):
        shades = bytes(
            60 * (1 < x < 6 and 1 < y < 6 and (x + y) % 2) + 100 for x in range(8) for y in range(8)
        )
        page.insert_image(
            (100, 300, 140, 340), pixmap=pymupdf.Pixmap(pymupdf.csGRAY, 8, 8, shades, 0)
        )
        white_square(page, pymupdf.Rect(cover))

    with pymupdf.open(assess(annotated(tmp_path, annotate)).redacted) as document:
        images = [x for x in range(1, document.xref_length()) if document.xref_is_image(x)]
        assert not any(160 in pymupdf.Pixmap(document, xref).samples for xref in images)


def test_a_hidden_drawing_is_erased(tmp_path):
    def annotate(page, box):
        page.draw_bezier((100, 300), (117.25, 340), (130, 280), (160, 320))
        white_square(page, pymupdf.Rect(85, 265, 175, 355))

    source = annotated(tmp_path, annotate)
    assert "117.25" in everything_in(source)
    assert "117.25" not in everything_in(assess(source).redacted)
