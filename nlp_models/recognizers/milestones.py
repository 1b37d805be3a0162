"""What ties a subject's days to a date that is published, and so would fix them in the calendar."""

from collections.abc import Iterator

from nlp_models.kinds import Kind
from nlp_models.mentions import CalendarDate, Hit, Role
from nlp_models.passages import Shape
from nlp_models.public_dates import telling_words
from nlp_models.recognizers.unit import Context
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled, matches

_NUMBERED = r"\p{L}+ \s \d | .* day \s? \d"  # "Week 58" names a time, as a date does
_CUE = r"first | 1st | last | final | sentinel | (?-i: \b [FL][PS] )"


def is_public(context: Context, hit: Hit) -> bool:
    """Of a date, a study day or an interval."""
    text, start, end = context.in_sentence(hit.start, hit.end)
    day = hit.value.complete if isinstance(hit.value, CalendarDate) else None
    words = context.survey.dates.words.get(day) if day else None
    is_day = hit.kind is not Kind.INTERVAL or bool(compiled(_NUMBERED).match(text, start, end))
    facts: engine.Facts = {
        "day": is_day,
        "length": not is_day,
        "published": words is not None,
        "same_words": bool(words and words & telling_words(text, start, end)),
        "cut_off": day in context.survey.dates.cut_offs and context.unit.shape is Shape.CELL,
    }
    return any(engine.scale("milestones").shown(text, start, end, facts))


def first_or_last(context: Context) -> Iterator[Hit]:
    text = context.unit.text
    if compiled(_CUE).search(text):
        for found in matches(compiled("{the_first_or_last}"), text):
            reason = "the study's first or last subject"
            yield Hit(Kind.DATE, *found.span(), reason, 0.8, role=Role.FIRST_OR_LAST)
