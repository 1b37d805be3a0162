"""The anonymisation report, in the order of the EMA and Health Canada form. It is published."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

import jinja2

from nlp_models.kinds import KINDS, Kind
from risk.attributes import years
from risk.records import Band
from service.model.findings import Action
from service.model.identifiers import DirectIdentifiers
from service.model.outputs import DocumentFiles
from service.model.summary import Summary
from service.stages.rewrite import Assessment

_DIRECT, _INDIRECT = (
    {kind: row.heading for kind, row in KINDS.items() if row.heading and row.direct == direct}
    for direct in (True, False)
)
_SENSITIVE = [kind for kind, row in KINDS.items() if row.sensitive]
_TECHNIQUES = {
    Action.KEEP: "Retention",
    Action.RECODE: "Recoding",
    Action.GENERALISE: "Generalisation",
    Action.REDACT: "Redaction",
}
_DATE_TECHNIQUES = {Action.RECODE: "Date offsetting", Action.GENERALISE: "Relative day or week"}


class Row(NamedTuple):
    category: str
    whose: str
    technique: str
    mentions: int


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader("service.stages.report")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["risk"] = "{:.4g}".format
    return environment.get_template("anonymisation-report.html")


def report_html(
    assessment: Assessment,
    summary: Summary,
    files: Sequence[DocumentFiles],
    identifiers: DirectIdentifiers,
    deviation: str | None,
) -> str:
    counts = Counter(
        (f.mention.kind, f.mention.subject is None, f.action) for f in assessment.findings
    )
    marks = assessment.draft.marks
    ages = [age for s in assessment.subjects if isinstance(age := s.values.get("age"), Band)]
    special = {
        "paediatric": any(age.high < years(18).low for age in ages),
        "geriatric": any(age.low >= years(65).low for age in ages),
    }
    weights = assessment.planned.preferences.weights
    return _template().render(
        today=date.today(),
        policy=assessment.policy,
        summary=summary,
        documents=[own.public_name for own in files],
        direct=_rows(counts, _DIRECT),
        indirect=_rows(counts, _INDIRECT),
        rare=assessment.evidence.is_rare(assessment.policy),
        special=[name for name, found in special.items() if found],
        sensitive=[_INDIRECT[kind] for kind in _SENSITIVE if any(key[0] is kind for key in counts)],
        useful=sorted(summary.attributes.items(), key=lambda item: -weights.get(item[0], 0))[:5],
        redacted_events=sum(
            n
            for (kind, _, action), n in counts.items()
            if kind is Kind.EVENT and action is Action.REDACT
        ),
        confidential=sum(n for key, n in counts.items() if key[0] is Kind.CCI)
        + sum(a.confidential for a in marks.areas),
        areas=sum(not area.confidential for area in marks.areas),
        removals=[
            (files[r.document].public_name, r.first, r.last, identifiers.removed_from(r.reason))
            for r in marks.removals
        ],
        deviation=deviation and identifiers.removed_from(deviation),
    )


def _rows(counts: Counter[tuple[Kind, bool, Action]], categories: dict[Kind, str]) -> list[Row]:
    totals: dict[tuple[str, str, str], int] = defaultdict(int)
    for kind, category in categories.items():
        for (found, ownerless, action), count in sorted(counts.items()):
            if found is kind:
                staff = KINDS[kind].anywhere and KINDS[kind].direct and kind is not Kind.SUBJECT_ID
                whose = (
                    ("Personnel" if ownerless else "Participant or personnel")
                    if staff
                    else "Participant"
                )
                dated = _DATE_TECHNIQUES if kind in (Kind.DATE, Kind.STUDY_DAY) else {}
                totals[category, whose, dated.get(action, _TECHNIQUES[action])] += count
    return [Row(*key, count) for key, count in totals.items()]
