"""Which rows are put in the order of the new IDs, and where each then stands."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, groupby, pairwise
from statistics import fmean
from typing import NamedTuple

from nlp_models.listings import Group, Rows, is_even
from service.model.geometry import to_frame
from service.model.marks import Marks

_LINE = 12  # points, for a gap that no two records show
_TIGHTER = 0.99  # at each attempt to fit the pages
_ROUNDING = 0.01


class Move(NamedTuple):
    """A record's lines go to a page, where baseline y becomes `top + (y - rows.top) * scale`."""

    rows: Rows
    page: int
    top: float
    scale: float = 1


def is_reordered(document: int, group: Group, marks: Marks) -> bool:
    """A box over an area stays where it is drawn, so the rows under it have to stay too."""
    for area in marks.areas:
        if area.document == document and area.page in group.pages:
            _, top, _, bottom = to_frame(group.angle).box(area.box)
            if any(
                r.page == area.page and top < r.bottom + _LINE and r.top - _LINE < bottom
                for r in group.rows
            ):
                return False
    return bool(group.rows)


def rearranged(rows: Sequence[Rows], ranks: Sequence[str]) -> list[Move]:
    """`ranks` has a sort key for each subject. No page's rows reach beyond its old ones."""
    ordered = sorted(rows, key=lambda own: ranks[own.subject])
    if is_even(rows):
        return [Move(own, place.page, place.top) for own, place in zip(ordered, rows, strict=True)]
    rooms = [(page, own[0].top, own[-1].bottom - own[0].top) for page, own in _by_page(rows)]
    gaps = _gaps(rows)
    attempts = (list(_flowed(ordered, rooms, gaps, _TIGHTER**times)) for times in count())
    return next(moves for moves in attempts if len(moves) == len(rows))


def _by_page(rows: Sequence[Rows]) -> Iterator[tuple[int, list[Rows]]]:
    return ((page, list(own)) for page, own in groupby(rows, lambda own: own.page))


def _gaps(rows: Sequence[Rows]) -> dict[bool, float]:
    """Within a subject and between two. Only the means are kept: a gap tells its old place."""
    found = defaultdict(list)
    for above, below in pairwise(rows):
        if above.page == below.page:
            found[above.subject == below.subject].append(below.top - above.bottom)
    every = [gap for own in found.values() for gap in own] or [_LINE]
    return {same: fmean(found[same] or [min(every)]) for same in (True, False)}


def _flowed(
    ordered: Sequence[Rows],
    rooms: Sequence[tuple[int, float, float]],
    gaps: dict[bool, float],
    tightest: float,
) -> Iterator[Move]:
    """As many as fit. Each room is a page, its first baseline, and the distance to its last."""
    at = 0
    for number, (page, top, height) in enumerate(rooms):
        placed: list[tuple[Rows, float]] = []
        end, kept_back = 0.0, len(rooms) - number - 1
        # The room begins a line above its first baseline.
        reach = (height + _LINE) / tightest - _LINE + _ROUNDING
        while at < len(ordered) - kept_back:
            own = ordered[at]
            start = end + gaps[own.subject == placed[-1][0].subject] if placed else 0
            if start + own.bottom - own.top > reach:
                break
            placed.append((own, start))
            at, end = at + 1, start + own.bottom - own.top
        scale = min(1, (height + _LINE) / (end + _LINE))
        first = top - _LINE * (1 - scale)
        yield from (Move(own, page, first + start * scale, scale) for own, start in placed)
