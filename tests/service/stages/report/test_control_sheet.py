import codecs
import csv

import pytest

from tests.reports import NARRATIVE, assess, write_report

TEXT = f"{NARRATIVE}\nTelephone: +32 2 555 01 47\fIt holds a spray-dried dispersion.\fOne.\fTwo."
POLICY = """
extends = "health-canada"
[[confidential]]
term = "spray-dried dispersion"
justification = "=1+1, in the sponsor's “own” words"
[[confidential]]
page = 2
area = [72, 300, 200, 400]
justification = "@drawing of the dryer"
[[remove]]
pages = "3-4"
reason = "- out of scope"
"""


@pytest.fixture(scope="module")
def outcome(tmp_path_factory):
    return assess(write_report(tmp_path_factory.mktemp("sheet") / "=r.pdf", TEXT), policy=POLICY)


@pytest.fixture(scope="module")
def sheet(outcome):
    return outcome.out / "confidential" / "control-sheet.csv"


@pytest.fixture(scope="module")
def rows(sheet):
    with sheet.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_excel_can_tell_that_it_is_utf_8(sheet):
    assert sheet.read_bytes().startswith(codecs.BOM_UTF8 + b"Document Name,Page Number(s),")


def test_every_change_has_a_row_with_its_reason(outcome, rows):
    changed = [f for f in outcome.findings["findings"] if f["action"] != "keep"]
    assert len(changed) > 5
    assert [(row[1], row[2].removeprefix("'")) for row in rows[1:]] == [
        *((str(finding["page"]), finding["text"]) for finding in changed),
        ("2", "(an area of the page)"),
        ("3 to 4", "(whole pages)"),
    ]
    assert all(row[5] for row in rows)


def test_the_legal_choices_are_left_to_people(rows):
    exceptions = {row[2]: row[3] for row in rows}
    assert exceptions["5120-0031"] == "Personal information"
    assert exceptions["spray-dried dispersion"].startswith("Sponsor to state")
    assert {tuple(row[6:]) for row in rows[1:]} == {("", "")}


def test_no_cell_is_a_formula(rows):
    cells = {cell for row in rows for cell in row}
    assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))] == []
    assert cells >= {
        "'=r.pdf",
        "'+32 2 555 01 47",
        "'=1+1, in the sponsor's “own” words",
        "'@drawing of the dryer",
        "'- out of scope",
    }
