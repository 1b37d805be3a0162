"""What becomes of one subject's dates, study days and intervals."""

from collections.abc import Sequence
from datetime import date, timedelta

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Mention, Role, StudyDay
from service.model.concerns import Concern
from service.model.findings import Action, Outcome
from service.policy.schema import DateSettings, Policy
from service.stages.link.subjects import Subject
from service.stages.read.evidence import Evidence
from service.stages.rewrite.keys import Keys
from service.stages.rewrite.operators import AsStudyDay, AsStudyWeek, Offset, Operators
from service.stages.rewrite.reckoning import Reckoning

_PUBLIC = Outcome(Action.REDACT, why="with a published date, it would give away all other dates")
_GIVES_DEATH = Outcome(Action.REDACT, why="it would give the day of death")
# The words around the box may still tell.
_FIRST_OR_LAST = Outcome(
    Action.REDACT, why="the dates of that subject are published", concern=Concern.TELLTALE
)
_UNSURE = Outcome(
    Action.KEEP, why="it may end at a death or at the cut-off", concern=Concern.TELLTALE
)


def first_visit(subject: Subject) -> date | None:
    on_file = subject.person.first_visit if subject.person else None
    days = [on_file, subject.day_one, *subject.dates(Role.CONSENT, Role.RANDOMISATION)]
    return min(filter(None, days), default=None)


class Timeline:
    def __init__(
        self,
        subject: Subject,
        settings: DateSettings,
        trial_start: date | None,
        keys: Keys,
        operators: Operators,
        hide_death: bool,
    ) -> None:
        self._anchor, self._operators, self._hide_death = subject.anchor, operators, hide_death
        self._by_week = settings.death_as_week or hide_death
        self._reckoning = Reckoning(subject, self._by_week)
        self._offset = _offset(subject, settings, trial_start, keys)

    def outcome(self, mention: Mention) -> Outcome | None:
        """None for an ordinary study day or interval, which is no finding."""
        if mention.role is Role.PUBLIC:
            return _PUBLIC
        if mention.role is Role.FIRST_OR_LAST:
            return _FIRST_OR_LAST
        if mention.kind is Kind.DATE:
            return self._date(mention)
        return self._interval(mention) if mention.kind is Kind.INTERVAL else self._day(mention)

    def _date(self, mention: Mention) -> Outcome:
        value = mention.value
        if not isinstance(value, CalendarDate):
            return Outcome(Action.REDACT)
        day = self._reckoning.study_day(mention)
        if self._reckoning.is_day_of_death(mention):
            return self._death(mention, day)
        if self._offset and value.year:
            moved = self._operators.apply(Offset, mention.text, value=value, days=self._offset)
            return Outcome(Action.RECODE, moved, "moved by the subject's offset")
        if day is None:
            why = "the subject has no Day 1" if value.complete else "it is partial"
            return Outcome(Action.REDACT, why=why)
        text = self._operators.apply(AsStudyDay, mention.text, day=day)
        assumed = self._anchor and self._anchor.assumed
        since = f", counted from the subject's {assumed}" if assumed else ""
        return Outcome(Action.GENERALISE, text, f"shown as a study day{since}")

    def _day(self, mention: Mention) -> Outcome | None:
        if not isinstance(mention.value, StudyDay):
            return None
        if self._reckoning.is_day_of_public_date(mention):
            return _PUBLIC
        if not self._reckoning.is_day_of_death(mention):
            return None
        return (
            _GIVES_DEATH if mention.value.beside_date else self._death(mention, mention.value.day)
        )

    def _interval(self, mention: Mention) -> Outcome | None:
        if self._reckoning.gives_day_of_death(mention):
            return _GIVES_DEATH
        at_cut_off = self._reckoning.ends_at_cut_off(mention)
        if at_cut_off:
            return _PUBLIC
        if at_cut_off is None and mention.role in (Role.FOLLOW_UP, Role.SURVIVAL):
            return _UNSURE
        # A listing may mark its deaths by a code that is not understood.
        listed = self._by_week and mention.role is Role.SURVIVAL and " " not in mention.text
        return _UNSURE if listed and not self._reckoning.ends_on_a_shown_day(mention) else None

    def _death(self, mention: Mention, day: int | None) -> Outcome:
        if day is None or self._hide_death:
            return Outcome(Action.REDACT, why="it is the date of death")
        week = self._operators.apply(AsStudyWeek, mention.text, day=day)
        return Outcome(Action.GENERALISE, week, "the day of death is shown as a study week")


def trial_start_of(subjects: Sequence[Subject], evidence: Evidence, policy: Policy) -> date | None:
    """The policy's date, unless it is someone's first visit. Else the eve of the earliest one."""
    chosen = policy.dates.trial_start
    if policy.dates.method != "first-visit-offset":
        return chosen
    people = evidence.population.people if evidence.population else []
    stays = [own for subject in subjects for own in (subject, *subject.other_studies.values())]
    visits = {*(person.first_visit for person in people), *map(first_visit, stays)}
    if chosen and chosen not in visits:
        return chosen
    earliest = min(filter(None, visits), default=None)
    return earliest and earliest - timedelta(1)


def _offset(subject: Subject, settings: DateSettings, trial_start: date | None, keys: Keys) -> int:
    """In days. Zero means that dates are not moved, and so are not shown."""
    if settings.method == "random-offset":
        return keys.offset(subject.id, settings.largest_offset)
    if settings.method != "first-visit-offset" or not trial_start:
        return 0
    if trial_start != settings.trial_start:
        # It was derived from someone's true date, which a fixed distance would give back.
        trial_start -= timedelta(abs(keys.offset("the trial's start", settings.largest_offset)))
    first = first_visit(subject)
    return (trial_start - first).days if first else 0
