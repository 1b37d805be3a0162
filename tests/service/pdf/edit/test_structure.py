"""No leak by structure, and the marks that regulators need."""

import re

import pymupdf
import pytest

from service.errors import BadInputError
from tests.reports import (
    NARRATIVE,
    assert_well_formed,
    assess,
    draw,
    everything_in,
    page_texts,
    prose,
    rendered,
    write_report,
)

ID = "5120-0031"
SECRET = "Quillfeather"


def append(page, content):
    xref = page.get_contents()[-1]
    page.parent.update_stream(xref, page.parent.xref_stream(xref) + b"\n" + content.encode())


def new_stream(document, dictionary, content):
    xref = document.get_new_xref()
    document.update_object(xref, dictionary)
    document.update_stream(xref, content.encode())
    return f"{xref} 0 R"


def catalog_key(key, value):
    return lambda document, page: document.xref_set_key(document.pdf_catalog(), key, value)


def hidden_layer(document, page):
    page.insert_text((72, 300), SECRET, oc=document.add_ocg(f"Layer {SECRET}", on=False))


def field(document, page):
    widget = pymupdf.Widget()
    widget.field_type, widget.field_name = pymupdf.PDF_WIDGET_TYPE_TEXT, SECRET
    widget.rect, widget.field_value = pymupdf.Rect(72, 400, 300, 420), f"Subject {ID} withdrew"
    page.add_widget(widget)


def undrawn_form(document, page):
    form = new_stream(document, "<</Subtype/Form/BBox[0 0 9 9]>>", f"BT({SECRET})Tj ET")
    document.xref_set_key(page.xref, "Resources/XObject", f"<</Old {form}>>")


HIDING_PLACES = {
    "metadata": lambda d, p: d.set_metadata({"author": SECRET}),
    "XMP": lambda d, p: d.set_xml_metadata(
        f"<x:xmpmeta xmlns:x='adobe:ns:meta/'>{SECRET}</x:xmpmeta>"
    ),
    "page metadata": lambda d, p: d.xref_set_key(
        p.xref, "PieceInfo", f"<</App<</Private({SECRET})>>>>"
    ),
    "page label": lambda d, p: d.set_page_labels([{"startpage": 0, "prefix": f"{ID} "}]),
    "comment": lambda d, p: p.add_text_annot((9, 9), SECRET),
    "free text": lambda d, p: p.add_freetext_annot((72, 400, 300, 430), SECRET),
    "field": field,
    "attachment": lambda d, p: d.embfile_add("a.txt", SECRET.encode()),
    "attached to a page": lambda d, p: p.add_file_annot((9, 9), SECRET.encode(), "a.txt"),
    "script": catalog_key("OpenAction", f"<</S/JavaScript/JS(app.alert('{SECRET}'))>>"),
    "tag tree": catalog_key("StructTreeRoot", f"<</K<</Alt({SECRET})>>>>"),
    "tag in the content": lambda d, p: append(d[1], f"/Span<</ActualText({SECRET})>>BDC EMC"),
    "thumbnail": lambda d, p: d.xref_set_key(p.xref, "Thumb", new_stream(d, "<<>>", SECRET)),
    "hidden layer": hidden_layer,
    "invisible text": lambda d, p: p.insert_text((72, 300), f"Subject {ID}", render_mode=3),
    "white text": lambda d, p: p.insert_text((72, 300), f"Subject {ID}", color=(1, 1, 1)),
    "off the page": lambda d, p: p.insert_text((-400, 2000), f"Subject {ID}"),
    "web link": lambda d, p: p.insert_link(
        {"kind": pymupdf.LINK_URI, "from": p.rect, "uri": f"https://example.org/{ID}"}
    ),
    "mail link": lambda d, p: p.insert_link(
        {"kind": pymupdf.LINK_URI, "from": p.rect, "uri": f"mailto:{SECRET}@example.org"}
    ),
    "undrawn form": undrawn_form,
}


def planted(tmp_path, plant):
    with pymupdf.open(
        write_report(tmp_path / "plain.pdf", f"{NARRATIVE}\f15.1 References")
    ) as document:
        plant(document, document[0])
        document.save(tmp_path / "planted.pdf")
    return tmp_path / "planted.pdf"


@pytest.mark.parametrize("place", HIDING_PLACES)
def test_nothing_survives_in(place, tmp_path):
    source = planted(tmp_path, HIDING_PLACES[place])
    assert SECRET in everything_in(source) or everything_in(source).count(ID) > 1
    outcome = assess(source)
    assert not re.search(f"{SECRET}|{ID}", everything_in(outcome.redacted))
    assert "developed a rash on Day 10" in outcome.text
    assert_well_formed(outcome.redacted)


def test_what_a_field_or_a_visible_layer_shows_is_kept(tmp_path):
    def plant(document, page):
        field(document, page)
        page.insert_text((72, 500), "A visible layer", oc=document.add_ocg("Notes", on=True))

    assert re.search(
        r"Subject 999\d{6} withdrew A visible layer", assess(planted(tmp_path, plant)).text
    )


def test_an_earlier_revision_is_gone(tmp_path):
    source = write_report(tmp_path / "r.pdf", f"{NARRATIVE}\f{SECRET}")
    with pymupdf.open(source) as document:
        document.delete_page(1)
        document.saveIncr()
    assert SECRET not in everything_in(assess(source).redacted)


