"""Stock Presidio's result, as if every hit were blacked out."""

from dataclasses import replace

from benchmarks.accuracy.records import Finding, Result, Truth
from benchmarks.accuracy.words import Words, letters_of
from benchmarks.stock_presidio import AnalysedPage, analyse_pdf


def run_baseline(truth: Truth) -> Result:
    pages = list(analyse_pdf(truth.report))
    findings = tuple(
        Finding(page.number, hit.entity, page.text[hit.start : hit.end])
        for page in pages
        for hit in page.hits
    )
    texts = {page.number: (Words.of(page.text), Words.of(_blacked_out(page))) for page in pages}
    lost = []
    for term in truth.terms:
        before, after = (words.count(letters_of(term.text)) for words in texts[term.page])
        if after < before:
            lost.append(replace(term, times=min(term.times, before - after)))
    return Result(findings, None, tuple(lost))


def _blacked_out(page: AnalysedPage) -> str:
    text = page.text
    for hit in reversed(page.hits):
        text = f"{text[: hit.start]} REDACTED {text[hit.end :]}"
    return text
