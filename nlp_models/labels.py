"""Reads column headers and key-value labels: which fields does this text announce?"""

from functools import cache, lru_cache

import regex

from nlp_models.text import Pattern
from nlp_models.vocabulary import load, terms

OTHER = "other"
DATE_FIELDS = frozenset(
    ["date", "end_date", "death_date", "birth_date", "first_dose", "randomisation", "consent"]
)
SEX_VALUE = regex.compile(r"[MF]|(?i:(?:fe)?male)")
DAY_FIELDS = frozenset(["day", "end_day", "death_day"])
_UNITS = regex.compile(r"\s*[(\[]([^)\]]*)[)\]]|[*†‡:]+|,\s*(y(?:ea)?rs?|months|kg|lbs?|cm|kg/m.)$")
_BARE_UNIT = regex.compile(
    r"(?i)(?<=\w)(?<!completed)\s(?:in\s)?(y|yrs?|years|months|kgs?|lbs?|cm|m)$"
)
_IGNORED = regex.compile(f"^(?:{load('labels')['ignored']})+", regex.IGNORECASE)
_SECOND_FIELD = regex.compile(r"\s?\((\p{L}{3,})\)")
_BETWEEN_PARTS = regex.compile(
    r"(?:/|,(?!\s*(?:y|mo|kg|lb|cm))|\band\b|&)(?![^(\[]*[)\]])(?!m[2²])"
)
_BETWEEN_LINES = regex.compile(r"\n(?![(\[])")
_NUMBER_WORD = regex.compile(r"(?i)id|no\.?|number|code")
_BRACKETED = ("age", "sex", "race", "country", "site", "subject")
_LONGEST = 70


@cache
def _fields() -> list[tuple[str, Pattern]]:
    flags = regex.IGNORECASE | regex.VERBOSE
    return [(name, regex.compile(form, flags)) for name, form in load("labels")["fields"].items()]


@lru_cache(maxsize=4096)
def fields_of(label: str) -> tuple[str, ...]:
    """One field for each part of a packed label such as "Age/Sex/Race"; none if none is known.

    A field carries its printed unit after a colon, as in "weight:lb".
    """
    if len(label) > _LONGEST:
        return ()
    # In "Age (Sex)" the brackets hold a second field, not a unit.
    label = _SECOND_FIELD.sub(lambda m: f"/{m[1]}" if _field(m[1]) in _BRACKETED else m[0], label)
    parts, stacked = _BETWEEN_PARTS.split(label), _BETWEEN_LINES.split(label)
    if _NUMBER_WORD.fullmatch(stacked[-1]):
        stacked = []  # one label on several lines
    for attempt in (parts, stacked):
        found = tuple(_field(part) for part in attempt if part.strip())
        if any(field != OTHER for field in found):
            return found
    return ()


def field_name(field: str) -> str:
    return field.partition(":")[0]


def is_empty_value(text: str) -> bool:
    return text.strip().lower() in _empty_values()


@cache
def _empty_values() -> frozenset[str]:
    return frozenset(["", *(term.lower() for term in terms(load("labels")["empty"]["values"]))])


@lru_cache(maxsize=4096)
def _field(label: str) -> str:
    label = _BARE_UNIT.sub(r" (\1)", " ".join(label.replace("_", " ").split()))
    unit = next((m[1] or m[2] for m in _UNITS.finditer(label) if m[1] or m[2]), "").lower()
    label = _UNITS.sub("", label).strip()
    for text in dict.fromkeys([label, _IGNORED.sub("", label)]):
        for name, pattern in _fields():
            if pattern.fullmatch(text):
                return f"{name}:{unit}" if unit else name
    return OTHER


def split_packed(text: str, count: int) -> list[tuple[int, int]] | None:
    """The extent of each value in a packed cell, if it plainly holds `count` of them."""
    if count == 1:
        return [(0, len(text))]
    for separator in (r"\s*/\s*", r"\s*[/\n,;]\s*", r"\s*\n\s*", r"\)?\s*[/(,]\s*", r"[\s/,;]+"):
        bare = text.rstrip("/)") if "(" in separator else text.rstrip("/")
        gaps = list(regex.finditer(separator, bare))
        if len(gaps) == count - 1:
            starts = [0, *(gap.end() for gap in gaps)]
            ends = [*(gap.start() for gap in gaps), len(bare)]
            return list(zip(starts, ends, strict=True))
    return None
