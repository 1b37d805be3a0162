"""Ages in digits, words, months and decades, told apart from durations and other people's ages."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import regex
from text_to_num import text2num

from nlp_models.mentions import Age, Hit, Kind
from nlp_models.text import Match, compiled, matches
from nlp_models.vocabulary import any_of, load, lookups

if TYPE_CHECKING:
    from nlp_models.recognizers.context import Context

_ONES = "one|two|three|four|five|six|seven|eight|nine"
_TEENS = "ten|eleven|twelve|(?:thir|four|fif|six|seven|eigh|nine)teen"
_TENS = "(?:twen|thir|for|fif|six|seven|eigh|nine)ty"
_WORDS = (
    rf"(?:one[-\s]hundred(?:[-\s]and)?[-\s]?)?(?:{_TENS}(?:[-\s]?(?:{_ONES}))?|{_TEENS}"
    rf"|{_ONES})|one[-\s]hundred"
)
AGE_NUMBER = rf"(?<![\w.])(?P<number>\d{{1,3}}(?:\.\d\d?|\s?½)?|(?i:{_WORDS})(?!\p{{L}}))"
_UNIT = r"(?P<unit>y(?:ea)?rs?|y|mo(?:nth)?s?|w(?:ee)?ks?|d(?:ay)?s?|hours?)"
_DASH = r"[-–—\s]{0,3}"
_FURTHER = rf"(?:[-,\s]+(?:and[-\s])?(?P<further>\d\d?|{_WORDS})[-\s]?months?)?"
_NO_RANGE = (
    r"(?!\s?(?:[-–]|to|and)\s?\d|\s(?:\w+\s)?(?:or|and)\s(?:older|younger|over|above|more"
    r"|less)|[\d%]|\.\d)"
)
_SEX = r"(?:(?-i:[MF])|male|female|man|woman|lady|gentleman|boy|girl)\b"
_SOMEONE = r"(?:s?he|(?:the|this)\s(?:subject|patient|participant)|pt|(?:wo)?man|lady|gentleman)"
_CURRENT = [
    compiled(form, regex.IGNORECASE)
    for form in (
        rf"{AGE_NUMBER}{_DASH}{_UNIT}\.?{_FURTHER}{_DASH}(?:old|young|aged|of[-\s]age)\b",
        rf"{AGE_NUMBER}{_DASH}(?:y(?:rs?)?[/.]?oa?\b|y\.-?o\.|yo[mf]\b)",
        rf"\baged?(?:\s?[:=]?\s?|\s[-–]\s)(?:was\s|is\s|of\s)?(?:(?:about|around|approx\w*\.?)\s)?{AGE_NUMBER}{_NO_RANGE}(?:[-\s]?{_UNIT}\b{_FURTHER}|\b)",
        r"(?<=\b(?:an?|this)\s|\d[,:]?\s\(?)(?P<number>[1-9]\d)\s?(?-i:[MF])\b(?=[,)]|\s(?:with|who|pre|was|on)|$)",
        rf"{AGE_NUMBER}{_DASH}(?P<unit>y(?:ea)?rs?|y)\.?(?:[,;]?\s|\s?/\s?)(?:\w+[,;]?\s)?{_SEX}",
        rf"\b{_SEX}(?:\s(?:patient|subject|participant))?(?:[,;]\s?|\s?/\s?(?=\d+\s?y)|\s\(|\sof\s){AGE_NUMBER}(?:\s?(?P<unit>y(?:ea)?rs?|y)\b(?!\s(?:after|ago|later|before))|(?=[,;)]))",
        rf"(?<=^|[\s(\[\t,/])(?-i:[MF]|[Mm]ale|[Ff]emale)\s?[/,;|\t]\s?{AGE_NUMBER}(?=$|[\s)\],;/]|y\b)(?!/\d)",
        rf"(?<!\d/){AGE_NUMBER}\s?(?:y\s?)?[/,;\t]\s?(?-i:[MF]|[Mm]ale|[Ff]emale)\b",
        # Ward shorthand, where it stands alone: "55M," or "(M 62)".
        r"(?<=^|[(\t\n]|[.:,;]\s)(?P<number>[1-9]\d)\s?(?-i:[MF])(?=[,;)\t\n]|$|\s(?:with|who|pre|was|p/w))",
        r"(?<=^|[(\t\n]|[.:,;]\s)(?-i:[MF])\s?(?P<number>[1-9]\d)(?=[,;)\t\n]|$)",
        rf"(?<=[,;(]\s?|\sand\s){AGE_NUMBER}(?:\s?(?P<unit>y(?:ea)?rs?|y))?(?=\sat\s(?:study\s|the\s(?:time\sof\s)?)?(?:entry|inclusion|screening|enrol|randomi|baseline|consent|dosing))",
        rf"\bage(?:,?\s\(?(?:in\s)?y\w*\)?|\sat\s(?:study\s)?\w+)\s{AGE_NUMBER}{_NO_RANGE}(?:\s?{_UNIT}\b)?",
        rf"(?:\b{_SOMEONE}|\b(?:Mr?s?\.?|Madame|Monsieur)(?:\s(?-i:\p{{Lu}})[\w'-]+){{1,3}})(?:,\s|\s\(|,?\s(?:who\s)?(?:was|is)\s(?:then\s|now\s)?)(?<!\b(?:of|in)\s(?:the\s)?\w+\s(?:was|is)\s)"
        r"(?P<number>[1-9]\d)(?=[,)](?!\d)|\.(?!\d)|\s(?:a|J\.)[,)]|\s(?:at|on|when)\s)",
        r"\b(?:had|has)\s(?:just|recently)\sturned\s(?P<number>\d\d)\b",
        rf"\b(?:toddler|infant|baby|child|boy|girl|neonate)\sof\s{AGE_NUMBER}\s{_UNIT}\b",
        r"(?<=\|\s)(?P<number>\d\d)\s(?-i:[MF])\b",
        r"\b(?:fe)?male\s(?:and\s)?(?P<number>[1-9]\d)(?=$|[,;)\t\n]|\.(?!\d)|\s(?:with|who|was|had)\b)",
        r"\b(?P<number>\d\d?)(?P<unit>y)(?-i:[MF])\b",
        rf"\bage\sat\s(?:[\w-]+\s?){{1,4}}(?:[:=]\s?|\swas\s){AGE_NUMBER}{_NO_RANGE}(?:\s?{_UNIT}\b)?",
        rf"\bwas\s{AGE_NUMBER}(?:\s(?P<unit>years))?(?=\swhen\s(?:s?he|they)\s(?:\w+\s)?(?:enrol|enter|join|consent|randomi|screen))",
        rf"\b(?:s?he|subject|patient|participant)\s(?:was|is)\s{AGE_NUMBER}(?:\s(?P<unit>years))?(?=\s(?:at|when|on|and(?!\s\d))\b|[.,]\s|\.$)",
    )
]
_DECADES = "twenties|thirties|forties|fifties|sixties|seventies|eighties|nineties"
_DECADE = compiled(
    rf"(?i)\bin\s(?:his|her|their)\s(?P<text>(?:(?:early|mid|late)[-\s]?)?(?:(?P<tens>[1-9])0'?s|(?P<word>{_DECADES})|teens))\b"
)
_OTHER_HINT = compiled(
    r"(?i)\b(?:\d+(?:st|nd|rd|th)|[a-z]+(?:th|st|nd|rd))(?=\s(?:birthday|decade\sof\slife))"
    r"|(?<=\bage(?:d|\s(?:group|category|band|range|stratum))[\s:(]{1,3}(?:(?:of|was|is|between)\s)?)[<>≤≥]?\d\d?(?:\s?(?:[-–]|to|and)\s?<?\d\d?|(?<=[<>≤≥]\d\d?))\b"
    r"|\b\d\d?\s?(?:[-–]|to)\s?<?\d\d?(?=[-\s](?:y(?:ea)?rs?[-\s])?(?:age\s(?:group|category|band|range|stratum)|olds?\b))"
    rf"|(?<=\b(?:since|from|until|during)\s(?:his|her)\s)(?:(?:early|mid|late)[-\s]?)?(?:[1-9]0'?s|{_DECADES}|teens)\b"
    r"|(?<=\bin\s(?:his|her)\s)\d\d(?:st|nd|rd|th)(?=\syear\b)"
    r"|(?<=\bturn(?:ed|ing)\s)\d\d\b|(?<=\b(?:day|month|week)\sof\slife\s)\d+"
)
_EARLIER = compiled(
    r"(?ri)\b(?:at|since|from|by|until|before|after|around|when\s(?:s?he|the\s\w+)\swas)\s(?:(?:the|an|about|around|approximately)\s)*$"
)
_NOW = compiled(
    r"(?i)[^.]{0,12}\bat\s(?:the\stime\sof\s)?(?:screening|baseline|enrol|randomi|study\sentry|consent)"
)
_NOT_A_PERSON = compiled(
    r"(?ri)\b(?:gestational|bone|developmental|mental|corrected|mean|median|average)\s$"
)
_A_THING = compiled(
    r"(?i)\s(?:wound|scar|fracture|injury|lesion|ulcer|rash|infarct\w*|graft|stent|sample|culture|history)\b"
)
_KIN = (
    rf"(?:{any_of(load('people')['relatives']['words'])}|parents?|donor|friend"
    r"|neighbou?r|caregiver|children)"
)
_KIN_BEFORE = compiled(
    rf"(?ri)(?<!\bthis\s(?:\w+\s)?)\b{_KIN}\b(?:(?!\b(?:s?he|subject|patient|participant)\b)[^.;]){{0,45}}$"
)
_KIN_AFTER = compiled(rf"(?i)[\s,]*(?:[\w-]+\s){{0,2}}?{_KIN}\b(?!\sof\b)")
_KIN_AGE = compiled(
    rf"(?i)\b{_KIN}(?:,\s|,?\s(?:d\.|died)\s(?:at\s)?|\s\(|\sof\s|(?:,?\swho)?\s(?:is|was)\s(?:now\s)?){AGE_NUMBER}(?=\s?y|[,).;])"
)
_AT_AGE = compiled(
    r"(?i)\b(?:at|in\sthe\sage\sof)\s(?P<number>\d\d)(?=\s?(?:y(?:ea)?rs?)?(?:[,;)]|\.(?!\d)|$|\s(?:of|from|and|by|with|due|after)\s\D))"
)
# No study lasts so long, so "at 57 years" is no visit.
_MANY_YEARS = compiled(
    r"(?i)(?P<at>\bat\s)?(?<![\w.,/-])(?P<number>1[6-9]|[2-9]\d|10\d)"
    r"(?:[-\s]?y(?:ea)?rs\b(?!\sof\sage\s(?:or|and)\b)|-yr\b|(?<=\bat\s\d\d),\s(?:s?he|the)\s)"
)
_LIFE_EVENT = compiled(
    r"(?ri)\b(?:died|expired|death|diagnosed|retired|menopause|menarche)\s(?:was\s)?$"
)
_SPAN_BEFORE = compiled(
    r"(?ri)\b(?:for|over|past|last|next|since|within|after|during|every|than|least|first|previous|preceding"
    r"|following|duration|history|follow-up|survival|spanning|x|×|pack|to|in|at|by)\b[\s:=]+"
    r"(?:(?:of|was|the|about|approximately|around|nearly|almost|some|up\sto)\s)*$|[<>≤≥~]\s?$|\d\s?[-–]\s?$"
)
_SPAN_AFTER = compiled(
    r"(?i)'|\s(?:ago|earlier|before|prior|previous\w*|later|after\w*|history|duration|post|back|since|apart"
    r"|into|following|status|follow|on\streatment|of(?!\sage)|or\s|and\s(?:\d|old|over|above))"
)
_OWNED = compiled(r"(?ri)(?:\b(?:his|her|their|born\sto\s(?:an?\s)?(?:\w+\s)?)|'s)\s?$")
_INTRODUCED = compiled(r"(?ri)\b(?:an?|one|this|the)\s(?:[\w-]+,?\s){0,2}$|^\W*$|[(,:]\s?$")
_CUE = compiled(r"(?i)old\b|\by[/.]?o\b|\baged\s")
_LIMIT_BEFORE = compiled(
    r"(?r)(?:(?<!\d{3})\d\s?(?:[-–]|to|and)|[<>≤≥]|least|than|above|below|under)\s?$"
)
_LIMIT_AFTER = compiled(r"(?i)\s(?:or|and)\s(?:older|younger|over|above)")
_ATTRIBUTIVE = compiled(r"(?i)(?<!s\s)old$|yo$")
_MONTHS_IN = {"y": 12.0, "m": 1.0, "w": 7 / 30.44, "d": 1 / 30.44, "h": 1 / 730}
_OLDEST = 125


def age_of(number: str, unit: str = "y") -> Age | None:
    """None if the number cannot be an age."""
    number, unit = number.lower().replace("½", ".5").replace(" .", "."), unit.lower()[:1] or "y"
    try:
        amount = float(number)
    except ValueError:
        spaced = regex.sub(rf"(?<=ty)(?={_ONES})|-|\s", " ", number)
        amount = float(text2num(spaced, "en"))
    if unit not in _MONTHS_IN or amount * _MONTHS_IN[unit] > _OLDEST * 12:
        return None
    months = int(amount * _MONTHS_IN[unit])
    return Age(months, months + 11 if unit == "y" and amount.is_integer() else months, unit)


def is_duration(text: str, start: int, end: int) -> bool:
    """Whether a number of years tells how long, and not how old."""
    return bool(_SPAN_BEFORE.search(text, 0, start) or _SPAN_AFTER.match(text, end))


def judged_age(text: str, span: tuple[int, int], age: Age, reason: str, confidence: float) -> Hit:
    if _KIN_BEFORE.search(text, 0, span[0]):
        return Hit(Kind.RELATIVE, *span, "a relative's age", confidence)
    return Hit(Kind.AGE, *span, reason, confidence, age)


def introductions(text: str) -> list[tuple[int, int]]:
    """Where a person is introduced by age, as in "an 83-year-old", with that age in months."""
    if not _CUE.search(text):
        return []
    found = []
    for match in (m for pattern in _CURRENT[:3] for m in matches(pattern, text)):
        hit = _hit(match)
        if hit is None or hit.kind is not Kind.AGE or not isinstance(hit.value, Age):
            continue
        if match[0].lower().startswith("age"):
            person = (
                r"(?ri)\b(?:an?|one)\s(?:\w+\s){0,2}(?:man|woman|male|female|boy|girl|subject"
                r"|patient)[,\s(]+$"
            )
            introduced = regex.search(person, text[: match.start()])
        else:
            introduced = _INTRODUCED.search(text, 0, match.start())
            if regex.search(r"(?i)of\sage|s\sold", match[0]) and not regex.match(
                rf"(?i)\s{_SEX}", text[match.end() :]
            ):
                continue
        if introduced:
            found.append((introduced.start(), hit.value.low))
    return sorted(found)


def find_ages(context: "Context") -> Iterator[Hit]:
    text = context.text
    seen = set()
    for match in (m for pattern in _CURRENT for m in matches(pattern, text)):
        if match.start("number") not in seen and (hit := _hit(match)):
            seen.add(hit.start)
            yield hit
            if match.groupdict().get("further"):
                yield Hit(Kind.AGE_HINT, *match.span("further"), "months of an age", 0.9)
    for match in matches(_DECADE, text):
        word = (match["word"] or "").lower()
        tens = _DECADES.split("|").index(word) + 2 if word else int(match["tens"] or 1)
        age = Age(tens * 120, tens * 120 + 119)
        narrower = regex.match(r"(?i)early|mid|late", match["text"]) is not None
        if _KIN_BEFORE.search(text, 0, match.start()):
            yield Hit(Kind.RELATIVE, *match.span("text"), "a relative's age", 0.8)
        else:
            yield Hit(Kind.AGE, *match.span("text"), "an age as a decade", 0.9, age,
                      implied_age=Age(age.low, age.low) if narrower else None)  # fmt: skip
    for match in matches(_KIN_AGE, text):
        yield Hit(Kind.RELATIVE, *match.span("number"), "a relative's age", 0.8)
    for match in matches(_AT_AGE, text):
        if _KIN_BEFORE.search(text, context.sentence_at(match.start())[0], match.start()):
            yield Hit(Kind.RELATIVE, *match.span("number"), "a relative's age", 0.7)
        elif _LIFE_EVENT.search(text, 0, match.start()):
            yield Hit(Kind.AGE_HINT, *match.span("number"), "gives the age away", 0.7)
    for match in () if context.passage.record and len(text) < 12 else matches(_MANY_YEARS, text):
        if match.start("number") not in seen and (
            match["at"] or not is_duration(text, *match.span())
        ):
            yield Hit(Kind.AGE_HINT, *match.span("number"), "years that may be the age", 0.6)
    for match in matches(_OTHER_HINT, text):
        yield Hit(Kind.AGE_HINT, *match.span(), "gives the age away", 0.8)
    for start, end, age in lookups.age_words().find(text):
        yield Hit(Kind.AGE_HINT, start, end, "suggests an age group", 0.8, implied_age=age)


def _hit(match: Match) -> Hit | None:
    text, span = match.string, match.span("number")
    age = age_of(match["number"], match.groupdict().get("unit") or "y")
    start = match.start()
    if age is None or _LIMIT_BEFORE.search(text, 0, start) or _LIMIT_AFTER.match(text, match.end()):
        return None
    if _A_THING.match(text, match.end()):
        return None
    if _NOT_A_PERSON.search(text, 0, start):
        return Hit(Kind.AGE_HINT, *span, "suggests the age", 0.6)
    attributive = _ATTRIBUTIVE.search(match[0]) is not None
    kin_after = _KIN_AFTER.match(text, match.end())
    if attributive and (
        _OWNED.search(text, 0, start)
        or (kin_after and regex.search(r"(?ri)\b(?:has|had|with|to|from|by)\san?\s$", text[:start]))
    ):
        return Hit(Kind.RELATIVE, *span, "a relative's age", 0.85)
    if _KIN_BEFORE.search(text, 0, start) and not (attributive and start < 60 and not kin_after):
        return Hit(Kind.RELATIVE, *span, "a relative's age", 0.85)
    if _EARLIER.search(text, 0, start) and not _NOW.match(text, match.end()):
        return Hit(Kind.AGE_HINT, *span, "an age at another time, which gives the age away", 0.85)
    return Hit(Kind.AGE, *span, "an age", 0.95, age)
