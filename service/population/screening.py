"""Tells screen failures from the subjects who entered the study, however they are marked."""

import re
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from functools import cache

from service.population import cells
from service.population.tables import Row, Table

_FAILED = r"scr(?:ee)?n?(?:ing)?[\s_-]*fail|fail(?:ed|ure)?[\s_-]*(?:at |of |in )?screen"
_SAYS_FAILED = re.compile(rf"(?i)(?:\d+\W+)?(?:{_FAILED})")
_ARM_FAILED = re.compile(rf"(?i){_FAILED}|^not[\s_]*ass(?:i?gn|igned)|^sf$")
_NEVER_ENTERED = re.compile(
    r"(?i)(?:not|non|never|un)[\s_-]*(?:randomi[sz]ed|rand$|enroll?ed|eligible|included)"
    r"|ineligible|screen(?:ed|ing)(?: only| out)?$|in screening"
)
_ENTERED = re.compile(r"(?i)(?:randomi[sz]ed|treated|dosed)$")
_EARLIER = re.compile(r"PREV|PRIOR|RE_?SCR|FIRST|INITIAL")  # of a screening that was repeated
_ENTRY_FLAGS, _ANALYSIS_FLAGS = ("enrlfl", "randfl", "ittfl"), ("fasfl", "saffl")
FLAGS = (*_ENTRY_FLAGS, *_ANALYSIS_FLAGS)


class Sign(IntEnum):
    """What a row says of its subject. Of several rows, the one that says most decides."""

    NOTHING = 0
    BLANK = 1  # no arm, start or analysis set, where the others have one
    ASSIGNED = 2
    NEVER_ENTERED = 3
    ENTERED = 4

    @property
    def is_failure(self) -> bool:
        return self in (Sign.BLANK, Sign.NEVER_ENTERED)


@cache
def is_no_treatment(arm: str) -> bool:
    return bool(_ARM_FAILED.search(arm) or _NEVER_ENTERED.match(arm))


def signs_of(table: Table) -> Iterator[tuple[Row, Sign]]:
    studies: dict[str, list[Row]] = defaultdict(list)
    for row in table.rows:
        studies[row.cells.get("studyid", "")].append(row)
    readers = {study: _Marks(table, rows) for study, rows in studies.items()}
    return ((row, readers[row.cells.get("studyid", "")].sign(row.cells)) for row in table.rows)


class _Marks:
    """The marks in use in one study. One that nobody has, as in a single arm, tells nothing."""

    def __init__(self, table: Table, rows: list[Row]) -> None:
        def values(column: str) -> set[str]:
            return {row.cells.get(column, "") for row in rows}

        self.arms = table.columns_for("arm")
        self.worded = [*self.arms, *table.columns_for("status")]
        self.failures = table.columns_for("scrnfail")
        self.elsewhere = [
            column
            for column in table.columns
            if not _EARLIER.search(column) and any(map(_SAYS_FAILED.match, values(column)))
        ]
        self.flags = [name for name in FLAGS if any(map(cells.flag, values(name)))]
        self.starts = [n for n in ("rfstdtc", "randdt", "randno") if any(map(_given, values(n)))]
        self.has_arms = any(self._has_arm(row.cells) for row in rows)
        self.some_entered = not all(self._says(row.cells, _NEVER_ENTERED) for row in rows)

    def sign(self, row: dict[str, str]) -> Sign:
        if (
            any(_ARM_FAILED.search(row[column]) for column in self.worded)
            or any(_SAYS_FAILED.match(row[column]) for column in self.elsewhere)
            or any(_is_yes_or_a_reason(row[column]) for column in self.failures)
        ):
            return Sign.NEVER_ENTERED
        flags = {name: cells.flag(row[name]) for name in self.flags}
        dosed = flags.get("saffl") is not False and any(
            _given(row.get(name, "")) for name in ("trtsdt", "rfxstdtc")
        )
        if dosed or any(own for name, own in flags.items() if name != "enrlfl"):
            return Sign.ENTERED
        refused = {name for name, own in flags.items() if own is False or not row[name]}
        if refused.intersection(_ENTRY_FLAGS) or (
            self.some_entered and self._says(row, _NEVER_ENTERED)
        ):
            return Sign.NEVER_ENTERED
        started = {name for name in self.starts if _given(row[name])}
        if started - {"rfstdtc"} or self._says(row, _ENTERED):
            return Sign.ENTERED
        if self._has_arm(row):
            return Sign.ASSIGNED
        blank = self.has_arms or refused or len(started) < len(self.starts)
        return Sign.BLANK if blank else Sign.NOTHING

    def _says(self, row: dict[str, str], words: re.Pattern[str]) -> bool:
        return any(words.match(row[column]) for column in self.worded)

    def _has_arm(self, row: dict[str, str]) -> bool:
        """Someone who was randomised but "not treated" took part."""
        return any(
            (_given(row[c]) or row[c].lower().startswith(("not treat", "not dosed")))
            and not is_no_treatment(row[c])
            for c in self.arms
        )


def _is_yes_or_a_reason(text: str) -> bool:
    flag = cells.flag(text)
    return _given(text) and not text.isdigit() if flag is None else flag


def _given(text: str) -> bool:
    return not cells.is_missing(text)
