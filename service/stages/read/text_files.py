"""Plain-text narratives. A line's number is its offset in the file, and a form feed ends a page."""

from collections.abc import Iterator, Sequence

import regex

from nlp_models.text import Line, Span
from service.errors import BadInputError
from service.model.decoding import decode, decode_accepted, is_binary
from service.model.documents import Outline, Reading, Source

_ROW = regex.compile(r"([^\r\n\f\u2028\x85]*)(\r\n|[\r\n\f\u2028\x85]|$)")
# Two spaces end a cell, except after a sentence.
_CELL = regex.compile(r"\S+(?:(?:[^\S\t]|(?<=\p{Ll}{3}[.?!]|\d\.)  )\S+)*")
_ADVANCE, _LEADING = 6, 12


def text_of(source: Source) -> str:
    return decode_accepted(source.path.read_bytes())


def _checked_text(source: Source) -> str:
    data = source.path.read_bytes()
    if is_binary(data) or (text := decode(data, source.name)).startswith("{\\rtf") or "\0" in text:
        raise BadInputError(
            "not-text", f"{source.name} is not plain text.", "Save it as UTF-8 text, or as PDF."
        )
    if not text.strip():
        raise BadInputError("empty-file", f"{source.name} is empty.", "Send the file again.")
    return text


def outline_text(source: Source) -> Outline:
    return Outline(_checked_text(source).count("\f") + 1, [])


def read_text(source: Source, document: int) -> Reading:
    return Reading(list(lines_of(text_of(source), document)))


def lines_of(text: str, document: int = 0) -> Iterator[Line]:
    page, row_number = 1, 0
    for row in _ROW.finditer(text):
        for cell in _CELL.finditer(row[1]):
            before = row[1][: cell.start()]
            left = _ADVANCE * len(before.expandtabs() if "\t" in before else before)
            right = left + _ADVANCE * len(cell[0])
            yield Line(
                document,
                page,
                row.start() + cell.start(),
                cell[0],
                left,
                right,
                _LEADING * row_number,
            )
        page, row_number = (page + 1, 0) if row[2] == "\f" else (page, row_number + 1)


def anchored(text: str, stored: Sequence[Span]) -> list[Span]:
    """The same characters, in the lines that the text is read into now."""
    pages = {span.line.page for span in stored}
    return [
        Span(line, max(0, start), min(len(line.text), end))
        for line in lines_of(text, stored[0].line.document if stored else 0)
        if line.page in pages
        for old, *extent in stored
        for start, end in [[old.number + at - line.number for at in extent]]
        if start < len(line.text) and end > 0
    ]
