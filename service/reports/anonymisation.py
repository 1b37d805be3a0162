"""The anonymisation report, in the order of the EMA and Health Canada form. It is published."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

import jinja2

from nlp_models.mentions import Kind
from risk.attributes import years
from risk.records import Band
from service.assessment import Assessment
from service.outputs import DocumentFiles
from service.reports.models import Summary
from service.rewrite.edits import Action
from service.rewrite.identifiers import DirectIdentifiers

_DIRECT = {
    Kind.SUBJECT_ID: "Participant ID",
    Kind.NAME: "Name",
    Kind.INITIALS: "Initials",
    Kind.EMAIL: "E-mail address",
    Kind.PHONE: "Telephone or fax number",
    Kind.URL: "Web or network address",
    Kind.RECORD_NUMBER: "Record, kit, lot, device or sample number",
}
_INDIRECT = {
    Kind.EVENT: "Adverse event or medical history term",
    Kind.AGE: "Age",
    Kind.AGE_HINT: "Age",
    Kind.SEX: "Sex/gender",
    Kind.RACE: "Race",
    Kind.ETHNICITY: "Ethnicity",
    Kind.COUNTRY: "Geographical location: country",
    Kind.NATIONALITY: "Nationality or region",
    Kind.SITE: "Geographical location: site details",
    Kind.PLACE: "Geographical location: place or institution",
    Kind.HEIGHT: "Height",
    Kind.WEIGHT: "Weight",
    Kind.BMI: "Body mass index",
    Kind.DATE: "Calendar date",
    Kind.BIRTH_DATE: "Date of birth",
    Kind.STUDY_DAY: "Relative day of death",
    Kind.DEATH: "Fact of death",
    Kind.RELATIVE: "Non-participants and family make-up",
    Kind.OCCUPATION: "Occupation",
    Kind.RELIGION: "Religion",
    Kind.GENOTYPE: "Genetic data",
    Kind.VERBATIM: "Verbatim text",
    Kind.UNPARSED: "Other indirect identifiers",
    Kind.CUSTOM: "Other indirect identifiers",
    Kind.COVERED: "Other indirect identifiers",
}
_SENSITIVE = (Kind.EVENT, Kind.RELIGION, Kind.GENOTYPE)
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
    loader = jinja2.PackageLoader("service.reports")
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
                staff = kind in (Kind.NAME, Kind.EMAIL, Kind.PHONE)
                whose = (
                    ("Personnel" if ownerless else "Participant or personnel")
                    if staff
                    else "Participant"
                )
                dated = _DATE_TECHNIQUES if kind in (Kind.DATE, Kind.STUDY_DAY) else {}
                totals[category, whose, dated.get(action, _TECHNIQUES[action])] += count
    return [Row(*key, count) for key, count in totals.items()]
