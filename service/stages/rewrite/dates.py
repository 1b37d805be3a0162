"""What becomes of one subject's dates and study days."""

from collections.abc import Sequence
from datetime import date

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Mention, Role, StudyDay
from service.model.findings import Action, Outcome
from service.policy.schema import DateSettings, Policy
from service.stages.link.subjects import Subject
from service.stages.read.evidence import Evidence
from service.stages.rewrite.keys import Keys
from service.stages.rewrite.operators import AsStudyDay, AsStudyWeek, Offset, Operators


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
        by_week = settings.death_as_week or hide_death
        self._death_dates = set(subject.dates(Role.DEATH)) if by_week else set()
        self._death_days = death_days(subject) if by_week else set()
        # An offset of zero would publish the real dates, so that subject gets study days.
        self._offset = 0
        if settings.method == "random-offset":
            self._offset = keys.offset(subject.id, settings.largest_offset)
        elif (
            settings.method == "first-visit-offset"
            and trial_start
            and (first := first_visit(subject))
        ):
            self._offset = (trial_start - first).days

    def date(self, mention: Mention) -> Outcome:
        value = mention.value
        if not isinstance(value, CalendarDate):
            public = mention.role is Role.PUBLIC
            return Outcome(Action.REDACT, why="its study day would give away all others" * public)
        day = value.printed_day
        if day is None and value.complete and self._anchor:
            day = self._anchor.study_day(value.complete)
        if value.complete in self._death_dates or day in self._death_days:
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

    def outcome(self, mention: Mention) -> Outcome | None:
        return self.date(mention) if mention.kind is Kind.DATE else self.day(mention)

    def day(self, mention: Mention) -> Outcome | None:
        """None for an ordinary study day, which is no finding."""
        if not isinstance(mention.value, StudyDay) or mention.value.day not in self._death_days:
            return None
        if mention.value.beside_date:
            return Outcome(Action.REDACT, why="it would give the day of death")
        return self._death(mention, mention.value.day)

    def _death(self, mention: Mention, day: int | None) -> Outcome:
        if day is None or self._hide_death:
            return Outcome(Action.REDACT, why="it is the date of death")
        week = self._operators.apply(AsStudyWeek, mention.text, day=day)
        return Outcome(Action.GENERALISE, week, "the day of death is shown as a study week")


def trial_start_of(subjects: Sequence[Subject], evidence: Evidence, policy: Policy) -> date | None:
    if policy.dates.trial_start or policy.dates.method != "first-visit-offset":
        return policy.dates.trial_start
    people = evidence.population.people if evidence.population else []
    visits = [*(person.first_visit for person in people), *map(first_visit, subjects)]
    return min(filter(None, visits), default=None)


def death_days(subject: Subject) -> set[int]:
    printed = (m.value for m in subject.mentions if m.role is Role.DEATH)
    days = {
        v.day if isinstance(v, StudyDay) else v.printed_day
        for v in printed
        if isinstance(v, StudyDay | CalendarDate)
    }
    if subject.anchor:
        days |= {subject.anchor.study_day(day) for day in subject.dates(Role.DEATH)}
    return {day for day in days if day}
