"""Page breaks, the table of contents and the running header and footer."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from samples.document import Align, Block, Document, Heading, KeyValues, NewPage, Paragraph, Table
from samples.text import Segment, Text, as_text
from samples.typeset.lines import wrap
from samples.typeset.prose import set_contents_entry, set_heading, set_paragraph
from samples.typeset.strips import Rule, Run, Strip
from samples.typeset.style import Style
from samples.typeset.tables import set_key_values, set_table

_CONTENTS_DEPTH = 3
_MARGIN_GAP = 20


@dataclass(frozen=True)
class Page:
    """Each strip comes with its distance from the top edge of the paper."""

    width: float
    height: float
    margin: float
    strips: tuple[tuple[float, Strip], ...]

    def marked(self) -> list[Segment]:
        runs = (s for _, strip in self.strips for s in strip.shapes if isinstance(s, Run))
        return [segment for run in runs for segment in run.marked]


def lay_out(document: Document, style: Style) -> list[Page]:
    front = _set_blocks(document.front, style)
    body = _set_blocks(document.body, style)
    # The contents push the body back by their own length, which a first setting measures.
    contents = _contents(document.contents, [*front, *body], style)
    contents = _contents(document.contents, [*front, *contents, *body], style)
    return [
        _with_running_text(page, number, document, style)
        for number, page in enumerate([*front, *contents, *body], start=1)
    ]


def _set_blocks(blocks: Iterable[Block], style: Style) -> list[Page]:
    pages: list[Page] = []
    strips: list[Strip] = []
    landscape = False
    for block in (*blocks, NewPage()):
        width = style.text_width(landscape=landscape)
        match block:
            case Heading():
                strips += set_heading(block, style, width)
            case Paragraph():
                strips += set_paragraph(block, style, width)
            case Table():
                strips += set_table(block, style, width)
            case KeyValues():
                strips += set_key_values(block, style, width)
            case NewPage():
                pages += _paginate(strips, style, landscape=landscape)
                strips, landscape = [], block.landscape
    return pages


def _paginate(strips: Iterable[Strip], style: Style, *, landscape: bool) -> Iterator[Page]:
    width, height = style.page_size(landscape=landscape)
    placed: list[tuple[float, Strip]] = []
    top = style.top_margin
    for group in _unbreakable_groups(strips):
        needed = sum(strip.space_before + strip.height for strip in group)
        if placed and top + needed > height - style.bottom_margin:
            yield Page(width, height, style.side_margin, tuple(placed))
            placed, top = [], style.top_margin
        for strip in group if placed else (*group[0].repeat, *group):
            top += strip.space_before if placed else 0
            placed.append((top, strip))
            top += strip.height
    if placed:
        yield Page(width, height, style.side_margin, tuple(placed))


def _unbreakable_groups(strips: Iterable[Strip]) -> Iterator[list[Strip]]:
    group: list[Strip] = []
    for strip in strips:
        group.append(strip)
        if not strip.keep_with_next:
            yield group
            group = []
    if group:
        yield group


def _contents(title: Heading, pages: Sequence[Page], style: Style) -> list[Page]:
    width = style.text_width(landscape=False)
    strips = set_heading(title, style, width)
    for number, page in enumerate(pages, start=1):
        for heading in (strip.heading for _, strip in page.strips):
            if heading and heading != title and heading.level < _CONTENTS_DEPTH:
                strips += set_contents_entry(heading, number, style, width)
    return list(_paginate(strips, style, landscape=False))


def _with_running_text(page: Page, number: int, document: Document, style: Style) -> Page:
    width = page.width - 2 * page.margin
    leading = style.running.leading

    def run(text: Text | str, top: float, align: Align) -> Run:
        return wrap(as_text(text), style.running, width)[0].at(0, top, width, align)

    rule = Rule(0, 0, width, 0, style.rule_colour)
    header = (
        run(document.sponsor, -2.4 * leading, "left"),
        run(document.title, -2.4 * leading, "right"),
        run(f"Protocol {document.protocol}", -1.4 * leading, "left"),
        run(document.date, -1.4 * leading, "right"),
        rule,
    )
    footer = (rule, run(document.notice, 4, "left"), run(f"Page {number}", 4, "right"))
    strips = (
        (style.top_margin - _MARGIN_GAP, Strip(0, header)),
        *page.strips,
        (page.height - style.bottom_margin + _MARGIN_GAP, Strip(0, footer)),
    )
    return replace(page, strips=strips)
