"""Family, work, religion and genes: what neighbours and relatives know of a person."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Hit, Kind
from nlp_models.recognizers.context import Context
from nlp_models.text import matches
from nlp_models.vocabulary import any_of, load, lookups

_PEOPLE = load("people")
_COUNT = r"(?:\d\d?|one|two|three|four|five|six|seven|eight|nine|ten)"
_KIN = any_of(_PEOPLE["relatives"]["words"])
_STOP = (
    r"(?:and|or|but|who|with|in|at|for|on|until|since|from|was|is|had|has|when|by|before|after"
    r"|presented|prior|the|to|that)"
)
# Words that end like an occupation and are none.
_NO_JOB = (
    r"(?:\w*(?:smoker|drinker|responder|user|woman|gentleman)|carrier|metaboli[sz]er|survivor|donor|completer"
    r"|participant|infant|caucasian|asian|indian|vegetarian|volunteer|mother|father|tumou?r|cancer|factor"
    r"|marker|ulcer|disorder|fever|\w*inhibitor|\w*blocker|\w*agonist|\w*transplant|adjuvant|variant"
    r"|manner|predictor|indicator|error|catheter|whole|teenager|toddler|member|\w+ressant|anticoagulant)"
)
_JOB = rf"(?:(?!{_STOP}\b)[\p{{L}}'-]+\s?){{1,4}}(?<!\s)"
_FORMS = [
    (
        Kind.RELATIVE,
        "family make-up",
        rf"\b(?:{_COUNT}\s)?(?:(?:maternal|paternal|older|elder|younger|eldest|youngest|twin|identical|adult|healthy)\s)*{_KIN}\b(?:\sof\s{_COUNT}\b(?:\schildren)?)?",
    ),
    (
        Kind.RELATIVE,
        "family make-up",
        rf"\b{_COUNT}\s(?:\w+\s)?(?:children|kids)\b|\b(?:first|second|third|fourth|only)\schild\b|\bliv(?:ed|es|ing)\salone\b",
    ),
    (
        Kind.OCCUPATION,
        "an occupation",
        rf"(?<=\b(?:work(?:s|ed|ing)?|employed|job|career|served)\s(?:\w+\s){{0,3}}as\s(?:an?\s|(?!(?:an?|usual|normal|well|before|long|much|soon|expected)\b))|\bwork(?:s|ed|ing)\s(?:part|full)[-\s]time\s\(|\b(?:occupation|profession)\s(?:was|is|as)\s(?:an?\s)?|\b(?:a|old)\sretired\s){_JOB}",
    ),
    (
        Kind.OCCUPATION,
        "a place of work",
        rf"(?<=\b(?:work(?:s|ed|ing)|employed)\s(?:in|at|for|on|by)\s(?:an?|the)\s){_JOB}",
    ),
    (
        Kind.OCCUPATION,
        "an occupation",
        rf"(?<=\ban?\s){_JOB}(?=\sby\s(?:profession|occupation|trade))",
    ),
    (
        Kind.OCCUPATION,
        "an occupation",
        rf"(?<=\b(?:old|(?:fe)?male|(?:s?he|patient|subject|who)\s(?:was|is)\san?|(?:wo)?man,\san?)\s)(?:(?!(?:fe)?male)\p{{L}}+\s)?{any_of(_PEOPLE['occupations']['after_description'])}\b",
    ),
    (
        Kind.OCCUPATION,
        "an occupation",
        rf"(?<=\b(?:(?:s?he|patient|subject|participant|who)\s(?:was|is)|old\s\w+,)\san?\s|\b(?:an?|old)\s(?:former|retired)\s)"
        rf"(?:(?!{_STOP}\b)[\p{{L}}-]+\s){{0,3}}(?!{_NO_JOB}\b)\p{{L}}{{3,}}(?:er|or|ist|ian|man|ant|pal|eer)(?=[,.;]|\s{_STOP}\b)",
    ),
    (
        Kind.OCCUPATION,
        "an occupation",
        rf"(?<=\b(?:year|yr)[-\s]old\s)(?:(?!{_STOP}\b|(?:fe)?male|\w*man\b)(?-i:\p{{Ll}})[\p{{L}}-]+\s)?"
        rf"(?!{_NO_JOB}\b|\w*(?:healthy|infant|patient))(?-i:\p{{Ll}}){{3,}}(?:er|or|ist|ian|wife|eer)(?=[,.;]|\s{_STOP}\b)",
    ),
    (
        Kind.GENOTYPE,
        "a genetic variant",
        r"(?-i:\b[cgm]\.\s?[-*]?\d+[\w+*-]*(?:\s?>\s?[ACGT])?|\bp\.\s?\(?[A-Z][a-z]{0,2}\d+[\w*]+\)?|\brs\d{4,}|\bHLA-[A-Z]+\d?\*?\d[\d:]*|\b4[5-9],\s?X[XY]*\b|\b[A-Z][A-Z\d]+\s?\*\d+\w?(?:/\*\d+\w?)?)",
    ),
    (
        Kind.GENOTYPE,
        "a genotype",
        r"\bApo-?E\s?[-ε]?e?[234](?:/[εe]?[234])?\b|\bBRCA[12]?(?=[-\s](?:\w+\s)?(?:mutation|positive|carrier|variant))|\b(?-i:CYP\w+)\s(?:poor|intermediate|ultra-?rapid)\smetaboli[sz]er|\bfactor\sV\sLeiden|\b(?:F508del|[ΔD]F508)\b",
    ),
    (
        Kind.GENOTYPE,
        "a genotype",
        r"(?<=\b(?:homozygous|heterozygous|carrier)\s(?:for|of)\s(?:the\s|an?\s)?)(?-i:[A-Z][\w*-]+)",
    ),
]
_PATTERNS = [(kind, why, regex.compile(form, regex.IGNORECASE)) for kind, why, form in _FORMS]


_KIND_OF_JOB = regex.compile(
    rf"(?ri)(?<=\b(?:an?|former|retired|old)\s)(?:(?!(?:{_STOP}|former|retired|(?:fe)?male|\S*old)\b)(?-i:\p{{Ll}})[\p{{L}}-]+\s){{1,2}}$"
)


_AUTHOR = r"(?P<author>\p{Lu}[\p{L}'-]+)"
_CITED = regex.compile(
    rf"(?<=\b(?:of|by|see|to)\s|[(;]\s?){_AUTHOR}(?:\s(?:and|&)\s{_AUTHOR}|\set\sal\.?),?\s\(?(?:19|20)\d\d\b"
)


def find_social(context: Context) -> Iterator[Hit]:
    text = context.text
    for kind, reason, pattern in _PATTERNS:
        for found in matches(pattern, text):
            yield Hit(kind, *found.span(), reason, 0.8)
    for start, end, _ in lookups.people("religion").find(text):
        yield Hit(Kind.RELIGION, start, end, "a religion", 0.85)
    for start, end, listed in lookups.people("occupations").find(text):
        if listed == "plain":
            if kind_of := _KIND_OF_JOB.search(text, 0, start):
                start = kind_of.start()
            yield Hit(Kind.OCCUPATION, start, end, "an occupation", 0.75)


def find_harmless(context: Context) -> Iterator[Hit]:
    for start, end, _ in lookups.people("harmless").find(context.text):
        yield Hit(Kind.HARMLESS, start, end, "a clinical term", 0.9)
    for found in matches(_CITED, context.text):
        if all(map(context.survey.could_be_name, found.captures("author"))):
            yield Hit(Kind.HARMLESS, *found.span(), "a citation", 0.9)
