"""Intervals, and what each one measures. Whether it gives a day away is decided by subject.

An interval's value is a `CalendarDate` whose `printed_day` is its length in days, and whose date is
the cut-off at which it may have ended. One that restates a date or a day has that one's value.
"""

from collections.abc import Iterator, Sequence

from text_to_num import alpha2digit

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Hit, Role, StudyDay
from nlp_models.recognizers.deaths import TIMES, is_death
from nlp_models.recognizers.milestones import is_public
from nlp_models.recognizers.unit import Context
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled

_DAYS_IN = {"h": 1 / 24, "d": 1.0, "n": 1.0, "w": 7.0, "m": 30.4375}
_OPEN_ENDED = (Role.DURATION, Role.COUNTED, Role.FOLLOW_UP, Role.SURVIVAL)
_TELLING = (Role.PUBLIC, Role.SURVIVAL, Role.DEATH_DAY, Role.TO_DEATH)
_NEAR = 8  # hits on either side
_BESIDE = r"\)? \s? [(\[,/] \s?"


def find_intervals(context: Context) -> Iterator[Hit]:
    """For now, the value is the number of days as text, or None if it is only a rough one."""
    unit = context.unit
    lead = f"{unit.label.rstrip(':')}: " if unit.label and unit.text[:1].isdecimal() else ""
    for found in engine.find("elapsed", lead + unit.text, gated=context.gated):
        if found.start >= len(lead):
            rule, extent = found.rule, (found.start - len(lead), found.end - len(lead))
            role = Role(rule.role) if rule.role else None
            yield Hit(Kind.INTERVAL, *extent, rule.name, rule.confidence, _days(found), role)


def _days(found: engine.Found) -> str | None:
    """Cycles, and whole weeks and months, tell no more than the week does."""
    parts = found.match.groupdict() if found.match else {}
    if not (count := parts.get("count")):
        return None if found.value is None else str(found.value)
    digits = compiled(r"[\d.]+").match(alpha2digit(count.lower().replace("-", " "), "en", 0))
    days = _DAYS_IN.get((parts.get("unit") or "d")[0].lower())
    if days is None or (days > 1 and "." not in count):
        return None
    return str(round(days * (float(digits[0]) if digits else 1)))


def with_measures(context: Context, hits: Sequence[Hit]) -> list[Hit]:
    """Gives intervals their roles and values, once the dates have theirs."""
    measured = (
        _measured(context, hits, at) if hit.kind is Kind.INTERVAL else _as_follow_up(context, hit)
        for at, hit in enumerate(hits)
    )
    quoted = [hit for hit in hits if hit.kind is Kind.VERBATIM]
    return [hit for hit in measured if hit and not _only_splits(hit, quoted)]


def _only_splits(hit: Hit, quoted: Sequence[Hit]) -> bool:
    """An ordinary interval in a comment shares the comment's fate."""
    ordinary = hit.kind is Kind.INTERVAL and hit.role not in _TELLING
    return ordinary and any(own.start < hit.end and hit.start < own.end for own in quoted)


def _measured(context: Context, hits: Sequence[Hit], at: int) -> Hit | None:
    hit = hits[at]
    beside = _time_beside(context, hits, at)
    counted = hit.role is Role.COUNTED
    if is_public(context, hit) or (beside and beside.role is Role.PUBLIC):
        return hit._replace(role=Role.PUBLIC, value=None)
    if not isinstance(hit.value, str):
        return None
    if beside and counted and beside.value:
        return hit._replace(role=Role.RESTATED, value=beside.value)
    facts = _ties_to_death(context, hits, at)
    signs = engine.scale("elapsed_roles").shown(*context.in_sentence(hit.start, hit.end), facts)
    role = next((Role(sign.role) for sign in signs), hit.role)
    return hit._replace(role=role, value=_length(context, int(hit.value), role))


def _length(context: Context, days: int, role: Role | None) -> CalendarDate:
    cut_off = context.survey.dates.main_cut_off.get(context.unit.document)
    if cut_off and role in _OPEN_ENDED:
        return CalendarDate(cut_off.year, cut_off.month, cut_off.day, printed_day=days)
    return CalendarDate(None, None, None, printed_day=days)


def _as_follow_up(context: Context, hit: Hit) -> Hit:
    """The day in "censored on Day 411" may be the cut-off, with no date to show it."""
    day = hit.value
    if not isinstance(day, StudyDay) or day.beside_date or hit.role:
        return hit
    text, start, _ = context.in_sentence(hit.start, hit.end)
    value = _length(context, day.day, Role.FOLLOW_UP)
    if value.complete and compiled(r"{standing} [^.;,\d]{0,25}", True).match(text, 0, start):
        return hit._replace(kind=Kind.INTERVAL, role=Role.FOLLOW_UP, value=value)
    return hit


def _time_beside(context: Context, hits: Sequence[Hit], at: int) -> Hit | None:
    """The date or study day that a comma or a bracket joins it to."""
    text, hit = context.unit.text, hits[at]
    for other in (*hits[max(0, at - 1) : at], *hits[at + 1 : at + 2]):
        left, right = sorted((hit, other), key=lambda own: own.start)
        joint = _BESIDE if other is left else r"\s? [(\[] \s?"
        if other.kind in TIMES and compiled(joint).fullmatch(text, left.end, right.start):
            return other
    return None


def _ties_to_death(context: Context, hits: Sequence[Hit], at: int) -> dict[str, bool]:
    text, hit = context.unit.text, hits[at]
    first, last = context.sentence_at(hit.start)
    before = [own for own in hits[max(0, at - _NEAR) : at] if own.start >= first]
    after = [own for own in hits[at + 1 : at + _NEAR] if own.start < last]
    if death := next(filter(is_death, reversed(before)), None):
        gap = text[death.end : hit.start]
        close = not compiled("{new_clause}").search(gap)
        return {"beside_death": ";" not in gap, "in_clause_of_death": close}
    if not (death := next(filter(is_death, after), None)):
        return {}
    gap = text[hit.end : death.start]
    others = (own for own in after if own.kind in (*TIMES, Kind.INTERVAL) and own.value != "0")
    # The death has a time of its own, or the story moves on before it comes.
    if not compiled(r"\s {before_death} | \s (?: after | of ) \s (?: \w+ \s )?").fullmatch(
        gap
    ) and (
        any(own.role is not Role.DEATH or own.start > death.start for own in others)
        or compiled("{afterwards} | ;").search(text, hit.end + len(" later"), death.start)
    ):
        return {}
    close = not compiled("{new_clause}").search(text, hit.end, death.end)
    return {"beside_death": True, "in_clause_of_death": close}
