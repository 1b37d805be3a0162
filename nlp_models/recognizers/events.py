"""Rare and sensitive events that happened to this subject."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Event, Hit, Kind, Role
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.phrases import whole_phrase
from nlp_models.text import compiled, matches
from nlp_models.vocabulary import any_of, load, lookups

_DENIED_BEFORE = compiled(
    r"""(?rix)\b(?:no|not|never|nor|neither|without|den(?:ied|ies|ying)|negative\s(?:for|results?)|negative
    |ruled?\sout|exclud\w+|exclusion\sof|absence\sof|free\sof|non|(?:tests?|tested|testing|screen\w*|serolog\w+)\sfor
    |risk\sof|prevent|avoid)\b
    (?:(?!\b(?:but|however|although|except|until|after|because|when|despite|before|prior|during|following|since|positive|confirmed|revealed|due\sto|related\sto
       |(?:and|,)\s(?:s?he|the\s\w+|was|had|has|is|underwent|developed|\w+ed))\b)[^.;:()]){0,90}$"""
)
_DENIED_AFTER = compiled(
    r"""(?ix)[)\s-]*(?:negative|seronegative|tests?\b(?![^.;]*positive)|testing\b(?![^.;]*positive)|(?:\w+)?:\s{0,2}(?:no|none|negative|denied)\b)
    |(?:(?!\b(?:but|who|which|with|positive|s?he|and\s(?:the|was|had))\b)[^.;]){0,90}?
     \b(?:was|were|is|are|been|came\sback|proved)\s(?:all\s|also\s|both\s)?(?:negative|non-?reactive|ruled\sout|excluded|denied|absent|not\s(?:suspected|found|detected|present))"""
)
_POSITIVE = compiled(r"(?ri)\bpositive\b[^.;,]{0,25}$")
_NOT_RECOVERED = compiled(r"(?i)\bnot\s(?:related|recovered|resolved|serious|considered)")
_FAMILIES = [
    (
        compiled(rf"\b(?:{family['pattern']})\b", regex.IGNORECASE | regex.VERBOSE),
        compiled(rf"(?i)\b{any_of(family['unless'])}\b") if "unless" in family else None,
        family,
    )
    for family in load("events")["family"]
]
_Found = tuple[int, int, Event, str | None]


def find_events(context: Context) -> Iterator[Hit]:
    """A denied event is marked as implied; it goes only if the subject has the event elsewhere."""
    text = context.text
    listed = [(start, end, *entry) for start, end, entry in lookups.events().find(text)]
    for start, end, event, sex in [*listed, *_by_family(context, listed)]:
        harmless = event.term in context.survey.indications
        denied = harmless or _is_denied(text, start, end)
        if denied and sex is not None:
            yield Hit(Kind.SEX, start, end, "a sex-specific term", 0.7, sex, Role.IMPLIED)
        if harmless:
            continue
        first, last = whole_phrase(context, start, end)
        if last == end and text[start:end].lower().endswith(("ed", "ic")):
            event = event._replace(organ_class=None)  # no noun can stand for "was assaulted"
        reason = "a rare or sensitive event that an outsider could know of"
        role = Role.IMPLIED if denied else None
        yield Hit(Kind.EVENT, first, last, reason, 0.85, event, role, implied_sex=sex)


def _by_family(context: Context, listed: list[_Found]) -> Iterator[_Found]:
    """Events that no list has, known by their wording. Each wording is a term of its own."""
    text = context.text
    for pattern, unless, family in _FAMILIES:
        for found in matches(pattern, text):
            start, end = found.span()
            if any(first <= start and end <= last for first, last, *_ in listed):
                continue
            words = found[0].lower().split()
            if (unless and unless.search(found[0])) or not context.survey.products.isdisjoint(
                words
            ):
                continue
            if any(
                e.term in context.survey.indications
                for a, b, e, _ in listed
                if a < end and start < b
            ):
                continue
            yield (
                start,
                end,
                Event(" ".join(words), family["name"], family.get("organ_class")),
                None,
            )


def _is_denied(text: str, start: int, end: int) -> bool:
    if _POSITIVE.search(text, 0, start) or text.endswith((" the ", " his ", " her "), 0, start):
        return False
    before = _DENIED_BEFORE.search(text, 0, start)
    if before and not _NOT_RECOVERED.match(before[0]):
        return True
    history = regex.search(r"(?ri)\b(?:history\sof|with|had|known)\s$", text[:start])
    return not history and _DENIED_AFTER.match(text, end) is not None
