"""From which date a subject's study days are counted."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Mention, Role, StudyDay

_LONGEST_SCREENING = timedelta(365)


class Anchor(NamedTuple):
    day_one: date
    assumed: str = ""  # what it is, if the report states no Day 1
    has_day_zero: bool = False

    def study_day(self, day: date) -> int:
        """The day before Day 1 is Day -1, unless the report counts a Day 0."""
        elapsed = (day - self.day_one).days
        return elapsed + (elapsed >= 0 or self.has_day_zero)


def dates_of(mentions: Sequence[Mention], *roles: Role | None) -> list[date]:
    """Complete dates in order, all of them or those in the given roles."""
    values = (m.value for m in mentions if m.kind is Kind.DATE and (not roles or m.role in roles))
    return sorted(day for v in values if isinstance(v, CalendarDate) and (day := v.complete))


def anchor_of(mentions: Sequence[Mention], on_file: date | None) -> Anchor | None:
    """The report's own study days come first, so that ours agree with them."""
    first_doses = _first_doses(mentions, on_file)
    if printed := _by_printed_days(mentions, first_doses):
        return printed
    if first_doses and any(m.value == StudyDay(0) and m.role is Role.FIRST_DOSE for m in mentions):
        return Anchor(first_doses[0] + timedelta(1), has_day_zero=True)
    if stated := first_doses or dates_of(mentions, Role.RANDOMISATION):
        return Anchor(stated[0])
    if treated := dates_of(mentions, Role.TREATMENT_START):
        return Anchor(treated[0], "first study treatment")
    if consented := dates_of(mentions, Role.CONSENT):
        return Anchor(consented[0])
    # Days that are printed with no date have a Day 1 of their own, which ours would contradict.
    if any(m.kind is Kind.STUDY_DAY or m.role is Role.FOLLOW_UP for m in mentions):
        return None
    days = dates_of(mentions, None, Role.DEATH)
    while len(days) > 1 and days[1] - days[0] > _LONGEST_SCREENING:
        del days[0]  # history, though nothing says so
    dead = days and days[0] in dates_of(mentions, Role.DEATH)
    return Anchor(days[0], "first date") if days and not dead else None


def _first_doses(mentions: Sequence[Mention], on_file: date | None) -> list[date]:
    """The report's, then the file's. One long before randomisation is of an earlier medicine."""
    stated = dates_of(mentions, Role.FIRST_DOSE)
    if on_file in stated:
        return [on_file]
    if randomised := dates_of(mentions, Role.RANDOMISATION):
        stated = [day for day in stated if randomised[0] - day <= _LONGEST_SCREENING]
    return [*stated[:1], *filter(None, [on_file])]


def _by_printed_days(mentions: Sequence[Mention], first_doses: Sequence[date]) -> Anchor | None:
    """Where the count starts again, as in a second period, the first dose's count holds."""
    pairs = [
        (day, value.printed_day)
        for value in (mention.value for mention in mentions if mention.kind is Kind.DATE)
        if isinstance(value, CalendarDate) and (day := value.complete)
        if value.printed_day is not None
    ]
    from_zero = any(n == 0 or day - timedelta(n) in first_doses for day, n in pairs if n >= 0)
    implied = Counter(day - timedelta(n - (n > 0 or from_zero)) for day, n in pairs)
    if not implied:
        return None
    agreeing = [own for own in implied if own - timedelta(from_zero) in first_doses]
    if not agreeing and first_doses and min(implied) - first_doses[0] > timedelta(1):
        return Anchor(first_doses[0])
    return Anchor((agreeing or [implied.most_common(1)[0][0]])[0], has_day_zero=from_zero)
