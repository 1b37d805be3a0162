"""People's names, told apart from eponyms, products and citations."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

import regex

from nlp_models.mentions import Hit, Kind, Role
from nlp_models.recognizers.context import Context
from nlp_models.text import Shape, matches
from nlp_models.vocabulary import any_of, load, lookups, terms
from nlp_models.vocabulary.english import is_personal_name, never_names, personal_names
from nlp_models.vocabulary.icd import eponyms

_STAFF = load("staff")
_DEGREE = rf"(?:{_STAFF['degrees']})(?!\w)"
_TITLE = (
    rf"(?:(?=\p{{Lu}})(?i:{any_of(_STAFF['titles'])})\b\.?(?:\s?(?:med|rer\.\snat)\.)?"
    rf"|Dipl\.-\p{{L}}+\.)"
)
_WORD = (
    rf"(?!{_DEGREE}|{_TITLE})(?:[od]'|al-|el-)?\p{{Lu}}\p{{L}}*(?:['-]\p{{L}}{{2,}})*"
    rf"(?<=\p{{L}}\p{{L}})(?![\d\p{{L}}])"
)
_INITIAL = r"\p{Lu}(?:\.(?:-?\p{Lu}\.)*|(?=\ \p{Lu}))"
_NAME = (
    rf"(?:{_INITIAL}\ ?){{0,3}}(?:{any_of(_STAFF['particles'])}\ ){{0,2}}{_WORD}"
    rf"(?:\ (?:{_INITIAL}\ ?|{any_of(_STAFF['particles'])}\ )*{_WORD}){{0,3}}"
)
_CANDIDATE = regex.compile(
    rf"(?<![\w'/-])(?P<title>(?:{_TITLE}\s?)+)?(?P<name>{_NAME})(?P<degree>,?\s{_DEGREE})?"
)
_SURNAME_FIRST = regex.compile(
    rf"(?<=^|[\t\n]|:\s)(?P<last>{_WORD}),\ (?P<first>{_WORD})(?![\p{{L}},])"
)
_LOWER_CASE = regex.compile(
    r"\b(?i:dr|prof|mrs?)\b\.?\s(?<!MR\.?\s|DR\s)(?!med\b|rer\b|phil\b|habil\b|(?:van|von|de[lnr]?|d[aiu]|l[ae])\s)(?P<name>\p{Ll}[\p{L}'-]+(?:\s\p{Ll}[\p{L}'-]+)?)"
)
_ROLE = rf"\b(?:(?P<principal>{_STAFF['principal']})|{_STAFF['staff']})\b"
_FLAGS = regex.IGNORECASE | regex.VERBOSE
_ROLE_BEFORE = regex.compile(
    rf"(?r){_ROLE}(?:'s\sname|\(s\)|\s(?:of|for|in)\s[\w\ ]{{1,30}}(?=[:\t]))?"
    r"(?P<gap>\s?[:\t\n,(–-]\s*|\s(?:was|is|were)\s|\s)$",
    _FLAGS,
)
_ROLE_AFTER = regex.compile(rf"\s?[,(\t\n–-]\s?(?:[\w']+\s){{0,2}}?{_ROLE}(?!\s?:)", _FLAGS)
_ANY_ROLE = regex.compile(_ROLE, _FLAGS)
_AGENT = regex.compile(
    r"(?ri)\b(?:by|with|from|to|thanks?|contact(?:ed)?|named|called|and|subject|patient)[,\s]+$"
)
_LISTED = regex.compile(rf"(?:,?\s{_DEGREE})*(?:\s?\([^()]*\))?(?:[,;]\s(?:and\s)?|\sand\s|\n)")
_CITATION = regex.compile(
    r",?\s\(?(?:19|20)\d\d\b|\s[A-Z]{1,3}[,.]\s(?:\p{Lu}|et\b)|\set\sal|(?:\s(?:and|&)\s\p{Lu}\p{L}+)?,?\s\((?:19|20)\d\d\)"
)
# The authors of a rating scale are credited as those of a paper are cited.
_CREDIT = regex.compile(
    r"(?ri)(?:©|\bcopyright|\bpermission\s(?:of|from)|\b(?:scale|instrument|inventory|questionnaire)"
    r"\s(?:was\s)?developed\sby)(?:(?!\p{Ll}{4}\.\s)[^\n\t]){0,80}$"
)
# A bracketed list after a product, as in "(Acme, Leeds, UK)".
SUPPLIER = regex.compile(
    r"(?r)\((?=[^()]*[,;])(?![^()]*(?i:site|old|male|subject|patient|hospital|centre|center))[^()]*$"
)
_INITIALS = regex.compile(
    r"(?<=\b(?i:initials|name\sabbr\w*\.?)\s?[:(]?\s?(?:(?:are|were)\s)?)\p{Lu}(?:[.-]?\s?\p{Lu}\b|[.-]?\p{Lu}){1,3}\b\.?"
    r"|(?<=\b(?:[Pp]atient|[Ss]ubject|Mrs?\.?|Ms\.?|Dr\.?)\s\(?)(?:\p{Lu}\.){1,3}(?!\s?\p{Lu}\p{L})(?<!I\.D\.)"
    r"|(?<=\b(?:Mrs?|Ms|Dr)\.?\s)\p{Lu}\b(?!\.?\s?\p{Lu})"
)
_TOKEN = regex.compile(r"\S+")
_NUMBER = re.compile(r"[0-9]+")
_FOLLOWING = regex.compile(r"(?:'s?)?(?:[-–]\p{Lu}\p{L}+)*[\s,]\s?(\p{L}+)(?:\s(\p{L}+))?")
_COMPANY = regex.compile(r"\s(?:and|&)\sCo(?:mpany)?\b")
_BEFORE_CAPITAL = regex.compile(r"\b\p{Lu}\p{L}+(?= \p{Lu})")
_MEDICINES = regex.compile(
    r"(?ri)\b(?:med(?:ication|icine)?s?|drugs?|treat\w+|therapy|taking|took|receiv\w+|given|prescribed)\b[^.]*$"
)
_CUE = regex.compile(
    rf"{_TITLE}|\b{_DEGREE}|(?ix:{_ROLE}|\b(?:dr|prof)\b)|\b(?:by|with|from|to|[Tt]hanks?|contact)\s\p{{Lu}}[\p{{L}}.'-]+\s\p{{Lu}}"
)


@cache
def _not_a_person() -> frozenset[str]:
    return frozenset(terms(_STAFF["not_a_person"]))


def may_hold_name(before: str, text: str) -> bool:
    """Study-level text needs a first name, a title, a role or a preposition to hold a name."""
    if any(word.lower() in personal_names("first") for word in _BEFORE_CAPITAL.findall(text)):
        return True
    return _has_cue(_NUMBER.sub("9", f"{before} {text}"))


@lru_cache(maxsize=4096)  # but for their numbers, the rows of tables recur
def _has_cue(text: str) -> bool:
    return _CUE.search(text) is not None


def is_eponym(text: str, start: int, end: int) -> bool:
    """Whether these words name a disease, a method, a product or a body."""
    following = _FOLLOWING.match(text[end : end + 60])
    words = text[start:end].split()[1:]
    if _COMPANY.match(text, end):
        return True
    if following:
        words += [following[1], following[2] or ""] if following[1][0].isupper() else [following[1]]
    return any(word.lower() in _not_a_person() for word in words)


def is_used_as_name(text: str, start: int, end: int) -> bool:
    """Whether a known person's name means that person here."""
    if " " in text[start:end]:
        return True
    hyphenated = "-" in (text[start - 1 : start], text[end : end + 1])
    eponymous = text[start:end].lower() in eponyms() and text.startswith("'", end)
    other_use = hyphenated or eponymous or is_eponym(text, start, end) or _CITATION.match(text, end)
    return text[start].isupper() and not other_use


