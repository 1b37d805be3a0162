"""Reads printed lines into paragraphs, tables and forms."""

from collections.abc import Iterator, Sequence, Set
from itertools import groupby

from nlp_models.layout.blocks import Block, blocks
from nlp_models.layout.furniture import split_furniture
from nlp_models.layout.grid import Grid, read_form
from nlp_models.layout.joining import Joiner
from nlp_models.layout.prose import read_prose
from nlp_models.layout.rows import Row, page_rows
from nlp_models.passages import Passage, Shape, Table
from nlp_models.text import Line, Span

Part = Passage | Table


def read_parts(lines: Sequence[Line], apart: Set[Line] = frozenset()) -> list[list[Part]]:
    """Of each document, in reading order. `lines` are in order of document and page.

    Those in `apart` are read each by itself.
    """
    tokens = {token for line in lines for token in line.text.split()}
    joiner = Joiner(frozenset(token.strip(".,;:()[]\"'“”").lower() for token in tokens))
    documents = (own for _, own in groupby(lines, lambda line: line.document))
    return [
        [
            part
            for part in _document(list(own), joiner, apart)
            if isinstance(part, Table) or part.text
        ]
        for own in documents
    ]


def _document(lines: list[Line], joiner: Joiner, apart: Set[Line]) -> Iterator[Part]:
    alone = [line for line in lines if line in apart] if apart else []
    lines = [line for line in lines if line not in apart] if alone else lines
    pages = {page: list(found) for page, found in groupby(lines, lambda line: line.page)}
    alone = pages.pop(0, []) + alone
    yield from (Passage(Shape.APART, [("", Span.whole(line))]) for line in alone)
    body, furniture = split_furniture([page_rows(page) for page in pages.values()])
    yield from (_whole_row(row, Shape.APART) for row in furniture)
    for part in list(_body(body, joiner)):
        yield part.table(joiner) if isinstance(part, Grid) else part


def _body(rows: list[Row], joiner: Joiner) -> Iterator[Part | Grid]:
    """A grid goes on growing after it is yielded, for as long as rows continue it."""
    latest: Grid | None = None
    interrupted = False
    for block, own in blocks(rows):
        if block is Block.PROSE:
            passages = list(read_prose(own, joiner))
            yield from passages
            if any(passage.shape is Shape.CAPTION for passage in passages):
                latest = latest if "cont" in own[0].text.lower() else None
        elif block is Block.SUMMARY:
            yield from (_whole_row(row, Shape.SUMMARY) for row in own)
            latest = None
        elif (
            latest
            and (block is Block.GRID or len(own[0].cells) == 1)
            and latest.continues_with(own)
        ):
            if interrupted:
                latest = latest.resumed()
                yield latest
            latest.extend(own)
        elif block is Block.FORM:
            yield read_form(own, joiner)
        else:
            latest = Grid(own)
            yield latest
        if own:
            interrupted = block in (Block.PROSE, Block.FORM)


def _whole_row(row: Row, shape: Shape) -> Passage:
    spaced = (("\t" if n == 0 else " ", s) for cell in row.cells for n, s in enumerate(cell.spans))
    return Passage(shape, spaced)
