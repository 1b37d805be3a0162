"""Divides rows into running text and tables, and tells summaries and forms from other tables."""

from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import groupby, pairwise, takewhile

from nlp_models.kinds import Kind
from nlp_models.layout.cells import Look, is_code, is_keyed, is_sex, is_value, look_of
from nlp_models.layout.headings import is_caption, is_contents_entry, is_heading
from nlp_models.layout.rows import Row
from nlp_models.rules.atoms import compiled
from nlp_models.rules.labels import fields_of, names_a_measure
from nlp_models.vocabulary import listed

_NARROW = 0.4  # of the text's width
_TOP_ROWS = 12


class Block(Enum):
    PROSE = auto()
    SUMMARY = auto()
    FORM = auto()
    GRID = auto()


def blocks(rows: Sequence[Row]) -> Iterator[tuple[Block, list[Row]]]:
    marked = zip(_tabular(rows), rows, strict=True)
    # Only prose runs on over a page. A table is taken up again by its columns.
    for page, group in groupby(marked, lambda pair: pair[0] and pair[1].line.page):
        run = [row for _, row in group]
        if not page:
            yield Block.PROSE, [row for row in run if not row.is_rule]
            continue
        for table in _tables(run):
            kind = Block.SUMMARY if _is_summary(table) else Block.GRID
            yield Block.FORM if kind is Block.GRID and _is_form(table) else kind, table


def header_of(rows: Sequence[Row]) -> list[Row]:
    """The rows above the first value. If there is no value, those above the first gap or one."""
    above = list(takewhile(lambda row: not has_value(row), rows))
    return above if len(above) < len(rows) else _stacked(above)


def has_value(row: Row) -> bool:
    """A row of labels may have a code or two among them, such as a visit's."""
    values = sum(is_value(cell.text) for cell in row.cells)
    if not values or 4 * values > len(row.cells):
        return bool(values)
    return sum(bool(fields_of(cell.text)) for cell in row.cells) <= values + 1


def _stacked(rows: list[Row]) -> list[Row]:
    """A header grows wider downwards, and its last row is the first that is as wide as any."""
    if len(rows) < 5 and any(map(_is_label_row, rows)):
        return rows  # its data stand below the title of a group
    widest = max(len(row.cells) for row in rows)
    return rows[: next(n for n, row in enumerate(rows, 1) if len(row.cells) == widest)]


def _tabular(rows: Sequence[Row]) -> list[bool]:
    """A line alone belongs to a table if it stands close to it, within one of its columns."""
    found = [
        (row.ruled or not (row.is_prose or _is_title(row))) and not is_contents_entry(row.text)
        for row in rows
    ]
    for step in (1, -1):
        wide: Row | None = None
        for at in range(len(rows))[::step]:
            if found[at]:
                wide = rows[at] if len(rows[at].cells) > 1 else wide
            elif wide and rows[at].is_rule:
                found[at] = True
            elif wide and _fits(rows[at], wide, step):
                upper, lower = sorted((at, at - step))
                found[at] = rows[lower].is_close_under(rows[upper])
            wide = wide if found[at] else None
    return found


def _is_title(row: Row) -> bool:
    """Such as an output's number, with its title at a distance."""
    numbered = compiled(r"(?-i: [A-Z]{3,} ) \d\d \w* :").fullmatch(row.cells[0].text)
    return len(row.cells) == 2 and bool(numbered or is_caption(row.text.replace("\t", " ")))


def _fits(row: Row, wide: Row, step: int) -> bool:
    cell, (left, right) = row.cells[0], row.measure
    crossed = [other for other in wide.cells if cell.overlap(other.left, other.right) > 0]
    if len(row.cells) > 1 or len(crossed) > 1 or is_caption(cell.text):
        return False
    indented = cell.left > wide.cells[0].right or cell.left > left + _NARROW * (right - left)
    if indented or step < 0:
        return indented and not (step < 0 and is_keyed(cell.text))
    narrow = cell.right < max(wide.cells[1].left, cell.left + _NARROW * (right - left) / 2)
    return narrow and not is_keyed(cell.text) and not is_heading(cell.text, bold=False)


