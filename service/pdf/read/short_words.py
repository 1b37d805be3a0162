"""Two glyphs with no characters are a bullet and its space, unless both of them show."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pymupdf

from nlp_models.text import Box
from service.model.geometry import to_frame
from service.pdf.read.lines import PrintedLine, character_extents
from service.pdf.read.page_text import PageText
from service.pdf.read.rendering import without_live_text

_PAIR = "\ufffd\ufffd"
_WORD = re.compile(rf"\(?({_PAIR})[.,;:)]*")
_CONTRAST = 60  # grey levels


def unread_pairs(page: pymupdf.Page, text: PageText, lines: Sequence[PrintedLine]) -> Iterator[Box]:
    """In user space. Such a word could be a name."""
    whole = text._replace(lines=[])
    for line, words in (own for own in lines if _PAIR in own.line.text):
        frame = to_frame(line.angle)
        for word in words:
            if pair := _WORD.fullmatch(word.text):
                extents = character_extents([word], line.angle)[:, slice(*pair.span(1))].T.tolist()
                middles = (frame.box(_middle(own, word.style.size)) for own in extents[::-1])
                drawn = (without_live_text(page, whole, box, line.angle)[0] for box in middles)
                if all(pixels.size and np.ptp(pixels) > _CONTRAST for pixels in drawn):
                    yield frame.box(word.box)


def _middle(extent: Sequence[float], size: float) -> Box:
    """Clear of its neighbours and of an underline."""
    left, right, baseline = extent
    margin = (right - left) / 4
    return Box(left + margin, baseline - 0.6 * size, right - margin, baseline - 0.1 * size)
