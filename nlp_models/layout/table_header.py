"""Recognises the header of a listing, and the columns that it names."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, pairwise

from nlp_models.dates import has_date
from nlp_models.id_forms import KnownIds
from nlp_models.id_labels import has_labelled_id
from nlp_models.labels import AMOUNT, DATE_FIELDS, field_name, fields_of
from nlp_models.layout.columns import Column, Header
from nlp_models.layout.headings import is_caption
from nlp_models.layout.inference import infer_columns
from nlp_models.layout.rows import Cell, Row
from nlp_models.text import compiled

_MOST_ROWS = 6
_ROWS_TO_CONFIRM = 4
_DATA = compiled(r"^[<>(-]?\d(?!st\b)|\d{3}(?<!=\s?\d+)|/\s?\d")
_ID = compiled(
    r"(?s)(?!\d+\p{Ll}{3})(?!.*(?:[%=]|\((?![^)]*(?:\p{L}[/,]|[/,]\s?\p{L}))))(?!\d+\.\d+(?:\s[\d\s.-]*)?$)(?:[A-Z]{1,4}\s(?=\d{3})|#)?\S*\d.*"
)
_CONFIRMS = {
    "subject": _ID,
    "other_id": _ID,
    "age": compiled(r"(?s)(?!.*(?:%|\(\s?\d))(?:.*[/\s])?\d{1,3}(?:[/\s(,].*)?"),
    "weight": compiled(r"\d{1,3}(?:\.\d+)?(?:\s?\w+)?"),
}
_KINETIC = compiled(r"(?i)t\s?1/2|AUC")
_DOTTED = compiled(r"\d{2,}\.\d{3,}|\d{3,}\.\d\d")
_SIGNING = compiled(r"(?i)signat(?:ory|ure)|approver|(?:job )?title|role|function")
_LEAST_WIDTH = 8  # of a label, in points
_ROWS_TO_INFER = 12
_CONFIRMABLE = DATE_FIELDS | {*_CONFIRMS, "some_id"}


def read_header(
    rows: Sequence[Row], at: int, previous: Header | None, known: KnownIds
) -> Header | None:
    """The header that starts at this row, if the rows below it hold what it announces."""
    if len(rows[at].cells) < 2 or not is_label_row(rows[at]):
        return None
    if previous is not None:
        repeated = _header(rows[at : at + previous.rows], _below(rows, at + previous.rows))
        if repeated.labels == previous.labels:
            for column, earlier in zip(repeated.columns, previous.columns, strict=True):
                column.fields = earlier.fields
            return repeated
    if at and _goes_on_with_keys(rows[at - 1], rows[at]):
        return None
    end = at + 1
    while end < min(len(rows), at + _MOST_ROWS) and _continues(rows[end - 1], rows[end]):
        end += 1
    header = _header(rows[at:end], _below(rows, end))
    infer_columns(header, rows[end : end + _ROWS_TO_INFER], known)
    if not any(name in _CONFIRMABLE for column in header.columns for name in column.names):
        return None
    if not header.has("subject") and any(map(_SIGNING.fullmatch, header.labels)):
        return None
    # A bare "ID" is a subject's only beside a subject's facts; it may be a site's or a row's.
    below = [cell for row in _below(rows, end) for cell in row.cells]
    ids = [c.text for c in below if "some_id" in header.columns[header.column_of(c)].names]
    counted = [text.lstrip("0").rstrip(".") for text in ids] == list(
        map(str, range(1, len(ids) + 1))
    )
    coded = any(len(text) > 2 for text in ids) or (header.has("sex") and not counted)
    personal = coded and any(
        set(c.names) - {"some_id", "site", "other", AMOUNT} for c in header.columns
    )
    for column in header.columns:
        meaning = "other_id" if personal else "other"
        column.fields = tuple(meaning if field == "some_id" else field for field in column.fields)
    confirmed = {
        name
        for row in _below(rows, end)
        for cell in row.cells
        for name in header.columns[header.column_of(cell)].names
        if len(row.cells) > 1
        and (
            _confirms(name, cell.text) or (name == "subject" and _is_key(cell.text, header, known))
        )
    }
    numbered = {header.column_of(cell) for cell in below if cell.text[:1].isdigit()}
    for number, column in enumerate(header.columns):
        _settle_id_column(column, confirmed, number in numbered)
    if confirmed - {"age"} or (confirmed and header.has("sex")):
        return header
    return None


def _is_key(text: str, header: Header, known: KnownIds) -> bool:
    return known.resembles(text) or (header.has("sex") and bool(_DOTTED.fullmatch(text)))


def _settle_id_column(column: Column, confirmed: set[str], numbered: bool) -> None:
    """Without IDs under it, "PT" is a preferred term. A second kind of ID is a record number."""
    stand_in = "record_number" if "subject" in confirmed else "subject"
    renamed = {"other_id": stand_in, "subject": "subject" if "subject" in confirmed else "other"}
    if column.label == "PT" and not numbered:
        renamed["subject"] = "other"
    column.fields = tuple(renamed.get(field_name(field), field) for field in column.fields)


def _confirms(name: str, text: str) -> bool:
    if name in DATE_FIELDS:
        return has_date(text)
    return name in _CONFIRMS and _CONFIRMS[name].fullmatch(text) is not None


def is_label_row(row: Row) -> bool:
    """A label may have digits, as "t1/2" has. Two known labels running are no key and value."""
    texts = [cell.text for cell in row.cells]
    odd = [text for text in texts if not _is_label(text)]
    if not odd or 3 * len(odd) > len(texts) or any(map(has_date, odd)):
        return not odd
    return _has_labels_running(row)


def _has_labels_running(row: Row) -> bool:
    known = (_is_label(cell.text) and bool(fields_of(cell.text)) for cell in row.cells)
    return any(map(all, pairwise(known)))


def _goes_on_with_keys(above: Row, row: Row) -> bool:
    """Whether this is a further row of keys and values, which happens to have no number in it."""
    if len(above.cells) != len(row.cells) or len(row.cells) % 2 or _has_labels_running(row):
        return False
    aligned = all(abs(a.left - b.left) < 2 for a, b in zip(above.cells, row.cells, strict=True))
    keyed = all(_is_label(cell.text) for cell in above.cells[::2]) and not is_label_row(above)
    return aligned and keyed and above.line.page == row.line.page


@lru_cache(maxsize=4096)
def _is_label(text: str) -> bool:
    if _KINETIC.match(text):
        return True
    return not (":" in text or _DATA.search(text) or has_date(text) or has_labelled_id(text))


def _continues(above: Row, row: Row) -> bool:
    near = 0 < row.line.baseline - above.line.baseline < 1.9 * row.line.size
    if not near or (above.ruled and len(above.cells) >= len(row.cells)) or is_caption(row.text):
        return False
    return is_label_row(row) and not (row.is_rule and len(row.text) > 60)


def _below(rows: Sequence[Row], end: int) -> Sequence[Row]:
    return rows[end : end + _ROWS_TO_CONFIRM]


def _parted(cell: Cell, data: Row) -> list[Cell]:
    """Tightly set labels arrive as one line. Each word goes to the value that it stands over."""
    under = [own for own in data.cells if cell.left - 2 < own.left < cell.right - _LEAST_WIDTH]
    words = cell.words()
    if len(under) < 2 or len(words) < len(under) or abs(under[0].left - cell.left) > 2:
        return [cell]
    lefts = [own.left for own in under]
    groups = groupby(words, lambda word: bisect_right(lefts, (word.left + word.right) / 2))
    parts = [Cell.joining(list(group)) for _, group in groups]
    if len(parts) != len(under) or sum(bool(fields_of(part.text)) for part in parts) < 2:
        return [cell]
    return [Cell(part.spans, left, part.right) for part, left in zip(parts, lefts, strict=True)]


def _header(rows: Sequence[Row], below: Sequence[Row]) -> Header:
    """The row with most cells sets the columns; the others add their words to those they span."""
    worded = [row for row in rows if not row.is_rule] or list(rows)
    data = max(below, key=lambda row: len(row.cells), default=None)
    if data and all(len(row.cells) < len(data.cells) and not row.ruled for row in worded):
        worded = [replace(r, cells=[p for c in r.cells for p in _parted(c, data)]) for r in worded]
    widest = max(reversed(worded), key=lambda row: len(row.cells))
    columns = [Column("", cell.left, cell.right) for cell in widest.cells]
    own = [""] * len(columns)
    for row in worded:
        for cell in row.cells:
            under = [
                n for n, c in enumerate(columns) if c.left < cell.right and cell.left < c.right
            ]
            if not under:
                under = [len(columns)]
                columns.append(Column("", cell.left, cell.right))
                own.append("")
            for number in under:
                columns[number].label = f"{columns[number].label}\n{cell.text}".strip()
            if len(under) == 1:
                own[under[0]] = f"{own[under[0]]}\n{cell.text}".strip()
    for column, label in zip(columns, own, strict=True):
        whole, stacked = fields_of(column.label.replace("\n", " ")), fields_of(label)
        column.fields = stacked if len(stacked) > len(whole) else whole
    return Header(len(rows), sorted(columns, key=lambda column: column.left))
