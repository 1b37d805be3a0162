"""Chooses the treatment of each of one subject's mentions."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from nlp_models.elective.screen_failures import JOINED
from nlp_models.kinds import KINDS, Kind, Treatment
from nlp_models.mentions import Event, Mention, Role
from risk.attributes import ATTRIBUTES
from risk.records import Description, category
from service.model.concerns import Concern
from service.model.draft import Ruling
from service.model.findings import Action, Finding, Outcome
from service.policy import Policy
from service.population.datasets import PRESENT
from service.population.events import PREFIX
from service.stages.find.policy_mentions import screening
from service.stages.link.subjects import Subject, site_key, value_of
from service.stages.plan import Planned
from service.stages.read.evidence import Evidence
from service.stages.rewrite.attributes import Generaliser
from service.stages.rewrite.dates import Timeline, trial_start_of
from service.stages.rewrite.keys import Keys
from service.stages.rewrite.operators import Operators
from service.stages.rewrite.sites import SiteCodes
from service.stages.rewrite.standard_units import in_standard_unit, original_unit
from service.stages.rewrite.telltales import told_sex

_COUNTED = frozenset(ATTRIBUTES)
_NOT_PERSONAL = frozenset([Kind.CCI, Kind.COVERED, Kind.STUDY_DAY, Kind.INTERVAL])
_NOT_SHARED = Outcome(
    Action.REDACT, why="screen failures are not shared", concern=Concern.SCREEN_FAILURE
)


class Decider:
    def __init__(
        self,
        subjects: Sequence[Subject],
        planned: Planned,
        evidence: Evidence,
        policy: Policy,
        keys: Keys,
    ) -> None:
        self._planned, self._evidence, self._policy, self._keys = planned, evidence, policy, keys
        self._subjects, self._operators = subjects, Operators()
        self.trial_start = trial_start_of(subjects, evidence, policy)
        for subject in subjects:
            keys.reserve(subject.id)

    def findings(
        self, subject: Subject, allowed: Description, rulings: Mapping[int, Ruling]
    ) -> list[Finding]:
        hide_death = self._hides_death(allowed)
        generaliser = Generaliser(
            subject, allowed, self._planned.hierarchies, self._evidence.dictionary, self._operators
        )
        shared = self._policy.dates, self.trial_start, self._keys, self._operators, hide_death
        timeline = Timeline(subject, *shared)
        elsewhere = {n: Timeline(stay, *shared) for n, stay in subject.other_studies.items()}
        labels, found = self._policy.labels, []
        unshared = _NOT_SHARED if self._is_unshared(subject) else None
        for mention in subject.published:
            if mention.about:  # see shared.py
                continue
            outcome = (
                as_ruled(mention, rulings.get(mention.number))
                or unshared
                or self._outcome(
                    mention, generaliser, elsewhere.get(mention.document, timeline), allowed
                )
            )
            if outcome is not None:
                if mention.cover and outcome.action is Action.GENERALISE:
                    outcome = Outcome(Action.REDACT, why="the place of the tick would tell more")
                text = outcome.text
                if outcome.action is Action.REDACT:
                    text = labels.confidential if mention.kind is Kind.CCI else labels.personal
                found.append(Finding(mention, outcome.action, text, *outcome[2:]))
        return found

    def _outcome(
        self, mention: Mention, generaliser: Generaliser, timeline: Timeline, allowed: Description
    ) -> Outcome | None:
        settings, hide_death = self._policy.identifiers, self._hides_death(allowed)
        if mention.kind in _COUNTED:
            return self._attribute(mention, generaliser)
        if mention.kind is Kind.TELLTALE:
            return generaliser.telltales.outcome(mention)
        if KINDS[mention.kind].treatment is Treatment.HINT:
            return generaliser.hint(mention)
        if KINDS[mention.kind].treatment is Treatment.DATED:
            return timeline.outcome(mention)
        match mention.kind:
            case Kind.SUBJECT_ID if mention.subject:
                return self._recoded(mention, self._keys.subject(mention.subject))
            case Kind.SITE if settings.sites == "recode" and isinstance(mention.value, str):
                return self._site(mention, mention.value, allowed)
            case Kind.EVENT:
                return generaliser.event(mention)
            case Kind.DEATH if not self._policy.plan.count_death:
                return None
            case Kind.DEATH if not hide_death:
                return Outcome(
                    Action.KEEP, why="the whole class shares it", discloses={"death": PRESENT}
                )
            case Kind.VERBATIM if settings.verbatim_terms == "keep":
                return None
            case Kind.ORIGINAL_UNIT:
                return original_unit(mention)
            case Kind.OLDEST_AGE:
                pooled = f">{self._policy.rules.oldest_age}"
                return Outcome(Action.GENERALISE, pooled, "the oldest ages are pooled")
            case Kind.SCREEN_FAILURE if mention.value == JOINED:
                why = "the subject seems to have joined the study all the same"
                return Outcome(Action.KEEP, why=why, concern=Concern.SCREEN_FAILURE)
            # In a narrative, even a principal investigator's name would give away the site.
            case Kind.NAME if (
                settings.keep_principal_names
                and mention.role is Role.PRINCIPAL
                and not mention.subject
            ):
                return Outcome(Action.KEEP, why="signatories and principal investigators stay")
        return Outcome(Action.REDACT)

    def _attribute(self, mention: Mention, generaliser: Generaliser) -> Outcome:
        if self._policy.identifiers.original_units == "remove":
            outcome = in_standard_unit(mention, generaliser)
        else:
            outcome = generaliser.attribute(mention)
        pool = self._policy.labels.pooled_races if mention.kind is Kind.RACE else None
        if pool and outcome.action is Action.GENERALISE and "race" not in self._policy.plan.groups:
            return outcome._replace(text=pool)
        return outcome

    def _is_unshared(self, subject: Subject) -> bool:
        if self._policy.identifiers.screen_failures == "keep" or not subject.id:
            return False
        return subject.id in self._screened_out or any(
            m.kind is Kind.SCREEN_FAILURE and m.value != JOINED for m in subject.mentions
        )

    @cached_property
    def _screened_out(self) -> frozenset[str]:
        ids = [subject.id for subject in self._subjects if subject.person is None]
        return screening(ids, self._evidence.population).failed

    @cached_property
    def _sites(self) -> SiteCodes:
        same_length = self._policy.identifiers.keep_site_length
        return SiteCodes(self._subjects, self._evidence.population, self._keys, same_length)

    def _hides_death(self, allowed: Description) -> bool:
        return self._policy.plan.count_death and "death" not in allowed

    def _site(self, mention: Mention, printed: str, allowed: Description) -> Outcome:
        """A new code still shows who shared a site, so it is counted."""
        site = category(site_key(printed))
        if allowed.get("site") != site:
            return Outcome(Action.REDACT, why="too few people share it")
        return self._recoded(mention, self._sites.code(printed))._replace(discloses={"site": site})

    def _recoded(self, mention: Mention, code: str) -> Outcome:
        return Outcome(
            Action.RECODE, self._operators.apply("replace", mention.text, new_value=code)
        )


def as_ruled(mention: Mention, ruling: Ruling | None) -> Outcome | None:
    match ruling:
        case Ruling.REDACT:
            return Outcome(Action.REDACT, why="a reviewer chose to redact it")
        case Ruling.DISMISS:
            return Outcome(Action.KEEP, why="a reviewer found it to be no identifier")
        case Ruling.KEEP:
            return Outcome(
                Action.KEEP, why="a reviewer chose to keep it", discloses=_as_printed(mention)
            )
    return None


def _as_printed(mention: Mention) -> Description:
    """What nobody else is known to share, such as a date or a name, makes the subject unique."""
    if isinstance(mention.value, Event):
        return {PREFIX + mention.value.term: PRESENT}
    if mention.kind in (*_COUNTED, Kind.DEATH) and (value := value_of(mention)) is not None:
        return {mention.kind.value: value}
    if mention.kind is Kind.TELLTALE and (sex := told_sex(mention)):
        return {"sex": category(sex)}
    return (
        {} if mention.kind in _NOT_PERSONAL else {f"printed {mention.kind}": category(mention.text)}
    )
