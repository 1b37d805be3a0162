"""People's names, told apart from eponyms, products and citations."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Hit, Kind, Role
from nlp_models.recognizers.clinical import is_clinical, is_surely_clinical
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.lookalikes import (
    CITATION,
    CREDIT,
    in_suppliers_bracket,
    is_eponym,
)
from nlp_models.recognizers.lower_case import find_titled_names
from nlp_models.recognizers.staff import DEGREE, TITLE, has_role_before, is_label, role_beside
from nlp_models.recognizers.surname_first import NAME_WORD, initials_last, is_region, surnames_first
from nlp_models.text import Shape, compiled, matches
from nlp_models.vocabulary import any_of, load, lookups, terms
from nlp_models.vocabulary.english import is_everyday, is_personal_name, personal_names
from nlp_models.vocabulary.icd import eponyms
from nlp_models.vocabulary.towns import is_town

_STAFF = load("staff")
_INITIAL = r"(?:(?:Y[aeu]|[CKSZ]h)(?=\.)|\p{Lu})(?:\.(?:-?\p{Lu}\.)*|(?=\ \p{Lu}))"
_NAME = (
    rf"(?:{_INITIAL}\ ?){{0,3}}(?:{any_of(_STAFF['particles'])}\ ){{0,2}}{NAME_WORD}"
    rf"(?:\ (?:{_INITIAL}\ ?|{any_of(_STAFF['particles'])}\ |'t\ |St\.\ )*{NAME_WORD}){{0,3}}"
    r"(?:,?\ [JS]r\b\.?)?"
)
_CANDIDATE = compiled(
    rf"(?<![\w'-]|\S/)(?P<title>(?:{TITLE}\s?)+)?(?P<name>{_NAME})(?P<degree>,?\s{DEGREE})?"
)
_CAPITAL = compiled(r"\p{Lu}")
_PARTICLE_BEFORE = compiled(rf"(?r)\b{any_of(_STAFF['particles'])}\ |[-']")
_LONGEST_PARTICLES = 2 * (max(map(len, terms(_STAFF["particles"]))) + 1) + len("al-")
_STANDS_APART = compiled(r"(?r)(?:^|[\t\n/]|[:;]\s)$")
_ENDS_APART = compiled(
    r"$|[\t\n/;]|,\s\p{Lu}|\s[(<]|\s[-–]\s|\s(?:(?i:tel|ph|phone|mob|fax|e-?mail)\b|\+\d|\S+@)"
)
_ACTS = compiled(r"\s(?:and\s(?:\p{Lu}\S+\s){2,3})?(?:monitored|wrote|reviewed|audited|prepared)\b")
_AGENT = compiled(
    r"(?ri)\b(?:by|with|from|to|thanks?|contact(?:ed)?|named|called|and|subject|patient)[,\s]+$"
)
_LISTED = compiled(rf"(?:,?\s{DEGREE})*(?:\s?\([^()]*\))?(?:[,;]\s(?:and\s)?|\sand\s|\n)")
_INITIALS = compiled(
    r"(?<=\b(?i:initials|name\sabbr\w*\.?)\s?[:(]?\s?(?:(?:are|were)\s)?)\p{Lu}(?:[.-]?\s?\p{Lu}\b|[.-]?\p{Lu}){1,3}\b\.?"
    r"|(?<=\b(?:[Pp]atient|[Ss]ubject|Mrs?\.?|Ms\.?|Dr\.?)\s\(?)(?:\p{Lu}\.){1,3}(?!\s?\p{Lu}\p{L})(?<!I\.D\.)"
    r"|(?<=\b(?:[Pp]atient|[Ss]ubject)\s)(?!ID|NO|S?AE)\p{Lu}(?:-?\p{Lu}){1,2}(?=,\s(?:an?\s|aged?\b|\d|(?:fe)?male))"
    r"|(?<=\b(?:Mrs?|Ms|Dr)\.?\s)\p{Lu}\b(?!\.?\s?\p{Lu})"
)
_INITIALS_BEFORE = compiled(
    r"(?r)(?<![\w.])(?:(?:\p{Lu}\.){1,4}\s\(\p{Lu}\p{L}+\)|M[ad]\.|Mohd\.?)\s$"
)
_ENDS_LINE_ABOVE = compiled(r"(?r)(?<=\b\p{Ll}+\s)(\p{Lu}\p{Ll}+)\n$")
_COMPANY_FORM = compiled(r"\s(?:GmbH|Ltd|Inc|LLC)\b")
_OPENS_LINE_BELOW = compiled(r"\n(\p{Lu}\p{Ll}+)(?=[,.]|\ \p{Ll})")
_INITIAL_AFTER = compiled(r"\ \p{Lu}(?:\.(?![\p{L}\d])|(?=[,;\t\n]|$))")
_IN_APPOSITION = compiled(
    r"(?ri)\b(?:the|an?|his|her)\s(?:\p{L}+\s){0,2}\p{L}{2,}(?:er|or|ist|ian|ant|urse|wife|friend),\s$"
)
_DONE_BY = compiled(r"(?r)(?<!complicat|reliev|controll|caus|replac|follow|induc)ed\sby\s$")
_GRADED = compiled(r"\s[IVX]{1,3}[a-d]$")
_TOKEN = compiled(r"\S+")


def find_names(context: Context) -> Iterator[Hit]:
    for hit in _find_names(context):
        if hit.kind is Kind.NAME:
            before = _INITIALS_BEFORE.search(context.text, 0, hit.start)
            above = _ENDS_LINE_ABOVE.search(context.text, 0, hit.start)
            if above and above[1].lower() in personal_names("first"):
                before = above
            after = _INITIAL_AFTER.match(context.text, hit.end)
            below = _OPENS_LINE_BELOW.match(context.text, hit.end)
            if below and context.survey.could_be_name(below[1]):
                after = below
            yield hit._replace(
                start=before.start() if before else hit.start, end=after.end() if after else hit.end
            )
        else:
            yield hit


def _find_names(context: Context) -> Iterator[Hit]:
    text = context.text
    previous: Hit | None = None
    position = 0
    while found := _next_candidate(text, position):
        if found[0].isalpha() and not context.survey.could_be_name(found[0]):
            position = found.end()  # most are just the first word of a sentence
            continue
        start, end = _trimmed(context, found)
        position = found.end() if end == found.end("name") else max(end, found.start("name") + 1)
        if start < end and (hit := _judge(context, found, start, end, previous)):
            previous = hit
            yield hit
        elif start == end:
            position = found.end("name")
    yield from surnames_first(context)
    yield from initials_last(context)
    yield from find_titled_names(context)
    if context.about_subject:
        for found in matches(_INITIALS, text):
            yield Hit(Kind.INITIALS, *found.span(), "initials", 0.9)


def _next_candidate(text: str, position: int) -> regex.Match[str] | None:
    """Searching is slow, and only particles can come before a name's first capital."""
    while capital := _CAPITAL.search(text, position):
        for start in _starts(text, position, capital.start()):
            if found := _CANDIDATE.match(text, start):
                return found
        position = capital.end()
    return None


