"""A code that heads the description of one person is that person's ID, whatever it is called."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

import regex

from nlp_models.dates import is_date
from nlp_models.id_forms import format_of, one_line
from nlp_models.id_labels import ID, OTHER_NUMBER, has_labelled_id
from nlp_models.labels import SEX_VALUE, suggested_fields
from nlp_models.recognizers.ages import introductions
from nlp_models.text import Passage, Shape, compiled

_TITLE = compiled(
    r"(?:\d{1,2}(?:\.\d{1,3})*\.?\s|\(?[A-Za-z][.)]\s)?[^\w\n]{0,6}(?P<label>(?:\p{L}[\p{L}.°º]*[\s:=#]{1,3}){0,3})"
    rf"(?P<id>{ID})(?=$|[\n\t]|[.:;,]\s|\s[-–—/|(*])"
)
_NO_ID = compiled(r"(?:19|20)\d\d|\d{1,2}(?:\.\d{1,2})+|\d{1,3}\.\d\d?|.*\p{Ll}.*")
_NO_LABEL = compiled(
    r"(?i)\b(?:day|week|page|visit|in|of|on|at|to|was|were|is|n|age|weight|height|dose|total|figure)\W*$"
)
_KEYED = compiled(
    rf"(?i:\b(?:sex|gender)\b[^\t\n:=]{{0,12}}[\t:=]\s?)(?:{SEX_VALUE.pattern})\b(?!\s?(?:and|or|/\s?[MF]\b|\t\d+\s\())"
    rf"|\b\d\d\s?(?:y/?o|yrs?|years)\b[^.]{{0,25}}\b(?:{SEX_VALUE.pattern})\b(?!s)"
    rf"|\b(?:{SEX_VALUE.pattern})(?:,|\sof|\saged)\s\d\d\b"
)
_TOKEN = compiled(ID)
_REACH, _MOST_PASSAGES = 400, 8  # from the title to the description; the first in characters


def titled_ids(
    passages: Sequence[Passage], known: Collection[str], labelled: int
) -> dict[str, tuple[int, int]]:
    """By the text of their passages.

    Beside `known` IDs, a format has to recur, and to head more stories than the `labelled` IDs do.
    """
    body = [p for p in passages if p.shape not in (Shape.APART, Shape.CELL, Shape.CAPTION)]
    titles = {p.text: found for p, found in _titles(body, known)}
    formats = Counter(map(format_of, {found["id"] for found in titles.values()}))
    return {
        text: found.span("id")
        for text, found in titles.items()
        if not known or formats[format_of(found["id"])] > max(1, labelled)
    }


def _titles(
    body: Sequence[Passage], known: Collection[str]
) -> Iterator[tuple[Passage, regex.Match[str]]]:
    codes = [_code(passage) for passage in body]
    for at, found in enumerate(codes):
        if found is None or one_line(found["id"]) in known:
            continue
        text = body[at].text[found.end() :]
        for later in range(at + 1, min(len(body), at + _MOST_PASSAGES)):
            other = codes[later]
            if len(text) > _REACH or (other and other["label"] == found["label"]):
                break
            text += f"\n{body[later].text}"
        text = text[:_REACH]
        above = takewhile(_is_of_a_form, reversed(body[max(0, at - _MOST_PASSAGES) : at]))
        block = "\n".join([*(passage.text for passage in above), text])
        named = has_labelled_id(block) or any(token in known for token in _TOKEN.findall(block))
        if not named and (_KEYED.search(text) or introductions(text)):
            yield body[at], found


def _is_of_a_form(passage: Passage) -> bool:
    return passage.shape is not Shape.PARAGRAPH or not passage.text.endswith(".")


def _code(passage: Passage) -> regex.Match[str] | None:
    found = _TITLE.match(passage.text)
    if found is None or passage.text.count("\t") > 1 or sum(map(str.isdigit, found["id"])) < 3:
        return None
    label = found["label"]
    other = (
        _NO_LABEL.search(label) or OTHER_NUMBER.search(label) or "site" in suggested_fields(label)
    )
    return None if other or _NO_ID.fullmatch(found["id"]) or is_date(found["id"]) else found
