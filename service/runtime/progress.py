"""Turns "this stage is at that page" into one share of the whole job."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

# Roughly each stage's share of the time.
_STAGES = {
    "reading": 35,
    "finding": 25,
    "planning": 5,
    "writing": 15,
    "saving": 7,
    "verifying": 10,
    "reporting": 3,
}
_BEFORE = dict(zip(_STAGES, accumulate(_STAGES.values(), initial=0), strict=False))
_PER_DOCUMENT = ("writing", "saving", "verifying")


class Step(NamedTuple):
    stage: str
    share: float  # of the whole job, from 0 to 1
    document: int
    page: int


Listener = Callable[[Step], None]


@dataclass(frozen=True)
class Progress:
    listener: Listener
    _part: int = 0
    _parts: int = 1

    def at(self, stage: str, done: float = 0, document: int = 0, page: int = 0) -> None:
        repeated = _PER_DOCUMENT if stage in _PER_DOCUMENT else (stage,)
        start, length = _BEFORE[repeated[0]], sum(_STAGES[name] for name in repeated)
        within = _BEFORE[stage] + min(1, done) * _STAGES[stage] - start
        points = start + (self._part * length + within) / self._parts
        self.listener(Step(stage, points / sum(_STAGES.values()), document, page))

    def of(self, stage: str, pages: int) -> Callable[[int, int, int], None]:
        return lambda done, document, page: self.at(stage, done / max(1, pages), document, page)

    def for_part(self, number: int, parts: int) -> "Progress":
        """For stages that run once for each document, or for each range of pages."""
        return replace(self, _part=number, _parts=parts)
