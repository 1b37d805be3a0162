"""Headings, paragraphs and contents entries as strips."""

from dataclasses import replace

from samples.document import Heading, Paragraph
from samples.text import Text
from samples.typeset.lines import Line, wrap
from samples.typeset.strips import Run, Strip
from samples.typeset.style import Style, TextStyle


def set_text(
    text: Text, look: TextStyle, width: float, *hanging: Run, run_in: float = 0
) -> list[Strip]:
    """One strip a line. Neither the first line nor the last is left alone on a page."""
    measure = width - look.indent
    lines = wrap(text, look.font, measure, look.breaks, run_in)
    return [
        Strip(
            look.font.leading,
            (line.at(look.indent, 0, measure, look.align),)
            if index
            else (*hanging, line.at(look.indent + run_in, 0, measure - run_in, look.align)),
            space_before=0 if index else look.space_before,
            keep_with_next=len(lines) > 1 and index in (0, len(lines) - 2),
        )
        for index, line in enumerate(lines)
    ]


def set_paragraph(paragraph: Paragraph, style: Style, width: float) -> list[Strip]:
    look = {
        "body": style.body,
        "bullet": style.bullet,
        "note": style.note,
        "title": style.title,
        "subtitle": style.subtitle,
    }[paragraph.role]
    if paragraph.role == "bullet":
        bullet = Line("•", look.font).at(0, 0, look.indent, "centre")
        return set_text(paragraph.text, look, width, bullet)
    if paragraph.lead:
        (lead,) = wrap(paragraph.lead, style.lead, width)
        run = lead.at(look.indent, 0, width)
        return set_text(paragraph.text, look, width, run, run_in=style.lead.width(f"{lead.text} "))
    return set_text(paragraph.text, look, width)


def set_heading(heading: Heading, style: Style, width: float) -> list[Strip]:
    look = style.headings[heading.level]
    number = Line(heading.number, look.font).at(0, 0, look.indent)
    first, *rest = (
        replace(strip, keep_with_next=True) for strip in set_text(heading.text, look, width, number)
    )
    return [replace(first, heading=heading), *rest]


def set_contents_entry(heading: Heading, page: int, style: Style, width: float) -> list[Strip]:
    font = style.body.font
    left = 20 * heading.level
    look = TextStyle(font, 1 if heading.level else 7, indent=left + 24 + 7 * heading.level)
    number = Line(heading.number, font).at(left, 0, width)
    folio_width = font.width(" 00000")
    *above, last = set_text(heading.text, look, width - 2 * folio_width, number)
    end = max(s.x + font.width(s.text) for s in last.shapes if isinstance(s, Run))
    dots = " ." * int((width - folio_width - end) / font.width(" ."))
    leader = Line(dots, font).at(0, 0, width - folio_width, "right")
    folio = Line(str(page), font).at(0, 0, width, "right")
    return [*above, replace(last, shapes=(*last.shapes, leader, folio))]
