"""Running headers and footers, which belong to no subject."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from nlp_models.kinds import Kind
from nlp_models.layout.headings import is_caption
from nlp_models.layout.rows import Row
from nlp_models.rules.atoms import compiled
from nlp_models.rules.labels import fields_of

_MARGIN = 0.16


def split_furniture(pages: Sequence[list[Row]]) -> tuple[list[Row], list[Row]]:
    """The body rows of one document in order, and its furniture."""
    repeats = Counter(key for rows in pages for key in {_key(r) for r in rows if _in_margin(r)})
    body: list[Row] = []
    furniture: list[Row] = []
    for rows in pages:
        main = [row for row in rows if row.line.angle == rows[0].line.angle]
        main.sort(key=lambda row: row.line.baseline)
        edges = _peel(main, repeats) + _peel(main[::-1], repeats)
        edges += [r for r in rows if r.line.angle != rows[0].line.angle and _is_running(r, repeats)]
        apart = {id(row) for row in edges}
        for row in rows:
            (furniture if id(row) in apart else body).append(row)
    return body, furniture


def _peel(rows: list[Row], repeats: Counter[str]) -> list[Row]:
    """Running rows from one edge of the page inwards, as far as a clear gap."""
    count = 0
    while count < len(rows) and _is_running(rows[count], repeats):
        count += 1
    while 0 < count < len(rows) and not compiled("{furniture_word}").search(rows[count - 1].text):
        outer, inner = rows[count - 1].line, rows[count].line
        if abs(inner.baseline - outer.baseline) > 1.5 * inner.size or is_caption(rows[count].text):
            break
        count -= 1
    return rows[:count]


def _is_running(row: Row, repeats: Counter[str]) -> bool:
    if not _in_margin(row):
        return False
    outermost = not 0.08 < row.line.depth < 0.92
    recurs = repeats[_key(row)] > 1 or (
        outermost and compiled("{furniture_word}").search(row.text) is not None
    )
    return recurs and not _is_content(tuple(cell.text for cell in row.cells))


@lru_cache(maxsize=1024)
def _is_content(cells: tuple[str, ...]) -> bool:
    text = "\t".join(cells)
    if is_caption(text) or compiled("{personal_words}").search(text):
        return True
    labels = (fields_of(cell.partition(":")[0]) for cell in cells)
    return any(set(fields) - {Kind.DATE, Kind.STUDY_DAY} for fields in labels)


def _in_margin(row: Row) -> bool:
    return not _MARGIN < row.line.depth < 1 - _MARGIN


def _key(row: Row) -> str:
    """Without the number of the page, or of a stamp that counts up."""
    return f"{round(row.line.depth)} {compiled('{page_counter}').sub('#', row.text)}"
