"""The rewrite stage: what is done with each mention, and the risk that those edits leave."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from operator import attrgetter

from nlp_models.mentions import Event, Mention, Role
from risk.records import Description, together
from service.model.concerns import Concern, Note
from service.model.draft import Draft, Ruling
from service.model.findings import Finding
from service.policy import Policy
from service.stages.link import Linked
from service.stages.link.subjects import Subject
from service.stages.plan import Planned
from service.stages.read.evidence import Evidence
from service.stages.rewrite.attributes import Generaliser
from service.stages.rewrite.deciding import Decider
from service.stages.rewrite.keys import Keys
from service.stages.rewrite.measuring import Measured, Measurer
from service.stages.rewrite.operators import Operators
from service.stages.rewrite.shared import SharedText, without_organ_classes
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
        subjects, ownerless = linked.published, linked.ownerless
        decider = Decider(linked.everyone, planned, self._evidence, self._policy, self._keys)
        rulings: dict[str, dict[int, Ruling]] = defaultdict(dict)
        for mention, ruling in draft.ruled():
            owner = None if ruling is Ruling.DISMISS else mention.subject
            rulings[owner or ""][mention.number] = ruling
        of_several = [mention for mention in ownerless.published if mention.about]
        sole = _sole_events(of_several, draft)
        owned = [
            self._treated(decider, s, planned.allowed.get(s.id, {}), rulings[s.id], sole[s.id])
            for s in (*subjects, ownerless)
        ]
        disclosed = {s.id: own.disclosed for s, own in zip(subjects, owned, strict=False)}
        if of_several:
            shared = self._shared(of_several, subjects, planned, draft, disclosed)
            owned[-1] = Treated([*owned[-1].findings, *shared])
        if self._measurer is None or self._measurer.planned is not planned:
            self._measurer = Measurer(planned, self._policy.release.release())
        measured = self._measurer.measure(subjects, disclosed)
        notes = [*_notes(draft, subjects, owned), *_mismatches(planned), *measured.notes]
        findings, notes = in_order(owned), draft.still_open(dict.fromkeys(notes))
        if areas := [area for own in owned for area in own.areas]:
            draft = replace(draft, marks=draft.marks._replace(areas=[*draft.marks.areas, *areas]))
        return Assessment(
            self._policy, self._evidence, draft, subjects, planned, findings, owned, measured, notes
        )

    def _treated(
        self,
        decider: Decider,
        subject: Subject,
        allowed: Description,
        rulings: dict[int, Ruling],
        sole: frozenset[str],
    ) -> Treated:
        given = subject, allowed, rulings, sole, decider.trial_start
        if subject.id not in self._decided or self._decided[subject.id][0] != given:
            findings = decider.findings(subject, allowed, rulings)
            label = self._policy.labels.personal
            self._decided[subject.id] = given, Treated(without_organ_classes(findings, sole, label))
        return self._decided[subject.id][1]

    def _shared(
        self,
        mentions: Sequence[Mention],
        subjects: Sequence[Subject],
        planned: Planned,
        draft: Draft,
        disclosed: dict[str, Description],
    ) -> list[Finding]:
        """Adds to `disclosed`."""
        tools = planned.hierarchies, self._evidence.dictionary, Operators()
        shared = SharedText(
            subjects,
            lambda s: Generaliser(s, planned.allowed[s.id], *tools),
            draft.rulings,
            self._policy,
        )
        shared.decide_statements(mention for mention in mentions if not mention.role)
        shared.compare_results((mention for mention in mentions if mention.role), disclosed)
        disclosed |= {key: together([disclosed[key], *told]) for key, told in shared.told.items()}
        return shared.findings


def _sole_events(mentions: Sequence[Mention], draft: Draft) -> dict[str, frozenset[str]]:
    """By subject, the events that a published table has nearly alone in their organ class."""
    terms: dict[str, frozenset[str]] = defaultdict(frozenset)
    for mention in mentions:
        settled = draft.rulings.get(mention.number) in (Ruling.REDACT, Ruling.DISMISS)
        if mention.role is Role.SOLE and isinstance(mention.value, Event) and not settled:
            for key in mention.about:
                terms[key] |= {mention.value.term}
    return terms


def _notes(draft: Draft, subjects: Sequence[Subject], owned: Sequence[Treated]) -> list[Note]:
    doubtful = sorted(chain.from_iterable(own.doubtful for own in owned), key=_NUMBER)
    flags = [(Concern.DOUBTFUL, mention) for mention in doubtful]
    flags += [(f.concern, f.mention) for own in owned for f in own.flagged if f.concern]
    return [
        *draft.notes,
        *(note for subject in subjects for note in subject.notes),
        *(
            Note(concern, m.document, m.page)
            for concern, m in flags
            if m.number not in draft.rulings
        ),
    ]


def _mismatches(planned: Planned) -> Iterator[Note]:
    for population in (study.population for study in planned.studies):
        stated = population.stated
        if population.source == "dataset" and stated and stated.size != population.size:
            yield Note(Concern.POPULATION_SIZE, stated.document, stated.page)
