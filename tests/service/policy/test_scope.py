"""The sections that a regulator does not publish."""

import pymupdf
import pytest

from nlp_models.text import Box, Line
from service.errors import BadInputError
from service.model.documents import Bookmark, Outline, Reading, View
from service.policy.loading import parse_policy
from service.stages.find.policy_marks import policy_marks
from tests.reports import NARRATIVE, assess, draw, everything_in, prose, stream_text

ROWS = "Subject|Visit|Finding\n5120-0044|Week 2|Earache\n5120-0045|Week 4|Hiccups"
BODY = "12.2 Adverse Events\nMost events were mild, and none led to a withdrawal."
STORY = "Subject 5120-0031 had a rash, and it went away."


def marks(*pages, policy='extends = "health-canada"', bookmarks=()):
    """A bar parts the cells of a row, and a star makes a line bold."""
    lines = []
    for page, text in enumerate(pages, 1):
        cells = [
            (72 + 150 * column, 72 + 14 * row, cell)
            for row, own in enumerate(text.split("\n"))
            for column, cell in enumerate(own.split("|"))
            if cell
        ]
        lines += [
            Line(0, page, n, t.lstrip("*"), x, x + 5 * len(t), y, 10, t[0] == "*", depth=y / 792)
            for n, (x, y, t) in enumerate(cells)
        ]
    views = dict.fromkeys(range(1, len(pages) + 1), View(Box(0, 0, 612, 792), 0))
    outline = Outline(len(pages), [Bookmark(1, *own) for own in bookmarks])
    return policy_marks(parse_policy(policy), ["r.pdf"], [outline], [Reading(lines, views=views)])


def gone(*pages, **options):
    return sorted(page for _, page in marks(*pages, **options).removed_pages())


@pytest.mark.parametrize(
    ("pages", "removed"),
    [
        ([BODY], []),
        ([BODY, f"16.2 Patient Data Listings\n{ROWS}", ROWS], [2, 3]),
        ([BODY, f"Listing 16.2.7.1\nEvents by Visit\n{ROWS}", "16.3 CRFs", "A form"], [2, 3, 4]),
        ([BODY, f"16.2|SUBJECT DATA LISTINGS\n{ROWS}"], [2]),
        (
            [
                "16.1.1 Protocol and Amendments",
                "16.1.4 Investigators and Their CVs",
                "Education",
                "16.1.9 Documentation of Statistical Methods",
                "16.1.11 Publications",
                "*2.1 Methods\n\nTable 1 Baseline",
            ],
            [2, 3, 5, 6],
        ),
        ([BODY, f"Appendix 16.2.4.1 Ears\n{ROWS}"], [2]),
        # by title
        ([BODY, "*Appendix 9.|*Case Report Forms for Selected Subjects", "A form"], [2, 3]),
        ([BODY, f"Appendix C: Individual Patient Data Listings\n{ROWS}", "Appendix D Assay"], [2]),
        ([BODY, "Appendix 7 Audit Certificates", "A letter", "Appendix 8 Assay"], [2, 3]),
        # a whole document
        (["Study QX-1\n" + "\n" * 20 + "Subject Data Listings", f"Listing 1 Ears\n{ROWS}"], [1, 2]),
        (["Case Report Forms", "A form"], [1, 2]),
        # narratives stay, wherever they are filed
        ([f"16.2 Listings\n{ROWS}", f"16.2.9 Subject Narratives\n{STORY}", STORY], [1]),
        (
            [
                f"Appendix 16.2 Listings\n{ROWS}",
                f"16.2.3 Narratives\n{STORY}",
                f"Appendix 16.2 Listings\n{STORY}",
                f"Listing 16.2.4 Ears\n{ROWS}",
            ],
            [1, 4],
        ),
        ([BODY, f"Listing 14.3.2.1 Deaths\n{ROWS}", f"Listing 14.3.4 Abnormal Labs\n{ROWS}"], []),
        # a protocol's own chapters and appendices
        ([BODY, "16.2 Insurance\nThe sponsor has a policy.", "16.3 Archiving"], []),
        ([BODY, "*16 Data Handling\nData are checked.", "16.3 Case Report Forms"], []),
        ([BODY, "Appendix 2 Case Report Forms", "A form"], []),
        ([BODY, "16.2 Protocol Deviations\nThey must be reported."], []),
        ([BODY, "Table 16.2.1 Events\nTerm|A (N=40)|B (N=42)\nRash|4 (10.0%)|2 (4.8%)"], []),
        ([BODY, "*9.2 Case Report Forms\nThey are kept for years."], []),
        (["Clinical Study Protocol", "Appendix 2 List of Investigators", "A form"], []),
        ([BODY, "Listing 16.2.1 Visits\nSubject|Visit|Day\nxxx-xxx|xx|xx", BODY], []),
        # references to a section, and lists of contents
        ([f"Every event is shown in\nListing 16.2.7 Adverse Events\n{ROWS}", BODY], []),
        ([f"Listing 16.2.7. Most of them were mild\n{ROWS}", BODY], []),
        ([f"Source:|Listing 16.2.4\nTable 9 Doses\n{ROWS}", BODY], []),
        (["16.1.7 Randomisation\n16.1.8 Audits\n16.2 Listings\n16.3 CRFs", ROWS], []),
        (["16.3 Case Report Forms ........ 912", BODY], []),
    ],
)
def test_health_canada_removes_what_it_does_not_release(pages, removed):
    assert gone(*pages) == removed


