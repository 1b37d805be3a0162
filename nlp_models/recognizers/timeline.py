"""What each date marks, which study day the report prints for it, and which is the day of death."""

from collections.abc import Sequence

import regex

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Event, Hit, Role, StudyDay
from nlp_models.recognizers.unit import Context
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.vocabulary import listed, lower_words

_TIMES = (Kind.DATE, Kind.STUDY_DAY)
_LOOSE_MILESTONE = regex.compile(
    r"(?i)cut-?\s?off|amendment|lock|interim|terminat|closure|protocol"
)
_FAR = 110  # characters


def with_roles(context: Context, hits: Sequence[Hit]) -> list[Hit]:
    """`hits` are settled, and in order."""
    result = list(hits)
    times = [at for at, hit in enumerate(result) if hit.kind in _TIMES]
    for at in reversed(times):
        if result[at].kind is Kind.DATE:
            following = result[at + 1] if at + 1 < len(result) else None
            result[at] = _role(context, _with_range(context.unit.text, result[at], following))
    for at in times:
        if result[at].kind is Kind.DATE:
            _pair_with_day(context, result, at)
    if compiled("{death_label}").search(context.unit.label):
        return [hit._replace(role=Role.DEATH) if hit.kind in _TIMES else hit for hit in result]
    for at, hit in enumerate(hits) if times else ():
        fatal = isinstance(hit.value, Event) and hit.value.term == "suicide" and hit.role is None
        if (hit.kind is Kind.DEATH or fatal) and (
            when := _time_of_death(context, result, at)
        ) is not None:
            result[when] = result[when]._replace(role=Role.DEATH)
    return result


def _with_range(text: str, hit: Hit, following: Hit | None) -> Hit:
    """The ends of "3-5 March 2021" and "March 3-5, 2021" lend each other what they lack."""
    value, other = hit.value, following.value if following else None
    if not (following and isinstance(value, CalendarDate) and isinstance(other, CalendarDate)):
        return hit
    if (
        value.year
        or not value.day
        or not compiled(r"[-–/&,\s]+ | \s \w+ \s").fullmatch(text[hit.end : following.start])
    ):
        return hit
    month = value.month or other.month
    earlier = month and other.month and other.day and (month, value.day) < (other.month, other.day)
    return hit._replace(value=other._replace(month=month, day=value.day)) if earlier else hit


def _role(context: Context, hit: Hit) -> Hit:
    unit = context.unit
    first = context.sentence_at(hit.start)[0]
    lead = f"{unit.label}: " if unit.label and first == 0 else ""
    text, start = lead + unit.text[first : hit.end + _FAR], len(lead) + hit.start - first
    clause = regex.split(r"\d{4}|[;\n]", text[:start])[-1]
    words = set(lower_words(clause))
    of_study = bool(words & context.survey.products or compiled("{study_treatment}").search(clause))
    medicine = any(word in listed("medicines") and word not in listed("habitual") for word in words)
    facts = {"study_treatment": of_study, "no_other_medicine": of_study or not medicine}
    sign = next(
        engine.scale("date_roles").shown(text, start, start + hit.end - hit.start, facts), None
    )
    role = Role(sign.role) if sign else None
    if unit.text[hit.start : hit.end] in context.survey.dates and _LOOSE_MILESTONE.search(
        clause[-60:]
    ):
        role = Role.PUBLIC
    if role is Role.BIRTH:
        return hit._replace(kind=Kind.BIRTH_DATE, value=None, doubtful=False)
    return hit._replace(role=role, value=None if role is Role.PUBLIC else hit.value)


def _pair_with_day(context: Context, hits: list[Hit], at: int) -> None:
    text, hit = context.unit.text, hits[at]
    if not isinstance(hit.value, CalendarDate):
        return
    day = context.unit.printed_day
    repeat: tuple[tuple[int, int], ...] = ()
    bare = Kind.STUDY_DAY in context.unit.kinds and compiled("{bare_day}").match(text, hit.end)
    for other in (at + 1, at - 1):
        if (
            0 <= other < len(hits)
            and isinstance(beside := hits[other].value, StudyDay)
            and not beside.beside_date
        ):
            left, right = sorted((hit, hits[other]), key=lambda own: own.start)
            if gap := compiled("{date_and_day_joint}").fullmatch(text, left.end, right.start):
                day, repeat = beside.day, _repeat(text, gap.start("open"), right, hits[other])
                hits[other] = hits[other]._replace(value=StudyDay(day, beside_date=True))
                break
    day = int(bare["day"]) if bare else day
    hits[at] = hit._replace(value=hit.value._replace(printed_day=day), repeat=repeat)


def _repeat(text: str, opening: int, right: Hit, day: Hit) -> tuple[tuple[int, int], ...]:
    """What can go once the date reads as that same day: the printed day, with its brackets."""
    bracketed = bool(set(text[opening : right.start]) & set("(["))
    closed = bracketed and text[right.end : right.end + 1] in (")", "]")
    if day is right:  # in "(Day 8, predose)" the bracket stays
        return (
            ((opening, right.end + closed),)
            if closed or not bracketed
            else ((right.start, right.end + 2 * text.startswith((", ", "; "), right.end)),)
        )
    if bracketed and not closed:
        return ()
    return ((day.start, right.start), *[(right.end, right.end + 1)] * closed)


def _time_of_death(context: Context, hits: Sequence[Hit], at: int) -> int | None:
    text, death = context.unit.text, hits[at]
    if compiled("{before_death}", True).match(text, max(0, death.start - 40), death.start):
        return None
    first, last = context.sentence_at(death.start)
    near = [n for n in range(max(0, at - 12), min(len(hits), at + 12)) if hits[n].kind in _TIMES]
    later = next((n for n in near if n > at and hits[n].start < last), None)
    if later is not None and not compiled("{other_occasion}").search(
        text, death.end, hits[later].start
    ):
        return later
    earlier = next((n for n in reversed(near) if n < at), None)
    if earlier is None or compiled(
        r"[^.;]{0,40} (?: days? | weeks? | months? ) \s (?: later | after )"
    ).match(text, death.end):
        return None
    same_day = compiled("{same_day}").match(text, death.end) or compiled("{same_day}").search(
        text, first, death.start
    )
    adjoining = hits[earlier].start >= first and not compiled(r"later | {turn}").search(
        text, hits[earlier].end + 8, death.start
    )
    return earlier if same_day or adjoining else None
