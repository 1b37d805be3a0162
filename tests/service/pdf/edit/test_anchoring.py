"""A stored review must be written the same by a release that groups words into other lines."""

from dataclasses import replace

import pytest

from nlp_models.text import Line, Span
from service import pipeline
from service.model.documents import Source
from service.model.draft import Draft
from service.model.extraction import Extraction
from service.model.outputs import redacted_copy
from service.pdf.read import lines
from service.pipeline import Assessor
from service.policy import load_policy
from service.runtime.context import running
from service.server.store import formats
from service.stages.find import find
from service.stages.read import prepare, read
from service.stages.read.evidence import Package, read_evidence
from service.stages.read.text_files import anchored
from service.stages.rewrite.keys import Keys
from tests.reports import NARRATIVE, draw, page_texts, prose


def paint(canvas):
    prose(NARRATIVE)(canvas)
    for x, text in ((72, "Age: 67"), (125, "Sex: Female"), (200, "Seen: 15 May 2020")):
        canvas.drawString(x, 640, text)


@pytest.fixture
def package(tmp_path):
    report = draw(tmp_path / "r.pdf", paint)
    return Package([Source(report, report.name)], load_policy(), study_size=200)


def extracted(package, folder):
    folder.mkdir()
    with running(folder, lambda step: None) as context:
        documents, evidence = prepare(package.documents, context), read_evidence(package)
        found = find(documents, read(documents, context), evidence, package.policy, context)
    return formats.load(Extraction, formats.dump(found))


def published(package, found, folder):
    folder.mkdir()
    assessor = Assessor(read_evidence(package), package.policy, Keys(b"fixed"))
    with running(folder, lambda step: None) as context:
        documents = prepare(package.documents, context)
        pipeline.publish(documents, found, assessor.assess(Draft.of(found)), context)
    return "".join(page_texts(folder / redacted_copy(0))[0].split())


def with_lines(found, change):
    def moved(span):
        return span and span._replace(line=change(span.line))

    return replace(
        found,
        mentions=[
            m._replace(spans=tuple(map(moved, m.spans)), lead=moved(m.lead)) for m in found.mentions
        ],
    )


@pytest.mark.parametrize("gap", [0.2, 5], ids=["a line for each word", "cells run together"])
def test_lines_that_were_grouped_otherwise(package, tmp_path, monkeypatch, gap):
    found = extracted(package, tmp_path / "read")
    expected = published(package, found, tmp_path / "then")
    assert "Day10" in expected and "5120" not in expected
    monkeypatch.setattr(lines, "_COLUMN_GAP", gap)
    monkeypatch.setattr(lines, "_is_wide_space", lambda *_: False)
    assert sorted(published(package, found, tmp_path / "now")) == sorted(expected)


def test_lines_that_were_rounded_and_numbered_otherwise(package, tmp_path):
    found = extracted(package, tmp_path / "read")
    old = with_lines(
        found, lambda x: x._replace(number=x.number + 7, depth=x.depth + 1e-9, left=x.left + 0.01)
    )
    assert published(package, old, tmp_path / "a") == published(package, found, tmp_path / "b")


def test_text_that_is_not_on_the_page_is_never_taken_as_removed(package, tmp_path):
    found = extracted(package, tmp_path / "read")
    elsewhere = with_lines(found, lambda line: line._replace(baseline=line.baseline + 200))
    assert published(package, elsewhere, tmp_path / "out") == "PPD"


def test_a_text_files_characters_are_found_by_their_offset():
    text = "Title\nAge  67 years"
    stored = Span(Line(0, 1, 6, "Age  67 years"), 0, 7)
    assert [span.text for span in anchored(text, [stored])] == ["Age", "67"]
