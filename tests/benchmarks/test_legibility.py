from reportlab.pdfgen.canvas import Canvas

from benchmarks.accuracy.legibility import checkable_terms, lost_terms
from benchmarks.accuracy.records import Term

LINES = [
    (50, 700, "In October he had atrial fibril-"),
    (50, 686, "lation and a CT, then gout."),
    (300, 700, "Her gout and Bell's palsy"),
]
TERMS = (Term(1, "atrial fibrillation"), Term(1, "gout", 2), Term(1, "Bell's palsy"), Term(1, "CT"))


def write(path, lines):
    canvas = Canvas(str(path))
    for line in lines:
        canvas.drawString(*line)
    canvas.save()
    return path


def lost(tmp_path, lines):
    return lost_terms(write(tmp_path / "a.pdf", LINES), write(tmp_path / "b.pdf", lines), TERMS)


def test_a_line_set_again_out_of_order_loses_nothing(tmp_path):
    assert lost(tmp_path, [*LINES[1:], (50, 700, "In PPD PPD had atrial fibril-")]) == ()


def test_a_removed_word_loses_its_term_and_only_that_occurrence(tmp_path):
    edited = [LINES[0], (50, 686, "PPD and a CT, then gout."), (300, 700, "Her PPD and PPD palsy")]
    assert lost(tmp_path, edited) == (TERMS[0], Term(1, "gout"), TERMS[2])


def test_a_term_that_is_not_whole_on_its_page_is_not_scored(tmp_path):
    terms = (*TERMS, Term(1, "palsy of the face"))
    assert checkable_terms(write(tmp_path / "a.pdf", LINES), terms) == TERMS


def test_a_line_that_moves_loses_nothing(tmp_path):
    assert lost(tmp_path, [*LINES[:2], (300, 500, LINES[2][2])]) == ()
