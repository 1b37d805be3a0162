"""Headings, captions and plural sentences, which speak of each subject under them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

import regex

from nlp_models.groups.traits import events, traits
from nlp_models.kinds import KINDS, Kind, Treatment
from nlp_models.layout.headings import is_contents_entry, section_number
from nlp_models.mentions import Event, Hit
from nlp_models.passages import Shape, sentences
from nlp_models.rules.atoms import compiled
from nlp_models.subjects.attribution import Attributed
from nlp_models.subjects.narrative import UNKNOWN, is_title
from nlp_models.values.ranges import find_ranges

# The kinds that a plural sentence gives to all its subjects.
_SHARED = {kind for kind, row in KINDS.items() if row.treatment is Treatment.PLANNED} - {Kind.DEATH}
_SHARED |= {Kind.AGE_HINT, Kind.NATIONALITY}
_OF_STUDY = r"\b (?: study | trial ) \s (?: of | to | in | comparing | evaluating ) \b"
_COUNTS = r"""\b (?: {number_in_words} | both | [1-9] | 1[01] ) \s (?: [\p{L}-]+ \s ){0,3}?
  {people_noun}"""
_LEADS_IN = rf"\b (?: the \s following | below | as \s follows ) \b | : \s* $ | {_COUNTS}"
_REFERS_BACK = r"""\W* (?: both | they | their | all | these | each | neither
  | the \s (?: two | three | four ) ) \b"""
_LIST_JOINT = r"(?: [\s,;&]+ | and | {subject_label} )+"


class Said(NamedTuple):
    start: int
    end: int
    hits: Sequence[Hit]  # besides those that the rules of personal text find there
    about: tuple[str, ...]

    def takes(self, hit: Hit) -> bool:
        shared = hit.kind in _SHARED or hit in self.hits
        return shared and self.start <= hit.start < self.end and not hit.role


@dataclass
class _Title:
    item: int
    hits: list[Hit]
    shape: Shape
    number: str | None = None
    subjects: dict[str, None] = field(default_factory=dict)


def shared_statements(
    attributed: Sequence[Attributed], indications: Collection[str]
) -> dict[int, list[Said]]:
    """By the passage's number."""
    said: dict[int, list[Said]] = defaultdict(list)
    for _, numbered in groupby(
        enumerate(attributed), lambda own: own[1].passage.first_line.document
    ):
        items = dict(numbered)
        titles = [title for title in list(_titles(items, indications)) if title.subjects]
        for title in titles:
            start, end = min(h.start for h in title.hits), max(h.end for h in title.hits)
            said[title.item].append(Said(start, end, title.hits, tuple(title.subjects)))
        for number, own in (*_repeats(items, titles), *_running_headers(items)):
            said[number].append(own)
        for number, item in items.items():
            if item.ids and item.passage.shape is Shape.PARAGRAPH:
                said[number] += _plural_sentences(item, indications)
    return said


def as_age_group(hit: Hit, item: Attributed) -> Hit:
    """A cell in a column of age groups states its subject's age, as a range."""
    if hit.kind is Kind.AGE_HINT and compiled(
        r"^ (?! .* (?: gestation | bone | \b at \b ) ) .* age"
    ).match(item.field.label):
        text = item.passage.text[hit.start : hit.end]
        if len(found := list(find_ranges(text))) == 1:
            return hit._replace(kind=Kind.AGE, value=found[0].as_age)
    return hit


def _stated(text: str, at: int, indications: Collection[str]) -> list[Hit]:
    found = (*traits(text), *events(text))
    kept = (h for h in found if not (isinstance(h.value, Event) and h.value.term in indications))
    return [hit._replace(start=at + hit.start, end=at + hit.end) for hit in kept]


def _titles(items: dict[int, Attributed], indications: Collection[str]) -> Iterator[_Title]:
    """Those that say something. Each gathers its subjects while the reading goes on."""
    standing: list[_Title] = []
    for number, item in items.items():
        passage, text = item.passage, item.passage.text
        if item.has_owner:
            for title in standing:
                title.subjects.update(dict.fromkeys(_owners(item)))
        elif passage.shape is Shape.SUMMARY:
            standing = [title for title in standing if title.shape is Shape.HEADING]
        elif passage.shape in (Shape.HEADING, Shape.CAPTION, Shape.PARAGRAPH):
            own = section_number(text) if passage.shape is Shape.HEADING else None
            standing = [title for title in standing if _outlasts(title, passage.shape, own)]
            start = 0 if is_title(passage) else sentences(text)[-1][0]
            speaks = is_title(passage) or compiled(_LEADS_IN).search(text, start)
            if (
                speaks
                and not is_contents_entry(text)
                and not compiled(_OF_STUDY).search(text, start)
            ):
                hits = _stated(text[start:], start, indications)
                # The events that a sentence counts are results, which `facts` deals with.
                hits = [hit for hit in hits if is_title(passage) or hit.kind is not Kind.EVENT]
                standing += (new := [_Title(number, hits, passage.shape, own)] if hits else [])
                yield from new


