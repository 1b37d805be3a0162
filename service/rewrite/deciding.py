"""The rewrite stage: what is done with each mention, and why."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from nlp_models.mentions import Kind, Mention, Role
from risk.attributes import ATTRIBUTES
from risk.records import Description
from service.linking import Subject
from service.planning import Evidence, Planned
from service.policy import Policy
from service.population.datasets import PRESENT
from service.rewrite.attributes import Shower
from service.rewrite.edits import Action, Finding, Outcome
from service.rewrite.keys import Keys
from service.rewrite.operators import Operators
from service.rewrite.timeline import Timeline, first_visit


def decide(
    mentions: Iterable[Mention],
    subjects: Sequence[Subject],
    planned: Planned,
    evidence: Evidence,
    policy: Policy,
    keys: Keys,
) -> Iterator[Finding]:
    operators, start = Operators(), _trial_start(subjects, evidence, policy)
    allowed = zip(
        [*subjects, Subject("", [])], [*planned.plan.descriptions[: len(subjects)], {}], strict=True
    )
    deciders = {
        subject.id: _Decider(
            subject, description, planned, evidence, policy, keys, operators, start
        )
        for subject, description in allowed
    }
    labels = policy.labels
    for mention in mentions:
        outcome = deciders[mention.subject or ""].outcome(mention)
        if outcome is None:
            continue
        text = outcome.text
        if outcome.action is Action.REDACT:
            text = labels.confidential if mention.kind is Kind.CCI else labels.personal
        reason = f"{mention.reason}; {outcome.why}" if outcome.why else mention.reason
        yield Finding(mention, outcome.action, text, reason, outcome.discloses)


def _trial_start(subjects: Sequence[Subject], evidence: Evidence, policy: Policy) -> date | None:
    if policy.dates.trial_start or policy.dates.method != "first-visit-offset":
        return policy.dates.trial_start
    people = evidence.population.people if evidence.population else []
    visits = [*(person.first_visit for person in people), *map(first_visit, subjects)]
    return min(filter(None, visits), default=None)


class _Decider:
    def __init__(
        self,
        subject: Subject,
        allowed: Description,
        planned: Planned,
        evidence: Evidence,
        policy: Policy,
        keys: Keys,
        operators: Operators,
        trial_start: date | None,
    ) -> None:
        self._policy, self._keys, self._operators = policy, keys, operators
        self._hide_death = policy.plan.count_death and "death" not in allowed
        self._shower = Shower(subject, allowed, planned.hierarchies, evidence.dictionary, operators)
        self._timeline = Timeline(
            subject, policy.dates, trial_start, keys, operators, self._hide_death
        )

    def outcome(self, mention: Mention) -> Outcome | None:
        settings = self._policy.identifiers
        if mention.kind in ATTRIBUTES:
            return self._shower.attribute(mention)
        match mention.kind:
            case Kind.SUBJECT_ID if mention.subject:
                return self._recoded(mention, self._keys.subject(mention.subject))
            case Kind.SITE if settings.sites == "recode" and isinstance(mention.value, str):
                return self._recoded(mention, self._keys.site(mention.value))
            case Kind.DATE:
                return self._timeline.date(mention)
            case Kind.STUDY_DAY:
                return self._timeline.day(mention)
            case Kind.AGE_HINT | Kind.NATIONALITY:
                return self._shower.hint(mention)
            case Kind.EVENT:
                return self._shower.event(mention)
            case Kind.DEATH if not self._policy.plan.count_death:
                return None
            case Kind.DEATH if not self._hide_death:
                return Outcome(
                    Action.KEEP, why="the whole class shares it", discloses={"death": PRESENT}
                )
            case Kind.VERBATIM if settings.verbatim_terms == "keep":
                return None
            # In a narrative, even a principal investigator's name would give away the site.
            case Kind.NAME if (
                settings.keep_principal_names
                and mention.role is Role.PRINCIPAL
                and not mention.subject
            ):
                return Outcome(Action.KEEP, why="signatories and principal investigators stay")
        return Outcome(Action.REDACT)

    def _recoded(self, mention: Mention, code: str) -> Outcome:
        return Outcome(
            Action.RECODE, self._operators.apply("replace", mention.text, new_value=code)
        )
