"""Rare and sensitive events that happened to this subject."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Event, Hit, Kind, Role
from nlp_models.recognizers.context import Context
from nlp_models.text import matches
from nlp_models.vocabulary import lookups

_DENIED_BEFORE = regex.compile(
    r"""(?rix)\b(?:no|not|never|nor|neither|without|den(?:ied|ies|ying)|negative\s(?:for|results?)|negative
    |ruled?\sout|exclud\w+|exclusion\sof|absence\sof|free\sof|non|(?:tests?|tested|testing|screen\w*|serolog\w+)\sfor
    |risk\sof|prevent|avoid)\b
    (?:(?!\b(?:but|however|although|except|until|after|because|when|despite|before|prior|during|following|since|positive|confirmed|revealed|due\sto|related\sto
       |(?:and|,)\s(?:s?he|the\s\w+|was|had|has|is|underwent|developed|\w+ed))\b)[^.;:()]){0,90}$"""
)
_DENIED_AFTER = regex.compile(
    r"""(?ix)[)\s-]*(?:negative|seronegative|tests?\b(?![^.;]*positive)|testing\b(?![^.;]*positive)|:\s?(?:no|none|negative)\b)
    |(?:(?!\b(?:but|who|which|with|positive|s?he|and\s(?:the|was|had))\b)[^.;]){0,90}?
     \b(?:was|were|is|are|been|came\sback|proved)\s(?:all\s|also\s|both\s)?(?:negative|non-?reactive|ruled\sout|excluded|denied|absent|not\s(?:suspected|found|detected|present))"""
)
_POSITIVE = regex.compile(r"(?ri)\bpositive\b[^.;,]{0,25}$")
_NOT_RECOVERED = regex.compile(r"(?i)\bnot\s(?:related|recovered|resolved|serious|considered)")
_ACCIDENT = regex.compile(
    r"(?i)(?<=\b(?:an?|the)\s)(?:(?!\w*vascular|cerebral|isch)[\p{L}-]+\s){0,2}(?:accident|collision)\b(?!\s(?:and|&)\sem|\stumou?r)"
)
_POISONING = regex.compile(
    r"(?i)\b(?!(?:food|blood|of|with|for|and|the|no|to)\b)\p{L}+\spoisoning\b"
)
_CONGENITAL = regex.compile(
    r"(?i)\bcongenital\s(?:(?!(?:and|or|with|in|of|was|were|is|the|that|which|for|at|on)\b)[\p{L}-]+\s?){1,3}(?<!\s)"
)


_HEAD_NOUN = regex.compile(
    r"(?i)\s(?:delirium|intoxication|poisoning|overdose|injury|injuries|wounds?|infection|syndrome|dependence|abuse|seizures?)\b"
)


def find_events(context: Context) -> Iterator[Hit]:
    """A denied event is marked as implied; it goes only if the subject has the event elsewhere."""
    text = context.text
    found = [(start, end, *entry) for start, end, entry in lookups.events().find(text)]
    general = [
        (_ACCIDENT, Event("other accident", "accident", "injury")),
        (_POISONING, Event("poisoning", "accident", "injury")),
        (_CONGENITAL, Event("congenital disease", "congenital disease", "congenital disorder")),
    ]
    for pattern, event in general:
        for match in matches(pattern, text):
            if not any(start <= match.start() and match.end() <= end for start, end, *_ in found):
                found.append((*match.span(), event, None))
    for start, end, event, sex in found:
        harmless = event.term in context.survey.indications
        denied = harmless or _is_denied(text, start, end)
        if denied and sex is not None:
            yield Hit(Kind.SEX, start, end, "a sex-specific term", 0.7, sex, Role.IMPLIED)
        if harmless:
            continue
        if head := _HEAD_NOUN.match(text, end):
            end = head.end()
        elif text[start:end].lower().endswith(("ed", "ic")):
            event = event._replace(organ_class=None)  # no noun can stand for "was assaulted"
        reason = "a rare or sensitive event that an outsider could know of"
        yield Hit(
            Kind.EVENT,
            start,
            end,
            reason,
            0.85,
            event,
            Role.IMPLIED if denied else None,
            implied_sex=sex,
        )


def _is_denied(text: str, start: int, end: int) -> bool:
    if _POSITIVE.search(text, 0, start) or text.endswith((" the ", " his ", " her "), 0, start):
        return False
    before = _DENIED_BEFORE.search(text, 0, start)
    if before and not _NOT_RECOVERED.match(before[0]):
        return True
    history = regex.search(r"(?ri)\b(?:history\sof|with|had|known)\s$", text[:start])
    return not history and _DENIED_AFTER.match(text, end) is not None