def _outlasts(title: _Title, shape: Shape, number: str | None) -> bool:
    """Whether it still stands after a passage about the study."""
    if title.number:
        return not number or number.startswith(f"{title.number}.")
    if number:
        return False
    if shape is Shape.PARAGRAPH:
        return title.shape is not Shape.PARAGRAPH or not title.subjects
    if shape is Shape.CAPTION:
        return title.shape is Shape.HEADING or not title.subjects
    return not title.subjects


def _owners(item: Attributed) -> Iterable[str]:
    return (owner for _, owner in item.owners if owner and owner != UNKNOWN)


def _repeats(items: dict[int, Attributed], titles: Sequence[_Title]) -> Iterator[tuple[int, Said]]:
    """The same titles in the table of contents and in the bookmarks."""
    pointers = {
        number: item.passage.text
        for number, item in items.items()
        if titles and (not item.passage.first_line.page or is_contents_entry(item.passage.text))
    }
    subjects: dict[str, dict[str, None]] = defaultdict(dict)
    for title in titles:
        subjects[items[title.item].passage.text] |= title.subjects
    for printed, about in subjects.items() if pointers else ():
        words = regex.findall(r"\w+", regex.sub(r"^[\d.\s]+", "", printed))
        pattern = regex.compile(r"\W+".join(words), regex.IGNORECASE)
        for number, text in pointers.items():
            for found in pattern.finditer(text):
                yield (
                    number,
                    Said(*found.span(), _stated(found[0], found.start(), ()), tuple(about)),
                )


def _running_headers(items: dict[int, Attributed]) -> Iterator[tuple[int, Said]]:
    """One that stands only on subjects' pages, such as "Population: Japanese subgroup"."""
    on_page: dict[int, dict[str, None]] = defaultdict(dict)
    headers = defaultdict(list)
    for number, item in items.items():
        page = item.passage.first_line.page
        if item.has_owner:
            on_page[page].update(dict.fromkeys(_owners(item)))
        elif page and item.passage.shape is Shape.APART and ":" in item.passage.text:
            headers[item.passage.text].append((number, page))
    for text, places in headers.items():
        grouping = compiled(r"population | subgroup | analysis \s set | cohort").search(text)
        if grouping and (hits := traits(text)) and all(on_page[page] for _, page in places):
            yield from ((n, Said(0, len(text), hits, tuple(on_page[page]))) for n, page in places)


def _plural_sentences(item: Attributed, indications: Collection[str]) -> Iterator[Said]:
    text, extents = item.passage.text, sentences(item.passage.text)
    named = [[own for own in item.ids if start <= own.start < end] for start, end in extents]
    subjects: tuple[str, ...] = ()
    for at, ((start, end), ids) in enumerate(zip(extents, named, strict=True)):
        zones = [(start, end)]
        if ids:
            subjects = tuple(dict.fromkeys(own.subject for own in ids))
            listed = all(
                compiled(_LIST_JOINT).fullmatch(text, a.end, b.start) for a, b in pairwise(ids)
            )
            if len(subjects) < 2 or not listed:
                zones = list(_lead(text, start, ids[0].start))
        elif len(subjects) < 2 or not compiled(_REFERS_BACK).match(text, start):
            following = named[at + 1] if at + 1 < len(named) else []
            subjects = tuple(dict.fromkeys(own.subject for own in following))
            if item.owner_at(start) or not compiled(_LEADS_IN).search(text, start, end):
                subjects = ()
        for first, last in zones if subjects else ():
            yield Said(first, last, _stated(text[first:last], first, indications), subjects)


def _lead(text: str, start: int, first_id: int) -> Iterator[tuple[int, int]]:
    """The words that count a group, up to where one of them is described."""
    if counted := compiled(_COUNTS).search(text, start, first_id):
        one = compiled(r"\b (?: an? | one ) \s").search(text, counted.end(), first_id)
        yield start, one.start() if one else first_id
