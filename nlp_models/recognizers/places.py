"""Sites, hospitals, towns and addresses in a subject's context."""

from collections.abc import Iterator
from functools import lru_cache

import regex

from nlp_models.mentions import Hit, Kind
from nlp_models.recognizers.clinical import is_clinical, is_clinical_entry
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.lookalikes import is_eponym
from nlp_models.text import compiled, matches
from nlp_models.vocabulary import load, lookups, terms
from nlp_models.vocabulary.english import is_personal_name
from nlp_models.vocabulary.icd import medical_words
from nlp_models.vocabulary.towns import is_town

_CAPITAL = (
    r"(?!(?:IN|AT|ON|TO|BY|AND|FOR|FROM|WITH|WAS|WHERE|AFTER)\b)"
    r"(?:(?:St|Mt|Ste)\.\s|(?<![\p{L}/])[B-HJ-Z]\.?\s)?\p{Lu}[\p{L}'’-]+"
)
_LINK = r"(?:of|the|for|de|del|della|di|da|do|du|des|la|le|am|an\sder|d'|&)"
_PROPER = rf"{_CAPITAL}(?:[ \n](?:{_LINK}[ \n]?){{0,2}}{_CAPITAL}){{0,6}}"
_PROPER_NAME = compiled(rf"(?<![\p{{L}}'-]){_PROPER}(?![\d\p{{L}}])")
_FACILITY = compiled(
    r"(?i)\b(?:hospitals?|h[oô]pital|ospedale|hospice|(?:poly)?clinics?|cl[ií]nica|clinique|\w*klinik\w*|\w*krankenhaus"
    r"|\w*ziekenhuis|\w*sjukhus\w*|\w+(?:hospitalet|spital)|szpital|infirmary|policlinico|cent(?:er|re|ro)|universit\w+|institut\w*|college"
    r"|school|kindergarten|day-?care|shelter|nursing\shome|care\shome|sanatori(?:um|o)|health\s(?:system|board|network)|NHS\s(?:foundation\s)?trust|CHU|county|province|prefecture|district)\b"
)
_FACILITY_BEFORE = compiled(
    r"(?r)\b(?:hospital|clinic|(?:nursing|care)\shome|hospice|lake|river|village(?:\sof)?)\s$"
)
_PREMISES = ("General", "Memorial", "Unit", "Care", "Surgery", "House", "Home", "Lodge", "Practice")
_TITLES = frozenset(terms(load("staff")["titles"]))
_SAINT = compiled(r"\b(?:Sainte?|St\.?|Santa|Sankt)[-\s]\p{Lu}")
_SHOUTED = compiled(r"(?<=\b(?:IN|AT|FROM|NEAR|TO)\s)\p{Lu}{4,}\b")
_GENERIC = frozenset(
    regex.split(
        r"\s",
        "the a an our at in on to of for emergency local general university medical study trial "
        "clinical outpatient teaching community regional department cancer hospital clinic "
        "center centre "
        "day discharge admission course stay visit municipal unit care surgery urgent intensive",
    )
)
_SERVICES = frozenset(terms(load("staff")["services"]))
_SITE = compiled(
    r"(?i)\b(?:site|cent(?:er|re)|inv\.|investigator)(?:\s(?:no\.?|n[°º.]|number|id|code))?\s?[:#(]?\s?"
    r"(?P<code>(?-i:[A-Z]{0,4})-?\d{2,6}(?:-\d+|(?-i:[A-Z]))?)\b(?!\s?(?:[cm]m|%|days?|hours?|weeks?|min|months?)|\.\d)"
)
ADDRESS = compiled(
    rf"\b\d{{1,5}}[A-Za-z]?,?\s(?:{_CAPITAL}\s){{1,3}}(?:Street|STREET|ROAD|AVENUE|St\b\.?|Road|Rd\b\.?|Avenue|Ave\b\.?|Boulevard|Blvd|Lane|Drive|Way|Court|Place|Terrace|Close|Square)\b"
    rf"|\b(?:\d{{1,4}},?\s)?(?:[Rr]ue|Calle|Avenida|Rua)\s(?:{_LINK}\s?)*{_PROPER}(?:,?\s\d{{1,4}})?"
    r"|\b\p{Lu}\p{L}+(?:stra(?:ss|ß)e|straat|gatan|weg)\s\d{1,4}\b"
    r"|\b[A-Z]{1,2}\d[A-Z\d]?\s\d[A-Z]{2}\b(?<=,\s.{6,8}|\p{Ll}\s.{6,8})(?<!\dHR)|\b[A-Z]\d[A-Z]\s\d[A-Z]\d\b"
    r"|(?<=,\s)[A-Z]{2}\s\d{5}(?:-\d{4})?\b|(?<=(?i:zip|post(?:al)?)\s?(?i:code)?:?\s)\d[\d-]{3,9}"
)
_LOCATED = compiled(
    r"(?ri)\b(?:in|near|outside|at|from|to|of|around)\s(?:(?:the|rural|northern|southern|eastern|western|central|downtown)\s)*$"
)
_SURELY_LOCATED = compiled(
    r"(?ri)\b(?:liv\w+(?:\swith\s\w+\s\w+)?|resid\w+|born|hospital|clinic|site(?:\s\S+)?|cent(?:er|re)|enrolled|home|travel\w*|trip|moved|holiday|vacation"
    r"|city|town|village|native|(?:wo)?man|(?:fe)?male|flew|visit\w*|family)\s(?:in|near|of|to|from|at)\s$"
)
_COMES_FROM = compiled(
    r"(?r)(?:\bold(?:\s[\w-]+){1,3}\sfrom|\b(?:liv(?:es|ed|ing)|resid\w+|practice|clinic|hospital)\s(?:in|near)(?!\s(?:Jan|Feb|Mar|Apr|May|Ju[nl]|Aug|Sep|Oct|Nov|Dec|Week|Cycle|Period|Part|Study)))\s$"
)
_NEAR = compiled(
    r"(?r)\b(?:near|outside|(?:posted|relocat\w+|moved|flown|driven)\sto|lake|mount|river)\s$"
)
_TOWN_FRAME = compiled(
    r"\s(?:site|cent(?:er|re)|area|region)\b|,\s(?:[A-Z]{2}\b|(?P<state>\p{Lu}[\p{L} ]+))"
)
_SET_OFF = compiled(r"(?r)(?:^|[\t\n(]|[,/–-]\s)$")
_OPENING = compiled(r"(?:(?:The|At|In|On|From|A|An)\s)+")
# The commonest capitalised words of a narrative, which need no further thought.
_OPENERS = frozenset(["The", "On", "Day", "He", "She", "Subject", "Patient", "This", "In", "At"])
_POSTCODE = compiled(r"\ \d{5}(?:-\d{4})?\b")
_SENT_TO = compiled(
    r"(?r)\b(?:(?:admitted|admission|transferred|referred|taken|presented)\s(?:to|at)|visited|attended)\s(?:the\s)?$"
)
_KEY = compiled(r"(?<=^|[\t\n])\p{L}+ing\s\p{Ll}+[:\t]")
_HOME = compiled(r"(?s)(?<=\sof\s).+")  # as in "Dr Amin of Leeds"
_PLACE_LABELS = ("GPE", "LOC", "FAC")