def _starts(text: str, earliest: int, capital: int) -> range:
    has_particle = _PARTICLE_BEFORE.match(text, 0, capital)
    return range(
        max(earliest, capital - _LONGEST_PARTICLES) if has_particle else capital, capital + 1
    )


def _trimmed(context: Context, found: regex.Match[str]) -> tuple[int, int]:
    """The candidate without the headings and job titles that its capitals ran into."""
    words = list(_TOKEN.finditer(context.text, *found.span("name")))

    while words and is_label(words[0][0]) and not (found["title"] and len(words) == 1):
        words.pop(0)
    kept = words[:1]
    for word in words[1:]:
        # Where everything is in capitals, only the dictionary shows where a name ends.
        shouted = word[0].isupper() and len(word[0]) > 2 and is_everyday(word[0].lower())
        if is_label(word[0]) or (shouted and context.text[found.start() :][:60].isupper()):
            break
        kept.append(word)
    return (kept[0].start(), kept[-1].end()) if kept else (0, 0)


def _judge(
    context: Context, found: regex.Match[str], start: int, end: int, previous: Hit | None
) -> Hit | None:
    text = context.text
    words = [word for word in text[start:end].split() if len(word.rstrip(".")) > 1]
    unusual = sum(map(context.survey.could_be_name, words))
    familiar = _is_familiar_name(words)
    several = " " in text[start:end] or "." in text[start:end]
    lead = found.start() if start == found.start("name") else start
    titled = bool(found["title"]) and lead == found.start()
    title = found["title"].strip() if titled else ""
    if title in ("MR", "MS", "DR"):  # also a scan, a disease and a formulation
        titled = familiar or (unusual > 0 and text[start:end].isupper())
    elif title in ("Nurse", "Doctor"):
        titled = familiar or unusual > 0
    qualified = bool(found["degree"]) and end == found.end("name") and (several or unusual > 0)
    if not (titled or qualified or unusual or several):
        return None
    if not context.about_subject and CREDIT.search(text, 0, lead):
        return None
    role, labelled = role_beside(context, lead, found.end() if qualified else end)
    listed = previous is not None and _LISTED.fullmatch(text, previous.end, lead) is not None
    # In a subject's text, a list that begins with a guess is more often one of medicines.
    if (
        listed
        and previous
        and not role
        and (previous.confidence >= 0.8 or not context.about_subject)
    ):
        role = previous.role

    def hit(reason: str, confidence: float) -> Hit:
        return Hit(Kind.NAME, start, end, reason, confidence, role=role or Role.STAFF)

    if _COMPANY_FORM.search(text, start, end + 5):
        return None
    if titled or qualified:
        return hit("a name with a title or degree", 0.95)
    if _is_something_else(text, start, end, words):
        return None
    introduced = role is not None and has_role_before(context, lead)
    if not (familiar or introduced) and is_surely_clinical(context, start, end):
        return None
    alone = labelled or (listed and text.startswith(".", end)) or text.endswith("nurse ", 0, start)
    if role and (several or (alone and end - start > 2)) and (unusual or familiar):
        return hit("a name beside a role", 0.9)
    if context.about_subject and unusual and _follows_relative(text, start):
        return hit("a relative's name", 0.85)
    set_off = _IN_APPOSITION.search(text, 0, start) and text.startswith((",", ".", ";"), end)
    if context.about_subject and set_off and unusual == len(words) > 1:
        return hit("a name, by its place in the sentence", 0.7)
    product = in_suppliers_bracket(text, start)
    if _is_full_name(context, words) and not product:
        return hit("a first name and a surname", 0.8)
    if several and (reason := _why_a_listed_name(context, start, end, words)):
        return hit(reason, 0.75)
    if not several or not (unusual or familiar) or text[start:end].isupper():
        return None
    if listed and unusual == len(words):
        return hit("a name in a list of people", 0.75)
    agent = _AGENT.search(text, 0, start) is not None and context.passage.shape not in (
        Shape.HEADING,
        Shape.CAPTION,
    )
    if agent and unusual == len(words) and _DONE_BY.search(text, 0, start):
        return hit("a name, by its place in the sentence", 0.7)
    product = product or (not familiar and is_clinical(context, start, end))
    product = product or (words[-1].isupper() and (len(words[-1]) < 3 or not context.about_subject))
    product = product or (not agent and _ends_as_a_thing(context, words))
    if (agent or context.about_subject) and not product and _is_person(context, start, end):
        return hit("a name, by the language model", 0.7)
    return None


