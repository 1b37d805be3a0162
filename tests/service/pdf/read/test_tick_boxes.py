import numpy
import pymupdf
import pytest
from PIL import Image, ImageDraw
from reportlab.lib.utils import ImageReader

from service.model.documents import Reading, Source
from service.pdf.read import tick_boxes
from service.pdf.read.pages import read_pages
from service.server.store import formats
from tests.reports import assess, draw, prose, rendered, without_new_ids, write_table

OPENING = "Subject 5120-0031 was 67 years old and recovered after the first dose of the study drug."
ASKED = {
    "Sex:": ["Male", "Female"],
    "Race:": ["White", "Asian", "Other"],
    "Serious?": ["Yes", "No"],
}


def crossed(canvas, x, y, ticked):
    canvas.rect(x, y, 9, 9)
    if ticked:
        canvas.lines([(x, y, x + 9, y + 9), (x, y + 9, x + 9, y)])


def dotted(canvas, x, y, ticked):
    canvas.circle(x + 4.5, y + 4.5, 4.5)
    if ticked:
        canvas.circle(x + 4.5, y + 4.5, 2, fill=1)


def by_hand(canvas, x, y, ticked):
    canvas.rect(x, y, 9, 9)
    if ticked:
        canvas.lines([(x + 1, y + 5, x + 4, y + 2), (x + 4, y + 2, x + 11, y + 13)])


def typed(canvas, x, y, ticked):
    canvas.rect(x, y - 1, 11, 11)
    if ticked:
        canvas.drawString(x + 1.5, y + 1, "X")


def widget(canvas, x, y, ticked):
    canvas.acroForm.checkbox(name=f"at{x}-{y}", x=x, y=y, size=10, checked=ticked)


def radio(canvas, x, y, ticked):
    canvas.acroForm.radio(name=f"at{y}", value=f"v{x}", x=x, y=y - 4, size=16, selected=ticked)


def pasted(canvas, x, y, ticked):
    image = Image.new("L", (40, 40), 255)
    pen = ImageDraw.Draw(image)
    pen.rectangle((0, 0, 39, 39), outline=0, width=3)
    if ticked:
        pen.line([(8, 20), (17, 30), (32, 8)], fill=0, width=5)
    canvas.drawImage(ImageReader(image), x, y, 10, 10)


def form(path, box, *answers, asked=ASKED):
    def paint(canvas):
        prose(OPENING)(canvas)
        for row, (label, options) in enumerate(asked.items()):
            canvas.drawString(72, 670 - 24 * row, label)
            for column, option in enumerate(options):
                box(canvas, 130 + 70 * column, 669 - 24 * row, option in answers)
                canvas.drawString(145 + 70 * column, 670 - 24 * row, option)

    return draw(path, paint)


def scanned(path):
    with pymupdf.open(path) as live, pymupdf.open() as scan:
        picture = live[0].get_pixmap(dpi=200, colorspace=pymupdf.csGRAY)
        scan.new_page(width=612, height=792).insert_image(live[0].rect, pixmap=picture)
        scan.save(copy := path.with_stem(f"{path.stem}-scan"), deflate=True)
    return copy


def reading(path):
    return read_pages(Source(path, path.name), 0, range(1, 2), lambda page: None)


def answers(path):
    return {
        question.label: [option.words for option in question.options if option.ticked]
        for question in reading(path).questions
    }


def stored(outcome):
    """All that is drawn, whether it shows or not."""
    with pymupdf.open(outcome.redacted) as document:
        shown = [(kind, numpy.round(box, 1).tolist()) for kind, box in document[0].get_bboxlog()]
        pictures = [own["digest"] for own in document[0].get_image_info(hashes=True)]
    below_the_id = [(kind, box) for kind, box in shown if box[1] > 100]
    return sorted(below_the_id), pictures, without_new_ids(outcome.text)


