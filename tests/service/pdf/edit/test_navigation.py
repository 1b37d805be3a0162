"""Links, named destinations and page labels work afterwards, and tell nothing."""

import re

import pdfplumber
import pymupdf
import pypdfium2
import pytest
from pdfminer.pdftypes import resolve_all

from service.model.marks import Removal
from tests.reports import NARRATIVE, assert_well_formed, assess, everything_in, write_report
from tests.service.pdf.edit.rewriting import ID, added, blank, in_catalog, rewritten

SIBLINGS = {f"Narrative {ID}.pdf": "Narrative subject.redacted.pdf", "é.pdf": "é.redacted.pdf"}
NEW = b"Narrative subject.redacted.pdf"


def removal(first, last):
    return Removal(document=0, first=first, last=last, what="", reason="Out of scope")


def utf16(text):
    return f"<feff{text.encode('utf-16-be').hex()}>"


def with_link(document, action):
    link = f"[<</Subtype/Link/Rect[0 0 9 9]/A<<{action}>>>>]"
    document.xref_set_key(document[0].xref, "Annots", link)
    return document


def actions(path):
    with pdfplumber.open(path) as pdf:
        found = [resolve_all(link["A"]) for link in resolve_all(pdf.pages[0].page_obj.annots or [])]

    def plain(value):
        if isinstance(value, list):
            return list(map(plain, value))
        return getattr(value, "name", value)

    return [{key: plain(value) for key, value in action.items()} for action in found]


@pytest.mark.parametrize(
    ("action", "kept"),
    [
        ("/S/Named/N/NextPage", {"N": "NextPage"}),
        ("/S/Launch/F(../m5/protocol.pdf)", {"F": b"../m5/protocol.pdf"}),
        ("/S/Launch/Win<</F(plan.PDF)/P(/x)>>", {"F": b"plan.PDF"}),
        (
            "/S/Launch/F(/C/Users/tmarsh/plan.pdf)/NewWindow true",
            {"F": b"plan.pdf", "NewWindow": True},
        ),
        (f"/S/GoToR/F<</UF{utf16('plan.pdf')}>>/D(Aims)", {"F": b"plan.pdf", "D": b"Aims"}),
        (f"/S/Launch/F(..\\\\crf\\\\narrative {ID}.PDF)", {"F": NEW}),
        (f"/S/GoToR/F(Narrative {ID}.pdf)/D[1/Fit]", {"F": NEW, "D": [1, "Fit"]}),
        (f"/S/GoToR/F(Narrative {ID}.pdf)/D[3/Fit]", {"F": NEW, "D": [2, "Fit"]}),
        (f"/S/GoToR/F(Narrative {ID}.pdf)/D[6/FitH 70]", {"F": NEW, "D": [4, "FitH", 70]}),
        (
            f"/S/URI/URI(Narrative%20{ID}.pdf#page=7)",
            {"URI": NEW.replace(b" ", b"%20") + b"#page=5"},
        ),
        ("/S/URI/URI(%C3%A9.pdf#Aims)", {"URI": b"%C3%A9.redacted.pdf#Aims"}),
        (
            "/S/URI/URI(https://example.org/a%20b?c=1#d)",
            {"URI": b"https://example.org/a%20b?c=1#d"},
        ),
    ],
)
def test_a_link_is_kept(action, kept, tmp_path):
    removed = {f"Narrative {ID}.pdf": [removal(3, 5)]}
    document = with_link(blank(), action)
    public, dropped = rewritten(document, tmp_path / "r.pdf", (), SIBLINGS, removed)
    assert actions(public) == [{"S": action.split("/")[2], **kept}]
    assert not dropped


@pytest.mark.parametrize(
    "action",
    [
        "/S/GoToR/F(crf/51200031.pdf)/D[0/Fit]",
        f"/S/GoToR/F<</F(a.pdf)/UF{utf16(f'crf{ID}.pdf')}>>/D[0/Fit]",
        f"/S/URI/URI{utf16('https://example.org/?who=Ilse%2520Verhaegen')}",
        "/S/URI/URI(https://example.org/quillfeather/dossier)",
        "/S/URI/URI(MAILTO:someone@example.org)",
        "/S/URI/URI(tel:+15550100)",
        "/S/URI/URI(https://example.org/?to=someone%40example.org)",
        "/S/Launch/F(viewer.exe)",
        "/S/JavaScript/JS(app.beep)",
        "/S/Named/N/SaveAs",
        "/S/Unheard/Of(it)",
    ],
)
def test_a_link_or_a_bookmark_is_dropped_and_reported(action, tmp_path):
    document = with_link(blank(), action)
    document.set_toc([[1, "Forms", 1]])
    document.xref_set_key(document.get_outline_xrefs()[0], "A", f"<<{action}>>")
    public, dropped = rewritten(document, tmp_path / "r.pdf")
    assert dropped == [0, 1]
    assert not re.search(r"/A\b|/Annots", everything_in(public))
    assert "Forms" in everything_in(public)