def _why_a_listed_name(context: Context, start: int, end: int, words: list[str]) -> str | None:
    """No list has every first name, but a list of people shows by its layout."""
    text = context.text
    if is_region(text[start:end]) or is_town(text[start:end]) or in_suppliers_bracket(text, start):
        return None
    words = [word for word in words if word[0].isupper()]
    expected = any(map(context.survey.could_be_name, words))
    unusual = [context.survey.could_be_name(word, expected=expected) for word in words]
    if not any(unusual) or not (all(unusual) or all(is_personal_name(w.lower()) for w in words)):
        return None
    initialled = regex.match(r"\p{Lu}\.", text[start:end]) and words[-1][0].isupper()
    if initialled and (context.among_staff or context.about_subject):
        return "initials and a surname"
    abbreviated = words[-1].isupper() and len(words[-1]) < 4
    if abbreviated or (text[start:end].isupper() and not is_personal_name(words[0].lower())):
        return None
    set_off = _STANDS_APART.search(text, 0, start) and _ENDS_APART.match(text, end)
    apart = set_off or (all(unusual) and _ACTS.match(text, end))
    if len(words) > 1 and apart and context.among_staff and not context.about_subject:
        return "a name in a list of staff"
    return None


def _is_full_name(context: Context, words: list[str]) -> bool:
    """A known first name, and a word that can only be a surname."""
    if len(words) < 2 or len(words[0]) < 3:
        return False
    if personal_names("first").isdisjoint([words[0].lower(), words[0].lower().partition("-")[0]]):
        return False
    survey, last = context.survey, words[-1]
    if (
        not survey.could_be_name(last, expected=context.among_staff)
        or last.lower() in eponyms()
        or (last.isupper() and len(last) < 6)
    ):
        return False
    return survey.could_be_name(words[0]) or (context.about_subject and _is_familiar_name(words))


def _ends_as_a_thing(context: Context, words: list[str]) -> bool:
    """As in "Alfieri Stitch": no first name, and a common word where the surname would be."""
    named = any(word.lower() in personal_names("first") for word in words)
    return (
        not named
        and len(words[-1]) > 2
        and context.survey.is_ordinary(words[-1])
        and is_everyday(words[-1].lower())
    )


def _is_familiar_name(words: list[str]) -> bool:
    if len(words) < 2:
        return False
    first, last = words[0].lower(), words[-1].lower().partition("-")[0]
    return first in personal_names("first") and last in personal_names("last")


def _is_something_else(text: str, start: int, end: int, words: list[str]) -> bool:
    name = text[start:end]
    if (
        is_eponym(text, start, end)
        or CITATION.match(text, end)
        or text[end : end + 1] in ("®", "™")
    ):
        return True
    if _GRADED.search(name):
        return True
    if (name.isupper() and len(name) < 6) or text.startswith("-", end):
        return True
    if "-" in name and all(part.lower() in eponyms() for part in regex.split(r"[-\s]", name)):
        return True
    region = lookups.countries().whole(name) or lookups.nationalities().whole(name) is not None
    return bool(region) or not words


def _follows_relative(text: str, start: int) -> bool:
    word = regex.search(r"(?r)([\w-]+),?\s\(?$", text[:start])
    return word is not None and lookups.people("relatives").whole(word[1]) is not None


def _is_person(context: Context, start: int, end: int) -> bool:
    entity = context.entity_at(start, end)
    return entity is not None and entity.label == "PERSON"
