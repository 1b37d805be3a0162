"""Sorts the sources' words into the lists that the accounting asks about."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import regex

from nlp_models.vocabulary import load, terms
from training import sources

_WORD = regex.compile(r"\p{L}+")
_LOWER = regex.compile(r"(?<![\p{L}\d])\p{Ll}{2,}(?![\p{L}\d])")
_TOKEN = regex.compile(r"[\p{L}\d]+(?:-[\p{L}\d]+)*")
_ABBREVIATION = regex.compile(r"(?=.{2,9}$)(?!.*\d{4})(?!\d+$).*(?:.\p{Lu}|\p{L}-?\d).*")
_DEFINED = regex.compile(r"\p{Ll} \(([\p{L}\d-]+)\)")
_NAMED = regex.compile(
    r"""(?<= [\p{Ll},]\s | [-–] ) ( \p{Lu} \p{Ll}{2,} )
        (?= ['’]s \s \p{Ll} | [-–] \p{Lu} | \s (?! and|in|of|was|with|for|on|to ) \p{Ll} )""",
    regex.VERBOSE,
)
_MEASURED = regex.compile(r"(\p{L}{3,})\)?(?: (?:of|was|were|is)|:| =) [<>]?\d+(?:\.\d+)?(?![\d-])")
_DRUG_CODE = regex.compile(r"[a-z]{1,4}[ -]?\d{2,5}[a-z]?|[a-z]{3}-[a-z]")
_QUALIFIER = regex.compile(r"\s*(?:\([^)]*\)|\[[^]]*\]|,? unspecified$| NOS$)|^Unspecified ")
_NO_TERM = regex.compile(r"[,;:]|\b(?:[Oo]ther|with|without|due|in|and|or|not|specified)\b")
_SUBTYPE = regex.compile(r",? type \w+$")
# In how many of the 7,943 case texts a word or a term must stand.
_KNOWN, _COMMON, _FREQUENT, _NOT_RARE = 2, 3, 20, 8
_MOST_WORDS = 5
_CIRCUMSTANCES = "VWXYZ"  # ICD's chapters on vehicles, places and ways of life


def word_lists(corpus: Path, dictionaries: Path) -> dict[str, set[str]]:
    texts, spellings = sources.case_texts(corpus), sources.dictionary(dictionaries)
    english = {word for word in spellings if word.islower()}
    proper = {word.lower() for word in spellings if word.istitle()} - english
    # "Sad" is a first name somewhere, but an English text that prints it means the word.
    only_words = english - {word.lower() for word in spellings if word.istitle()}
    first, last = (_latin(sources.personal_names(own)) - only_words for own in ("first", "last"))
    towns = _latin(sources.towns(15_000))
    named = first | last | towns | proper
    counts = _texts_with(_LOWER, texts)
    diagnoses = [name for code, name in sources.diagnoses() if code[0] not in _CIRCUMSTANCES]
    conditions = [*diagnoses, *sources.phenotypes(), *sources.orphan_diseases()]
    of_conditions = set(_LOWER.findall(" ".join(conditions)))
    opening = {word for name in conditions for word in _WORD.findall(name.lower())[:1]}
    headings = set(_WORD.findall(" ".join(sources.subject_headings()).lower()))
    clinical = of_conditions | _in_at_least(_KNOWN, counts) | (headings | opening) - named
    medicines = {word.lower() for name in sources.medicines() for word in _medicine_words(name)}
    whole_names = {name.strip().lower() for name in sources.medicines() if len(name) > 3}
    return {
        "english": english,
        "clinical": {word for word in clinical - english if len(word) > 3},
        "common": of_conditions | _in_at_least(_COMMON, counts) | (opening & english) - named,
        "frequent": _in_at_least(_FREQUENT, counts),
        "medicines": medicines - english
        | {n for n in whole_names if n.isalpha()} - named
        | _codes(whole_names),
        "abbreviations": _abbreviations(texts, conditions),
        "eponyms": _eponyms(texts, conditions, towns | first) - english,
        "measures": _measures(texts),
        "first-names": first,
        "last-names": last,
        "towns": towns,
        "proper": proper,
        "rare-diseases": {
            row for row in _rare_diseases(texts) if row.split("\t")[0] not in whole_names
        },
    }


def _latin(names: Iterable[str]) -> set[str]:
    """In lower case, with and without their accents."""
    found = {name.lower() for name in names if regex.fullmatch(r"[\p{Latin} '-]{3,}", name)}
    return found | {regex.sub(r"\p{M}", "", unicodedata.normalize("NFD", n)) for n in found}


def _texts_with(pattern: regex.Pattern[str], texts: Iterable[str]) -> Counter[str]:
    return Counter(found for text in texts for found in set(pattern.findall(text)))


def _in_at_least(least: int, counts: Counter[str]) -> set[str]:
    return {word for word, count in counts.items() if count >= least}


def _medicine_words(name: str) -> list[str]:
    """A chemical's systematic name has no words that a report would print."""
    words = _WORD.findall(name)
    return [word for word in words if len(word) > 3] if len(words) <= 3 else []


def _codes(names: set[str]) -> set[str]:
    """Such as "FK 506", without their spaces and hyphens."""
    return {regex.sub("[ -]", "", name) for name in names if _DRUG_CODE.fullmatch(name)}


def _eponyms(texts: list[str], conditions: list[str], others: set[str]) -> set[str]:
    in_texts = {word.lower() for word in _in_at_least(_KNOWN, _texts_with(_NAMED, texts))}
    return {word.lower() for word in _NAMED.findall(", ".join(conditions))} | in_texts - others


def _abbreviations(texts: list[str], conditions: list[str]) -> set[str]:
    found = {
        *_in_at_least(_KNOWN, _texts_with(_TOKEN, texts)),
        *_texts_with(_DEFINED, texts),
        *_TOKEN.findall(" ".join(conditions)),
        *(
            name.strip()
            for name in sources.medicines()
            if name.strip().isupper() and name.strip().isalpha() and len(name.strip()) < 6
        ),
        *sources.genes(),
        *sources.abbreviations(),
    }
    return {word for word in found if _TOKEN.fullmatch(word) and _ABBREVIATION.fullmatch(word)}


def _measures(texts: list[str]) -> set[str]:
    """The words that a value follows, as in "a pressure of 12"."""
    lowered = [text.lower() for text in texts]
    uses, measured = _texts_with(_WORD, lowered), _texts_with(_MEASURED, lowered)
    return {word for word, n in measured.items() if n >= _KNOWN and n >= 0.04 * uses[word]}


def _rare_diseases(texts: list[str]) -> Iterator[str]:
    """Each with a tab and its organ class, which only ICD's ranges give."""
    events = load("events")
    ranges = [(*span.split("-"), organ_class) for span, organ_class in events["icd"].items()]
    found = {_SUBTYPE.sub("", name): "" for name in sources.orphan_diseases()}
    lowered = [text.lower().replace("'s ", " ").replace("’s ", " ") for text in texts]
    found = {n: "" for n in found if sum(n.lower() in text for text in lowered) < _NOT_RARE}
    for code, name in sources.diagnoses():
        for low, high, organ_class in ranges:
            if low <= code[:3] <= high:
                found[_QUALIFIER.sub("", name).strip()] = organ_class
    ordinary = set(terms(events["not_rare"]["terms"]))
    plain = {
        name.replace("'s ", " ").lower(): organ_class
        for name, organ_class in found.items()
        if not name.isupper()
    }
    for name, organ_class in plain.items():
        if not (_NO_TERM.search(name) or name in ordinary or name.count(" ") >= _MOST_WORDS):
            yield f"{name}\t{organ_class}"
