"""Where each character of a page stands, which is what setting a line again needs to know."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from nlp_models.text import Line
from service.model.documents import View
from service.pdf.edit.shapes import Shapes
from service.pdf.read.lines import PrintedLine, Style, character_extents
from service.pdf.read.page_text import PageText


class Characters(NamedTuple):
    """One line's, in its frame. Entry i of a list belongs to character i of the text."""

    lefts: list[float]
    rights: list[float]
    styles: list[Style]
    baselines: list[float]


class Lettering(NamedTuple):
    """A line's number is its place in `lines`. `styles` and `extents` leave out spaces."""

    view: View
    has_garbled_text: bool
    lines: list[Line]
    covered: set[int]  # the numbers of the lines under an earlier box
    starts: list[int]  # of each line's characters, and the end of the last one's
    styles: list[Style]
    extents: np.ndarray  # three rows: left, right and baseline
    shapes: Shapes

    @classmethod
    def of(cls, text: PageText) -> "Lettering":
        starts = [0]
        styles: list[Style] = []
        for _, words in text.lines:
            for word in words:
                styles += [word.style] * len(word.raw)
            starts.append(len(styles))
        extents = [
            character_extents([word for _, words in group for word in words], angle)
            for angle, group in groupby(text.lines, _angle_of)
        ]
        return cls(
            text.view,
            bool(text.garbled),
            [line for line, _ in text.lines],
            {line.number for line, words in text.lines if words[0].covered},
            starts,
            styles,
            np.hstack([np.empty((3, 0)), *extents], dtype=np.float32),  # as precise as MuPDF's
            Shapes(text),
        )

    def is_visible(self, line: Line) -> bool:
        return self.styles[self.starts[line.number]].visible

    def characters(self, line: Line) -> Characters:
        """A space fills the gap between its words, in the style of the first."""
        own = slice(*self.starts[line.number : line.number + 2])
        (lefts, rights, baselines), styles = self.extents[:, own].tolist(), self.styles[own]
        at = 0
        while (at := line.text.find(" ", at + 1)) > 0:
            rights.insert(at, lefts[at])
            lefts.insert(at, rights[at - 1])
            styles.insert(at, styles[at - 1])
            baselines.insert(at, baselines[at - 1])
        return Characters(lefts, rights, styles, baselines)


def _angle_of(printed: PrintedLine) -> int:
    return printed.line.angle
