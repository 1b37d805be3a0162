"""Reads a document's rows in order and turns them into passages."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, groupby

import regex

from nlp_models.id_forms import KnownIds
from nlp_models.id_labels import announced_ids
from nlp_models.layout.furniture import split_furniture
from nlp_models.layout.headings import is_caption, is_heading
from nlp_models.layout.listing import Listing
from nlp_models.layout.rows import Cell, Row, page_rows
from nlp_models.layout.table_header import is_label_row, read_header
from nlp_models.layout.transposed import read_transposed
from nlp_models.text import Line, Passage, Shape, Span, compiled

_BROKEN_WORD = compiled(r"(?r)(\p{L}+)-$")
_SENTENCE_CLOSED = compiled(r"(?r)[.!?][\"')\]]*$")
_LABELLED = compiled(r"\p{Lu}[\w' /()-]{1,30}:\s")
_FULL_STOP = compiled(r"(?r)[\p{Ll}\d)]{4}\.$")
_RUNS_ON = compiled(r"(?r)\w[-/]$")
_FULL_LINE = 0.7


def read_passages(
    lines: Sequence[Line], words: frozenset[str], listed_ids: Sequence[str] = ()
) -> list[Passage]:
    """The passages of a package. `words` are its lower-case words, which settle hyphens."""
    passages, known = _read(lines, words, listed_ids)
    learned = {p.record.subject for p in passages if p.record and p.record.subject}
    if all(map(known.has_format, learned)):
        return passages
    # One listing's IDs give away the subject column of another, whose label says nothing.
    del passages
    return _read(lines, words, [*listed_ids, *learned])[0]


def _read(
    lines: Sequence[Line], words: frozenset[str], listed_ids: Sequence[str]
) -> tuple[list[Passage], KnownIds]:
    documents = [_document(group) for _, group in groupby(lines, lambda line: line.document)]
    prose = [row.text for _, body in documents for row in body if len(row.cells) < 5]
    known = KnownIds([*listed_ids, *announced_ids(prose)])
    passages: list[Passage] = []
    numbers = count(1)
    while documents:
        apart, body = documents.pop(0)
        passages += [*apart, *_body(body, words, numbers, known)]
    return [passage for passage in passages if passage.text], known


def _document(lines: Iterable[Line]) -> tuple[list[Passage], list[Row]]:
    """Its bookmarks and furniture, and the rows of its body."""
    pages = {page: list(found) for page, found in groupby(lines, lambda line: line.page)}
    apart = [Passage.of(Shape.APART, [Span.whole(line)]) for line in pages.pop(0, [])]
    body, furniture = split_furniture([page_rows(page) for page in pages.values()])
    return [*apart, *(_row_passage(row, Shape.APART) for row in furniture)], body


def _body(
    rows: list[Row], words: frozenset[str], numbers: "count[int]", known: KnownIds
) -> Iterator[Passage]:
    latest: Listing | None = None
    loose: list[Row] = []
    at = 0
    while at < len(rows):
        if table := read_transposed(rows, at, known):
            yield from (*_prose(loose, words), *table.passages(numbers))
            loose, latest, at = [], None, at + len(table.rows)
            continue
        header = read_header(rows, at, latest.header if latest else None, known)
        if header is None and not (latest and _resumes(latest, rows, at)):
            if (
                latest
                and len(rows[at].cells) > 3
                and is_label_row(rows[at])
                and is_caption(rows[at - 1].text)
            ):
                latest = None  # another table, whose columns are not the last one's
            loose.append(rows[at])
            at += 1
            continue
        yield from _prose(loose, words)
        loose = []
        if header is not None:
            yield from (_row_passage(row, Shape.APART) for row in rows[at : at + header.rows])
            at += header.rows
            latest = Listing(header, numbers, latest)
        assert latest is not None
        while at < len(rows) and not _repeats(latest, rows, at, known) and latest.take(rows[at]):
            at += 1
        if at < len(rows) and latest.is_empty and not _repeats(latest, rows, at, known):
            loose.append(rows[at])
            at += 1
        yield from latest.passages()
    yield from _prose(loose, words)


def _repeats(listing: Listing, rows: list[Row], at: int, known: KnownIds) -> bool:
    """Whether a header starts here: this table's again, or another's after a gap."""
    header = read_header(rows, at, listing.header, known)
    if header is None:
        return False
    above, line = rows[at - 1].line, rows[at].line
    apart = above.page != line.page or line.baseline - above.baseline > 1.9 * line.size
    apart = apart or rows[at - 1].is_rule
    named = sum(bool(column.fields) for column in header.columns)
    return header.labels == listing.header.labels or (
        apart and named + (len(header.columns) > 3) > 1
    )


def _resumes(listing: Listing, rows: list[Row], at: int) -> bool:
    """Whether the table goes on after a group title or a footnote, without its header."""
    row, columns = rows[at], listing.header.columns
    if not listing.header.has("subject") or len(row.cells) < max(3, len(columns) - 1):
        return False
    return listing.resembles(row)


def _prose(rows: Iterable[Row], words: frozenset[str]) -> Iterator[Passage]:
    passage: Passage | None = None
    above: Row | None = None
    for row in _unwrapped(rows):
        if passage and above and (separator := _joint(passage, above, row)) is not None:
            for cell in row.cells:
                _extend(passage, cell.spans[0], separator, words)
                separator = " "
        else:
            if passage:
                yield passage
            passage = _row_passage(row, _shape(row), words)
        above = row
    if passage:
        yield passage


def _unwrapped(rows: Iterable[Row]) -> list[Row]:
    """Without rules, and with each value of a key-value row joined to its further lines."""
    result: list[Row] = []
    for row in (row for row in rows if not row.is_rule):
        homes = _wrapped_from(result[-1], row) if result else None
        if homes is None:
            result.append(row)
        for home, cell in zip(homes or (), row.cells, strict=False):
            home.go_on_with(cell)
    return result


def _wrapped_from(above: Row, row: Row) -> list[Cell] | None:
    if above.is_prose or above.ruled or len(row.cells) >= len(above.cells) or ":" in row.text:
        return None
    last = max(span.line.baseline for cell in above.cells for span in cell.spans)
    if above.line.page != row.line.page or not 0 < row.line.baseline - last < 1.55 * row.line.size:
        return None
    homes = [
        home
        for cell in row.cells
        for home in above.cells[not _continues_label(above, row) :]
        if abs(home.left - cell.left) < 2
    ]
    another = sum(cell.text[0].isdigit() for cell in row.cells) > 1 and len(row.cells) > 2
    return homes if len(homes) == len(row.cells) and not another else None


def _continues_label(above: Row, row: Row) -> bool:
    """As "Investigator" does under "Coordinating", in a row of a key and its value."""
    key, rest = above.cells[0], row.cells[0]
    narrow = len(row.cells) == 1 and rest.right < above.cells[1].left
    open_ended = key.text[-1].isalpha() and not any(map(str.isdigit, key.text + rest.text))
    return len(above.cells) in (2, 4) and narrow and open_ended and row.line.bold == above.line.bold


def _shape(row: Row) -> Shape:
    text = row.text.replace("\t", " ")
    if is_caption(text):
        return Shape.CAPTION
    if not row.is_prose or row.ruled:
        return Shape.ROW
    bold = all(cell.spans[0].line.bold for cell in row.cells)
    return Shape.HEADING if is_heading(text, bold) else Shape.PARAGRAPH


def _joint(passage: Passage, above: Row, row: Row) -> str | None:
    """What joins this row to the passage before it; None if it begins a new one."""
    upper, line = above.line, row.line
    if not row.is_prose or row.ruled or above.ruled or upper.angle != line.angle:
        return None
    step = line.baseline - upper.baseline
    closed = _SENTENCE_CLOSED.search(passage.text) is not None
    if upper.page != line.page or step < 0:
        if closed or passage.shape is not Shape.PARAGRAPH:
            return None
    elif step > max(1.55 * line.size, 1.1 * min(row.leading, 2.6 * line.size)):
        return None
    if passage.shape is Shape.ROW:
        return None
    left, right = above.measure
    full = above.cells[-1].right - left > _FULL_LINE * (right - left)
    if passage.shape is not Shape.PARAGRAPH:
        return " " if line.text[0].islower() or (full and line.bold and upper.bold) else None
    wrapped = (full and not closed and upper.page == line.page) or line.text[0].islower()
    if _shape(row) is not Shape.PARAGRAPH and (not wrapped or len(row.cells) > 1):
        return None
    labelled = _LABELLED.match(line.text) is not None
    ended = _FULL_STOP.search(passage.text) and not line.text[0].islower()
    return " " if (full or wrapped) and not (labelled or ended) else "\n"


def _extend(passage: Passage, span: Span, separator: str, words: frozenset[str]) -> None:
    if _RUNS_ON.search(passage.text):
        separator = ""
        broken, rest = _BROKEN_WORD.search(passage.text), regex.match(r"\p{Ll}+", span.text)
        if broken and rest and not _is_compound(broken[1].lower(), rest[0], words):
            passage.absorb_hyphen()
    passage.append(span, separator)


def _is_compound(first: str, second: str, words: frozenset[str]) -> bool:
    if first + second in words:
        return False
    return first in ("year", "month", "non", "self") or {first, second} <= words


def _row_passage(row: Row, shape: Shape, words: frozenset[str] = frozenset()) -> Passage:
    passage = Passage(shape)
    between_cells = " " if row.is_prose else "\t"
    for cell in row.cells:
        separator = between_cells
        for span in cell.spans:
            if separator == "\t":
                passage.append(span, separator)
            else:
                _extend(passage, span, separator, words)
            separator = " "
    return passage
