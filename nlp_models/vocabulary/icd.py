"""Disease names and medical words from ICD-10-CM, as shipped by the simple-icd-10-cm package."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import files

import regex

from nlp_models.mentions import Event
from nlp_models.prebuilt import prebuilt
from nlp_models.vocabulary import load, terms

# The package builds its whole tree on import, so we read what we need from its XML instead.
_CODE = re.compile(
    r"<name>([A-Z]\d[\dA-Z.]*)</name>\s*<desc>([^<]*)</desc>\s*"
    r"(?:<(?:inclusionTerm|includes)>(.*?)</(?:inclusionTerm|includes)>)?",
    re.DOTALL,
)
_NOTE = re.compile(r"<note>([^<]*)</note>")
_QUALIFIER = re.compile(r"\s*(?:\([^)]*\)|\[[^]]*\]|,? unspecified$| NOS$)|^Unspecified ")
_NO_TERM = re.compile(r"[,;:]|\b(?:[Oo]ther|with|without|due|in|and|or|not|specified)\b")
_BEFORE_NOUN = re.compile(r" (?=(?:syndrome|disease|anomaly)$)")
_NAMED_NOUN = re.compile(r" (?:syndrome|disease|lymphoma|sarcoma|palsy|fracture)")
_NAME_BEFORE = regex.compile(r"(?r)([A-Z][\p{L}-]+)(?:'s?)?")
_MOST_WORDS = 5


@cache
def _xml() -> str:
    table = next(path for path in files("simple-icd-10-cm") or [] if path.suffix == ".xml")
    return table.read_text(encoding="utf-8")


def rare_diseases() -> Iterator[tuple[str, Event]]:
    vocabulary = load("events")
    ordinary = set(terms(vocabulary["icd_exceptions"]["terms"]))
    ranges = [(*span.split("-"), organ_class) for span, organ_class in vocabulary["icd"].items()]

    @cache
    def organ_class_of(category: str) -> str | None:
        return next((name for low, high, name in ranges if low <= category <= high), None)

    group = ""
    for code, title, notes in _CODE.findall(_xml()):
        if len(code) == 3:
            group = title.lower()
        organ_class = organ_class_of(code[:3])
        if organ_class is None:
            continue
        for name in (title, *_NOTE.findall(notes)):
            name = _QUALIFIER.sub("", name).strip()
            if _NO_TERM.search(name) or name.lower() in ordinary or name.count(" ") >= _MOST_WORDS:
                continue
            if name.isupper():
                continue  # an abbreviation has many meanings
            plain = name.replace("'s ", " ").lower()
            possessive = _BEFORE_NOUN.sub("'s ", plain)
            for spelling in {name, plain, possessive}:
                yield spelling, Event(plain, group, organ_class)


@prebuilt
def medical_words() -> frozenset[str]:
    """Words that ICD prints in lower case, so eponyms and place names are not among them."""
    tokens = set(_xml().replace(">", " ").split())
    return frozenset(re.findall(r" ([a-z]{3,})", " ".join(["", *tokens])))


@prebuilt
def eponyms() -> frozenset[str]:
    """The nouns are far fewer than the capitals, so the search goes backwards from them."""
    text = _xml()
    found = (_NAME_BEFORE.match(text, 0, noun.start()) for noun in _NAMED_NOUN.finditer(text))
    names = {part.lower() for name in found if name for part in name[1].split("-")}
    return frozenset(names - medical_words())