def test_bookmarks_and_named_links_keep_working_with_the_new_id(tmp_path):
    def plant(document, page):
        document.set_toc([[1, "Narratives", 1], [2, f"Subject {ID} (67/F)", 2]])
        catalog_key("Names", f"<</Dests<</Names[(S_{ID})[{document[1].xref} 0 R/Fit]]>>>>")(
            document, page
        )
        document.xref_set_key(
            page.xref, "Annots", f"[<</Subtype/Link/Rect[0 0 9 9]/A<</S/GoTo/D(S_{ID})>>>>]"
        )

    outcome = assess(planted(tmp_path, plant))
    new_id = re.search(r"999\d{6}", outcome.text)[0]
    with pymupdf.open(outcome.redacted) as document:
        assert document.get_toc() == [
            [1, "Narratives", 1],
            [2, f"Subject {new_id} ([PPD]/[PPD])", 2],
        ]
        assert [int(link["page"]) for link in document[0].get_links()] in ([1], [2])
    assert ID not in everything_in(outcome.redacted)


@pytest.mark.parametrize(
    "cover",
    [
        lambda page, box: page.draw_rect(box, fill=(0, 0, 0)),
        lambda page, box: page.draw_rect(box, fill=(1, 1, 1), color=None),
        lambda page, box: page.add_redact_annot(box),
        lambda page, box: (
            mark := page.add_rect_annot(box),
            mark.set_colors(fill=(0, 0, 0)),
            mark.update(),
        ),
    ],
    ids=["black box", "white box", "unapplied redaction", "black annotation"],
)
def test_live_text_under_an_earlier_box_is_removed_and_reported(cover, tmp_path):
    outcome = assess(planted(tmp_path, lambda d, page: cover(page, page.search_for("received")[0])))
    assert "received" not in outcome.text
    assert "the first dose" in outcome.text
    assert outcome.concerns["covered-text"] == [1]


def test_white_text_on_a_black_band_is_not_taken_for_covered(tmp_path):
    def plant(document, page):
        page.draw_rect((70, 290, 300, 305), fill=(0, 0, 0))
        page.insert_text((72, 301), "Visit details", color=(1, 1, 1))

    outcome = assess(planted(tmp_path, plant))
    assert "Visit details" in outcome.text
    assert not outcome.concerns


def test_a_file_name_with_an_id_does_not_reach_the_public_folder(tmp_path):
    outcome = assess(write_report(tmp_path / f"narrative_{ID}.pdf"))
    assert outcome.redacted.name == "narrative_subject.redacted.pdf"
    for file in (outcome.out / "public").iterdir():
        assert ID not in (
            file.read_text() if file.suffix == ".json" else " ".join(page_texts(file))
        )


def test_a_confidential_area_loses_its_text_and_its_drawing(tmp_path):
    def paint(canvas):
        canvas.drawString(72, 700, "The assay uses")
        canvas.drawString(145, 700, f"{SECRET} buffer at pH 7.")
        canvas.circle(170, 670, 10)

    policy = (
        '[[confidential]]\npage = 1\narea = [143, 80, 199, 140]\njustification = "A trade secret"'
    )
    outcome = assess(draw(tmp_path / "r.pdf", paint), policy=policy)
    assert re.fullmatch(r"The assay uses buffer at pH 7. CCI", outcome.text)
    assert rendered(outcome.redacted)[170:200, 290:390].max() == 0
    with pymupdf.open(outcome.redacted) as document:
        assert not [d for d in document[0].get_drawings() if d["items"][0][0] == "c"]
    assert "A trade secret" in (outcome.out / "confidential" / "control-sheet.csv").read_text()


@pytest.fixture
def with_listings(tmp_path):
    pages = [
        NARRATIVE,
        f"16.2 Subject Data Listings\nSubject 5120-0044 is a 30-year-old man. {SECRET}",
        f"Listing 16.2.7 Events\n{SECRET}",
        "16.3 Case Report Forms",
    ]
    with pymupdf.open(draw(tmp_path / "plain.pdf", *map(prose, pages))) as document:
        document.set_toc([[1, "Events", 3], [1, "Forms", 4]])
        document.save(tmp_path / "r.pdf")
    return tmp_path / "r.pdf"


@pytest.mark.parametrize("what", ['section = "16.2"', 'pages = "2-3"'])
def test_a_section_is_replaced_by_one_page_that_says_what_and_why(what, with_listings):
    outcome = assess(
        with_listings, policy=f'[[remove]]\n{what}\nreason = "Out of scope of Policy 0070."'
    )
    _, notice, last = page_texts(outcome.redacted)
    assert "Pages 2 to 3 of the original document have been removed. Reason: Out of scope" in notice
    assert last == "16.3 Case Report Forms"
    assert SECRET not in everything_in(outcome.redacted)
    assert outcome.summary.subjects == 1
    with pymupdf.open(outcome.redacted) as document:
        assert [entry[2] for entry in document.get_toc()] == [2, 3]
    assert_well_formed(outcome.redacted)


@pytest.mark.parametrize(
    ("what", "cause"), [('section = "17.9"', "not found"), ('pages = "4-9"', "has 4 pages")]
)
def test_a_removal_that_fits_nothing_is_refused(what, cause, with_listings):
    with pytest.raises(BadInputError, match=cause):
        assess(with_listings, policy=f'[[remove]]\n{what}\nreason = "Why"')
