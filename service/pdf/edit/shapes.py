"""Where a page has paths and pictures."""

from functools import cached_property

import numpy as np

from nlp_models.text import Box
from service.model.geometry import to_frame
from service.pdf.read.page_text import PageText


class Shapes:
    def __init__(self, text: PageText) -> None:
        self._drawings, self._painted, self._to_user = text.drawings, text.painted, text.to_user
        self._framed: dict[int, np.ndarray] = {}

    @cached_property
    def _listed(self) -> np.ndarray:
        """A row for each: its box, whether it is solid, and whether it is more than a box."""
        paths = [
            (*own["rect"], "f" in own["type"], len(own["items"]) > 4) for own in self._drawings
        ]
        pictures = [
            (*box, True, True) for kind, box in self._painted if "im" in kind or "shade" in kind
        ]
        return np.array([*paths, *pictures], float).reshape(-1, 6)

    def near(self, angle: int, box: Box) -> list[tuple[Box, bool]]:
        """Those that touch the box, in the frame of the angle, and whether each is solid."""
        return [(Box(*own[:4]), bool(own[4])) for own in self._touching(angle, box)]

    def could_spell(self, angle: int, box: Box) -> bool:
        return any(own[5] for own in self._touching(angle, box))

    def _touching(self, angle: int, box: Box) -> list[list[float]]:
        if not len(self._listed):
            return []
        if angle not in self._framed:
            a, b, c, d, e, f = self._to_user.then(to_frame(angle))
            xs, ys = self._listed[:, [0, 2, 0, 2]], self._listed[:, [1, 1, 3, 3]]
            xs, ys = a * xs + c * ys + e, b * xs + d * ys + f
            edges = [xs.min(1), ys.min(1), xs.max(1), ys.max(1), *self._listed[:, 4:].T]
            self._framed[angle] = np.array(edges)
        left, top, right, bottom, _, _ = framed = self._framed[angle]
        touch = (
            (top <= box.bottom) & (bottom >= box.top) & (left <= box.right) & (right >= box.left)
        )
        return list(framed[:, touch].T.tolist())
