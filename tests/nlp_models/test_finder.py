"""Passages are read in any grouping, on any worker, which must never show in the result."""

import logging

import pytest

from benchmarks.outside_text import Labelled
from nlp_models import finder
from nlp_models.kinds import Kind
from nlp_models.recognizers import hits
from nlp_models.recognizers.analyzer import load_analyzer
from service.model.documents import Source
from service.pdf.read.pages import read_pages
from service.stages.find import batches
from tests.narratives import found, mentions


@pytest.fixture(scope="module")
def lines(sample):
    return read_pages(Source(sample.report, "r.pdf"), 0, range(1, 10), lambda page: None).lines


@pytest.fixture(scope="module")
def work(lines):
    return finder.lay_out(lines, finder.Hints())


def test_a_passage_has_the_same_hits_alone_as_among_others(work):
    alone = {}
    for job in work.jobs:
        alone |= finder.recognise([job], work.survey, work.hints)
    assert sum(map(len, alone.values())) > 50
    assert finder.recognise(work.jobs, work.survey, work.hints) == alone


def test_a_failure_is_laid_at_its_own_page(work, monkeypatch):
    bad = max(work.jobs, key=lambda job: len(job.unit.text) * bool(job.unit.personal))
    assert work.jobs[0].page != bad.page

    def failing(context):
        if context.unit == bad.unit:
            raise TimeoutError
        return ()

    monkeypatch.setattr(hits, "by_rule", failing)
    pages = []
    with pytest.raises(TimeoutError):
        finder.recognise(work.jobs, work.survey, work.hints, pages.append)
    assert pages[-1] == bad.page


def test_a_pattern_that_times_out_in_presidio_fails_instead_of_finding_nothing(
    tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr("presidio_analyzer.pattern_recognizer.REGEX_TIMEOUT_SECONDS", 1e-9)
    recognizer = "{supported_entity: X, patterns: [{name: x, regex: '(a|aa)+b', score: 1}]}"
    (tmp_path / "own.yaml").write_text(f"recognizers: [{recognizer}]")
    analyzer = load_analyzer(finder.DEFAULT_MODEL, str(tmp_path / "own.yaml"))
    with caplog.at_level(logging.DEBUG), pytest.raises(TimeoutError):
        list(analyzer.find("b " + "a" * 60))
    assert "aaaa" not in caplog.text


def test_batches_shrink_towards_the_end_and_leave_nothing_out(work):
    parts = list(batches(jobs := work.jobs * 20))
    assert [job for part in parts for job in part] == jobs
    lengths = [sum(len(job.unit.text) for job in part) for part in parts]
    assert len(parts) > 3
    assert lengths[0] > 4 * lengths[-1]


def test_a_very_long_paragraph_is_read_to_its_end():
    text = " ".join(f"On {1 + n % 28} May 2020 the subject had a headache." for n in range(3000))
    assert len(found(text, Kind.DATE)) == 3000


@pytest.mark.parametrize("name", ["clinical-queries", "case-reports"])
def test_cues_hide_nothing_in_outside_text(corpus, name):
    text = Labelled.read(corpus / f"{name}.json").text
    assert mentions(text, gated=False) == mentions(text)


def test_cues_hide_nothing_in_a_report(lines):
    assert finder.find(lines, finder.Hints(gated=False)) == finder.find(lines)
