"""Sex, race, ethnicity and country, and the words that imply them."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Age, Hit, Kind, Role
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.lookalikes import in_suppliers_bracket
from nlp_models.text import compiled, matches
from nlp_models.vocabulary import any_of, load, lookups

_PEOPLE = load("people")
_SPECIFIC = {
    sex: compiled(rf"\b(?:{words})\b", regex.IGNORECASE | regex.VERBOSE)
    for sex, words in _PEOPLE["sex"]["specific"].items()
}
_LETTER = compiled(
    r"(?:(?<=\b\d{1,3}\s?(?:[yY](?:rs?)?\s?)?[/,;\t]\s?|\b(?:y/?o|y\.o\.|old|yrs?|years)[\s,]{1,2}|\dyo?|\b(?:an?|[Tt]his)\s[1-9]\d\s?(?=[MF](?:,|\s(?:with|who|pre|was|on))))|(?<=^|[\s(\[,\t/])(?=[MF]\s?[/,;|\t]\s?\d))"
    r"[MF](?![\w.-]\w|\w)"
    r"|(?<=(?:^|[(\t\n]|[.:,;]\s|\d\s\(?)[1-9]\d\s?)[MF](?=[,;)\t\n]|$|\s(?:with|who|pre|was|p/w))"
    r"|(?<=\b(?i:sex|gender)\s|\by/?o\s(?:\p{L}+\s){1,3}|\|\s\d\d\s)[MF]\b(?!/)"
    r"|(?<=\()[mf](?=[,/]\s?\d\d(?:\)|\s?y))"
    r"|(?<=^|[(\t\n]|[.:,;]\s)[MF](?=\s?[1-9]\d(?:[,;)\t\n]|$))"
)
_OTHER_PERSON = compiled(
    rf"(?i)\s(?:{any_of(_PEOPLE['relatives']['words'])}|infant|baby|f(?:o)?etus|newborn|partners?|donor|nurse|doctor|relatives?|child)\b"
)
_CHILDREN = compiled(r"(?i)(?:school)?(?:boy|girl)")
_PERSON_AFTER = compiled(
    r"(?i)[\s,/(]+(?:\(?(?:non-?|not\s)?hispanic[\w\s]*\)?,?\s)?(?:(?:wo)?man|(?:fe)?male|lady|gentleman|boy|girl|subject|patient|participant|child|infant|adult|race|american|british|descent|(?-i:[MF]))\b"
)
_PERSON_BEFORE = compiled(
    r"(?ri)(?:\b(?:old|y/?o|race(?:\swas|\sis)?|hispanic|(?:fe)?male|(?:wo)?man|(?-i:[MF])|\d\d)[\s,/(:]+|\b(?:s?he|subject|patient|participant)\s(?:was|is)\s|\b(?:identifie[ds]\sas|self-\w+ed(?:\sas)?)\s)$"
)
_COLOURS = ("white", "black")
_NAMED_AFTER_IT = compiled(
    r"(?:\s\p{Lu}\p{Ll}+){0,3}\s(?:Scale|Score|Criteria|Classification|Index)\b"
)
_GAUGE = compiled(r"(?r)\d[-\s]?$")
_ULTRASOUND = compiled(r"(?ri)\b(?:in|from|to)\sthe\s$|,\s$")


# Any capitalised word in these places names a people, whether or not our list has it.
_PEOPLE_NAME = compiled(
    r"(?<=\bold,?\s(?:\p{Ll}[\w-]*,?\s){0,3})(?:\p{Lu}\p{Ll}+[-\s]){0,2}\p{Lu}\p{Ll}+"
    r"(?=\s(?:(?:wo)?man|(?:fe)?male|lady|gentleman|boy|girl|infant|child|patient|subject)\b)"
    r"|\b(?:\p{Lu}\p{Ll}+[-\s])?\p{Lu}\p{Ll}+(?=\s(?:descent|ancestry|ethnicity|heritage|nationality|tribe)\b)"
    r"|(?<=\bof\s)(?:\p{Lu}\p{Ll}+[-\s])?\p{Lu}\p{Ll}+(?=\sorigin\b)"
)


def find_sex(context: Context) -> Iterator[Hit]:
    text = context.text
    for start, end, sex in lookups.people("sex", "stated").find(text):
        if _OTHER_PERSON.match(text, end) and not regex.search(
            r"(?r)old\s(?:\w+\s)?$", text[:start]
        ):
            yield Hit(Kind.RELATIVE, start, end, "another person's sex", 0.7)
        else:
            young = Age(0, 215) if _CHILDREN.fullmatch(text, start, end) else None
            yield Hit(Kind.SEX, start, end, "states the sex", 0.95, sex, implied_age=young)
    for found in matches(_LETTER, text):
        yield Hit(Kind.SEX, *found.span(), "states the sex", 0.9, found[0].upper())
    for start, end, sex in lookups.people("sex", "pronouns").find(text):
        word = text[start:end]
        abbreviation = word.isupper() and (not text.isupper() or word == text)
        if not abbreviation and word not in ("ms", "miss", "mr", "sir", "mRS", "mrs"):
            yield Hit(Kind.SEX, start, end, "a pronoun or title", 0.9, sex, Role.IMPLIED)
    for sex, pattern in _SPECIFIC.items():
        for found in matches(pattern, text):
            yield Hit(Kind.SEX, *found.span(), "a sex-specific term", 0.7, sex, Role.IMPLIED)


def find_origins(context: Context) -> Iterator[Hit]:
    text = context.text
    for start, end, race in lookups.people("race").find(text):
        if text[start:end].lower() not in _COLOURS or _describes_person(text, start, end):
            yield Hit(Kind.RACE, start, end, "a race", 0.9, race)
    for start, end, ethnicity in lookups.people("ethnicity").find(text):
        yield Hit(Kind.ETHNICITY, start, end, "an ethnicity", 0.9, ethnicity)
    for start, end, code in lookups.countries().find(text):
        if not text[start].isupper() or (
            text[start:end] == "US" and not _ULTRASOUND.search(text, 0, start)
        ):
            continue
        if _NAMED_AFTER_IT.match(text, end):
            continue
        if regex.search(r"(?r)\b[Tt]he\s$", text[:start]):
            start -= len("the ")  # only a few countries take the article
        if in_suppliers_bracket(text, start) or regex.search(
            r"(?ri)\b(?:travel\w*|trip|visit\w*|holiday|vacation|born|\w*migrated|return\w*)\s(?:\w+\s){1,3}$",
            text[:start],
        ):
            yield Hit(Kind.PLACE, start, end, "a country, though perhaps not the subject's", 0.6)
        else:
            yield Hit(Kind.COUNTRY, start, end, "a country", 0.9, code)
    for found in matches(_PEOPLE_NAME, text):
        known = (lookups.people("race"), lookups.people("ethnicity"), lookups.nationalities())
        listed = any(next(names.find(found[0]), None) for names in known)
        if not listed and not context.survey.is_ordinary(found[0]):
            yield Hit(Kind.NATIONALITY, *found.span(), "names a people or an origin", 0.7)
    for start, end, code in lookups.nationalities().find(text):
        if text[start].isupper() and not (
            text[start:end] == "French" and _GAUGE.search(text, 0, start)
        ):
            yield Hit(Kind.NATIONALITY, start, end, "a nationality or region", 0.8, code or None)


def _describes_person(text: str, start: int, end: int) -> bool:
    if _PERSON_AFTER.match(text, end) or text[start:end] in text.strip().split("\t"):
        return True
    ends_phrase = not regex.match(r"[\s-]\p{L}", text[end:]) or regex.match(
        r"\s(?:and|from|with|who)\b", text[end:]
    )
    labelled = regex.search(r"(?r)old,?\s$", text[:start])
    return bool(
        labelled
        or (ends_phrase and (_PERSON_BEFORE.search(text, 0, start) or text[start].isupper()))
    )
