"""Tables as strips, one a row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby

from samples.document import Align, Column, KeyValues, Row, Table
from samples.text import as_text, plain
from samples.typeset.lines import wrap
from samples.typeset.prose import set_text
from samples.typeset.strips import Rule, Shade, Shape, Strip
from samples.typeset.style import Font, Style, TableStyle

_SIDE_PADDING = 4
_KEY_SHARE = {1: 0.28, 2: 0.36}
# A table of up to this many rows moves whole to the next page rather than split.
_SHORT_TABLE = 14


@dataclass(frozen=True)
class _Slot:
    x: float
    width: float
    align: Align
    font: Font
    shade: str | None = None


def set_table(table: Table, style: Style, width: float) -> list[Strip]:
    look = {
        "summary": style.summary,
        "ruled listing": style.ruled_listing,
        "unruled listing": style.unruled_listing,
    }[table.look]
    slots = _slots(table.columns, look.body, width)
    head = _head(table, slots, look, style, width)
    across = [_Slot(0, width, "left", look.head)]
    rows = [_row(row, slots if len(row) > 1 else across, look, style) for row in table.rows]
    if table.look == "summary":
        rows[-1] = _ruled_across(rows[-1], width, style, rows[-1].height)
    return [
        *head,
        *(
            replace(row, repeat=head, keep_with_next=_holds_next(table, index))
            for index, row in enumerate(rows)
        ),
    ]


def set_key_values(block: KeyValues, style: Style, width: float) -> list[Strip]:
    look = style.key_values
    share = _KEY_SHARE[block.per_row]
    columns = (Column("", share), Column("", 1 - share)) * block.per_row
    slots = _slots(columns, look.body, width)
    slots[::2] = [replace(slot, font=look.head, shade=look.shade) for slot in slots[::2]]
    cells = [cell for key, value in block.pairs for cell in (as_text(key), value)]
    rows = [
        _row(tuple(cells[start : start + len(slots)]), slots, look, style)
        for start in range(0, len(cells), len(slots))
    ]
    rows[0] = replace(rows[0], space_before=style.caption.space_before)
    return [*(replace(row, keep_with_next=True) for row in rows[:-1]), rows[-1]]


def _holds_next(table: Table, index: int) -> bool:
    if index + 1 == len(table.rows):
        return False
    if len(table.rows) <= _SHORT_TABLE or len(table.rows[index]) == 1:
        return True
    return not plain(table.rows[index + 1][0])


def _slots(columns: Sequence[Column], font: Font, width: float) -> list[_Slot]:
    scale = width / sum(column.share for column in columns)
    lefts = accumulate((column.share * scale for column in columns[:-1]), initial=0.0)
    return [
        _Slot(left, column.share * scale, column.align, font)
        for left, column in zip(lefts, columns, strict=True)
    ]


def _head(
    table: Table, slots: Sequence[_Slot], look: TableStyle, style: Style, width: float
) -> tuple[Strip, ...]:
    titles = tuple(as_text(column.title) for column in table.columns)
    head_slots = [replace(slot, font=look.head, shade=look.shade) for slot in slots]
    row = _row(titles, head_slots, look, style)
    if table.look == "summary":
        row = _ruled_across(row, width, style, 0, row.height)
    rows = [*_spanning(table.columns, head_slots, look, style), row]
    caption = set_text(as_text(table.caption), style.caption, width)
    return tuple(replace(strip, keep_with_next=True) for strip in (*caption, *rows))


def _spanning(
    columns: Sequence[Column], slots: Sequence[_Slot], look: TableStyle, style: Style
) -> list[Strip]:
    if not any(column.group for column in columns):
        return []
    titles, spans = [], []
    for title, pairs in groupby(zip(columns, slots, strict=True), lambda pair: pair[0].group):
        under = [slot for _, slot in pairs]
        titles.append(as_text(title))
        spans.append(replace(under[0], width=sum(slot.width for slot in under), align="centre"))
    return [_row(tuple(titles), spans, look, style)]


def _row(row: Row, slots: Sequence[_Slot], look: TableStyle, style: Style) -> Strip:
    cells = [
        wrap(cell, slot.font, slot.width - 2 * _SIDE_PADDING, "cell")
        for cell, slot in zip(row, slots, strict=True)
    ]
    leading = look.body.leading
    height = max(map(len, cells)) * leading + 2 * look.padding
    shapes: list[Shape] = [Shade(s.x, s.width, height, s.shade) for s in slots if s.shade]
    for lines, slot in zip(cells, slots, strict=True):
        left, measure = slot.x + _SIDE_PADDING, slot.width - 2 * _SIDE_PADDING
        shapes += (
            line.at(left, look.padding + index * leading, measure, slot.align)
            for index, line in enumerate(lines)
        )
    if not look.grid:
        return Strip(height, tuple(shapes))
    edges = [0, *(slot.x + slot.width for slot in slots)]
    shapes += (Rule(x, 0, x, height, style.rule_colour) for x in edges)
    return _ruled_across(Strip(height, tuple(shapes)), edges[-1], style, 0, height)


def _ruled_across(strip: Strip, width: float, style: Style, *depths: float) -> Strip:
    rules = (Rule(0, y, width, y, style.rule_colour) for y in depths)
    return replace(strip, shapes=(*strip.shapes, *rules))
