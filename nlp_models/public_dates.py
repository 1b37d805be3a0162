"""The dates that the study's own text publishes, and what it says of each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import NamedTuple

from nlp_models.rules.atoms import compiled
from nlp_models.values.date import Order, find_dates
from nlp_models.vocabulary import listed, lower_words

_STEM, _REACH, _SHORTEST = 5, 80, 12  # characters
# Every subject has such dates, so these words tie no subject's date to a published one.
_EVERYONES = r"""{subject_noun} | {people_noun} | {month_word} | {study_treatment} | {entering}
  | (?: date | stud | trial | first | last | visit | dos | treat | inform | report | clinic | receiv
    | start | complet | enrol | random | screen | event | advers ) \w*"""
_ENDS_DATA = r"{end_of_data} [^.;\d]{0,40}"
_ENDED_DATA = r"[\s,(]+ (?: \p{L}+ \s ){0,4} {end_of_data} (?! [^.;\d]{0,40} \d )"

Text = tuple[int, str]  # with its document


class PublicDates(NamedTuple):
    words: dict[date, frozenset[str]]  # the telling words that stand around each
    cut_offs: frozenset[date]  # on which the study or its data ended
    main_cut_off: dict[int, date]  # the one that each document prints most


def public_dates(
    about_study: Iterable[Text], everything: Iterable[Text], orders: Mapping[int, Order | None]
) -> PublicDates:
    """A cut-off counts wherever it is named, as in a listing's footnote."""
    words: dict[date, frozenset[str]] = defaultdict(frozenset)
    for document, text in dict.fromkeys(about_study):
        for start, end, day in _dates(text, orders[document]):
            words[day] |= telling_words(text, start, end)
    printed: dict[int, Counter[date]] = defaultdict(Counter)
    for document, text in dict.fromkeys(own for own in everything if len(own[1]) > _SHORTEST):
        if compiled(r"cut | data | DCO | DBL | DLP | terminat | clos | stopped | halted").search(
            text
        ):
            printed[document].update(_cut_offs(text, orders[document]))
    overall = sum(printed.values(), Counter[date]())
    main = {n: (printed[n] or overall).most_common(1)[0][0] for n in orders if overall}
    return PublicDates(dict.fromkeys(overall, frozenset[str]()) | words, frozenset(overall), main)


def telling_words(text: str, start: int, end: int) -> frozenset[str]:
    """The stems of those in a date's own clause."""
    breaks = compiled(r"[.;] \s | \n | \d{4}")
    before = breaks.split(text[max(0, start - _REACH) : start])[-1]
    after = breaks.split(text[end : end + _REACH])[0]
    return frozenset(
        word[:_STEM]
        for word in lower_words(f"{before} {after}")
        if len(word) >= _STEM
        and word not in listed("function_word")
        and not compiled(_EVERYONES).fullmatch(word)
    )


def _dates(text: str, order: Order | None) -> Iterator[tuple[int, int, date]]:
    for start, end, value in (
        find_dates(text, order) if compiled("{date_like}").search(text) else ()
    ):
        if value and value.complete:
            yield start, end, value.complete


def _cut_offs(text: str, order: Order | None) -> Iterator[date]:
    for start, end, day in _dates(text, order):
        named = compiled(_ENDS_DATA, True).match(text, max(0, start - _REACH), start)
        if named or compiled(_ENDED_DATA).match(text, end):
            yield day
