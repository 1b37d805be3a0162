"""Finds stored text again on a page whose words are now grouped into other lines.

A review may outlive the release that read its pages. What does not change is where each character
stands, so a stored line is matched to the page by its place and its letters.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from nlp_models.text import Line, Span
from service.errors import VerificationError
from service.model.edits import Edit, LineEdits, Look
from service.pdf.edit.lettering import Lettering
from service.pdf.read.spelling import UNSTEADY

_Place = tuple[Line, int]  # a printed line, and an offset in it
_OFF_BASELINE, _PAST_END = 0.6, 1.0  # in ems; the first lets a superscript in
_DOTLESS = str.maketrans("ıȷ", "ij")


class Anchors:
    def __init__(self, lettering: Lettering, printed: Sequence[Line]) -> None:
        self._lettering, self._printed = lettering, dict.fromkeys(printed)
        self._places: dict[Line, dict[int, _Place]] = {}

    def spans(self, span: Span) -> list[Span]:
        """The same characters, in the lines that the page has now."""
        if span.line.scanned or span.line in self._printed:
            return [span]
        if span.line not in self._places:
            self._places[span.line] = self._placed(span.line)
        known = self._places[span.line]
        places = (known[at] for at in range(span.start, span.end) if at in known)
        runs = ((line, [at for _, at in run]) for line, run in groupby(places, lambda p: p[0]))
        return [_with_marks(line, min(offsets), max(offsets) + 1) for line, offsets in runs]

    def edits(self, stored: LineEdits) -> LineEdits:
        edits: LineEdits = defaultdict(list)
        for line, own in stored.items():
            for edit in own:
                text, look = edit.text, edit.look
                for span in self.spans(Span(line, edit.start, edit.end)):
                    edits[span.line].append(Edit(span.start, span.end, text, look))
                    text, look = "", look if look is Look.GAP else Look.PLAIN
        return {line: sorted(own, key=lambda edit: edit.start) for line, own in edits.items()}

    def _placed(self, stored: Line) -> dict[int, _Place]:
        offsets = [at for at, letter in enumerate(stored.text) if _is_steady(letter)]
        wanted = "".join(stored.text[at] for at in offsets).translate(_DOTLESS)
        left, right = stored.left - _PAST_END * stored.size, stored.right + _PAST_END * stored.size
        level = [
            line
            for line in self._printed
            if line.angle == stored.angle
            and abs(line.baseline - stored.baseline) < _OFF_BASELINE * stored.size
        ]
        # One line alone comes first, as another may be printed over it.
        for lines in (*([line] for line in level), sorted(level, key=lambda line: line.left)):
            near = [
                (line, at)
                for line in lines
                for at, x in enumerate(self._lettering.characters(line).lefts)
                if left < x < right and _is_steady(line.text[at])
            ]
            letters = "".join(line.text[at] for line, at in near).translate(_DOTLESS)
            if (start := letters.find(wanted)) >= 0:
                return dict(zip(offsets, near[start:], strict=False))
        raise VerificationError(f"text on page {stored.page} could not be found again")


def _is_steady(letter: str) -> bool:
    """Releases differ on spaces, accents, ligatures and glyphs that have no character."""
    return not letter.isspace() and not UNSTEADY.match(letter)


def _with_marks(line: Line, start: int, end: int) -> Span:
    """Such a glyph goes with the letters that it touches."""
    while start and UNSTEADY.match(line.text[start - 1]):
        start -= 1
    while UNSTEADY.match(line.text, end):
        end += 1
    return Span(line, start, end)
