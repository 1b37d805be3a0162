"""Link, plan, rewrite and measure: everything between the mentions and the written files."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from operator import attrgetter

from nlp_models.mentions import Mention
from risk.records import Description
from service.linking import Subject, link, match_people
from service.marks import Marks
from service.measuring import Measured, Measurer
from service.planning import Evidence, Planned, plan
from service.policy import Policy
from service.population.matching import Match
from service.review import Concern, Note
from service.rewrite.deciding import Rewriter, Ruling
from service.rewrite.edits import Action, Finding
from service.rewrite.keys import Keys


@dataclass(frozen=True)
class Draft:
    """What was found, with whatever a reviewer has decided about it."""

    mentions: Sequence[Mention]
    notes: Sequence[Note]
    marks: Marks = field(default_factory=Marks)
    rulings: Mapping[int, Ruling] = field(default_factory=dict)  # by the mention's number
    cleared: Collection[Note] = ()


@dataclass(frozen=True)
class Assessment:
    policy: Policy
    evidence: Evidence
    draft: Draft
    subjects: list[Subject]
    planned: Planned
    findings: list[Finding]
    measured: Measured
    notes: list[Note]  # those still open


class Assessor:
    """Keeps each subject's last result, so that a decision costs only the subjects it touches."""

    def __init__(self, evidence: Evidence, policy: Policy, keys: Keys) -> None:
        self._evidence, self._policy, self._keys = evidence, policy, keys
        self._linked: dict[str, tuple[object, Subject]] = {}
        self._decided: dict[str, tuple[object, list[Finding]]] = {}
        self._matches: tuple[list[str], dict[str, Match]] = ([], {})
        self._planned: Planned | None = None
        self._measurer: Measurer | None = None

    def assess(self, draft: Draft) -> Assessment:
        removed = draft.marks.removed_pages()
        everyone, ownerless = self._link(draft, removed)
        subjects = [subject for subject in everyone if subject.published]
        offstage = [subject for subject in everyone if not subject.published]
        planned = self._planned = plan(
            [*subjects, *offstage], len(subjects), self._evidence, self._policy, self._planned
        )
        rewriter = Rewriter(everyone, planned, self._evidence, self._policy, self._keys)
        allowed: list[Description] = [*planned.plan.descriptions[: len(subjects)], {}]
        owned = [
            self._rewrite(rewriter, *pair, draft)
            for pair in zip([*subjects, ownerless], allowed, strict=True)
        ]
        if self._measurer is None or self._measurer.planned is not planned:
            self._measurer = Measurer(planned, self._policy.release.release())
        measured = self._measurer.measure(subjects, owned[:-1])
        findings = sorted(chain.from_iterable(owned), key=attrgetter("mention.number"))
        notes = [*draft.notes, *(note for subject in subjects for note in subject.notes)]
        notes += [
            Note(Concern.DOUBTFUL, f.mention.document, f.mention.page)
            for f in findings
            if f.mention.doubtful
            and f.action is not Action.KEEP
            and f.mention.number not in draft.rulings
        ]
        notes = [n for n in dict.fromkeys(notes) if n not in draft.cleared and n[1:] not in removed]
        return Assessment(
            self._policy, self._evidence, draft, subjects, planned, findings, measured, notes
        )

    def _link(self, draft: Draft, removed: set[tuple[int, int]]) -> tuple[list[Subject], Subject]:
        grouped: dict[str, list[Mention]] = defaultdict(list)
        dismissed = {number for number, ruling in draft.rulings.items() if ruling is Ruling.DISMISS}
        for mention in draft.mentions:
            grouped["" if mention.number in dismissed else mention.subject or ""].append(mention)
        ownerless = grouped.pop("", [])
        if list(grouped) != self._matches[0]:
            self._matches = list(grouped), match_people(list(grouped), self._evidence.population)
        gone = _removed_by_subject(grouped, removed)
        for key, mentions in grouped.items():
            given = mentions, self._matches[1].get(key), gone.get(key, set())
            if key not in self._linked or self._linked[key][0] != given:
                self._linked[key] = (
                    given,
                    link(key, *given, self._evidence.population, self._evidence.dictionary),
                )
        published = [m for m in ownerless if (m.document, m.page) not in removed]
        return [self._linked[key][1] for key in grouped], Subject("", ownerless, published)

    def _rewrite(
        self, rewriter: Rewriter, subject: Subject, allowed: Description, draft: Draft
    ) -> list[Finding]:
        rulings = (
            {
                m.number: draft.rulings[m.number]
                for m in subject.published
                if m.number in draft.rulings
            }
            if draft.rulings
            else {}
        )
        given = subject, allowed, rulings, rewriter.trial_start
        if subject.id not in self._decided or self._decided[subject.id][0] != given:
            self._decided[subject.id] = given, rewriter.findings(subject, allowed, rulings)
        return self._decided[subject.id][1]


def _removed_by_subject(
    grouped: Mapping[str, Sequence[Mention]], removed: set[tuple[int, int]]
) -> dict[str, set[tuple[int, int]]]:
    pages = {page for _, page in removed}
    return {
        key: removed & {(m.document, m.page) for m in mentions}
        for key, mentions in grouped.items()
        if pages and not pages.isdisjoint([m.spans[0].line.page for m in mentions])
    }
