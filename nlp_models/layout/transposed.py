"""Tables that have a column for each subject and a row for each fact."""

from collections.abc import Iterator, Sequence
from itertools import count

import regex

from nlp_models.id_forms import KnownIds, format_of
from nlp_models.id_labels import has_labelled_id, id_in_cell
from nlp_models.labels import fields_of, is_clinical_label
from nlp_models.layout.columns import Column, Header
from nlp_models.layout.headings import is_caption
from nlp_models.layout.inference import CODE
from nlp_models.layout.rows import Row
from nlp_models.text import Passage, Record, Shape, Span, compiled
from nlp_models.values import fields_for, fits

_HEAD = compiled(r"(?:(?P<noun>\p{L}+)\.?\s(?:(?i:no\.?|id|#)\s?)?)?#?(?P<id>[\w/.-]*\d[\w/.-]*)")
_PERSON = compiled(r"(?i)subject|subj|patient|pt|participant|volunteer|case")
_FATAL = compiled(r"(?i)(?<!non-?)\b(?:fatal|died|death)\b")
_ROWS_TO_CONFIRM = 6


class Transposed:
    def __init__(self, rows: Sequence[Row], heads: int) -> None:
        """`rows` begin with the one whose last `heads` cells name the subjects."""
        self.rows = rows
        cells = rows[0].cells[-heads:]
        labels = Column("", min(row.cells[0].left for row in rows), cells[0].left - 2)
        self._header = Header(1, [labels, *(Column(c.text, c.left, c.right) for c in cells)])

    def passages(self, numbers: "count[int]") -> Iterator[Passage]:
        facts = self._facts()
        records = [_record(column.label, numbers) for column in self._header.columns[1:]]
        for number, (label, *cells) in enumerate(facts):
            yield label
            texts = [cell.text for cell in cells if cell.text]
            fields = fields_for(" ".join(label.text.split()), texts) if number else ()
            for at, (cell, record) in enumerate(zip(cells, records, strict=True), 1):
                cell.fields = ("subject",) if record.subject and not number else fields
                cell.clinical = is_clinical_label(label.text)
                cell.record = record._replace(fatal=any(_FATAL.search(f[at].text) for f in facts))
                yield cell

    def states_people(self) -> bool:
        """Whether some row gives each column one sex or one age, which no summary does."""
        for label, *cells in self._facts()[1 : 1 + _ROWS_TO_CONFIRM]:
            texts = [cell.text for cell in cells]
            fields = fields_for(label.text, texts)
            single = len(fields) == 1 and all(fits(fields[0], text) for text in texts if text)
            if any(f.startswith(("sex", "age")) for f in fields) and (single or len(fields) > 1):
                return all(texts)
        return False

    def _facts(self) -> list[list[Passage]]:
        """Each fact's label and cells, with the lines that they wrap onto."""
        facts: list[list[list[Span]]] = []
        for row in self.rows:
            placed = [(self._header.column_of(cell), cell) for cell in row.cells]
            if not facts or row.ruled or (placed[0][0] == 0 and len(placed) > 1):
                facts.append([[] for _ in self._header.columns])
            for number, cell in placed:
                facts[-1][number] += cell.spans
        return [
            [Passage.of(Shape.CELL if n else Shape.APART, own, "\n") for n, own in enumerate(fact)]
            for fact in facts
        ]


def read_transposed(rows: Sequence[Row], at: int, known: KnownIds) -> Transposed | None:
    cells = rows[at].cells
    if len(cells) < 2 or not (last := _HEAD.fullmatch(cells[-1].text)):
        return None
    if last["noun"] and not _PERSON.fullmatch(last["noun"]):
        return None
    has_label = fields_of(cells[0].text)[:1] == ("subject",)
    if not (has_label or last["noun"] or CODE.fullmatch(last[0])):
        return None
    heads = [cell.text for cell in cells[0 if _is_like(cells[0].text, last) else 1 :]]
    if len(set(heads)) < max(2, len(heads)) or not all(_is_like(text, last) for text in heads):
        return None
    labelled = len(heads) < len(cells) and has_label
    coded = all(CODE.fullmatch(text) for text in heads)
    if not (labelled or coded or last["noun"]):
        return None
    end = at + 1
    while end < len(rows) and _continues(rows[end - 1], rows[end], rows[at]):
        end += 1
    if end - at < 3:
        return None
    table = Transposed(rows[at:end], len(heads))
    certain = (labelled and coded) or all(map(has_labelled_id, heads)) or known.fills_column(heads)
    return table if certain or table.states_people() else None


def _is_like(text: str, other: regex.Match[str]) -> bool:
    found = _HEAD.fullmatch(text)
    if found is None or found["noun"] != other["noun"]:
        return False
    return abs(len(format_of(found["id"])) - len(format_of(other["id"]))) < 2


def _continues(above: Row, row: Row, head: Row) -> bool:
    if is_caption(row.text) or len(row.cells) > len(head.cells) + 1:
        return False
    if len(row.cells) > 1:
        return not _HEAD.fullmatch(row.cells[-1].text) or fields_of(row.cells[0].text) != (
            "subject",
        )
    near = above.line.page == row.line.page and (
        0 < row.line.baseline - above.line.baseline < 1.6 * row.line.size
    )
    return (
        near and row.cells[0].right - row.cells[0].left < head.cells[-1].left - head.cells[-2].left
    )


def _record(head: str, numbers: "count[int]") -> Record:
    """ "Case 2" is no ID: another table's second case may be someone else."""
    extent = id_in_cell(head, ("subject",))
    printed = head[extent[0] : extent[1]] if extent else ""
    return Record(printed, None) if len(printed) > 2 else Record(None, next(numbers))