def find_names(context: Context) -> Iterator[Hit]:
    text = context.text
    previous: Hit | None = None
    position = 0
    while found := _CANDIDATE.search(text, position):
        start, end = _trimmed(context, found)
        position = found.end() if end == found.end("name") else max(end, found.start("name") + 1)
        if start < end and (hit := _judge(context, found, start, end, previous)):
            previous = hit
            yield hit
        elif start == end:
            position = found.end("name")
    for found in matches(_SURNAME_FIRST, text):
        role, labelled = _role(context, *found.span())
        if (
            labelled
            and context.survey.could_be_name(found["last"])
            and not _is_label(found["first"])
        ):
            yield Hit(Kind.NAME, *found.span(), "a name beside a role", 0.9, role=role)
    for found in matches(_LOWER_CASE, text):
        words = list(regex.finditer(r"\S+", found["name"]))
        words = (
            words if not context.survey.is_ordinary(words[-1][0]) or len(words) == 1 else words[:1]
        )
        if words[0][0] not in never_names():
            span = found.start("name"), found.start("name") + words[-1].end()
            yield Hit(Kind.NAME, *span, "follows a title", 0.6, role=Role.STAFF)
    if context.about_subject:
        for found in matches(_INITIALS, text):
            yield Hit(Kind.INITIALS, *found.span(), "initials", 0.9)


def _trimmed(context: Context, found: regex.Match[str]) -> tuple[int, int]:
    """The candidate without the headings and job titles that its capitals ran into."""
    words = list(_TOKEN.finditer(context.text, *found.span("name")))

    while words and _is_label(words[0][0]) and not (found["title"] and len(words) == 1):
        words.pop(0)
    kept = words[:1]
    for word in words[1:]:
        if _is_label(word[0]):
            break
        kept.append(word)
    return (kept[0].start(), kept[-1].end()) if kept else (0, 0)