def test_a_link_to_a_deleted_page_does_not_bring_it_back(tmp_path):
    document = blank()
    page = added(document, f"<</Type/Page/Contents {added(document, '<<>>', '(Thistledown)')}>>")
    in_catalog(document, "Dests", f"<</Old[{page}/Fit]>>")
    public, _ = rewritten(with_link(document, f"/S/GoTo/D[{page}/Fit]"), tmp_path / "r.pdf")
    assert "Thistledown" not in everything_in(public)


def test_named_destinations_follow_their_pages(tmp_path):
    document = blank(5)
    to = [f"[{page.xref} 0 R/XYZ 9 99 null]" for page in document]
    leaf = added(document, f"<</Names[(Listing)<</D{to[2]}>>{utf16('Übersicht')}{to[4]}]>>")
    in_catalog(document, "Names", f"<</Dests<</Kids[{leaf}]>>>>")
    in_catalog(document, "Dests", f"<</Info{to[3]}/Caf#E9{to[0]}>>")
    public, _ = rewritten(document, tmp_path / "r.pdf", [removal(2, 3)])
    with pymupdf.open(public) as written:
        pages = {name: own["page"] for name, own in written.resolve_names().items()}
    assert {"Listing": 1, "Info": 2, "Übersicht": 3}.items() <= pages.items()
    assert "/Caf#E9" in everything_in(public)
    assert_well_formed(public)


def test_a_link_finds_a_renamed_destination_in_a_renamed_file(tmp_path):
    paths = tmp_path / "report.pdf", tmp_path / f"narrative_{ID}.pdf"
    with pymupdf.open(write_report(tmp_path / "a.pdf", "14.3.3 Narratives")) as document:
        with_link(document, f"/S/GoToR/F(../{paths[1].name})/D(S{ID})").save(paths[0])
    with pymupdf.open(write_report(tmp_path / "b.pdf", f"Contents\f{NARRATIVE}")) as document:
        in_catalog(document, "Names", f"<</Dests<</Names[(S{ID})[{document[1].xref} 0 R/Fit]]>>>>")
        document.save(paths[1])
    outcome = assess(*paths)
    [action] = actions(outcome.redacted)
    target = outcome.redacted.parent / action["F"].decode()
    with pymupdf.open(target) as document:
        assert document.resolve_names()[action["D"].decode()]["page"] == 1
    assert ID not in everything_in(target) + everything_in(outcome.redacted)
    assert "dropped" not in outcome.concerns


@pytest.mark.parametrize(
    ("removed", "labels"),
    [
        ([], "i ii 1 2 3 A-7 A-8 A-9"),
        ([(3, 4)], "i ii 1 3 A-7 A-8 A-9"),
        ([(2, 6)], "i ii A-8 A-9"),
        ([(1, 2), (3, 4), (7, 8)], "i 1 3 A-7 A-8"),
    ],
)
def test_pages_keep_their_labels(removed, labels, tmp_path):
    document = blank(8)
    in_catalog(document, "PageLabels", "<</Nums[0<</S/r>>2<</S/D>>5<</S/D/P(A-)/St 7>>]>>")
    public, _ = rewritten(document, tmp_path / "r.pdf", [removal(*own) for own in removed])
    written = pypdfium2.PdfDocument(public)
    assert [written.get_page_label(n) for n in range(len(written))] == labels.split()


def test_only_the_label_that_identifies_goes(tmp_path):
    document = blank(3)
    in_catalog(document, "PageLabels", f"<</Nums[0<</S/r>>1<</S/D/P({ID}/)>>2<</P(End)>>]>>")
    public, dropped = rewritten(document, tmp_path / "r.pdf")
    written = pypdfium2.PdfDocument(public)
    assert [written.get_page_label(n) for n in range(3)] == ["i", "2", "End"]
    assert dropped == [2]