def _tables(rows: list[Row]) -> Iterator[list[Row]]:
    """A new one begins where labels with colons begin or end, and at a new header."""
    table: list[Row] = []
    filled = keyed = False
    for above, row in pairwise([rows[0], *rows]):
        if row.is_rule:
            continue
        if len(row.cells) > 1:
            apart = above.is_rule or not row.is_close_under(above)
            goes_on = keyed and not apart and len(row.cells) <= max(len(r.cells) for r in table)
            was_keyed, keyed = keyed, _is_keyed_row(row) or goes_on
            if table and (keyed != was_keyed or (filled and apart and _is_label_row(row))):
                yield table
                table, filled = [], False
            filled = filled or has_value(row)
        table.append(row)
    if table:
        yield table


def _is_keyed_row(row: Row) -> bool:
    keyed = [is_keyed(cell.text) for cell in row.cells]
    return keyed[0] and sum(keyed) >= len(keyed) // 2 and len(keyed) < 9


def _is_label_row(row: Row) -> bool:
    labels = [fields_of(cell.text) or names_a_measure(cell.text) for cell in row.cells]
    named = (
        any(fields_of(cell.text) for cell in row.cells)
        and sum(map(bool, labels)) > 1
        and len(labels) > 2
    )
    return (
        named
        and not any(map(str.isdecimal, row.text[:2]))
        and not has_value(row)
        and not _pairs(row)
    )


def _is_summary(rows: list[Row]) -> bool:
    """By counts with their shares and by statistics, where hardly a row has a date or a code."""
    looks = [[look_of(cell.text) for cell in row.cells] for row in rows]
    valued = [(row, own) for row, own in zip(rows, looks, strict=True) if set(own) != {Look.WORDS}]
    statistics = sum(Look.STATISTIC in own or _names_a_statistic(row) for row, own in valued)
    top = "\t".join(row.text for row in rows[:_TOP_ROWS])
    declared = compiled("{summary_header}").search(top) is not None
    if not (declared or (statistics and 4 * statistics >= len(valued))):
        return False
    labels = (cell.text for row in header_of(rows) for cell in row.cells)
    if any(fields_of(label) == (Kind.SUBJECT_ID,) for label in labels):
        return False
    individual = sum(_is_of_one(row, own, declared) for row, own in valued)
    return 3 * individual < max(1, len(valued)) and (declared or not _pairs(rows[0]))


def _is_of_one(row: Row, looks: list[Look], declared: bool) -> bool:
    """It has a date, a code where a row's key stands, or a sex and a code."""
    if Look.DATE in looks or Look.AGE_AND_SEX in looks:
        return True
    if any(is_code(c.text) for c in row.cells[:3]) and any(is_sex(c.text) for c in row.cells):
        return True
    return Look.CODE in looks[:2] and not (declared and Look.STATISTIC in looks)


def _names_a_statistic(row: Row) -> bool:
    return any(c.text.lower().partition("(")[0].strip() in listed("statistic") for c in row.cells)


def _is_form(rows: list[Row]) -> bool:
    wide = [row for row in rows if len(row.cells) > 1]
    if _are_records(wide):
        return False
    if not wide or _is_keyed_row(wide[0]):
        return True
    if len(wide[0].cells) == 2 == len(wide[-1].cells):
        worded = sum(look_of(row.cells[0].text) is Look.WORDS for row in wide)
        return (
            4 * worded >= 3 * len(wide)
            and (_pairs(wide[0]) or not fields_of(wide[0].cells[1].text))
            and not _tells_of_one(wide[-1])
        )
    paired = sum(map(_pairs, wide))
    even = all(len(row.cells) % 2 == 0 or len(row.cells) == 3 for row in wide)
    return even and (_pairs(wide[0]) or paired > 1) and 4 * paired >= len(wide)


def _are_records(rows: list[Row]) -> bool:
    """Most rows look alike and have no label in them, whatever the first one is like."""
    bare = (row for row in rows if len(row.cells) > 2 and not _has_label(row) and has_value(row))
    alike = Counter(tuple(look_of(cell.text) for cell in row.cells[:3]) for row in bare)
    valued = (n for own, n in alike.items() if own[0] is not Look.WORDS or Look.CODE in own)
    return 2 * max(valued, default=0) > max(2, len(rows))


def _has_label(row: Row) -> bool:
    return _pairs(row) or any(is_keyed(cell.text) for cell in row.cells)


def _tells_of_one(row: Row) -> bool:
    return compiled("{description}").match(row.cells[0].text) is not None


def _pairs(row: Row) -> bool:
    """Whether a field's label stands in it with a value to its right."""
    return any(
        fields_of(label.text)
        and look_of(label.text) is Look.WORDS
        and (is_value(value.text) or is_sex(value.text))
        for label, value in zip(row.cells[::2], row.cells[1::2], strict=False)
    )
