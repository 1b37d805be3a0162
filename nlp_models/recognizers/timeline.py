"""What each date marks, which study day the report prints for it, and which is the day of death."""

from collections.abc import Iterator, Sequence

import regex

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Hit, Role, StudyDay
from nlp_models.recognizers.deaths import TIMES, with_days_of_death
from nlp_models.recognizers.intervals import find_intervals, with_measures
from nlp_models.recognizers.milestones import first_or_last, is_public
from nlp_models.recognizers.unit import Context
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.vocabulary import listed, lower_words


def with_roles(context: Context, hits: Sequence[Hit]) -> list[Hit]:
    """`hits` are settled, and in order. Those that are added take only what is left."""
    result = _with_added(context, hits)
    times = [at for at, hit in enumerate(result) if hit.kind in TIMES and not hit.role]
    for at in reversed(times):
        following = result[at + 1] if at + 1 < len(result) else None
        result[at] = _role(context, _with_range(context.unit.text, result[at], following))
    for at in times:
        if result[at].kind is Kind.DATE:
            _pair_with_day(context, result, at)
    return with_measures(context, with_days_of_death(context, result))


def _with_added(context: Context, hits: Sequence[Hit]) -> list[Hit]:
    added = [*_bare_days(context, hits), *first_or_last(context), *find_intervals(context)]
    result, taken = list(hits), bytearray(len(context.unit.text))
    for hit in (hit for hit in hits if added and hit.kind is not Kind.VERBATIM):
        taken[hit.start : hit.end] = b"\1" * (hit.end - hit.start)
    for hit in added:
        if context.is_personal(hit.start) and not any(taken[hit.start : hit.end]):
            taken[hit.start : hit.end] = b"\1" * (hit.end - hit.start)
            result.append(hit)
    return sorted(result, key=lambda hit: hit.start)


def _bare_days(context: Context, hits: Sequence[Hit]) -> Iterator[Hit]:
    """As in "13MAY2021 (74)", in a field for a date and its day."""
    for hit in hits if Kind.STUDY_DAY in context.unit.kinds else ():
        if hit.kind is Kind.DATE and (
            bare := compiled("{bare_day}").match(context.unit.text, hit.end)
        ):
            day = StudyDay(int(bare["day"]), beside_date=True)
            yield Hit(Kind.STUDY_DAY, *bare.span("day"), "a study day in its field", 0.85, day)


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
    text, start, end = context.in_sentence(hit.start, hit.end)
    role = _by_signs(context, text, start, end) if hit.kind is Kind.DATE else None
    if role is Role.BIRTH:
        return hit._replace(kind=Kind.BIRTH_DATE, value=None, doubtful=False)
    if hit.value == StudyDay(0) and _by_signs(context, text, start, end) is Role.FIRST_DOSE:
        role = Role.FIRST_DOSE
    return hit._replace(role=Role.PUBLIC if is_public(context, hit) else role)


def _by_signs(context: Context, text: str, start: int, end: int) -> Role | None:
    before = regex.split(r"\d{4}|[;\n]", text[:start])[-1]
    after = regex.split(r"\d{4}|[;\n]|\band\b", text[end:])[0]
    facts: engine.Facts = {
        "study_treatment": _names_study_treatment(context, before),
        "no_other_medicine": not _names_other_medicine(context, before),
        "no_other_medicine_after": lambda: not _names_other_medicine(context, after),
    }
    sign = next(engine.scale("date_roles").shown(text, start, end, facts), None)
    return Role(sign.role) if sign else None


def _names_study_treatment(context: Context, clause: str) -> bool:
    named = context.survey.products.intersection(lower_words(clause))
    return bool(named or compiled("{study_treatment}").search(clause))


def _names_other_medicine(context: Context, clause: str) -> bool:
    medicines, habitual = listed("medicines"), listed("habitual")
    named = any(word in medicines and word not in habitual for word in lower_words(clause))
    return named and not _names_study_treatment(context, clause)


def _pair_with_day(context: Context, hits: list[Hit], at: int) -> None:
    """If either of the two is the study's own, so is the other."""
    text, hit = context.unit.text, hits[at]
    if not isinstance(hit.value, CalendarDate):
        return
    day, role = context.unit.printed_day, hit.role
    repeat: tuple[tuple[int, int], ...] = ()
    for other in (at + 1, at - 1):
        if not (0 <= other < len(hits) and isinstance(beside := hits[other].value, StudyDay)):
            continue
        left, right = sorted((hit, hits[other]), key=lambda own: own.start)
        gap = compiled("{date_and_day_joint}").fullmatch(text, left.end, right.start)
        bare = beside.beside_date and other > at
        if bare or (gap and not beside.beside_date):
            day = beside.day
            repeat = (
                _repeat(text, gap.start("open"), right, hits[other]) if gap and not bare else ()
            )
            if Role.PUBLIC in (role, hits[other].role):
                role, hits[other] = Role.PUBLIC, hits[other]._replace(role=Role.PUBLIC)
            hits[other] = hits[other]._replace(value=StudyDay(day, beside_date=True))
            break
    hits[at] = hit._replace(value=hit.value._replace(printed_day=day), role=role, repeat=repeat)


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
