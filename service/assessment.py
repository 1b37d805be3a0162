"""Link, plan, rewrite and measure: everything between the mentions and the written files."""

from collections.abc import Sequence
from dataclasses import dataclass

from nlp_models.mentions import Mention
from service.linking import Subject, link
from service.measuring import Measured, measure
from service.planning import Evidence, Planned, plan
from service.policy import Policy
from service.review import Concern, Note
from service.rewrite.deciding import decide
from service.rewrite.edits import Finding
from service.rewrite.keys import Keys


@dataclass(frozen=True)
class Assessment:
    policy: Policy
    evidence: Evidence
    subjects: list[Subject]
    planned: Planned
    findings: list[Finding]
    measured: Measured
    notes: list[Note]


def assess(
    mentions: Sequence[Mention], notes: Sequence[Note], evidence: Evidence, policy: Policy
) -> Assessment:
    subjects, link_notes = link(mentions, evidence.population, evidence.dictionary)
    planned = plan(subjects, evidence, policy)
    keys = Keys(in_use=(subject.id for subject in subjects))
    findings = list(decide(mentions, subjects, planned, evidence, policy, keys))
    measured = measure(subjects, findings, planned, policy.release.release())
    doubts = [Note(Concern.DOUBTFUL, m.document, m.page) for m in mentions if m.doubtful]
    return Assessment(
        policy, evidence, subjects, planned, findings, measured, [*notes, *link_notes, *doubts]
    )