@pytest.mark.parametrize("box", [crossed, dotted, by_hand, typed, widget, radio, pasted])
def test_twins_that_differ_in_their_ticks_come_out_alike(box, tmp_path):
    path = form(tmp_path / "one.pdf", box, "Female", "Asian", "Yes")
    one, other = assess(path), assess(form(tmp_path / "other.pdf", box, "Male", "Other", "Yes"))
    assert [own["text"] for own in one.findings["findings"]][2:] == ["Female", "Asian"]
    assert [own["text"] for own in other.findings["findings"]][2:] == ["Male", "Other"]
    assert one.concerns == other.concerns == {}
    assert numpy.array_equal(rendered(one.redacted)[200:], rendered(other.redacted)[200:])
    assert stored(one) == stored(other)
    if box not in (widget, radio):  # this viewer leaves out a form's fields
        assert numpy.array_equal(rendered(one.redacted)[312:], rendered(path)[312:])


def test_a_scanned_answer_is_erased_from_the_picture(tmp_path):
    twins = [
        assess(scanned(form(tmp_path / f"{sex}.pdf", by_hand, sex, race, "No")))
        for sex, race in [("Female", "Asian"), ("Male", "White")]
    ]
    assert [own["text"] for own in twins[0].findings["findings"]][2:] == ["Female", "Asian"]
    assert "Serious? Yes No" in twins[0].text
    assert stored(twins[0])[1] == stored(twins[1])[1]


def test_an_answer_that_may_be_shown_keeps_its_boxes(tmp_path):
    path = form(tmp_path / "form.pdf", crossed, "Female", asked={"Sex:": ["Male", "Female"]})
    rows = [(f"5120-{31 + n:04}", "F") for n in range(30)]
    outcome = assess(path, population=[write_table(tmp_path / "dm.csv", "USUBJID,SEX", rows)])
    assert numpy.array_equal(rendered(outcome.redacted)[200:], rendered(path)[200:])


def test_a_speck_is_no_answer_and_is_flagged(tmp_path):
    def specked(canvas, x, y, ticked):
        canvas.rect(x, y, 9, 9)
        if ticked:
            canvas.rect(x + 4, y + 4, 1, 1, stroke=0, fill=1)

    outcome = assess(form(tmp_path / "form.pdf", specked, "F", asked={"Sex:": ["M", "F"]}))
    assert outcome.text.endswith("Sex: PPD")
    assert outcome.concerns == {"doubtful": [1]}


def test_a_label_may_stand_beside_the_middle_of_a_column(tmp_path):
    def paint(canvas):
        canvas.drawString(72, 686, "Race")
        for row, option in enumerate(["Other", "White", "Asian"]):
            crossed(canvas, 130, 699 - 14 * row, option == "Other")
            canvas.drawString(145, 700 - 14 * row, option)

    assert answers(draw(tmp_path / "form.pdf", paint)) == {"Race": ["Other"]}


def test_bullets_are_no_boxes(tmp_path):
    def paint(canvas):
        for row, item in enumerate(["Female, aged 67", "Asian", "Recovered"]):
            canvas.circle(80, 703 - 14 * row, 2, fill=row == 0)
            canvas.drawString(90, 700 - 14 * row, item)

    assert answers(draw(tmp_path / "list.pdf", paint)) == {}


def test_a_ruled_table_is_not_rendered(tmp_path, monkeypatch):
    def paint(canvas):
        prose("Sex\nMale\nFemale")(canvas)
        canvas.grid([70, 200, 300], [711, 697, 683, 669])

    monkeypatch.delattr(tick_boxes, "without_live_text")
    assert answers(draw(tmp_path / "table.pdf", paint)) == {}


def test_questions_can_be_stored(tmp_path):
    read = reading(form(tmp_path / "form.pdf", crossed, "Female", "Asian", "Yes"))
    assert len(read.questions) == 3
    assert formats.load(Reading, formats.dump(read)).questions == read.questions
