"""What is read is what the page shows."""

import unicodedata

import pymupdf
import pytest

from nlp_models.text import Span
from service.model.documents import Source
from service.pdf.edit.anchoring import Anchors
from service.pdf.edit.lettering import Lettering
from service.pdf.read.page_text import page_text
from service.pdf.read.pages import read_pages
from tests.reports import NARRATIVE, assess, draw, prose, write_report

SENTENCE = "Subject 5120-0031 was seen by Dr. Ilse Verhaegen on a ward."


def text_of(path):
    text = page_text(pymupdf.open(path)[0], 0)
    assert all(len(word.raw) == len(word.text) for _, words in text.lines for word in words)
    return text


def lines(path):
    return [unicodedata.normalize("NFKC", line.text) for line, _ in text_of(path).lines]


def shown(tmp_path, operators, unicodes=None):
    """One text object in Times, whose codes may be given other characters."""
    document = pymupdf.open(write_report(tmp_path / "r.pdf"))
    page = document[0]
    font = "/Type/Font/Subtype/Type1/BaseFont/Times-Roman/Encoding<</BaseEncoding/WinAnsiEncoding"
    font += "/Differences[28/fi/fl]>>"
    if unicodes:
        pairs = " ".join(f"<{code:02x}> <{to:04x}>" for code, to in unicodes.items())
        document.update_object(table := document.get_new_xref(), "<<>>")
        cmap = f"1 begincodespacerange <00> <ff> endcodespacerange {len(unicodes)} beginbfchar"
        document.update_stream(table, f"{cmap} {pairs} endbfchar".encode())
        font += f"/ToUnicode {table} 0 R"
    fonts = int(document.xref_get_key(page.xref, "Resources/Font")[1].split()[0])
    document.xref_set_key(fonts, "T", f"<<{font}>>")
    [stream] = page.get_contents()
    own = f"BT /T 11 Tf 72 672 Td {operators} ET".encode("latin-1")
    document.update_stream(stream, document.xref_stream(stream) + own)
    document.save(tmp_path / "s.pdf")
    return tmp_path / "s.pdf"


@pytest.mark.parametrize("spacing", [1, 1.6, 2, 3, 5])
@pytest.mark.parametrize("turn", [0, 90])
def test_spaced_letters_read_as_words(spacing, turn, tmp_path):
    def paint(canvas):
        canvas.translate(40, 40)
        canvas.rotate(turn)
        canvas.drawString(0, 0, SENTENCE, charSpace=spacing)

    assert lines(draw(tmp_path / "r.pdf", paint)) == [SENTENCE]


@pytest.mark.parametrize(
    ("operators", "expected"),
    [
        ("2 Tc [(SUBJECT) -330 (5120-0031)] TJ", "SUBJECT 5120-0031"),
        ("(Subject ) Tj 2 Tc (5120-0031) Tj 0 Tc ( left) Tj", "Subject 5120-0031 left"),
        ("[(of) -300 (1) -300 (2) -300 (3) -300 (4) -300 (5) -300 (6)] TJ", "of 1 2 3 4 5 6"),
        ("[(a) -280 (+) -280 (b) -280 (=) -280 (c)] TJ", "a + b = c"),
        ("(A B C D E F) Tj", "A B C D E F"),
        ("[(J\xa8) 416 (urgen Ren\xb4) 388 (ee)] TJ", "Jürgen Renée"),
        ("[(Jose) 388 (\xb4) -55 (s Franc) 388 (\xb8) -55 (ois)] TJ", "Josés François"),
        ("[(Dr.) -494 (\xa8) 527 (Ozil, Andr\xb4) 388 (e)] TJ", "Dr. Özil, André"),
        ("(the subject\xb4s x^2 ~5) Tj", unicodedata.normalize("NFKC", "the subject´s x^2 ~5")),
        ("(the \x1crst \x1dare) Tj", "the first flare"),
        ("[(10) -500 (/L daily)] TJ 11 0 Td (9) Tj", "109/L daily"),
    ],
)
def test_glyphs_spell_what_they_show(operators, expected, tmp_path):
    assert lines(shown(tmp_path, operators, {28: 28, 29: 29}))[-1] == expected


def test_a_line_stored_with_a_separate_accent_is_found_again(tmp_path):
    text = text_of(shown(tmp_path, "[(Dr. Andr\xb4) 388 (e left)] TJ"))
    lettering = Lettering.of(text)
    stored = lettering.lines[-1]._replace(text="Dr. Andr´e left")
    [span] = Anchors(lettering, lettering.lines).spans(Span(stored, 4, 10))
    assert span.text == "Andre\u0301"


def test_one_word_with_no_characters_is_withheld_and_flagged(tmp_path):
    unmapped = {code: 0xE000 + code for code in b"Quix"}
    outcome = assess(shown(tmp_path, "(Also present was Dr. Quix from the ward.) Tj", unmapped))
    assert outcome.concerns["doubtful"] == [1]
    assert not any(chr(code) in outcome.text for code in unmapped.values())
    assert "Also present" in outcome.text
    assert "from the ward" in outcome.text


def test_two_letters_with_no_characters_are_withheld(tmp_path):
    unmapped = dict.fromkeys(b"Wu", 0xFFFD)
    outcome = assess(shown(tmp_path, "(Also present was Wu, from the ward.) Tj", unmapped))
    assert outcome.concerns["doubtful"] == [1]
    assert "Also present was PPD from the ward" in outcome.text


def test_a_bullet_and_its_space_with_no_characters_stay(tmp_path):
    path = shown(tmp_path, "(\x95\xa0 The rash resolved.) Tj", dict.fromkeys(b"\x95\xa0", 0xFFFD))
    read = read_pages(Source(path, path.name), 0, range(1, 2), lambda page: None)
    assert read.lines[-1].text.startswith("\ufffd\ufffd ")
    assert not read.areas


@pytest.mark.parametrize("turn", [0, 35])
def test_a_stamp_hides_nothing_of_a_scan(turn, tmp_path):
    def stamp(canvas):
        canvas.translate(80, 680 - 3 * turn)
        canvas.rotate(turn)
        canvas.setFont("Helvetica-Bold", 44)
        canvas.drawString(0, 0, "CONFIDENTIAL")

    picture = pymupdf.open(draw(tmp_path / "live.pdf", prose(NARRATIVE)))[0].get_pixmap(dpi=200)
    document = pymupdf.open(draw(tmp_path / "stamp.pdf", stamp))
    document[0].insert_image(document[0].rect, pixmap=picture, overlay=False)
    document.save(path := tmp_path / "r.pdf", deflate=True)
    read = read_pages(Source(path, path.name), 0, range(1, 2), lambda page: None).lines
    assert " ".join(line.text for line in read if line.scanned).split()[:9] == NARRATIVE.split()[:9]
