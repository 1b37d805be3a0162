"""Passages are recognised many at a time, which must never show in the result."""

import pytest

from nlp_models import finder
from nlp_models.recognizers import calendar, descriptions
from service.documents import Source
from service.extraction import batches
from service.pdf.reading import read_pages


@pytest.fixture(scope="module")
def work(sample):
    lines = read_pages(Source(sample.report, "r.pdf"), 0, range(1, 10), lambda page: None).lines
    return finder.lay_out(lines, finder.Hints())


def test_a_passage_has_the_same_hits_alone_as_among_others(work):
    def ordered(hits):
        return {number: sorted(map(repr, own)) for number, own in hits.items()}

    together = finder.recognise(work.units, work.survey, work.hints)
    alone = {}
    for unit in work.units:
        alone |= finder.recognise([unit], work.survey, work.hints)
    assert sum(map(len, alone.values())) > 50
    assert ordered(together) == ordered(alone)


@pytest.mark.parametrize(("module", "step"), [(calendar, "odd_dates"), (descriptions, "complete")])
def test_a_failure_is_laid_at_its_own_page(module, step, work, monkeypatch):
    owned = [unit.item.passage for unit in work.units if unit.item.has_owner]
    bad = max(owned, key=lambda passage: len(passage.text))
    assert work.units[0].item.passage.first_line.page != bad.first_line.page

    def failing(read, *_, **__):
        if getattr(read, "text", read) == bad.text:
            raise TimeoutError
        return ()

    monkeypatch.setattr(module, step, failing)
    pages = []
    with pytest.raises(TimeoutError):
        finder.recognise(work.units, work.survey, work.hints, pages.append)
    assert pages[-1] == bad.first_line.page


def test_batches_shrink_towards_the_end_and_leave_nothing_out(work):
    parts = list(batches(work.units, lambda left: left // 2))
    assert [unit for part in parts for unit in part] == work.units
    lengths = [sum(len(unit.item.passage.text) for unit in part) for part in parts]
    assert len(parts) > 3
    assert lengths[0] > 4 * lengths[-1]
