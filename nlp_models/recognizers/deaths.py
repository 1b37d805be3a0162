"""Which of a passage's dates and study days is the day of a death."""

from collections.abc import Sequence

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Event, Hit, Mention, Role, StudyDay
from nlp_models.recognizers.unit import Context
from nlp_models.rules.atoms import compiled

TIMES = (Kind.DATE, Kind.STUDY_DAY)
_NEAR = 12  # hits on either side
_BRACKET = 8  # characters after a time, which may hold its study day
_SOME_TIME_LATER = r"[^.;]{0,40} (?: days? | weeks? | months? ) \s (?: later | after )"
_SET_OFF = r"\)? (?: , \s | \s \( ) (?: on \s )? (?: the \s )?"
_THEN_DATED = r"[^.;]* {origin} (?<= , ) \s on \s (?: the \s )?"


def is_death(hit: Hit | Mention) -> bool:
    suicide = isinstance(hit.value, Event) and hit.value.term == "suicide" and hit.role is None
    return hit.kind is Kind.DEATH or suicide


def with_days_of_death(context: Context, hits: list[Hit]) -> list[Hit]:
    label = context.unit.label
    if compiled("{death_label}").search(label) and not compiled("{before_death} death").search(
        label
    ):
        days = [at for at, hit in enumerate(hits) if _is_own_time(hit)]
    else:
        found = (_time_of_death(context, hits, at) for at, hit in enumerate(hits) if is_death(hit))
        days = [at for at in found if at is not None]
    for at in days:
        # Even a week would fix the calendar if it is that of a public date. A person has to look.
        public = hits[at].role is Role.PUBLIC
        hits[at] = (
            hits[at]._replace(doubtful=True) if public else hits[at]._replace(role=Role.DEATH)
        )
    return hits


def _is_own_time(hit: Hit) -> bool:
    return hit.kind in TIMES and hit.role is not Role.FIRST_OR_LAST


def _time_of_death(context: Context, hits: Sequence[Hit], at: int) -> int | None:
    text, death = context.unit.text, hits[at]
    if compiled("{before_death}", True).match(text, max(0, death.start - 40), death.start):
        return None
    last = context.sentence_at(death.start)[1]
    near = [
        n for n in range(max(0, at - _NEAR), min(len(hits), at + _NEAR)) if _is_own_time(hits[n])
    ]
    later = next((n for n in near if n > at and hits[n].start < last), None)
    if later is not None:
        gap = text[death.end : hits[later].start]
        if not compiled("{other_occasion}").search(gap) or compiled(_THEN_DATED).fullmatch(gap):
            return later
    earlier = next((n for n in reversed(near) if n < at), None)
    if earlier is None or _is_first_day(hits[earlier]):
        return None
    steps = [
        hit
        for hit in hits[earlier : at + _NEAR]
        if hit.kind is Kind.INTERVAL and hit.value != "0" and hit.start < last
    ]
    return earlier if _is_same_day(context, hits[earlier], steps, death) else None


def _is_first_day(hit: Hit) -> bool:
    """A reader knows which day that is, so showing it as a week would hide nothing."""
    day = hit.value.printed_day if isinstance(hit.value, CalendarDate) else None
    return hit.role is Role.FIRST_DOSE or day == 1 or hit.value == StudyDay(1)


def _is_same_day(context: Context, time: Hit, steps: Sequence[Hit], death: Hit) -> bool:
    """Of a time that stands before the death. `steps` are the intervals after that time.

    One that is set off only says the day again: "On 22 May, 12 days after the last dose, he died".
    """
    text, since = context.unit.text, time.end
    first = context.sentence_at(death.start)[0]
    for step in (step for step in steps if step.start < death.start):
        aside = compiled(_SET_OFF).fullmatch(text, since, step.start)
        if aside and (closed := compiled(r"{origin} | \)").match(text, step.end)):
            since = closed.end()
        elif _moves_on(text, step):
            return False
    if compiled("{same_day}").search(text, first, death.start):
        return True
    adjoining = time.start >= first and not compiled(r"{afterwards} | {turn}").search(
        text, since + _BRACKET * (since == time.end), death.start
    )
    own = next((step for step in steps if step.start > death.start), None)
    if own and not compiled("{new_clause}").search(text, death.end, own.start):
        opens = compiled(r"\W* on \s (?: the \s )?").fullmatch(text, first, max(first, time.start))
        aside = compiled(_SET_OFF + "$").search(text, death.end, own.start)
        restated = (opens or aside) and not compiled(r"\s later").match(text, own.end)
        return bool(adjoining and restated) and " and " not in text[since : death.start]
    if compiled(_SOME_TIME_LATER).match(text, death.end):
        return False
    return adjoining or bool(compiled("{same_day}").match(text, death.end))


def _moves_on(text: str, step: Hit) -> bool:
    worded = compiled(r"\s (?: later | after )").match(text, step.end)
    return bool(worded) or step.role is Role.COUNTED or (step.value == "1" and not step.role)
