"""The anonymisation report, in the order of the EMA and Health Canada form. It is published."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

import jinja2

from nlp_models.kinds import KINDS, Kind, Treatment
from nlp_models.mentions import Mention, Role
from nlp_models.vocabulary.telltale import read_telltales
from risk.attributes import years
from risk.records import Band
from service.model.concerns import page_list
from service.model.findings import Action, Finding
from service.model.identifiers import DirectIdentifiers
from service.model.outputs import DocumentFiles
from service.model.summary import Summary
from service.stages.report.statements import describes_few
from service.stages.rewrite import Assessment

_DIRECT, _INDIRECT = (
    {kind: row.heading for kind, row in KINDS.items() if row.heading and row.direct == direct}
    for direct in (True, False)
)
_SENSITIVE = [kind for kind, row in KINDS.items() if row.sensitive]
_OF_RESULTS = (Role.SUMMARY, Role.SOLE, Role.EXTREME)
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
    comment: str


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
    findings, marks, few = assessment.findings, assessment.draft.marks, describes_few(assessment)
    of_each = (finding for finding in findings if not finding.concern or not finding.mention.about)
    counts = Counter((_kind(f.mention, few), _whose(f.mention), f.action) for f in of_each)
    altered = [f for f in findings if f.action is not Action.KEEP]
    weights = assessment.planned.preferences.weights
    return _template().render(
        today=date.today(),
        policy=assessment.policy,
        summary=summary,
        documents=[own.public_name for own in files],
        direct=_rows(counts, _DIRECT),
        indirect=_rows(counts, _INDIRECT),
        rare=assessment.evidence.is_rare(assessment.policy),
        special=_special_populations(assessment, few),
        few=few,
        sensitive=[_INDIRECT[kind] for kind in _SENSITIVE if any(key[0] is kind for key in counts)],
        useful=sorted(summary.attributes.items(), key=lambda item: -weights.get(item[0], 0))[:5],
        altered_events=_altered_events(altered, files),
        altered_results=sum(f.mention.role in _OF_RESULTS for f in altered),
        principals=any(f.mention.role is Role.PRINCIPAL and not f.mention.subject for f in altered),
        confidential=sum(f.mention.kind is Kind.CCI for f in altered)
        + sum(a.confidential for a in marks.areas),
        areas=sum(not area.confidential for area in marks.areas),
        removals=[
            (files[r.document].public_name, r.first, r.last, identifiers.removed_from(r.reason))
            for r in marks.removals
        ],
        deviation=deviation and identifiers.removed_from(deviation),
    )


def _kind(mention: Mention, few: bool) -> Kind:
    if is_clinical_term(mention):
        return Kind.EVENT
    # That one of a few subjects has a religion or a genotype on record says too much.
    return Kind.CUSTOM if few and KINDS[mention.kind].sensitive else mention.kind


def is_clinical_term(mention: Mention) -> bool:
    """An event or history, also one that is found only because of what it implies."""
    if mention.kind is Kind.TELLTALE and isinstance(mention.value, str):
        return any(told.is_event for told in read_telltales(mention.value))
    return mention.kind is Kind.EVENT or (mention.kind is Kind.SEX and bool(mention.implied_sex))


def _whose(mention: Mention) -> str:
    row = KINDS[mention.kind]
    contact = row.anywhere and row.direct and mention.kind is not Kind.SUBJECT_ID
    staff = mention.role in (Role.STAFF, Role.PRINCIPAL) or (contact and mention.subject is None)
    return "Personnel" if staff else "Participant"


def _special_populations(assessment: Assessment, few: bool) -> list[str]:
    """Of a few subjects, only what their published text says anyway."""
    records = assessment.measured.disclosed if few else [s.values for s in assessment.subjects]
    ages = [age for own in records if isinstance(age := own.get("age"), Band)]
    special = {
        "paediatric": any(age.high < years(18).low for age in ages),
        "geriatric": any(age.low >= years(65).low for age in ages),
    }
    return [name for name, found in special.items() if found]


def _altered_events(
    altered: Sequence[Finding], files: Sequence[DocumentFiles]
) -> list[tuple[str, int, str]]:
    """What was done, how often, and where. To name the terms would undo it."""
    places: dict[tuple[Action, int], list[int]] = defaultdict(list)
    for mention, action, *_ in altered:
        if is_clinical_term(mention):
            places[action, mention.document].append(mention.page)
    return [
        (action.value, len(pages), f"{files[document].public_name}, {page_list(set(pages) - {0})}")
        for (action, document), pages in sorted(places.items())
    ]


def _rows(counts: Counter[tuple[Kind, str, Action]], categories: dict[Kind, str]) -> list[Row]:
    totals: dict[tuple[str, str, str], int] = defaultdict(int)
    for kind, category in categories.items():
        for (found, whose, action), count in sorted(counts.items()):
            if found is kind:
                dated = _DATE_TECHNIQUES if KINDS[kind].treatment is Treatment.DATED else {}
                totals[category, whose, dated.get(action, _TECHNIQUES[action])] += count
    return [Row(*key, f"{count} mention{'s' * (count > 1)}") for key, count in totals.items()]
