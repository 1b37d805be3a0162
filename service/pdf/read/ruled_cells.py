"""The cells of ruled tables, found by pdfplumber in the strokes that PyMuPDF reads."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from pdfplumber import table

from nlp_models.text import Box
from service.model.geometry import Matrix

_THIN, _SHORTEST, _SNAP = 2.5, 5, 2
# A chart can have thousands of strokes, and joining them takes quadratic time.
_MOST_EDGES = 4000


def ruled_cells(drawings: Sequence[dict[str, Any]], to_frame: Matrix) -> list[Box]:
    return _cells(tuple(_strokes(drawings)), to_frame)


@lru_cache(maxsize=8)  # a long table has the same grid on every page
def _cells(strokes: tuple[tuple[float, float, float, float], ...], to_frame: Matrix) -> list[Box]:
    edges = [edge for box in strokes if (edge := _edge(to_frame.box(box)))]
    if len(edges) > _MOST_EDGES or len({edge["orientation"] for edge in edges}) < 2:
        return []
    merged = table.merge_edges(edges, _SNAP, _SNAP, _SNAP, _SNAP)
    crossings = table.edges_to_intersections(merged, _SNAP, _SNAP)
    return [Box(*cell) for cell in table.intersections_to_cells(crossings)]


def _strokes(drawings: Sequence[dict[str, Any]]) -> Iterator[tuple[float, float, float, float]]:
    for drawing in drawings:
        for kind, *shape in drawing["items"]:
            if kind == "l":
                yield (*shape[0], *shape[1])
            elif kind == "re":
                left, top, right, bottom = shape[0]
                if min(abs(right - left), abs(bottom - top)) <= _THIN:
                    yield left, top, right, bottom
                elif "s" in drawing["type"]:
                    yield from ((left, y, right, y) for y in (top, bottom))
                    yield from ((x, top, x, bottom) for x in (left, right))


def _edge(box: Box) -> dict[str, Any] | None:
    left, top, right, bottom = box
    if bottom - top <= _THIN and right - left >= _SHORTEST:
        top = bottom = (top + bottom) / 2
        orientation = "h"
    elif right - left <= _THIN and bottom - top >= _SHORTEST:
        left = right = (left + right) / 2
        orientation = "v"
    else:
        return None
    ends = {"x0": left, "x1": right, "top": top, "bottom": bottom, "doctop": top}
    return ends | {"width": right - left, "height": bottom - top, "orientation": orientation}