@lru_cache(maxsize=4096)
def _is_label(word: str) -> bool:
    return word.lower() in never_names() or _ANY_ROLE.fullmatch(word) is not None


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
    if not context.about_subject and _CREDIT.search(text, 0, lead):
        return None
    role, labelled = _role(context, lead, found.end() if qualified else end)
    listed = previous is not None and _LISTED.fullmatch(text, previous.end, lead) is not None
    if listed and previous is not None and role is None:
        role = previous.role

    def hit(reason: str, confidence: float) -> Hit:
        return Hit(Kind.NAME, start, end, reason, confidence, role=role or Role.STAFF)

    if titled or qualified:
        return hit("a name with a title or degree", 0.95)
    if _is_something_else(text, start, end, words):
        return None
    if role and (several or labelled) and (unusual or familiar):
        return hit("a name beside a role", 0.9)
    if context.about_subject and unusual and _follows_relative(text, start):
        return hit("a relative's name", 0.85)
    if _is_full_name(context, words) and not SUPPLIER.search(text, 0, start):
        return hit("a first name and a surname", 0.8)
    if not several or not (unusual or familiar) or text[start:end].isupper():
        return None
    if listed and unusual == len(words):
        return hit("a name in a list of people", 0.75)
    agent = _AGENT.search(text, 0, start) is not None and context.passage.shape is not Shape.HEADING
    if agent and unusual == len(words) and regex.search(r"(?r)ed\sby\s$", text[:start]):
        return hit("a name, by its place in the sentence", 0.7)
    product = SUPPLIER.search(text, 0, start) or is_medicine(text, start, end)
    if (agent or context.about_subject) and not product and _is_person(context, start, end):
        return hit("a name, by the language model", 0.7)
    return None


def is_medicine(text: str, start: int, end: int) -> bool:
    """The language model takes brand names for people and towns."""
    dosed = regex.match(r"\s\(?\d[\d.]*\s?(?:[mµ]c?g|g\b|IU|units)", text[end:]) is not None
    known = any(is_personal_name(word.lower()) for word in text[start:end].split())
    return dosed or (not known and _MEDICINES.search(text, 0, start) is not None)


def _is_full_name(context: Context, words: list[str]) -> bool:
    """A known first name, and a word that can only be a surname."""
    if len(words) < 2 or words[0].lower() not in personal_names("first") or len(words[0]) < 3:
        return False
    survey, last = context.survey, words[-1]
    if (
        not survey.could_be_name(last)
        or last.lower() in eponyms()
        or (last.isupper() and len(last) < 6)
    ):
        return False
    return survey.could_be_name(words[0]) or (context.about_subject and _is_familiar_name(words))


def _is_familiar_name(words: list[str]) -> bool:
    if len(words) < 2:
        return False
    first, last = words[0].lower(), words[-1].lower().partition("-")[0]
    return first in personal_names("first") and last in personal_names("last")


def _role(context: Context, start: int, end: int) -> tuple[Role | None, bool]:
    """The role printed beside a name, and whether it is set off as a label."""
    text = context.text
    before = text[max(0, start - 80) : start] if start else f"{context.before}\n"
    found = _ROLE_BEFORE.search(before)
    labelled = found is not None and found["gap"].strip(" ") in (":", ":\t", ":\n", "\t", "\n")
    if found is None or found[0].lower().startswith("name"):
        found = _ROLE_AFTER.match(text, end) or found
    if found is None:
        return None, False
    # A search from the right stops at "Investigator" and misses the word before it.
    beside = before[max(0, found.start() - 30) :] if found.string is before else found[0]
    principal = regex.search(
        rf"(?:{_STAFF['principal']})(?:\(s\))?(?:\W+name)?\W*(?:was\s|is\s)?$", beside, _FLAGS
    )
    return Role.PRINCIPAL if principal else Role.STAFF, labelled


def _is_something_else(text: str, start: int, end: int, words: list[str]) -> bool:
    name = text[start:end]
    if (
        is_eponym(text, start, end)
        or _CITATION.match(text, end)
        or text[end : end + 1] in ("®", "™")
    ):
        return True
    if (name.isupper() and len(name) < 6) or text.startswith("-", end):
        return True
    if "-" in name and all(part.lower() in eponyms() for part in regex.split(r"[-\s]", name)):
        return True
    return bool(lookups.countries().whole(name)) or not words


def _follows_relative(text: str, start: int) -> bool:
    word = regex.search(r"(?r)([\w-]+),?\s\(?$", text[:start])
    return word is not None and lookups.people("relatives").whole(word[1]) is not None


def _is_person(context: Context, start: int, end: int) -> bool:
    entity = context.entity_at(start, end)
    return entity is not None and entity.label == "PERSON"
