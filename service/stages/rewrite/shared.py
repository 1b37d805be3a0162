"""What becomes of text about several subjects: headings, plural sentences and summary results."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from nlp_models.kinds import KINDS, Kind, Treatment
from nlp_models.mentions import Event, Mention, Role
from risk.attributes import ATTRIBUTES, years
from risk.records import Band, Description, Value, covers
from service.model.concerns import Concern
from service.model.draft import Ruling
from service.model.findings import Action, Finding, Outcome
from service.policy import Policy
from service.population.events import PREFIX
from service.stages.link.subjects import Subject, value_of
from service.stages.rewrite.attributes import Generaliser
from service.stages.rewrite.deciding import as_ruled

_BOXED = Outcome(Action.REDACT, why="it says more than is shown of a subject that it speaks of")
_OF_SUMMARY = "a result of the study is altered only by a person's decision"


class SharedText:
    """Gathers its findings, and what each subject's reader learns from them."""

    def __init__(
        self,
        subjects: Sequence[Subject],
        generaliser_of: Callable[[Subject], Generaliser],
        rulings: Mapping[int, Ruling],
        policy: Policy,
    ) -> None:
        self._subjects = {subject.id: subject for subject in subjects}
        self._generaliser, self._rulings, self._policy = cache(generaliser_of), rulings, policy
        self.findings: list[Finding] = []
        self.told: dict[str, list[Description]] = defaultdict(list)

    def decide_statements(self, mentions: Iterable[Mention]) -> None:
        """A caption that recurs is decided once, or one page would give away the next."""
        alike = defaultdict(list)
        for mention in mentions:
            line, start, _ = mention.spans[0]
            alike[line.document, line.text[:start], mention.kind, mention.text].append(mention)
        for own in alike.values():
            subjects = self._published(key for mention in own for key in mention.about)
            outcomes = [self._outcome(own[0], subject) for subject in subjects]
            agreed = len({outcome[:2] for outcome in outcomes}) == 1
            for subject, outcome in zip(subjects, outcomes, strict=True) if agreed else ():
                self.told[subject.id].append(outcome.discloses)
            for mention in own if subjects else ():
                self._add(mention, subjects, outcomes[0] if agreed else _BOXED)

    def compare_results(
        self, mentions: Iterable[Mention], shown: Mapping[str, Description]
    ) -> None:
        """A result that is sure to be a subject's is counted. One that may be is only flagged."""
        for mention in mentions:
            subjects = [
                s for s in self._published(mention.about) if self._tells(mention, s, shown[s.id])
            ]
            if subjects or mention.number in self._rulings:
                value = None if mention.doubtful else value_of(mention)
                told = {} if value is None else {mention.kind.value: value}
                outcome = Outcome(Action.KEEP, None, _OF_SUMMARY, told, Concern.SUMMARY_TELLS)
                if self._add(mention, subjects, outcome) is outcome:
                    for subject in subjects:
                        self.told[subject.id].append(told)

    def _published(self, keys: Iterable[str]) -> list[Subject]:
        return [self._subjects[key] for key in dict.fromkeys(keys) if key in self._subjects]

    def _add(self, mention: Mention, subjects: Sequence[Subject], outcome: Outcome) -> Outcome:
        if ruled := as_ruled(mention, self._rulings.get(mention.number)):
            outcome = ruled
            for subject in subjects:
                self.told[subject.id].append(ruled.discloses)
        text = self._policy.labels.personal if outcome.action is Action.REDACT else outcome.text
        self.findings.append(Finding(mention, outcome.action, text, *outcome[2:]))
        return outcome

    def _outcome(self, mention: Mention, subject: Subject) -> Outcome:
        generaliser = self._generaliser(subject)
        if mention.kind in ATTRIBUTES:
            return generaliser.attribute(mention)
        if mention.kind is Kind.EVENT:
            return generaliser.event(mention)
        return (
            generaliser.hint(mention) if KINDS[mention.kind].treatment is Treatment.HINT else _BOXED
        )

    def _tells(self, mention: Mention, subject: Subject, shown: Description) -> bool:
        if isinstance(mention.value, Event):
            name = PREFIX + mention.value.term
            return name in subject.stated and name not in shown
        name, told = mention.kind.value, value_of(mention)
        true = subject.values.get(name, subject.person.values.get(name) if subject.person else None)
        if told is None or (name in shown and covers(told, shown[name])):
            return False
        if mention.role is Role.EXTREME:
            return self._pins(name, told, true, shown.get(name))
        return not mention.doubtful if true is None else covers(told, true)

    def _pins(self, name: str, told: Value, true: Value | None, shown: Value | None) -> bool:
        """An extreme says little of anyone, unless it is a pooled age or lies at a band's edge."""
        if not (isinstance(told, Band) and isinstance(true, Band)):
            return False
        if name == "age" and true.low > years(self._policy.rules.oldest_age).high:
            return True
        return isinstance(shown, Band) and covers(
            true, Band(max(told.low, shown.low), min(told.high, shown.high))
        )


def without_organ_classes(
    findings: list[Finding], terms: frozenset[str], label: str
) -> list[Finding]:
    """Where a table has hardly another event in that organ class, the class names the event."""

    def names_it(finding: Finding) -> bool:
        event = finding.mention.value
        wider = finding.action is Action.GENERALISE and not finding.discloses
        return wider and isinstance(event, Event) and event.term in terms

    why = "a table would tell it from its organ class"
    return (
        [Finding(f.mention, Action.REDACT, label, why, {}) if names_it(f) else f for f in findings]
        if terms
        else findings
    )
