"""Rows of a listing that are lifted off one page, to be drawn on another."""

import zlib
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from nlp_models.listings import Rows
from nlp_models.text import Line
from service.model.geometry import Matrix
from service.model.ordering import Move
from service.pdf.edit.streams import Borrowed, Loans, Patch

_OFF_BASELINE = 0.5  # points


class Lift(NamedTuple):
    """One group's records on one page, and the name of the form that takes their place."""

    name: str
    rows: Sequence[Rows]
    angle: int
    left: float | None
    even: bool  # the new rows stand on the old baselines, so rules and shading still fit

    @property
    def band(self) -> tuple[int, float, float]:
        return self.angle, self.rows[0].top, self.rows[-1].bottom

    def takes(self, line: Line) -> bool:
        _, top, bottom = self.band
        within = top - _OFF_BASELINE < line.baseline < bottom + _OFF_BASELINE
        return within and line.angle == self.angle and (self.left is None or line.right > self.left)

    def record_of(self, line: Line) -> Rows | None:
        """None for a rule of dashes between two records."""
        at = bisect_right(self.rows, line.baseline + _OFF_BASELINE, key=lambda own: own.top) - 1
        return self.rows[at] if line.baseline < self.rows[at].bottom + _OFF_BASELINE else None


class Lifted(NamedTuple):
    line: Line
    record: Rows | None
    drawing: str


def moved_rows(moves: Iterable[tuple[Move, Sequence[Lifted]]], borrowed: Borrowed) -> Patch:
    parts = []
    for move, lines in moves:
        place = Matrix(d=move.scale, f=move.top - move.scale * move.rows.top)
        parts.append(f"q {place} cm {' '.join(own.drawing for own in lines)} Q")
    content = "\n".join(parts).encode("latin-1")
    return Patch(0, zlib.compress(content), Loans(borrowed).used_in(content), {})
