"""Whether a word is known to be safe. rules/signs/word.toml weighs the facts gathered here."""

import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import regex

from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.vocabulary import listed
from nlp_models.vocabulary.spelling import clinical_odds

_LIKELY, _VERY_LIKELY = -1, 3  # log-odds; docs/measurements.md gives what they let through
_RUN_TOGETHER = regex.compile(r"\p{Lu}?\p{Ll}{3,}")
_ACCENT = regex.compile(r"\p{Mn}")
_AFFIXES = [
    regex.compile(r"^(?:non|anti|co|re|un|pre|post|per|peri|sub|micro|multi|hyper|hypo|intra)"),
    regex.compile(r"(?:s|ing|less|ly)$"),
]
_OPENS = r"{sentence_start} | [:;(\[/•\"] \s? | \s - \s"
_REACH = 40


class Setting(NamedTuple):
    """What is known of a passage, besides its text."""

    of_study: frozenset[str]  # the words and codes of the study-level text, in lower case
    defined: frozenset[str]  # the abbreviations that the package spells out
    is_entity: Callable[[int, int], bool]
    header: bool = False
    clinical_field: bool = False
    measured_field: bool = False

    def knows(self, word: str) -> bool:
        return (
            word.lower() in self.of_study
            or word in self.defined
            or is_abbreviation(word)
            or is_clinical(word)
        )


@lru_cache(maxsize=65536)
def is_plain(word: str) -> bool:
    """An ordinary or clinical word in lower case, which needs no weighing."""
    if word in listed("common") or word in listed("shorthand") or word in listed("unit_word"):
        return True
    return word.islower() and word not in listed("first-names") and bool(_lists(word) & _KNOWN)


def is_abbreviation(word: str) -> bool:
    known = listed("abbreviations")
    return word in known or word.removesuffix("s") in known or _is_roman(word)


def is_clinical(word: str) -> bool:
    return bool(_lists(word.lower().replace("-", "")) & {"clinical", "medicines"})


def is_safe_word(text: str, start: int, end: int, setting: Setting) -> bool:
    word = text[start:end]
    lower, is_unit = word.lower(), compiled("{unit}").fullmatch(word) is not None
    if (is_unit and not word.istitle()) or lower in listed("function_word"):
        return True
    parts = _RUN_TOGETHER.findall(word)
    if (
        len(parts) > 1
        and "".join(parts) == word
        and all("frequent" in _lists(p.lower()) for p in parts)
    ):
        return True  # cells that touch
    lists, odds = _lists(lower), clinical_odds(lower) if len(word) > 4 else -9
    english = "english" in lists or "frequent" in lists
    as_a_name = word.istitle() or word.islower() or (word.isupper() and len(word) > 3)
    named = as_a_name and bool(lists & _NAMES) and lower not in _habitual()
    facts: engine.Facts = {
        "unit": is_unit,
        "clinical": is_clinical(word),
        "abbreviation": word in setting.defined
        or is_abbreviation(word)
        or lower in listed("shorthand"),
        "of_study": lower in setting.of_study,
        "english": english,
        "common": bool(lists & {"common", "frequent"}),
        "frequent": "frequent" in lists,
        "capital_due": (english or odds > 0) and (lambda: _is_capital_due(text, start, end)),
        "spelt_clinical": not english and odds > (_LIKELY if word.islower() else 0),
        "spelt_very_clinical": not named and odds > _VERY_LIKELY,
        "eponym": "eponyms" in lists,
        "before_clinical": lambda: _is_before_clinical(text, end),
        "joined_to_eponym": lambda: _is_joined_to_eponym(text, start, end),
        "clinical_field": setting.clinical_field,
        "header": setting.header,
        "header_code": setting.header
        and (
            (word.isupper() and len(word) < 9)
            or lower[:-1] in _habitual()
            or lower[:-1] in listed("frequent")
        ),
        "no_header": not setting.header,
        "name": named,
        "first_name": named and "first-names" in lists and len(word) > 3,
        "place": "towns" in lists and "frequent" not in lists and len(word) > 3,
        "beside_initial": "first-names" in lists and lower not in _habitual() and word.istitle(),
        "beside_number": lambda: any(map(str.isdecimal, text[max(0, start - 2) : end + 2])),
        "entity": lambda: word.istitle() and not setting.header and setting.is_entity(start, end),
    }
    return engine.scale("word").passes(text, start, end, facts)


_KNOWN = frozenset(["english", "clinical", "medicines"])
_NAMES = frozenset(["first-names", "last-names", "proper"])
_LISTS = (*_KNOWN, *_NAMES, "common", "frequent", "eponyms", "towns")


@lru_cache(maxsize=65536)
def _lists(word: str) -> frozenset[str]:
    """Most of the lists are American, and have few accents and no plurals of rare words."""
    american = (
        word.replace("ae", "e")
        .replace("oe", "e")
        .replace("our", "or")
        .replace("isation", "ization")
    )
    forms = {word, american, word.removesuffix("s")} if len(word) > 6 else {word}
    spellings = {word, _ACCENT.sub("", unicodedata.normalize("NFD", word))}
    found = {name for name in _LISTS if spellings & listed(name)}
    found |= {name for name in ("clinical", "medicines") if forms & listed(name)}
    stems = [_lists(stem) for stem in _stems(word) if len(stem) > 3 and not found & _NAMES]
    found |= {"english" for own in stems if own & _KNOWN and not found}
    found |= {"common" for own in stems if "common" in own and "english" in found}
    return frozenset(found | {"frequent"} if word in _habitual() else found)


def _stems(word: str) -> set[str]:
    return {affix.sub("", word) for affix in _AFFIXES} - {word}


def _is_joined_to_eponym(text: str, start: int, end: int) -> bool:
    before = compiled(r"({Word}) [-–]", True).match(text, max(0, start - _REACH), start)
    after = compiled(r"[-–] ({Word})").match(text, end)
    return any("eponyms" in _lists(found[1].lower()) for found in (before, after) if found)


def _is_before_clinical(text: str, end: int) -> bool:
    following = compiled(r"\s ({lower_word})").match(text, end)
    return following is not None and "clinical" in _lists(following[1])


@lru_cache(maxsize=1)
def _habitual() -> frozenset[str]:
    """Reports give these a capital so often that it tells nothing."""
    return listed("counter") | listed("service") | listed("habitual") | listed("measures")


def _is_roman(word: str) -> bool:
    return compiled(r"(?-i: [IVX]{2,4} [A-Ca-c]? | I [a-cA-C] )").fullmatch(word) is not None


def _is_capital_due(text: str, start: int, end: int) -> bool:
    """At the start of a sentence or a field, in capitals, or within a term of common words."""
    if text[start:end].isupper():
        return end - start > 3
    before = compiled(r"{Word} [\s/-]", True).match(text, max(0, start - _REACH), start)
    after = compiled(r"[\s/-] {Word}").match(text, end)
    beside = [
        found[0].strip(" /-\n").lower()
        for found in (before, after)
        if found and not found[0].isupper()
    ]
    if any(not _lists(word) & {"common", "frequent", "clinical"} for word in beside):
        return False
    if beside and "common" in _lists(text[start:end].lower()):
        return True
    return (
        not beside and compiled(_OPENS, True).match(text, max(0, start - _REACH), start) is not None
    )
