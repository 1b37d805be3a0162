"""Reads column headers and key-value labels: which fields does this text announce?"""

from functools import cache, lru_cache

import regex

from nlp_models.text import Match, compiled
from nlp_models.vocabulary import load, terms

OTHER = "other"
AMOUNT = "amount"  # a column of results, in which 1984 is no year
DATE_FIELDS = frozenset(
    ["date", "end_date", "death_date", "birth_date", "first_dose", "randomisation", "consent"]
)
SEX_VALUE = compiled(r"[MF]|(?i:(?:fe)?male|(?:wo)?man|boy|girl|fem(?:\.|inine)|masc(?:\.|uline))")
DAY_FIELDS = frozenset(["day", "end_day", "death_day"])
_UNITS = compiled(
    r"\s*[(\[]([^)\]]*)[)\]]|[*†‡:]+|,\s*(y(?:(?:ea)?rs?)?|months|kg|lbs?|c?m|kg/m.)$"
)
_BARE_UNIT = compiled(
    r"(?i)(?<=\w)(?<!completed)\s(?:in\s)?(y|yrs?|years|months|kgs?|lbs?|cms?|m)\.?$"
)
_IGNORED = compiled(f"^(?:{load('labels')['ignored']})+", regex.IGNORECASE)
_BETWEEN_PARTS = compiled(r"(?:/|,(?!\s*(?:y|mo|kg|lb|cm|m\b))|\band\b|&)(?![^(\[]*[)\]])(?!m[2²])")
_BETWEEN_LINES = compiled(r"(?<!\b(?:of|at|in|on|to|for|by))\n(?![(\[])")
_PACKED_BRACKET = compiled(r"\s?\(((?:\p{L}{3,}|[HW]t)(?:\s?[/,]\s?\p{L}{2,})*)\)")
_AND_TIME = compiled(r"(?i)(?<=date)\s?(?:/|and|&)\s?time\b")
_NUMBER_WORD = compiled(r"(?i)id|no\.?|number|code")
_BRACKETED = ("age", "sex", "race", "country", "site", "subject", "height", "weight")
_FLAGS = regex.IGNORECASE | regex.VERBOSE
_NOT_OURS = compiled(load("labels")["not_ours"], _FLAGS)
_MARKS = compiled(r"(?<=\p{L}{3}|\))\s[a-e]$|^\d\d?[a-z]?[.)]\s(?=\p{L})")  # footnote; item number
_DITTO = compiled(load("labels")["ditto"], _FLAGS)
_CLINICAL, _NOT_CLINICAL = (
    compiled(load("labels")[key], _FLAGS) for key in ("clinical", "not_clinical")
)
_LONGEST = 70
_FIELD_FORMS, _KEYWORD_FORMS, _UNIT_FORMS = (
    [(name, compiled(form, _FLAGS)) for name, form in load("labels")[table].items()]
    for table in ("fields", "keywords", "units")
)


@lru_cache(maxsize=4096)
def fields_of(label: str) -> tuple[str, ...]:
    """One field for each part of a packed label such as "Age/Sex/Race"; none if none is known.

    A field carries its printed unit after a colon, as in "weight:lb".
    """
    ways = [tuple(map(_field, parts)) for parts in _ways_to_split(label)]
    hides_subject = ways and len(ways[0]) > 1 and "subject" in set(ways[-1]) - set(ways[0])
    if ways and OTHER not in ways[0] and not hides_subject:
        return ways[0]
    best = max(ways, key=lambda found: len(found) - found.count(OTHER), default=())
    return best if set(best) - {OTHER} else ()


def label_parts(label: str, count: int) -> list[str]:
    """The parts behind `count` known fields; with none, those between slashes and commas."""
    return next((way for way in _ways_to_split(label) if len(way) == count or not count), [label])


def _ways_to_split(label: str) -> list[list[str]]:
    if len(label) > _LONGEST:
        return []
    label = _PACKED_BRACKET.sub(_unpacked, _AND_TIME.sub("", label))
    parts, stacked = _BETWEEN_PARTS.split(label), _BETWEEN_LINES.split(label)
    one_label = _NUMBER_WORD.fullmatch(stacked[-1])
    both = [piece for part in parts for piece in _BETWEEN_LINES.split(part)]
    ways = [parts] if one_label else [parts, stacked, both]
    return [[part for part in way if part.strip()] for way in ways]


def _unpacked(bracket: Match) -> str:
    """In "Subject (Age/Sex)" the brackets hold further fields, not a unit."""
    first = _BETWEEN_PARTS.split(bracket[1])[0]
    return f"/{bracket[1]}" if _field(first) in _BRACKETED else bracket[0]


@lru_cache(maxsize=4096)
def suggested_fields(label: str) -> tuple[str, ...]:
    """The fields that some word of the label points to. The values have to bear one out."""
    words, unit = _words_and_unit(label)
    if len(label) > _LONGEST or _NOT_OURS.search(words):
        return ()
    found = [
        name
        for name, word in _KEYWORD_FORMS
        if word.search(words) or word.fullmatch(f"{words} {unit}")
    ]
    found += [name for name, printed in _UNIT_FORMS if printed.fullmatch(unit)]
    if found and is_clinical_label(label):
        found = [name for name in found if name not in ("name", "place")]
    return tuple(f"{name}:{unit}" if unit else name for name in dict.fromkeys(found))


@lru_cache(maxsize=4096)
def is_clinical_label(label: str) -> bool:
    """Whether it announces a medicine or a condition, and nobody's name or whereabouts."""
    words = " ".join(label.split())
    return (
        len(words) <= _LONGEST and bool(_CLINICAL.search(words)) and not _NOT_CLINICAL.search(words)
    )


def field_name(field: str) -> str:
    return field.partition(":")[0]


def is_ditto(text: str) -> bool:
    return _DITTO.fullmatch(text.strip()) is not None


@lru_cache(maxsize=4096)
def is_empty_value(text: str) -> bool:
    return text.strip().lower() in _empty_values() or is_ditto(text)


@cache
def _empty_values() -> frozenset[str]:
    return frozenset(["", *(term.lower() for term in terms(load("labels")["empty"]["values"]))])


@lru_cache(maxsize=4096)
def _field(label: str) -> str:
    label, unit = _words_and_unit(label)
    for text in dict.fromkeys([label, _IGNORED.sub("", label)]):
        for name, pattern in _FIELD_FORMS:
            if pattern.fullmatch(text):
                return f"{name}:{unit}" if unit else name
    return OTHER


def _words_and_unit(label: str) -> tuple[str, str]:
    label = _MARKS.sub("", " ".join(label.replace("_", " ").split()))
    label = _BARE_UNIT.sub(r" (\1)", label)
    unit = next((m[1] or m[2] for m in _UNITS.finditer(label) if m[1] or m[2]), "").lower()
    return _UNITS.sub("", label).strip(), unit


def split_packed(text: str, count: int) -> list[tuple[int, int]] | None:
    """The extent of each value in a packed cell, if it plainly holds `count` of them."""
    if count == 1:
        return [(0, len(text))]
    for separator in (r"\s*/\s*", r"\s*[/\n,;&]\s*", r"\s*\n\s*", r"\)?\s*[/(,]\s*", r"[\s/,;]+"):
        bare = text.rstrip("/)") if "(" in separator else text.rstrip("/")
        gaps = list(regex.finditer(separator, bare))
        if len(gaps) == count - 1:
            starts = [0, *(gap.end() for gap in gaps)]
            ends = [*(gap.start() for gap in gaps), len(bare)]
            return list(zip(starts, ends, strict=True))
    return None
