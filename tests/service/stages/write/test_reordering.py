"""Listings come out in the order of the new IDs, and every row keeps its meaning."""

import random
import re
from itertools import pairwise

import pdfplumber
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nlp_models.listings import Rows
from service.model.ordering import rearranged
from service.pdf.edit import rebuilding
from service.stages.write import reordering
from tests.reports import assess, draw, page_texts, stream_text, write_table

HEADER = ("Treatment", "Subject ID", "Preferred Term", "Study Day")
TERMS = ("Nausea", "Headache", "Rash", "Cough")


def subject(number):
    return f"{610 + number // 4}-{2001 + number}"


def records(numbers, arm="Placebo", ragged=False):
    """A row's study day tells whose it is: 100 for each subject."""
    chance = random.Random(numbers[0])
    for number in numbers:
        for event in range(chance.randint(1, 3) if ragged else 1):
            term = chance.choice(TERMS) + "\nof the morning" * (ragged and chance.random() < 0.4)
            lead = arm if (number, event) == (numbers[0], 0) else ""
            yield (lead, "" if event else subject(number), term, str(100 * (number + 1) + event))


def page(rows, title="", header=HEADER, rules=False, foot=""):
    def paint(canvas):
        canvas.drawString(72, 730, "Listing 14.3.2 Adverse Events")
        canvas.drawString(72, 712, title)
        canvas.drawString(72, 50, f"Sheet {canvas.getPageNumber()} from 9")
        y = 690
        for row in (header, *rows):
            if rules and row[1] and y < 660:
                canvas.line(72, y + 11, 520, y + 11)
            for column, cell in enumerate(row):
                for down, line in enumerate(cell.split("\n")):
                    canvas.drawString(72 + 115 * column, y - 12 * down, line)
            y -= 20 + 12 * max(cell.count("\n") for cell in row)
        canvas.drawString(72, y - 30, foot)

    return paint


