"""Printed lines, and runs of characters in them."""

from typing import NamedTuple


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Line(NamedTuple):
    """Text on one baseline with no column gap in it.

    Positions are in the line's reading frame: x runs along the text and y down the page, however
    the text is turned (`angle`, in degrees).
    """

    document: int
    page: int  # from 1; 0 for text that stands on no page, such as a bookmark
    number: int  # within its page
    text: str
    left: float = 0
    right: float = 0
    baseline: float = 0
    size: float = 10
    bold: bool = False
    angle: int = 0
    depth: float = 0.5  # 0 at the top edge of the page, 1 at the bottom
    cell: Box | None = None  # the ruled table cell that holds it
    scanned: bool = False  # read by OCR


class Span(NamedTuple):
    line: Line
    start: int
    end: int

    @classmethod
    def whole(cls, line: Line) -> "Span":
        return cls(line, 0, len(line.text))

    @property
    def text(self) -> str:
        return self.line.text[self.start : self.end]
