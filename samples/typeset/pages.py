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
    front = set_blocks(document.front, style)
    body = set_blocks(document.body, style)
    # The contents push the body back by their own length, which a first setting measures.
    contents = _contents(document.contents, [*front, *body], style)
    contents = _contents(document.contents, [*front, *contents, *body], style)
    pages = [*front, *contents, *body]
    return [
        _with_running_text(page, document.folio.format(page=n, pages=len(pages)), document, style)
        for n, page in enumerate(pages, start=1)
    ]


def set_blocks(blocks: Iterable[Block], style: Style) -> list[Page]:
    """Pages with no running header or footer."""
    pages: list[Page] = []
    strips: list[Strip] = []
    form = NewPage()
    for block in (*blocks, NewPage()):
        width = style.text_width(landscape=form.landscape, columns=form.columns)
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
                pages += _paginate(strips, style, form)
                strips, form = [], block
    return pages


def _paginate(strips: Iterable[Strip], style: Style, form: NewPage) -> Iterator[Page]:
    width, height = style.page_size(landscape=form.landscape)
    pitch = style.text_width(landscape=form.landscape, columns=form.columns) + style.gutter
    columns = list(_fill_columns(strips, style, height))
    for first in range(0, len(columns), form.columns):
        placed = (
            (top, strip.moved_right(index * pitch))
            for index, column in enumerate(columns[first : first + form.columns])
            for top, strip in column
        )
        yield Page(width, height, style.side_margin, tuple(placed))


def _fill_columns(
    strips: Iterable[Strip], style: Style, height: float
) -> Iterator[list[tuple[float, Strip]]]:
    placed: list[tuple[float, Strip]] = []
    top = style.top_margin
    for group in _unbreakable_groups(strips):
        needed = sum(strip.space_before + strip.height for strip in group)
        if placed and top + needed > height - style.bottom_margin:
            yield placed
            placed, top = [], style.top_margin
        for strip in group if placed else (*group[0].repeat, *group):
            top += strip.space_before if placed else 0
            placed.append((top, strip))
            top += strip.height
    if placed:
        yield placed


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
    return list(_paginate(strips, style, NewPage()))


def _with_running_text(page: Page, folio: str, document: Document, style: Style) -> Page:
    width = page.width - 2 * page.margin
    leading = style.running.leading

    def run(text: Text | str, top: float, align: Align) -> Run:
        return wrap(as_text(text), style.running, width)[0].at(0, top, width, align)

    rule = Rule(0, 0, width, 0, style.rule_colour)
    header: list[Run] = []
    for line, (left, right) in enumerate(document.header, start=-len(document.header)):
        top = (line - 0.4) * leading
        header += run(left, top, "left"), run(right, top, "right")
    footer = (rule, run(document.notice, 4, "left"), run(folio, 4, "right"))
    strips = (
        (style.top_margin - _MARGIN_GAP, Strip(0, (*header, rule))),
        *page.strips,
        (page.height - style.bottom_margin + _MARGIN_GAP, Strip(0, footer)),
    )
    return replace(page, strips=strips)