def find_places(context: Context) -> Iterator[Hit]:
    text = context.text
    for found in matches(_SITE, text):
        yield Hit(Kind.SITE, *found.span("code"), "a site number", 0.9, found["code"])
    address_ends = set()
    for found in matches(ADDRESS, text):
        address_ends.add(found.end())
        yield Hit(Kind.PLACE, *found.span(), "an address", 0.85)
    for found in matches(_SHOUTED, text):
        if is_town(found[0]) and not context.survey.is_common(found[0]):
            yield Hit(Kind.PLACE, *found.span(), "the name of a town", 0.75)
    place_ended = -9
    for found in matches(_PROPER_NAME, text):
        start, end = found.span()
        if found[0] in _OPENERS:
            continue
        if opening := _OPENING.match(found[0]):
            start += opening.end()
        follows_place = (
            text[max(0, place_ended) : start] in (", ", " (", " in ") or start - 2 in address_ends
        )
        if reason := _why_a_place(context, start, end, follows_place):
            postcode = _POSTCODE.match(text, end) if follows_place else None
            place_ended = end = postcode.end() if postcode else end
            yield Hit(Kind.PLACE, start, end, *reason)
        elif (home := _HOME.search(text, start + 1, end)) and _is_known_town(
            context, *home.span(), True
        ):
            yield Hit(Kind.PLACE, *home.span(), "the name of a town", 0.75)


@lru_cache(maxsize=4096)
def names_facility(name: str) -> bool:
    return _FACILITY.search(name) is not None


