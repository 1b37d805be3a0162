"""Gathers the rows under a listing's header into records, and each record's cells into passages."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

import regex

from nlp_models.id_labels import has_labelled_id, id_in_cell
from nlp_models.labels import DATE_FIELDS, DAY_FIELDS, is_ditto, split_packed
from nlp_models.layout.columns import Header
from nlp_models.layout.headings import is_caption, is_heading
from nlp_models.layout.rows import Cell, Row
from nlp_models.text import Passage, Record, Shape, Span, compiled

_FATAL = compiled(r"(?i)(?<!non-?)\b(?:fatal|died|death)\b")
_FIRST_DOSE = compiled(r"(?i)(?:first|1st)\sdose\b")  # as an entry of a chronology
_CODE = compiled(r"(?=(?:\D*\d){3})#?[\w/-]+")
_GROUP_LINE = compiled(r"(?i)(?:country|site|cent(?:er|re))[\w. ]{0,8}:")
_TIMED = DATE_FIELDS | DAY_FIELDS
_Cells = dict[int, list[Span]]


@dataclass
class _Entry:
    """One row of data, with the further lines that its cells wrap onto."""

    opens_record: bool
    width: int
    cells: _Cells = field(default_factory=dict)


class Listing:
    def __init__(self, header: Header, numbers: "count[int]", before: "Listing | None") -> None:
        self.header = header
        self._numbers = numbers
        self._entries: list[_Entry] = []
        self._last_row: Row | None = None
        self._key_in_last_row = False
        names = [column.names for column in header.columns]
        self._subject_column = next((n for n, f in enumerate(names) if "subject" in f), None)
        self._site_column = next((n for n, f in enumerate(names) if f == ["site"]), None)
        self._key_column = self._subject_column
        if self._key_column is None and any(map(header.has, ("sex", *_TIMED))):
            self._key_column = next((n for n, f in enumerate(names) if "age" in f), None)
        for name in ("birth_date", "sex"):  # nobody has two, so each is another person's
            if self._key_column is None and (name != "sex" or any(map(header.has, DATE_FIELDS))):
                self._key_column = next((n for n, f in enumerate(names) if name in f), None)
        # Rows at the top of a new page inherit the last subject of the page before.
        continued = before is not None and before.header.labels == header.labels
        self._record: Record = before._record if before and continued else Record(None, None)
        self._site: str = before._site if before and continued else ""

    @property
    def is_empty(self) -> bool:
        return not self._entries

    def resembles(self, row: Row) -> bool:
        """Whether the row has an ID like the last one, if there was one, in the same column."""
        spans = self._by_column(row).get(self._subject_column or 0)
        text, last = (
            spans[0].text.partition(" (")[0].rstrip("/") if spans else "",
            self._record.subject,
        )
        if last is None:
            return _CODE.fullmatch(text) is not None
        return bool(text) and _shape(last).endswith(_shape(text))

    def take(self, row: Row) -> bool:
        """Add the row if it is part of the table."""
        if row.is_rule:
            return True
        cells = self._by_column(row)
        if not self._belongs(row, cells):
            return False
        key = cells.get(self._key_column) if self._key_column is not None else None
        ditto = key is not None and is_ditto(key[0].text)
        opens = key is not None and not ditto and not self._continues_key(row, cells)
        if opens or ditto or row.ruled or not self._entries or self._repeats_time(cells):
            self._entries.append(_Entry(opens, len(cells)))
        for number, spans in cells.items():
            self._entries[-1].cells.setdefault(number, []).extend(spans)
        self._last_row, self._key_in_last_row = row, self._key_column in cells
        return True

    def passages(self) -> Iterator[Passage]:
        for entry in self._entries:
            cells = {n: _joined(spans) for n, spans in sorted(entry.cells.items())}
            if self._site_column in cells:
                self._site = cells[self._site_column].text
            if entry.opens_record:
                self._record = self._new_record(cells)
            fatal = any(_FATAL.search(passage.text) for passage in cells.values())
            dosed = any(_FIRST_DOSE.match(passage.text) for passage in cells.values())
            for number, passage in cells.items():
                fields = self.header.columns[number].fields
                passage.fields = ("first_dose",) if dosed and fields == ("date",) else fields
                passage.clinical = self.header.columns[number].clinical
                passage.record = self._record._replace(fatal=fatal)
                if passage.text:
                    yield passage
        self._entries = []

    def _new_record(self, cells: dict[int, Passage]) -> Record:
        if self._subject_column is None:
            return Record(None, next(self._numbers))
        text = cells[self._subject_column].text
        extent = id_in_cell(text, self.header.columns[self._subject_column].fields)
        if extent is None:
            return Record(None, next(self._numbers))
        printed = text[extent[0] : extent[1]]
        # A short number is unique only within its site.
        if self._site.isdigit() and printed.isdigit() and len(printed) <= 4:
            printed = printed if printed.startswith(self._site) else f"{self._site}-{printed}"
        return Record(printed, None)

    def _belongs(self, row: Row, cells: _Cells) -> bool:
        text = row.text
        if is_caption(text) or any(has_labelled_id(c.text) and ":" in c.text for c in row.cells):
            return False
        if row.cells[0].text.endswith(":") or (row.is_prose and len(row.cells) == 2):
            return row.ruled or self._is_near(row, 1.6)
        if len(row.cells) > 1:
            return self._last_row is None or self._is_near(row, 6) or len(cells) > 2
        if _GROUP_LINE.match(text):
            return False
        if has_labelled_id(text) or (len(cells) > 1 and self._key_column not in cells):
            return False
        if len(cells) > 1:
            return regex.match(r"\S*\d", text) is not None and not is_heading(text, row.line.bold)
        if self._key_column in cells:
            packed = len(self.header.columns[self._key_column or 0].fields) > 1
            if (
                (packed or text.startswith(("(", "[")))
                and self._key_in_last_row
                and self._is_near(row, 1.6)
            ):
                return not is_heading(text, row.line.bold)  # the rest of the ID's cell
            return " " not in text and any(map(str.isdigit, text))
        return self._is_near(row, 1.9) and not (0 in cells and is_heading(text, row.line.bold))

    def _is_near(self, row: Row, lines: float) -> bool:
        """Close below the last row, or at the top of the next page."""
        if self._last_row is None or self._last_row.line.page != row.line.page:
            return row.cells[0].left > self.header.columns[0].right or len(row.cells) > 2
        last = max(span.line.baseline for cell in self._last_row.cells for span in cell.spans)
        return row.line.baseline - last < lines * row.line.size

    def _continues_key(self, row: Row, cells: _Cells) -> bool:
        """Whether this is the next line of an ID that wraps in its cell."""
        assert self._key_column is not None
        if row.ruled or not self._entries or not self._key_in_last_row:
            return False
        entry = self._entries[-1]
        so_far = entry.cells[self._key_column]
        text = cells[self._key_column][0].text
        if is_ditto(so_far[-1].text):
            return False
        if so_far[-1].text.endswith(("-", "/", "_")) or text.startswith(("-", "/", "(", "[")):
            return True
        packed = len(self.header.columns[self._key_column].fields)
        if packed > 1 and not split_packed("\n".join(span.text for span in so_far), packed):
            return _shape(text) != _shape(so_far[0].text)
        if not any(map(str.isdigit, text)):
            return True
        sparse = len(cells) < entry.width and not self._repeats_time(cells)
        return sparse and _shape(text) != _shape(so_far[0].text)

    def _repeats_time(self, cells: _Cells) -> bool:
        """A second date in a column of single dates begins the subject's next event."""
        filled = self._entries[-1].cells
        return any(
            len(self.header.columns[number].names) == 1
            and self.header.columns[number].names[0] in _TIMED
            and number in filled
            and _shape(spans[0].text) == _shape(filled[number][0].text)
            for number, spans in cells.items()
        )

    def _by_column(self, row: Row) -> _Cells:
        cells: _Cells = {}
        for cell in row.cells:
            for part in [cell] if row.ruled else self._split_at_columns(cell):
                cells.setdefault(self.header.column_of(part), []).extend(part.spans)
        return cells

    def _split_at_columns(self, cell: Cell) -> list[Cell]:
        """Tightly set cells arrive as one line. Each word goes to the column that it is under."""
        under = [c for c in self.header.columns if c.left < cell.right and cell.left < c.right]
        if len(under) < 2:
            return [cell]
        line = cell.spans[0].line
        step = (line.right - line.left) / len(line.text)
        parts: list[Cell] = []
        for word in cell.words():
            if parts and not any(parts[-1].left + step < c.left < word.right for c in under[1:]):
                word = Cell.joining([parts.pop(), word])
            parts.append(word)
        return parts


def _shape(text: str) -> str:
    return regex.sub(r"\p{L}+", "A", regex.sub(r"\d", "9", text))


def _joined(spans: list[Span]) -> Passage:
    passage = Passage(Shape.CELL)
    for span in spans:
        passage.append(span, "" if passage.text.endswith("-") else "\n")
    return passage
