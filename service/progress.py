"""Turns "this stage is at that page" into one share of the whole job."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

# Roughly each stage's share of the time.
_STAGES = {
    "reading": 30,
    "finding": 30,
    "planning": 5,
    "writing": 15,
    "verifying": 12,
    "marking up": 8,
}


class Step(NamedTuple):
    stage: str
    share: float  # of the whole job, from 0 to 1
    document: int
    page: int


Listener = Callable[[Step], None]


class Progress:
    def __init__(self, pages: Sequence[int], listener: Listener) -> None:
        self._pages_before = [0, *accumulate(pages)]
        self._listener = listener
        self._share = 0.0
        self._before = dict(zip(_STAGES, [0, *accumulate(_STAGES.values())], strict=False))

    def at(self, stage: str, document: int = 0, page: int = 0) -> None:
        done = (self._pages_before[document] + page) / max(1, self._pages_before[-1])
        self._share = max(
            self._share, (self._before[stage] + done * _STAGES[stage]) / sum(_STAGES.values())
        )
        self._listener(Step(stage, self._share, document, page))

    def pages_of(self, stage: str, document: int) -> Callable[[int], None]:
        return lambda page: self.at(stage, document, page)
