"""Reads the text that is to be published, and says what still looks personal.

It is the last of three defences, so it shares no code and no word list with the finder: a fault
there must not blind it too. It knows nothing of layout or owners, and reads every page alike.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date
from typing import NamedTuple

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAME = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_DATE = re.compile(
    rf"""(?<![\w.]) (?:
        \d\d? (?:st|nd|rd|th)? [-/.\ ]? {_NAME} [-/.,\ ]{{0,2}} (?: \d{{4}} | (?<!\ ) \d\d )
      | {_NAME} [-/.\ ]{{1,2}} \d\d? (?:st|nd|rd|th)? [-/,\ ]{{1,2}} \d{{4}}
      | (?:19|20)\d\d ([-/.]) (?: \d\d? | {_NAME} ) \1 \d\d?
      | \d\d? ([-/.]) \d\d? \2 (?:19|20)\d\d | \d\d? / \d\d? / \d\d | \d\d\.\d\d\.\d\d
    ) (?! \d | \.\d )""",
    re.IGNORECASE | re.VERBOSE,
)
_PIECE = re.compile(r"[^\W_]+")
_NEW_ID = re.compile(r"(?<!\d)999\d{6}(?!\d)")
_LEADING_CODE = re.compile(
    r"(?m)^\W{0,2}(?=(?:\S*?\d){4})(?!NCT)([A-Za-z\d]+(?:[-/_.][A-Za-z\d]+)*)"
)
_QUANTITY = re.compile(
    r"\d{1,5}|\d+\.\d+|\d\d?(?:[-.]\d{1,2})+[a-z]?|\d+/\d{1,3}|\d{1,4}-\d{1,4}\.\d+"
)
_SHARE = re.compile(r"%|\(\s?\d+\.\d+\s?\)")
_AGE = re.compile(
    r"\b[Aa]n? (\d{1,3})[- ]years?[- ]old (?:\w+ )?(?:(?:fe)?male|(?:wo)?man|boy|girl)\b"
)
_STUDY_DATES = re.compile(
    r"(?i)amendment|revision|audits?\b(?! trail)|approv|meeting|manufactur|milestone|et al"
)
_ROWS_OF_DATES, _RUN_OF_CODES = 5, 6
_BESIDE, _SURE, _MOST_PIECES = 14, 6, 8  # characters, characters, and pieces of one ID


class Seen(NamedTuple):
    leftovers: tuple[str, ...] = ()  # identifiers, as the page prints them
    suspect: bool = False  # a person has to look


class Auditor:
    def __init__(
        self,
        old_ids: Iterable[str],
        recoded: Mapping[str, Collection[str]],
        dates_on_file: Mapping[str, Collection[date]],
        intended: Iterable[str],
    ) -> None:
        """The two mappings are by new ID. `intended` is what was kept or written on purpose."""
        self._intended = {_squeezed(text) for text in intended}
        self._ids = {
            own for text in old_ids if len(own := _squeezed(text)) >= _SURE
        } - self._intended
        self._ends = {own[-2:] for own in self._ids}
        self._parts = {
            new: {part for old in olds for part in _PIECE.findall(old.upper()) if len(part) > 2}
            for new, olds in recoded.items()
        }
        self._dates = dates_on_file

    def read(self, text: str) -> Seen:
        leftovers = (*self._old_ids(text), *self._parts_beside_new_ids(text))
        dates = [d for d in _DATE.finditer(text) if _squeezed(d[0]) not in self._intended]
        aged = any(age not in self._intended for age in _AGE.findall(text))
        suspect = aged or self._has_dates_of_people(text, dates) or self._has_run_of_codes(text)
        return Seen(tuple(dict.fromkeys(leftovers)), suspect)

    def _old_ids(self, text: str) -> Iterator[str]:
        """With any separators. Numbers that only stand side by side have to be long to count."""
        pieces = list(_PIECE.finditer(text)) if self._ids else []
        for at, last in enumerate(pieces):
            if last[0][-2:].upper() not in self._ends and len(last[0]) > 1:
                continue
            joined = ""
            for first in reversed(pieces[max(0, at - _MOST_PIECES + 1) : at + 1]):
                joined, printed = first[0].upper() + joined, text[first.start() : last.end()]
                if joined in self._ids and len(printed) < 2 * len(joined) + 4:
                    by_chance = re.fullmatch(r"[1-9]\d*(?:[\s.,(]+[1-9]\d*)+|\d+\.\d+", printed)
                    yield from [printed] * (not by_chance or len(joined) > _SURE + 2)

    def _parts_beside_new_ids(self, text: str) -> Iterator[str]:
        for new in _NEW_ID.finditer(text):
            before = re.search(
                r"([^\W_]+)[-/_]\s{0,2}$", text[max(0, new.start() - _BESIDE) : new.start()]
            )
            after = re.match(
                r"(?:\s?[-/_(\[]\s{0,2}|\s(?=\w{4}))([^\W_]+)",
                text[new.end() : new.end() + _BESIDE],
            )
            near = (found[1] for found in (before, after) if found)
            yield from (part for part in near if part.upper() in self._parts.get(new[0], ()))

    def _has_dates_of_people(self, text: str, dates: list[re.Match[str]]) -> bool:
        if not dates:
            return False
        on_file = {day for new in _NEW_ID.findall(text) for day in self._dates.get(new, ())}
        if any(on_file.intersection(_readings(found[0])) for found in dates if on_file):
            return True
        rows = {found[0]: _line_at(text, found.start()) for found in dates}
        tabular = [row for row in rows.values() if len(re.findall(r"\b[a-z]{2,}", row)) < 6]
        if sum(_NEW_ID.search(row) is not None for row in tabular) > 1:
            return True
        coded = sum(_leads_with_code(row) for row in tabular)
        return (len(tabular) >= _ROWS_OF_DATES or coded > 1) and not _STUDY_DATES.search(text)

    def _has_run_of_codes(self, text: str) -> bool:
        by_shape = defaultdict(set)
        for found in _LEADING_CODE.finditer(text):
            code = found[1]
            explained = _QUANTITY.fullmatch(code) or _NEW_ID.match(code) or _DATE.match(code)
            if not (
                explained
                or _squeezed(code) in self._intended
                or _SHARE.search(_line_at(text, found.end()))
            ):
                by_shape[re.sub(r"[A-Za-z]", "a", re.sub(r"\d", "9", code))].add(code)
        return any(len(codes) >= _RUN_OF_CODES for codes in by_shape.values())


def _leads_with_code(row: str) -> bool:
    found = _LEADING_CODE.match(row)
    return found is not None and not _DATE.match(row, found.start(1))


def _squeezed(text: str) -> str:
    return "".join(_PIECE.findall(text.upper()))


def _line_at(text: str, offset: int) -> str:
    before = text[max(0, offset - 200) : offset].rpartition("\n")[2]
    return before + text[offset : offset + 200].partition("\n")[0]


def _readings(printed: str) -> Iterator[date]:
    """Every date that it could mean."""
    words = re.findall(rf"\d+|{_NAME}", printed.lower())
    a, b, c = (int(word) if word.isdecimal() else _MONTHS.index(word[:3]) + 1 for word in words)
    for year, month, day in ((a, b, c), (c, b, a), (c, a, b)):
        for century in (0, 1900, 2000):
            with suppress(ValueError):
                yield date(year + century, month, day)
