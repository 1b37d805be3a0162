"""Family, religion and genes: what neighbours and relatives know of a person."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Hit, Kind
from nlp_models.recognizers.context import Context
from nlp_models.text import compiled, matches
from nlp_models.vocabulary import any_of, load, lookups
from nlp_models.vocabulary.english import is_everyday

_PEOPLE = load("people")
_COUNT = r"(?:\d\d?|one|two|three|four|five|six|seven|eight|nine|ten)"
_KIN = any_of(_PEOPLE["relatives"]["words"])
_FORMS = [
    (
        Kind.RELATIVE,
        "family make-up",
        rf"\b(?:{_COUNT}\s)?(?:(?:maternal|paternal|older|elder|younger|eldest|youngest|twin|identical|adult|healthy|common-law|de\sfacto|life|domestic|late|first|second|third|only|male|female)\s)*{_KIN}\b(?:\sof\s{_COUNT}\b(?:\schildren)?)?",
    ),
    (
        Kind.RELATIVE,
        "family make-up",
        rf"\b{_COUNT}\s(?:\w+\s)?(?:children|kids)\b|\b(?:first|second|third|fourth|only)\schild\b|\bliv(?:ed|es|ing)\salone\b|(?<=\b(?:household|family)\sof\s){_COUNT}\b(?:\s(?:persons|people))?",
    ),
    (
        Kind.GENOTYPE,
        "a genetic variant",
        r"(?-i:\b[cgm]\.\s?[-*]?\d+[\w+*-]*(?:\s?>\s?[ACGT])?|\bp\.\s?\(?[A-Z][a-z]{0,2}\d+[\w*]+\)?|\brs\d{4,}(?:\s[ACGT]/?[ACGT]\b)?|\bHLA-[A-Z]+\d?\*?\d[\d:]*|\b4[5-9],\s?X[XY]*\b|\b[A-Z][A-Z\d]+\s?\*\d+\w?(?:/\*\d+\w?)?)",
    ),
    (
        Kind.GENOTYPE,
        "a genotype",
        r"\bApo-?E\s?[-ε]?e?[234](?:/[εe]?[234])?\b|\bBRCA[12]?(?=[-\s](?:\w+\s)?(?:mutation|positive|carrier|variant)|\sc\.)|\b(?-i:CYP\w+)\s(?:poor|intermediate|ultra-?rapid)\smetaboli[sz]er|(?:(?<=\b(?:deletion|duplication)\s(?:of|in)\s)exons?|\b(?-i:del|dup))\s\d+[-–]\d+\b|\b[εe][234]/[εe][234]\b|\bintron\s\d+\sinversion|\bfactor\sV\sLeiden|\b(?:F508del|[ΔD]F508)\b",
    ),
    (
        Kind.GENOTYPE,
        "a genotype",
        r"(?<=\bgenotype\s(?:was\s|is\s)?)(?-i:[A-Z][A-Za-z]*[A-Z\d][\w*/-]*(?:\s[A-Z]\d+[A-Z]\b)?)"
        r"|(?<=\b(?:homozygous|heterozygous|carrier)\s(?:for|of)\s(?:the\s|an?\s)?)(?-i:[A-Z](?![a-z]+(?:'s)?\s[a-z])[\w*-]+)",
    ),
]
_PATTERNS = [(kind, why, compiled(form, regex.IGNORECASE)) for kind, why, form in _FORMS]


_AUTHOR = r"(?P<author>\p{Lu}[\p{L}'-]+)"
_CITED = compiled(
    rf"(?<=\b(?:of|by|see|to|follows?|following)\s|[(;]\s?){_AUTHOR}(?:\s(?:and|&)\s{_AUTHOR}|\set\sal\.?|\sand\s(?:colleagues|co-?workers)),?\s\(?(?:19|20)\d\d\b"
)


def find_social(context: Context) -> Iterator[Hit]:
    text = context.text
    for kind, reason, pattern in _PATTERNS:
        for found in matches(pattern, text):
            yield Hit(kind, *found.span(), reason, 0.8)
    for start, end, _ in lookups.people("religion").find(text):
        yield Hit(Kind.RELIGION, start, end, "a religion", 0.85)


def find_harmless(context: Context) -> Iterator[Hit]:
    for start, end, _ in lookups.people("harmless").find(context.text):
        yield Hit(Kind.HARMLESS, start, end, "a clinical term", 0.9)
    for found in matches(_CITED, context.text):
        if not any(is_everyday(name.lower()) for name in found.captures("author")):
            yield Hit(Kind.HARMLESS, *found.span(), "a citation", 0.9)
