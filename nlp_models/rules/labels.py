"""What the label of a column or a field says that it holds. It is a hint; the values decide."""

from functools import lru_cache

from nlp_models.kinds import KINDS, Kind
from nlp_models.rules.atoms import compiled
from nlp_models.vocabulary import listed

_LONGEST = 100
_LABELS = {
    k: rf"(?: (?<!\w) | (?!\w) ) (?:{row.label}) (?!\p{{L}})"
    for k, row in KINDS.items()
    if row.label
}
_DECORATION = r"^ \d{1,2} [a-z]? \. \s | \s? [(\[] {unit} [)\]] | ,\s {unit} $ | [:*.?\s]+ $"


@lru_cache(maxsize=8192)
def fields_of(label: str) -> tuple[Kind, ...]:
    """In their printed order. Of two that overlap, as in "age group", the longer one counts."""
    if len(label) > _LONGEST:
        return ()
    label = " ".join(label.replace("_", " ").split())
    label = compiled(_DECORATION).sub("", label) or label.strip("()[]")
    found = sorted(
        (match.start(), -match.end(), KINDS[kind].precedence, kind)
        for kind, pattern in _LABELS.items()
        if (match := compiled(pattern).search(label))
        and not (KINDS[kind].not_label and compiled(KINDS[kind].not_label).search(label))
    )
    kinds, done = [], 0
    for start, end, _, kind in found:
        if start >= done:
            kinds.append(kind)
            done = -end
    return tuple(kinds)


@lru_cache(maxsize=8192)
def names_a_measure(label: str) -> bool:
    """Whether it explains the numbers under it: by a unit, a test's name or a visit."""
    words = compiled(r"[^\W_]+").findall(compiled(r"\b {number_word}").sub("", label))
    return bool(compiled(r"{unit} | {counter} | \(\s?%|^%").search(label)) or any(
        word.lower().removesuffix("s") in listed("measures")
        or word.lower() in listed("measures")
        or word.lower() in listed("clinical")
        or word in listed("abbreviations")
        for word in words
    )


@lru_cache(maxsize=8192)
def is_clinical_label(label: str) -> bool:
    """Medicines or conditions stand under it, whose capitals are no sign of a person or a place."""
    return bool(compiled("{clinical_label}").search(label)) and not names_people(label)


@lru_cache(maxsize=8192)
def names_people(label: str) -> bool:
    return bool(
        compiled(r"{role} (?! [\s-] (?:term|text|specified) ) | {people_label}").search(label)
    )


def is_empty_value(text: str) -> bool:
    return not text.strip() or text.strip().lower() in listed("empty")
