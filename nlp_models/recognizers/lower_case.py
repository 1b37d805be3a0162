"""Names and towns without their capitals, as investigators type them into free-text fields."""

from collections.abc import Iterator

from nlp_models.mentions import Hit, Kind, Role
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.staff import is_label
from nlp_models.text import compiled, matches
from nlp_models.vocabulary import lookups
from nlp_models.vocabulary.english import never_names, personal_names, word_counts
from nlp_models.vocabulary.icd import medical_words
from nlp_models.vocabulary.towns import is_town

_RARE_WORD, _COMMON_WORD = 100, 10_000  # uses in the dictionary's corpus
_WORD = r"\p{Ll}[\p{L}'-]+"
_TITLED = compiled(
    r"\b(?i:dr|prof|mrs?)\b\.?\s(?<!MR\.?\s|DR\s)"
    r"(?!drs?\b|hab\b|med\b|rer\b|phil\b|habil\b|(?:van|von|de[lnr]?|d[aiu]|l[ae])\s)"
    rf"(?P<first>{_WORD})(?:\s(?P<last>{_WORD}))?"
)
_UNTITLED = compiled(
    rf"(?:\b(?:by|nurse|wife|husband|son|daughter)|(?P<comma>\s?[,:]))\s"
    rf"(?=(?P<first>\p{{Ll}}\.|{_WORD})\s(?P<last>{_WORD})\b)"
)
_TOWN = compiled(
    rf"\b(?:(?:moved|moving|relocat\w+|flew|travel\w*)\sto|(?:liv(?:es|ed|ing)|hospital|clinic|away)\sin)\s({_WORD})\b"
)


def find_titled_names(context: Context) -> Iterator[Hit]:
    for found in matches(_TITLED, context.text):
        if found["first"] not in never_names():
            last = found["last"]
            both = last and (
                not context.survey.is_ordinary(last) or _is_surname(last, found["first"])
            )
            span = found.start("first"), found.end("last" if both else "first")
            yield Hit(Kind.NAME, *span, "follows a title", 0.6, role=Role.STAFF)


def find_lower_case(context: Context) -> Iterator[Hit]:
    for found in matches(_UNTITLED, context.text):
        if not _is_surname(found["last"], found["first"]):
            continue
        cue = context.text[: found.start()].rpartition(" ")[2]
        if not found["comma"] or is_label(cue) or lookups.people("relatives").whole(cue):
            span = found.start("first"), found.end("last")
            yield Hit(Kind.NAME, *span, "a name in lower case", 0.6, role=Role.STAFF)
    for found in matches(_TOWN, context.text):
        if is_town(found[1]) and word_counts().get(found[1], 0) < _COMMON_WORD:
            yield Hit(Kind.PLACE, *found.span(1), "a town in lower case", 0.6)


def _is_surname(word: str, first: str) -> bool:
    """The report's own words are no guide here, as they include this one."""
    led = first.endswith(".") or (len(first) > 2 and first in personal_names("first"))
    return led and word_counts().get(word, 0) < _RARE_WORD and word not in medical_words()
