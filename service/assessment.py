"""Link, plan, rewrite and measure: everything between the mentions and the written files."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from operator import attrgetter

from nlp_models.mentions import Mention
from risk.records import Description
from service.linking import Subject, link, match_people, pages_of
from service.marks import Marks
from service.measuring import Measured, Measurer
from service.planning import Evidence, Planned, plan
from service.policy import Policy
from service.population.matching import Match
from service.review import Concern, Note
from service.rewrite.deciding import Rewriter, Ruling
from service.rewrite.edits import Finding
from service.rewrite.keys import Keys
from service.treatment import Treated, in_order

_NUMBER = attrgetter("number")


@dataclass(frozen=True)
class Draft:
    """What was found, with whatever a reviewer has decided about it."""

    mentions: Sequence[Mention]  # in order of number
    notes: Sequence[Note]
    marks: Marks = field(default_factory=Marks)
    rulings: Mapping[int, Ruling] = field(default_factory=dict)  # by the mention's number
    cleared: Collection[Note] = ()

    def ruled(self) -> Iterator[tuple[Mention, Ruling]]:
        """A ruling can outlive its mention, if that was a selection which has been undone."""
        for number, ruling in self.rulings.items():
            at = bisect_left(self.mentions, number, key=_NUMBER)
            if at < len(self.mentions) and self.mentions[at].number == number:
                yield self.mentions[at], ruling


@dataclass(frozen=True)
class Assessment:
    policy: Policy
    evidence: Evidence
    draft: Draft
    subjects: list[Subject]
    planned: Planned
    findings: list[Finding]
    treated: list[Treated]  # the same by subject, and last those that count for nobody
    measured: Measured
    notes: list[Note]  # those still open


class Assessor:
    """Keeps each subject's last result, so that a decision costs only the subjects it touches."""

    def __init__(self, evidence: Evidence, policy: Policy, keys: Keys) -> None:
        self._evidence, self._policy, self._keys = evidence, policy, keys
        self._by_subject: tuple[list[Mention], dict[str, list[Mention]]] = ([], {})
        self._linked: dict[str, tuple[object, Subject]] = {}
        self._decided: dict[str, tuple[object, Treated]] = {}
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
        rulings: dict[str, dict[int, Ruling]] = defaultdict(dict)
        for mention, ruling in draft.ruled():
            owner = None if ruling is Ruling.DISMISS else mention.subject
            rulings[owner or ""][mention.number] = ruling
        owned = [
            self._rewrite(rewriter, subject, own, rulings[subject.id])
            for subject, own in zip([*subjects, ownerless], allowed, strict=True)
        ]
        if self._measurer is None or self._measurer.planned is not planned:
            self._measurer = Measurer(planned, self._policy.release.release())
        measured = self._measurer.measure(subjects, owned[:-1])
        findings = in_order(owned)
        doubtful = sorted(chain.from_iterable(own.doubtful for own in owned), key=_NUMBER)
        notes = [*draft.notes, *(note for subject in subjects for note in subject.notes)]
        notes += [
            Note(Concern.DOUBTFUL, m.document, m.page)
            for m in doubtful
            if m.number not in draft.rulings
        ]
        notes = [n for n in dict.fromkeys(notes) if n not in draft.cleared and n[1:] not in removed]
        return Assessment(
            self._policy, self._evidence, draft, subjects, planned, findings, owned, measured, notes
        )

    def _link(self, draft: Draft, removed: set[tuple[int, int]]) -> tuple[list[Subject], Subject]:
        grouped = self._grouped(draft)
        ownerless = grouped.pop("", [])
        if list(grouped) != self._matches[0]:
            self._matches = list(grouped), match_people(list(grouped), self._evidence.population)
        for key, mentions in grouped.items():
            gone = removed and removed & self._pages(key, mentions)
            given = mentions, self._matches[1].get(key), gone
            if key not in self._linked or self._linked[key][0] != given:
                self._linked[key] = (
                    given,
                    link(key, *given, self._evidence.population, self._evidence.dictionary),
                )
        published = [m for m in ownerless if (m.document, m.page) not in removed]
        return [self._linked[key][1] for key in grouped], Subject("", ownerless, published)

    def _grouped(self, draft: Draft) -> dict[str, list[Mention]]:
        """By subject, in order of first mention. What is dismissed is nobody's."""
        if draft.mentions != self._by_subject[0]:
            by_subject: dict[str, list[Mention]] = defaultdict(list)
            for mention in draft.mentions:
                by_subject[mention.subject or ""].append(mention)
            self._by_subject = list(draft.mentions), by_subject
        grouped = dict(self._by_subject[1])
        dismissed = {m.number: m for m, how in draft.ruled() if how is Ruling.DISMISS and m.subject}
        for key in {mention.subject or "" for mention in dismissed.values()}:
            grouped[key] = [m for m in grouped[key] if m.number not in dismissed]
        grouped[""] = sorted([*grouped.get("", ()), *dismissed.values()], key=_NUMBER)
        groups = (group for group in grouped.items() if group[1])
        return dict(sorted(groups, key=lambda group: group[1][0].number))

    def _pages(self, key: str, mentions: list[Mention]) -> set[tuple[int, int]]:
        if key in self._linked and (last := self._linked[key][1]).mentions == mentions:
            return last.pages
        return pages_of(mentions)

    def _rewrite(
        self, rewriter: Rewriter, subject: Subject, allowed: Description, rulings: dict[int, Ruling]
    ) -> Treated:
        given = subject, allowed, rulings, rewriter.trial_start
        if subject.id not in self._decided or self._decided[subject.id][0] != given:
            self._decided[subject.id] = given, Treated(rewriter.findings(subject, allowed, rulings))
        return self._decided[subject.id][1]
