"""A subject's work, told apart from that of the people who treat them."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Hit, Kind
from nlp_models.recognizers.context import Context
from nlp_models.text import compiled, matches
from nlp_models.vocabulary import any_of, load, lookups

_PEOPLE = load("people")
_STOP = (
    r"(?:and|or|but|who|with|in|at|for|on|until|since|from|was|is|had|has|when|by|before|after"
    r"|presented|prior|following|because|during|the|to|that)"
)
# Words that end like an occupation and are none.
_NO_JOB = (
    r"(?:\w*(?:smoker|drinker|responder|user|woman|gentleman)|carrier|metaboli[sz]er|survivor|donor|completer"
    r"|participant|infant|caucasian|asian|indian|vegetarian|volunteer|mother|father|tumou?r|cancer|factor"
    r"|marker|ulcer|disorder|fever|\w*inhibitor|\w*blocker|\w*agonist|\w*transplant|adjuvant|variant"
    r"|manner|predictor|indicator|error|catheter|whole|teenager|toddler|member|\w+ressant|anticoagulant)"
)
_JOB = rf"(?:(?!{_STOP}\b)[\p{{L}}'-]+[ \n]?){{1,4}}(?<!\s)"
_FORMS = [
    rf"(?<=\b(?:work(?:s|ed|ing)?|employed|job|career|served|shifts|duty|living|livelihood|(?:re)?trained|post|position|jobs|(?:years|decades)(?=\sas\san?\s(?!result|\w*patient|child|infant|consequence)))\s(?:[\w%]+\s){{0,3}}as\s(?:an?\s|(?!(?:an?|usual|normal|well|before|long|much|soon|expected)\b))|\bwork(?:s|ed|ing)\s(?:part|full)[-\s]time\s\(|\b(?:occupation|profession|job)\s(?:(?:s?he\s)?(?:was|is|as)\s(?:an?\s)?|(?<=,\s\w+\s)(?!of\b))|\bformerly\s(?:an?\s|(?=\w+\s?\w+(?:er|or|ist)[.,]))|\bof\s(?:profession|occupation)\s|\b(?:profession|occupation|trade)\sof\s(?!the\b)|\b(?:semi-retired|self-employed)\s(?:as\s)?(?:an?\s)?|(?:\ba|old|,)\sretired\s|(?:^|[.:]\s)(?:former|retired|ex)\s(?!\w*(?:smok|drink))(?=\w+(?:\s\w+)?[,;.])|\bby\s(?:profession|occupation|trade)\s(?:[-–]\s|an?\s)?(?!(?:s?he|the)\b)){_JOB}",
    rf"(?<=\b(?:work(?:s|ed|ing)|employed|job)\s(?:in|at|for|on|by)\s(?:an?|the)\s){_JOB}",
    rf"(?<=\b(?:teaches|taught|studies|studying|(?:owns|owned|runs|ran|manages)(?=\san?\s(?!fever|temp)))\s(?:an?\s|the\s)?)(?<=\b(?:s?he|who|lady|man|woman)\s\w+\s(?:\w+\s)?){_JOB}",
    r"\bmember\sof\s(?:the\s)?(?:\w+\s)?(?:parliament|congress|legislature|senate|council|clergy|armed\sforces)\b",
    rf"(?<=\ban?\s|,\s)(?!an?\s){_JOB}(?=\sby\s(?:profession|occupation|trade))",
    rf"(?<=\b(?:old|(?:fe)?male|(?:s?he|patient|subject|who)\s(?:was|is)\san?|(?:wo)?man,\san?)\s)(?:(?!(?:fe)?male)\p{{L}}+\s)?{any_of(_PEOPLE['occupations']['after_description'])}\b",
    rf"(?<=\b(?:(?:s?he|patient|subject|participant|who)\s(?:was|is)|had\sbeen"
    r"|(?:old\s\w+|(?:fe)?male|(?:wo)?man|subject|patient|participant),)\san?\s"
    r"|(?:\b(?:an?|old|and|this|the)|,)\s(?:former|retired)\s)"
    rf"(?:(?!{_STOP}\b)[\p{{L}}-]+\s){{0,3}}(?!{_NO_JOB}\b)\p{{L}}{{3,}}(?:er|or|ist|ian|man|ant|pal|eer)(?=[,.;]|\s{_STOP}\b)",
    rf"(?<=\b(?:year|yr)[-\s]old\s)(?:(?!{_STOP}\b|(?:fe)?male|\w*man\b)(?-i:\p{{Ll}})[\p{{L}}-]+\s){{0,2}}"
    rf"(?!{_NO_JOB}\b|\w*(?:healthy|infant|patient))(?-i:\p{{Ll}}){{3,}}(?:er|or|ist|ian|wife|eer)(?=[,.;]|\s{_STOP}\b)",
]
_PATTERNS = [compiled(form, regex.IGNORECASE) for form in _FORMS]
_QUALIFIER = (
    rf"(?!(?:{_STOP}|an?|as|of|his|her|former|retired|white|black|\w*sian|(?:fe)?male|\S*old|\w+ed)\b)"
    r"[\p{L}'-]+[ \n]"
)
_INTRODUCTION = (
    r"(?:\b(?:an?|the|ex|former|retired|old|time|white|black|\w*sian|(?:fe)?male|is|was)\s"
    r"|(?:[(:,]|\s[-–])\s?|^|\t)"
)
_KIND_OF_JOB = compiled(rf"(?ri)(?<={_INTRODUCTION})(?:{_QUALIFIER}){{1,2}}$")
# Where the subject is being described, and not whoever found or treated them.
_OF_THE_SUBJECT = compiled(
    r"(?ri)(?:\b(?:had\sbeen|being|(?:work\w*|employed|job|shifts?|career|duties)\s(?:\w+\s)?as|(?:s?he|pt|subject|patient|participant|who)\s(?:was|is))\s(?:an?\s)?"
    r"|\b(?:subject|patient|participant|volunteer|(?:wo)?man|(?:fe)?male|job|work|old|mother|father|husband|wife|\d+\)?)(?:,\s|\s\()(?:an?\s)?"
    r"|\b(?:former|retired|unemployed|self-employed|(?:part|full)-time|old|(?:fe)?male)\s"
    r"|\b(?:SH|social\shistory|social):\s(?:[\w -]{1,30}[,;]\s){0,3}|(?:kg|cm|m)\),\s)$"
)
_WITHIN_SENTENCE = compiled(r"(?r)(?:\b\p{Ll}+\s|\p{Ll}-)(?<!\ban?\s)$")
_DESCRIBED_NEXT = compiled(r"(?i),?\s(?:aged?\s\d|of\s\d\d\b)|,\s\d\d\b")
_ENDS_AS_JOB = compiled(rf"(?!{_NO_JOB}$|other$)\p{{Ll}}{{3,}}(?:er|or|ist|ian)")
_CLINICAL = compiled(
    r"(?i)\b(?:mutation|gene|trait|hepatitis|contrast|study|site|trial|causative|known)\b"
)


def is_occupation(words: str) -> bool:
    """For a phrase in a list of a person's traits, where little else ends as a job does."""
    last = words.split()[-1]
    return bool(lookups.people("occupations").whole(last) or _ENDS_AS_JOB.fullmatch(last))


def find_occupations(context: Context) -> Iterator[Hit]:
    text = context.text
    for pattern in _PATTERNS:
        for found in matches(pattern, text):
            yield Hit(Kind.OCCUPATION, *found.span(), "an occupation or a place of work", 0.8)
    for head, end, listed in lookups.people("occupations").find(text):
        kind_of = _KIND_OF_JOB.search(text, 0, head)
        start = kind_of.start() if kind_of else head
        if text[head].isupper() and _WITHIN_SENTENCE.search(text, 0, head):
            continue  # a surname or an eponym, such as Bishop
        if listed != "plain":
            described = _OF_THE_SUBJECT.search(text, 0, start) or _DESCRIBED_NEXT.match(text, end)
            if not described or _CLINICAL.search(text, start, end) or text[start:end].istitle():
                continue
            if listed == "compound" and not kind_of:
                continue
        yield Hit(Kind.OCCUPATION, start, end, "an occupation", 0.75)
