"""The sums that a reader can do with one subject's days and intervals."""

from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Mention, Role, StudyDay
from nlp_models.recognizers.deaths import TIMES, is_death
from service.stages.link.subjects import Subject

_NEAR = 6  # dates, days and intervals on either side
_SAME_ROW = 4.0  # points between baselines
_ROUNDING = 2  # days, in a tenth of a month
_OF_DEATH = (Role.DEATH, Role.DEATH_DAY, Role.TO_DEATH)
_STARTS = (Role.FIRST_DOSE, Role.RANDOMISATION)


class _Told(NamedTuple):
    """A date, a study day or an interval. Days are on a scale that has a zero."""

    mention: Mention
    day: int | None = None
    hidden: bool = False

    @property
    def shown(self) -> int | None:
        return None if self.hidden else self.day


class Reckoning:
    def __init__(self, subject: Subject, hides_death: bool) -> None:
        """`hides_death`: whether the day of a death is to be kept from the reader."""
        self._subject, self._anchor, self._hides_death = subject, subject.anchor, hides_death
        deaths = [m for m in subject.mentions if m.role is Role.DEATH] if hides_death else []
        self._death_dates = set(subject.dates(Role.DEATH)) if deaths else set()
        days = [self.study_day(mention) for mention in deaths]
        if self._anchor:
            days += map(self._anchor.study_day, self._death_dates)
        self._death_days = {day for day in days if day is not None}

    def study_day(self, mention: Mention) -> int | None:
        value = mention.value
        if isinstance(value, StudyDay):
            return value.day
        if not isinstance(value, CalendarDate):
            return None
        if value.printed_day is None and value.complete and self._anchor:
            return self._anchor.study_day(value.complete)
        return value.printed_day

    def is_day_of_death(self, mention: Mention) -> bool:
        """The first day is known anyway: as a week, it would only show that it was the last."""
        if not (self._death_days or self._death_dates):
            return False
        day, value = self.study_day(mention), mention.value
        if mention.role is not Role.DEATH and day == self._first_day:
            return False
        dated = isinstance(value, CalendarDate) and value.complete in self._death_dates
        return dated or day in self._death_days

    def is_day_of_public_date(self, mention: Mention) -> bool:
        """Of a study day in a column of its own."""
        return mention.text.lstrip("-–+").isdecimal() and (
            (mention.document, mention.page, self.study_day(mention)) in self._public_days
        )

    def gives_day_of_death(self, interval: Mention) -> bool:
        if not (self._hides_death and self._died):
            return False
        if interval.role in (Role.SURVIVAL, Role.DEATH_DAY):
            return True
        if interval.role is Role.RESTATED:
            return self.is_day_of_death(interval)
        at, deaths = self._places[interval], set(map(self._on_scale, self._death_days))
        if interval.role is Role.COUNTED and any(own.hidden for own in self._row(at)):
            return True
        if self._is_tied_to_death(at):
            return self._leads_to_death(at, deaths)
        return _spans(interval, self._origins(at), deaths)

    def ends_on_a_shown_day(self, interval: Mention) -> bool:
        return _spans(interval, self._starts, _shown(self._story))

    def ends_at_cut_off(self, interval: Mention) -> bool | None:
        """None if there is a cut-off, and nothing to compare it with."""
        value = interval.value
        if interval.role is Role.RESTATED or not isinstance(value, CalendarDate):
            return False
        if not value.complete:
            return False
        if not self._anchor:
            return None
        end = self._on_scale(self._anchor.study_day(value.complete))
        return _spans(interval, self._origins(self._places[interval]), [end])

    @cached_property
    def _died(self) -> bool:
        return bool(self._deaths) or any(m.role in _OF_DEATH for m in self._subject.mentions)

    @cached_property
    def _deaths(self) -> list[Mention]:
        return list(filter(is_death, self._subject.mentions))

    @cached_property
    def _before_fatal(self) -> set[Mention]:
        told = (m for m in self._subject.mentions if m.kind in (*TIMES, Kind.INTERVAL, Kind.DEATH))
        pairs = pairwise(told)
        return {a for a, b in pairs if a.role is Role.DURATION and b.text.lower() == "fatal"}

    @property
    def _first_day(self) -> int:
        return 0 if self._anchor and self._anchor.has_day_zero else 1

    def _on_scale(self, day: int) -> int:
        return day + (day < 0 and self._first_day == 1)

    @cached_property
    def _public_days(self) -> set[tuple[int, int, int | None]]:
        public = (m for m in self._subject.mentions if m.role is Role.PUBLIC)
        return {(m.document, m.page, self.study_day(m)) for m in public if m.kind is Kind.DATE}

    @cached_property
    def _story(self) -> list[_Told]:
        story = []
        for mention in self._subject.mentions:
            if mention.kind is Kind.INTERVAL:
                story.append(_Told(mention))
            elif mention.kind in TIMES and mention.role is not Role.PUBLIC:
                day = self.study_day(mention)
                hidden = mention.role is Role.DEATH or self.is_day_of_death(mention)
                story.append(_Told(mention, None if day is None else self._on_scale(day), hidden))
        return story

    @cached_property
    def _places(self) -> dict[Mention, int]:
        return {own.mention: at for at, own in enumerate(self._story) if own.day is None}

    @cached_property
    def _starts(self) -> list[int]:
        return [self._first_day, *_shown(own for own in self._story if own.mention.role in _STARTS)]

    def _row(self, at: int) -> list[_Told]:
        """The dates and days beside an interval that fills a cell."""
        near = self._story[max(0, at - 2 * _NEAR) : at + 2 * _NEAR]
        times = (own for own in near if own.mention.kind is not Kind.INTERVAL)
        return [own for own in times if _in_row_of(self._story[at].mention, own.mention)]

    def _is_tied_to_death(self, at: int) -> bool:
        """By its sentence or its row, or by a fatal outcome or a death "that day" after it."""
        interval, *following = (own.mention for own in self._story[at : at + 2])
        return (
            interval.role is Role.TO_DEATH
            or interval in self._before_fatal
            or any(_in_row_of(interval, death) for death in self._deaths)
            or any(m.role is Role.TO_DEATH and not _length(m) for m in following)
        )

    def _origins(self, at: int) -> list[int]:
        """The days that a reader sees, and would count an interval from."""
        role = self._story[at].mention.role
        before, after = self._story[max(0, at - _NEAR) : at], self._story[at + 1 : at + _NEAR]
        if row := self._row(at):
            near = _shown(row)
        elif role is Role.COUNTED:
            near = _shown([*before, *after])
        elif before and before[-1].hidden:  # it may count on from the death, to the next day named
            near = [*_shown(before)[-1:], *_shown(after)[:1]]
        else:
            near = _shown(before)[-1:]
        return near if role is None else [*near, *self._starts]

    def _leads_to_death(self, at: int, deaths: Collection[int]) -> bool:
        """Of an interval that the text ties to the death. Its other end may be undated."""
        interval = self._story[at].mention
        if not _length(interval) and at and self._story[at - 1].hidden:
            return False  # the same day as one that is shown as a week
        known = set(_shown(self._story))
        if not deaths:
            return bool(known) or any(own.mention.role in _STARTS for own in self._story)
        for step in self._story[max(0, at - _NEAR) : at]:
            if step.mention.kind is Kind.INTERVAL:
                known |= {day + _length(step.mention) for day in known}
        # Between two days that are shown as weeks, it may show which days of them they are.
        between = _length(interval) > 0 and len(deaths) > 1 and _spans(interval, deaths, deaths)
        return between or _spans(interval, known, deaths, slack=1)


def _shown(told: Iterable[_Told]) -> list[int]:
    return [own.shown for own in told if own.shown is not None]


def _in_row_of(cell: Mention, other: Mention) -> bool:
    """False unless the first fills a cell."""
    line = cell.spans[0].line
    return (
        line.text.strip() == cell.text
        and (other.document, other.page) == (cell.document, cell.page)
        and abs(other.spans[0].line.baseline - line.baseline) < _SAME_ROW
    )


def _length(interval: Mention) -> int:
    value = interval.value
    if interval.role is Role.RESTATED or not isinstance(value, CalendarDate):
        return 0
    return value.printed_day or 0


def _spans(
    interval: Mention, origins: Iterable[int], ends: Collection[int], slack: int = 0
) -> bool:
    """Whether it reaches from one of the origins to one of the ends, in either direction."""
    length, slack = _length(interval), _ROUNDING if "." in interval.text else slack
    shortest = length - max(slack, interval.role is not None)  # the first day may be counted in
    return any(shortest <= abs(end - day) <= length + slack for day in origins for end in ends)