def published(outcome):
    """The subjects' numbers in their printed order, after checking whose each row is."""
    old = {
        f["replacement"]: f["subject"]
        for f in outcome.findings["findings"]
        if f["action"] == "recode"
    }
    order = []
    for text in page_texts(outcome.redacted):
        for new, day in re.findall(r"(999\d{6})|(?:Nausea|Headache|Rash|Cough) (\d+)", text):
            if new:
                order.append(new)
            else:
                assert subject(int(day) // 100 - 1) == old[order[-1]]
    return order, [int(old[new][4:]) - 2001 for new in order]


@pytest.mark.parametrize("ragged", [False, True])
def test_rows_are_sorted_across_pages_with_each_subjects_together(tmp_path, ragged):
    rows = list(records(range(24), ragged=ragged))
    pages = [page(rows[at : at + 14], rules=ragged) for at in range(0, len(rows), 14)]
    outcome = assess(draw(tmp_path / "r.pdf", *pages))
    new_ids, numbers = published(outcome)
    assert (new_ids, sorted(numbers)) == (sorted(new_ids), list(range(24)))
    assert outcome.text.count("of the morning") == sum("morning" in row[2] for row in rows)
    stored = " ".join(stream_text(outcome.redacted, n + 1) for n in range(len(pages)))
    assert re.findall(r"999\d{6}", stored) == new_ids
    assert any("order of the new IDs" in own for own in outcome.summary.assumptions)
    with pdfplumber.open(outcome.redacted) as pdf:  # a rule would mark where a subject once began
        assert not any(own.lines for own in pdf.pages[:1])


@pytest.mark.parametrize("how", ["column", "title", "foot of the page"])
def test_rows_stay_under_their_own_treatment(tmp_path, how):
    first, second = (
        list(records(range(n, 24, 2), arm * (how == "column")))
        for n, arm in enumerate(("Placebo", "Active"))
    )
    pages = {
        "column": [page(first + second[:4]), page(second[4:])],
        "title": [page(first, "Treatment: Placebo"), page(second, "Treatment: Active")],
        "foot of the page": [page(first, foot="Active treatment"), page(second)],
    }[how]
    new_ids, numbers = published(assess(draw(tmp_path / "r.pdf", *pages)))
    assert [number % 2 for number in numbers] == [0] * 12 + [1] * 12
    assert (new_ids[:12], new_ids[12:]) == (sorted(new_ids[:12]), sorted(new_ids[12:]))


def everyone(tmp_path):
    return [write_table(tmp_path / "dm.csv", "USUBJID,SEX", [(subject(n), "F") for n in range(24)])]


def test_numbered_rows_stay_and_their_order_is_counted(tmp_path):
    rows = [(str(at), *row[1:]) for at, row in enumerate(records(range(24)), 1)]
    report = draw(tmp_path / "r.pdf", page(rows, header=("Row", *HEADER[1:])))
    outcome = assess(report, population=everyone(tmp_path))
    assert published(outcome)[1] == list(range(24))
    assert (outcome.summary.after.max, outcome.concerns["order"]) == (1 / 4, [1])


def test_a_heading_for_each_site_is_counted(tmp_path):
    pages = [
        page(records(range(at, at + 4), ""), f"Site: {610 + at // 4}") for at in range(0, 24, 4)
    ]
    outcome = assess(draw(tmp_path / "r.pdf", *pages), population=everyone(tmp_path))
    assert (outcome.summary.after.max, outcome.summary.sufficient) == (1 / 4, False)


def test_parts_that_follow_each_other_in_the_old_order_are_counted(tmp_path):
    pages = [page(records(range(at, at + 8), ""), f"Part {'ABC'[at // 8]}") for at in (0, 8, 16)]
    outcome = assess(draw(tmp_path / "r.pdf", *pages), population=everyone(tmp_path))
    assert outcome.summary.after.max == 1 / 8


def test_rows_under_a_covered_area_stay_and_removed_rows_do_not_come_back(tmp_path):
    rows = list(records(range(24)))
    report = draw(tmp_path / "r.pdf", page(rows[:12]), page(rows[12:]))
    cover = '[[confidential]]\npage = 1\narea = [520, 110, 560, 150]\njustification = "A secret."'
    assert published(assess(report, policy=cover, out=tmp_path / "a"))[1] == list(range(24))
    removed = assess(report, policy='[[remove]]\npages = "2"\nreason = "Out."', out=tmp_path / "b")
    new_ids, numbers = published(removed)
    assert (new_ids, sorted(numbers)) == (sorted(new_ids), list(range(12)))


@pytest.mark.parametrize("sabotage", [lambda moves: moves[1:], lambda moves: moves[::-1]])
def test_verification_sees_a_lost_row_and_a_wrong_order(tmp_path, monkeypatch, sabotage):
    drawn = reordering.moved_rows
    monkeypatch.setattr(
        reordering, "moved_rows", lambda moves, fonts: drawn(sabotage(moves), fonts)
    )
    outcome = assess(draw(tmp_path / "r.pdf", page(records(range(6)))))
    assert (outcome.text, outcome.concerns["audit"]) == ("PPD", [1])


def test_rows_go_to_and_from_a_page_that_is_made_as_a_picture(tmp_path, monkeypatch):
    edit = rebuilding.edit_page
    monkeypatch.setattr(
        rebuilding, "edit_page", lambda *given: edit(*given) if given[3].page > 1 else 1 / 0
    )
    rows = list(records(range(24)))
    outcome = assess(draw(tmp_path / "r.pdf", page(rows[:12]), page(rows[12:])))
    new_ids, numbers = published(outcome)
    assert (new_ids, sorted(numbers)) == (sorted(new_ids), list(range(24)))
    assert outcome.concerns["rebuilt"] == [1]


@given(
    st.lists(
        st.lists(st.tuples(st.integers(0, 5), st.integers(0, 4)), min_size=1, max_size=9),
        min_size=1,
        max_size=4,
    ),
    st.permutations("abcdef"),
)
def test_every_record_finds_a_place_within_the_old_pages(pages, ranks):
    rows, bottoms = [], {}
    for number, own in enumerate(pages, 1):
        y = 100
        for owner, extra in own:
            rows.append(Rows(owner, number, y, y + 12 * extra))
            bottoms[number], y = y + 12 * extra, y + 12 * extra + 14
    moves = rearranged(rows, ranks)
    assert [move.rows for move in moves] == sorted(rows, key=lambda own: ranks[own.subject])
    ends = [(m.page, m.top, m.top + m.scale * (m.rows.bottom - m.rows.top)) for m in moves]
    assert all(88 <= top <= bottom <= bottoms[number] + 0.1 for number, top, bottom in ends)
    assert all((a[0], a[2]) < b[:2] for a, b in pairwise(ends))
