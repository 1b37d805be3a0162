"""The rewrite stage: what is done with each mention, and the risk that those edits leave."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter

from risk.records import Description
from service.model.concerns import Concern, Note
from service.model.draft import Draft, Ruling
from service.model.findings import Finding
from service.policy import Policy
from service.stages.link import Linked
from service.stages.link.subjects import Subject
from service.stages.plan import Planned
from service.stages.read.evidence import Evidence
from service.stages.rewrite.deciding import Decider
from service.stages.rewrite.keys import Keys
from service.stages.rewrite.measuring import Measured, Measurer
from service.stages.rewrite.treatment import Treated, in_order

_NUMBER = attrgetter("number")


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


class Rewriter:
    """A subject whose record, class and rulings are the very same is not decided again."""

    def __init__(self, evidence: Evidence, policy: Policy, keys: Keys) -> None:
        self._evidence, self._policy, self._keys = evidence, policy, keys
        self._decided: dict[str, tuple[object, Treated]] = {}
        self._measurer: Measurer | None = None

    def rewrite(self, draft: Draft, linked: Linked, planned: Planned) -> Assessment:
        subjects = linked.published
        decider = Decider(linked.everyone, planned, self._evidence, self._policy, self._keys)
        allowed: list[Description] = [*planned.plan.descriptions[: len(subjects)], {}]
        rulings: dict[str, dict[int, Ruling]] = defaultdict(dict)
        for mention, ruling in draft.ruled():
            owner = None if ruling is Ruling.DISMISS else mention.subject
            rulings[owner or ""][mention.number] = ruling
        owned = [
            self._treated(decider, subject, own, rulings[subject.id])
            for subject, own in zip([*subjects, linked.ownerless], allowed, strict=True)
        ]
        if self._measurer is None or self._measurer.planned is not planned:
            self._measurer = Measurer(planned, self._policy.release.release())
        measured = self._measurer.measure(subjects, owned[:-1])
        findings, notes = in_order(owned), _open_notes(draft, subjects, owned)
        return Assessment(
            self._policy, self._evidence, draft, subjects, planned, findings, owned, measured, notes
        )

    def _treated(
        self, decider: Decider, subject: Subject, allowed: Description, rulings: dict[int, Ruling]
    ) -> Treated:
        given = subject, allowed, rulings, decider.trial_start
        if subject.id not in self._decided or self._decided[subject.id][0] != given:
            self._decided[subject.id] = given, Treated(decider.findings(subject, allowed, rulings))
        return self._decided[subject.id][1]


def _open_notes(draft: Draft, subjects: Sequence[Subject], owned: Sequence[Treated]) -> list[Note]:
    doubtful = sorted(chain.from_iterable(own.doubtful for own in owned), key=_NUMBER)
    notes = [*draft.notes, *(note for subject in subjects for note in subject.notes)]
    notes += [
        Note(Concern.DOUBTFUL, m.document, m.page)
        for m in doubtful
        if m.number not in draft.rulings
    ]
    notes += [note for own in owned for note in own.flags]
    return draft.still_open(dict.fromkeys(notes))
