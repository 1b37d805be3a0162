"""Widens a term to its whole noun phrase, since "living-donor liver" tells the rest."""

from nlp_models.recognizers.context import Context
from nlp_models.text import Shape, compiled
from nlp_models.vocabulary import load, lookups, terms

_BOUNDS = frozenset(terms(load("languages")["phrase_bounds"]))
_WORD_BEFORE = compiled(r"(?r)(?<![\w/'.-])(\p{L}+(?:-\p{L}+)*)[\n -]$")
_WORD_AFTER = compiled(
    r"(?:'s)?(?:[ -]|\n(?=\p{Ll}))(?:by\s(?=\w+ing\b)"
    r"|of\s(?:the\s)?(?:left\s|right\s)?(?=(?:finger|toe|leg|arm|foot|hand|thumb)))?(\p{L}+(?:-\p{L}+)*)(?![\w:/'])"
)
_VERB = compiled(r"\w*(?:ed|ing|ly|(?<![siu])s)")
_NOUN = compiled(
    r"(?:injurie|wound|seizure|burn|feature|ideation|thought)s|(?:poison|liv|ski|hunt|fish|sail|hang|jump|drown)ing|alleged|attempted|repaired|\w+-\w+"
)
_FIELD_START = compiled(r"(?r)(?<=^|[\t\n/;:(])[\p{L} '-]*$")
_FIELD_END = compiled(r"[\p{L} '-]*(?=$|[\t\n/;)])")
_MOST_BEFORE, _MOST_AFTER, _MOST_IN_FIELD = 3, 2, 6


def whole_phrase(context: Context, start: int, end: int) -> tuple[int, int]:
    text = context.text
    if context.passage.shape is not Shape.PARAGRAPH and (field := _field(text, start, end)):
        return field
    for _ in range(_MOST_BEFORE):
        word = _WORD_BEFORE.search(text, 0, start)
        if not word or not _belongs(word[1]) or (word[0][-1] == "\n" and text[start].isupper()):
            break
        start = word.start()
    for _ in range(_MOST_AFTER):
        if not ((word := _WORD_AFTER.match(text, end)) and _belongs(word[1])):
            break
        end = word.end()
    return start, end


def _field(text: str, start: int, end: int) -> tuple[int, int] | None:
    """A cell or a bracket that holds one short term."""
    before, after = _FIELD_START.search(text, 0, start), _FIELD_END.match(text, end)
    if not before or not after:
        return None
    start, end = start - len(before[0].lstrip()), end + len(after[0].rstrip())
    words = text[start:end].lower().split()
    one_term = len(words) <= _MOST_IN_FIELD and {"and", "or", "-", "due", "to"}.isdisjoint(words)
    return (start, end) if one_term else None


def _belongs(word: str) -> bool:
    lower = word.lower()
    if lower in _BOUNDS or lower.endswith("old") or lookups.people("sex", "stated").whole(lower):
        return False
    return not _VERB.fullmatch(lower) or _NOUN.fullmatch(lower) is not None
