"""A sponsor's house style. Lengths are in points."""

from dataclasses import dataclass

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase.pdfmetrics import stringWidth

from samples.document import Align
from samples.typeset.breaks import Breaks

NAVY = "#1b365d"
GREY = "#555b63"


@dataclass(frozen=True)
class Font:
    name: str
    size: float
    leading: float
    colour: str = "#000000"

    def width(self, text: str) -> float:
        return stringWidth(text, self.name, self.size)


@dataclass(frozen=True)
class TextStyle:
    font: Font
    space_before: float
    align: Align = "left"
    indent: float = 0
    breaks: Breaks = "spaces"


@dataclass(frozen=True)
class TableStyle:
    body: Font
    head: Font
    padding: float
    shade: str | None = None
    grid: bool = False


@dataclass(frozen=True)
class Style:
    paper: tuple[float, float] = A4
    side_margin: float = 66
    top_margin: float = 84
    bottom_margin: float = 68
    gutter: float = 20
    rule_colour: str = "#8d96a1"
    running: Font = Font("Helvetica", 8, 10.5, GREY)
    body: TextStyle = TextStyle(Font("Times-Roman", 11.5, 15), 8)
    lead: Font = Font("Times-Bold", 11.5, 15)
    bullet: TextStyle = TextStyle(Font("Times-Roman", 11.5, 15), 3, indent=24)
    note: TextStyle = TextStyle(Font("Helvetica", 8, 10.5, GREY), 6)
    title: TextStyle = TextStyle(Font("Helvetica-Bold", 24, 44, NAVY), 48, "centre")
    subtitle: TextStyle = TextStyle(Font("Helvetica", 13, 22, NAVY), 6, "centre")
    caption: TextStyle = TextStyle(Font("Helvetica-Bold", 9.5, 18), 12)
    headings: tuple[TextStyle, ...] = (
        TextStyle(Font("Helvetica-Bold", 13, 17, NAVY), 22, indent=42),
        TextStyle(Font("Helvetica-Bold", 11.5, 15, NAVY), 15, indent=42),
        TextStyle(Font("Helvetica-Bold", 10.5, 14, NAVY), 13, indent=42),
        TextStyle(Font("Helvetica-Bold", 10.5, 14), 20),
    )
    summary: TableStyle = TableStyle(
        Font("Helvetica", 9, 11.5), Font("Helvetica-Bold", 9, 11.5), 2, "#e9edf3", grid=False
    )
    key_values: TableStyle = TableStyle(
        Font("Times-Roman", 10.5, 13), Font("Helvetica-Bold", 9, 13), 4, "#e9edf3", grid=True
    )
    ruled_listing: TableStyle = TableStyle(
        Font("Helvetica", 8, 10), Font("Helvetica-Bold", 8, 10), 2.5, "#e9edf3", grid=True
    )
    unruled_listing: TableStyle = TableStyle(
        Font("Courier", 8, 10), Font("Courier-Bold", 8, 10), 2.5, None, grid=False
    )

    def page_size(self, *, landscape: bool) -> tuple[float, float]:
        short, long = self.paper
        return (long, short) if landscape else (short, long)

    def text_width(self, *, landscape: bool, columns: int = 1) -> float:
        whole = self.page_size(landscape=landscape)[0] - 2 * self.side_margin
        return (whole - self.gutter * (columns - 1)) / columns