def test_a_bookmark_finds_a_section_whose_pages_have_no_text():
    bookmarks = [("16.3 Case Report Forms", 2), ("Statistical Analysis Plan", 4)]
    assert gone(BODY, "", "", BODY, bookmarks=bookmarks) == [2, 3]


def test_ema_only_proposes_and_leaves_out_what_is_removed_anyway():
    pages = BODY, f"Listing 14.3.4.1 Abnormal Values\n{ROWS}", "Table 14.3.5 Pulse", "16.3 CRFs"
    found = marks(*pages, policy='extends = "ema"')
    assert [own[1:4] for own in found.proposed] == [
        (2, 2, "Section 14.3.4"),
        (4, 4, "Section 16.3"),
    ]
    assert not found.removals
    found = marks(*pages, policy='extends = "ema"\n[[remove]]\npages = "4"\nreason = "Forms"')
    assert ([own.first for own in found.proposed], found.removed_pages()) == ([2], {(0, 4)})


@pytest.mark.parametrize("base", ["ema", "health-canada"])
def test_a_user_can_switch_it_off(base):
    assert not any(marks(BODY, "16.3 CRFs", policy=f'extends = "{base}"\nscope.action = "keep"'))


def test_an_unknown_section_is_refused():
    with pytest.raises(BadInputError, match=r"choose from 14\.3\.4"):
        parse_policy('scope.excluded = ["12.2"]')


def table(title, top, *rows):
    def paint(canvas):
        canvas.drawString(72, top, title)
        for number, row in enumerate([("Subject", "Visit", "Finding"), *rows], 2):
            for column, cell in enumerate(row):
                canvas.drawString(72 + 150 * column, top - 14 * number, cell)

    return paint


def turned(paint):
    def sideways(canvas):
        canvas.translate(792, 0)
        canvas.rotate(90)
        paint(canvas)

    return sideways


@pytest.mark.parametrize("placed", [lambda paint: paint, turned], ids=["upright", "turned"])
def test_a_listing_that_shares_its_pages_is_covered_there_and_the_narratives_stay(placed, tmp_path):
    def first(canvas):
        prose(NARRATIVE)(canvas)
        table("Listing 16.2.7 Events", 600, ("5120-0044", "Week 2", "Earache"))(canvas)

    def last(canvas):
        table("", 720, ("5120-0046", "Week 6", "Sneezing"))(canvas)
        prose(f"16.2.9 Narratives\n\n{STORY}", 600)(canvas)

    middle = table("", 720, ("5120-0045", "Week 4", "Hiccups"))
    path = draw(tmp_path / "r.pdf", *map(placed, (first, middle, last)), size=(792, 792))
    outcome = assess(path, policy='extends = "health-canada"')
    opening, notice, closing = (stream_text(outcome.redacted, page) for page in (1, 2, 3))
    assert "developed a rash" in opening
    assert "Listing 16.2.7 Events" in opening
    assert "Section 16.2 removed" in notice
    assert "had a rash, and it went away" in closing
    everything = everything_in(outcome.redacted) + opening + closing
    assert not any(word in everything for word in ("Earache", "Hiccups", "Sneezing"))


def test_a_whole_document_becomes_one_notice(tmp_path):
    page = table("Listing 16.2.7 Events", 720, ("5120-0044", "Week 2", "Earache"))
    outcome = assess(draw(tmp_path / "r.pdf", page, page), policy='extends = "health-canada"')
    with pymupdf.open(outcome.redacted) as document:
        assert len(document) == 1
    assert "Pages 1 to 2 of the original document have been removed" in outcome.text