def _why_a_place(
    context: Context, start: int, end: int, follows_place: bool
) -> tuple[str, float] | None:
    text = context.text
    name = text[start:end]
    words = name.split()
    if name == "MD" and not regex.match(r"\s\d{5}", text[end:]):
        return None  # far more often the degree than the state
    if follows_place and name in lookups.state_codes() and text[start - 2] == ",":
        return "part of a location", 0.75
    if lookups.countries().whole(name) or lookups.nationalities().whole(name) is not None:
        return None
    if words[-1] in _TITLES:
        return None
    numbered = words[-1] in ("No", "Number", "ID") or text.startswith(". No", end)
    if (numbered and names_facility(words[0])) or _KEY.match(text, start):
        return None  # a label
    unusual = not all(context.survey.is_ordinary(word) for word in words)
    facility = names_facility(name) or (
        text[end : end + 1] != "\t" and _FACILITY.match(text, end + 1)
    )
    located = _LOCATED.search(text, 0, start) is not None
    facility = facility or (not name.isupper() and _FACILITY_BEFORE.search(text, 0, start))
    facility = facility or (located and _SAINT.search(name) and not is_eponym(text, start, end))
    named = not all(word.lower() in _GENERIC or word.lower() in _SERVICES for word in words)
    proper = len(words) > 1 and not _names_a_service(words[0].lower()) and name.istitle()
    facility = facility or (located and proper and words[-1] in _PREMISES)
    set_off = located or (proper and text.endswith("(", 0, start))
    if facility and named and (unusual or (len(words) > 1 and set_off)):
        return "the name of a hospital, an institution or a district", 0.85
    if located and text.startswith(" area", end) and is_town(name):
        return "the name of a town", 0.75
    if is_eponym(text, start, end) or text[end : end + 1] in ("®", "™"):
        return None
    if (
        follows_place
        and not (name.isupper() and (len(name) > 2 or regex.match(r"\s\d{6}", text[end:])))
        and (unusual or lookups.subdivisions().whole(name))
    ):
        return "part of a location", 0.75
    following = next(lookups.countries().find(text[end : end + 40]), None)
    before_country = following is not None and text[end : end + following[0]] in (", ", " (")
    if before_country and (located or unusual) and not lookups.people("race").whole(name):
        return "a place before its country", 0.85
    if _is_known_town(context, start, end, located):
        return "the name of a town", 0.75
    if unusual and named and len(words) > 1 and _SENT_TO.search(text, 0, start):
        return "the name of a hospital, by its place in the sentence", 0.7
    if not located or name.isupper() or len(name) < 3:
        return None
    if lookups.subdivisions().whole(name) and (unusual or len(words) > 1):
        return "a state or province", 0.8
    if (unusual and _SURELY_LOCATED.search(text, 0, start)) or (
        named and _COMES_FROM.search(text, 0, start)
    ):
        return "a place", 0.8
    if is_clinical(context, start, end):
        return None
    if unusual and _NEAR.search(text, 0, start) and not is_personal_name(words[0].lower()):
        return "a place, by its preposition", 0.65
    if (unusual or len(words) > 1) and (entity := context.entity_at(start, end)):
        return ("a place, by the language model", 0.65) if entity.label in _PLACE_LABELS else None
    return None


def _names_a_service(word: str) -> bool:
    """As the first word of "Coronary Care Unit" does."""
    return word in _GENERIC or word in medical_words() or word.endswith(("ology", "ic", "al"))


def _is_known_town(context: Context, start: int, end: int, located: bool) -> bool:
    """Many towns are also words or surnames, so the setting has to suggest a place too."""
    text, name = context.text, context.text[start:end]
    if len(name) < 3 or not is_town(name):
        return False
    if len(name) == 3:
        return name.istitle() and located and not context.survey.is_common(name)
    if all(map(context.survey.is_common, name.split())):
        return not name.isupper() and _SURELY_LOCATED.search(text, 0, start) is not None
    frame = _TOWN_FRAME.match(text, end)
    if frame and frame["state"]:
        state = next(lookups.subdivisions().find(frame["state"]), None)
        frame = frame if state and state[0] == 0 else None
    alone = _SET_OFF.search(text, 0, start) and regex.match(r"$|[\t\n),.:]", text[end : end + 1])
    unmistakable = context.survey.could_be_name(name) and not is_personal_name(name.lower())
    unmistakable = unmistakable and name.istitle() and not is_clinical(context, start, end)
    if frame or located or unmistakable:
        return True
    return bool(alone) and not is_clinical_entry(context, start)
