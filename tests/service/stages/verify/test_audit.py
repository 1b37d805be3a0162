"""The audit reads what is to be published, knowing nothing of how it was made."""

import ast
import sys
from datetime import date
from pathlib import Path

import pytest

from nlp_models import finder
from nlp_models.kinds import Kind
from service.stages.verify import audit
from service.stages.verify.audit import Auditor
from tests.reports import NARRATIVE, assess, write_report

NEW = "999123456"
AUDITOR = Auditor(["5120-0031"], {NEW: ["5120-0031"]}, {NEW: [date(2020, 5, 4)]}, ["Day 1"])


def rows(form, count=6):
    return "\n".join(form.format(number) for number in range(11, 11 + count))


def test_it_imports_only_the_standard_library():
    tree = ast.parse(Path(audit.__file__).read_text())
    names = [n.module for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)]
    names += [own.name for n in ast.walk(tree) if isinstance(n, ast.Import) for own in n.names]
    assert names
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("see 5120/0031 again", ("5120/0031",)),
        ("see 5120-\n0031 again", ("5120-\n0031",)),
        (f"Subject {NEW} (0031) fell", ("0031",)),
        (f"Subject {NEW} had 5120 units", ()),
    ],
)
def test_old_ids_and_their_parts_are_leftovers(text, left):
    assert AUDITOR.read(text).leftovers == left


@pytest.mark.parametrize(
    ("text", "suspect"),
    [
        (rows("AB-77{}  Headache  Mild"), True),
        (rows("Headache  {}MAR2020  Mild"), True),
        (rows("77{0}  Headache  {0}MAR2020", count=2), True),
        (f"Subject {NEW} was dosed on 4 May 2020.", True),
        ("She was a 67-year-old woman.", True),
        (f"Subject {NEW} was dosed on Day 1.", False),
        (rows("9991234{}  Headache  Mild"), False),
        (rows("1000{}  Headache  4 (12.5%)"), False),
        (rows("Amendment  {}MAR2020  Dose"), False),
        ("The study began on 4 May 2020.", False),
    ],
)
def test_what_needs_a_look(text, suspect):
    assert AUDITOR.read(text).suspect == suspect


@pytest.fixture
def blind(monkeypatch):
    """Makes the finder lose the mentions that a test picks."""

    def lose(is_lost):
        real = finder.gather

        def gather(work, hits):
            found = real(work, hits)
            found.mentions[:] = [mention for mention in found.mentions if not is_lost(mention)]
            return found

        monkeypatch.setattr(finder, "gather", gather)

    return lose


def test_a_listing_that_the_finder_misses_gets_no_green_verdict(tmp_path, blind):
    listing = rows("7700-00{0} Headache {0}MAR2020 Mild")
    report = write_report(tmp_path / "r.pdf", f"{NARRATIVE}\f{listing}")
    assert assess(report, out=tmp_path / "seeing").summary.sufficient
    blind(lambda mention: mention.page == 2)
    outcome = assess(report)
    assert outcome.concerns["audit"] == [2]
    assert not outcome.summary.sufficient


@pytest.mark.parametrize("suffix", ["pdf", "txt"])
def test_an_identifier_that_is_read_elsewhere_is_removed_there_too(tmp_path, blind, suffix):
    text = f"{NARRATIVE}\fThe file of 5120-0031 was sent on, with the others."
    report = tmp_path / f"r.{suffix}"
    write_report(report, text) if suffix == "pdf" else report.write_text(text)
    blind(lambda mention: mention.page == 2 and mention.kind is Kind.SUBJECT_ID)
    outcome = assess(report)
    published = outcome.text if suffix == "pdf" else outcome.redacted.read_text()
    assert ("5120" in published, "was sent on, with the others." in published) == (False, True)
    assert outcome.summary.sufficient
    [added] = [own for own in outcome.findings["findings"] if own["page"] == 2]
    assert "when the written file was read" in added["reason"]
