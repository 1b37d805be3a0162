"""The figures as Markdown."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import floor

from benchmarks.accuracy import kinds, scoring
from benchmarks.accuracy.scoring import Miss, Score, add_up
from benchmarks.accuracy.shares import Share
from samples.text import Kind

PRODUCT = "csr-redact"
BASELINE = "Stock Presidio"

_HEADLINES = {
    scoring.RECALL: "Identifiers found",
    scoring.PRECISION: "Findings that are identifiers",
    scoring.ATTRIBUTION: "Found identifiers given to the right subject",
    scoring.AGE_AND_SEX_MENTIONS: "Mentions of age and sex found, on the right subject",
    scoring.AGE_AND_SEX_RECORDS: "Age and sex right in the subject's record",
    scoring.ONE_RECORD: "Subjects with exactly one record",
    scoring.REAL_RECORDS: "Records that belong to a subject",
    scoring.SIZE_ACCEPTED: "Reports with no more records than subjects",
    scoring.TERMS_KEPT: "Clinical terms kept",
    scoring.ANY_LEAK: "Subjects with any leak",
    scoring.DIRECT_LEAK: "Subjects with a leaked ID, name, date or number",
}
_BY_REPORT = {
    scoring.RECALL: "Recall",
    scoring.PRECISION: "Precision",
    scoring.ATTRIBUTION: "Right subject",
    scoring.TERMS_KEPT: "Terms kept",
    scoring.ANY_LEAK: "Subjects with a leak",
}
_Figures = Mapping[str, Share]


@dataclass(frozen=True)
class Group:
    """`scores` is by report and then by system. `failures` says why a report has none."""

    title: str
    scores: Mapping[str, Mapping[str, Score]]
    failures: Mapping[str, str]

    def totals(self) -> dict[str, dict[str, Share]]:
        reports = self.scores.values()
        return {
            system: add_up(pair for report in reports for pair in report[system].figures.items())
            for system in next(iter(reports), ())
        }


def group_markdown(group: Group) -> str:
    totals = group.totals()
    parts = [f"### {group.title}"]
    parts += (f"**No result for {report}** ({why})" for report, why in group.failures.items())
    if totals:
        parts += _headlines(totals), _by_kind(totals)
    if len(group.scores) > 1:
        parts.append(_by_report(group))
    return "\n\n".join(parts)


def misses_markdown(report: str, misses: Iterable[Miss]) -> str:
    rows = (
        [str(m.page or ""), m.problem, m.kind, _escaped(m.text), m.subject or "", str(times)]
        for m, times in Counter(misses).items()
    )
    head = ["Page", "Problem", "Kind", "Text", "Subject", "Times"]
    return f"#### Misses: {report}\n\n{_table(head, rows)}"


def _headlines(totals: Mapping[str, _Figures]) -> str:
    rows = (
        [title, *(_in_full(name, figures.get(name)) for figures in totals.values())]
        for name, title in _HEADLINES.items()
        if name in totals[PRODUCT]
    )
    return _table(["Measure", *totals], rows)


def _by_kind(totals: Mapping[str, _Figures]) -> str:
    measures = [m for m in (scoring.RECALL, scoring.PRECISION) if m in totals[PRODUCT]]
    columns = [(measure, system) for measure in measures for system in totals]

    def rows() -> Iterator[list[str]]:
        for kind in (*Kind, kinds.OTHER):
            shares = [totals[system].get(f"{measure}/{kind}") for measure, system in columns]
            if any(shares):
                labelled = shares[0].total if shares[0] else 0
                yield [kind.replace("_", " "), str(labelled), *map(_percent, shares)]

    titles = [m.title() if system == PRODUCT else f"Presidio {m}" for m, system in columns]
    return _table(["Kind", "Labelled", *titles], rows())


def _by_report(group: Group) -> str:
    def cell(name: str, scores: Mapping[str, Score]) -> str:
        ours, *theirs = (score.figures.get(name) for score in scores.values())
        return " ".join([_percent(ours), *(f"({_percent(share)})" for share in theirs if share)])

    rows = ([report, *(cell(n, s) for n in _BY_REPORT)] for report, s in group.scores.items())
    stub = "Style (Presidio in brackets)" if BASELINE in group.totals() else "Style"
    return _table([stub, *_BY_REPORT.values()], rows)


def _in_full(name: str, share: Share | None) -> str:
    if not share or not share.total:
        return "–"
    detail = f"{share.count}/{share.total}"
    if name in (scoring.ANY_LEAK, scoring.DIRECT_LEAK):
        low, high = share.interval()
        detail += f"; 95% CI {100 * low:.1f}–{100 * high:.1f}"
    return f"{_percent(share)} ({detail})"


def _percent(share: Share | None) -> str:
    if not share or not share.total:
        return "–"
    tenths = floor(1000 * share.count / share.total + 0.5)
    # 100% must mean all, and 0% none.
    if 0 < share.count < share.total:
        tenths = min(max(tenths, 1), 999)
    return f"{tenths / 10:.1f}%"


def _escaped(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (head, *rows)]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]])
