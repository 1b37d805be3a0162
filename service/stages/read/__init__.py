"""The read stage: from each document to its lines."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from nlp_models.text import Line
from service.model.documents import Outline, Prepared, Reading, Source, check_file
from service.pdf.edit.preparing import prepare_pdf
from service.pdf.read.pages import read_pages
from service.runtime.context import Context
from service.runtime.limits import cores
from service.runtime.processes import Beat, Part
from service.stages.read.text_files import outline_text, read_text

_PAGES_TO_READ = 12


def prepare(originals: Sequence[Source], context: Context) -> list[Prepared]:
    for source in originals:
        check_file(source)
    parts = [
        Part(partial(_prepare, source, context.folder / f"copy-{number}"), number, source.name)
        for number, source in enumerate(originals)
    ]
    copies = context.processes.each(parts)
    return [Prepared(number, originals[number], *own) for number, own in enumerate(copies)]


def read(documents: Sequence[Prepared], context: Context) -> list[Reading]:
    whole = [(document, document.pages) for document in documents]
    return joined(documents, read_ranges(whole, context))


def read_ranges(
    ranges: Sequence[tuple[Prepared, range]], context: Context
) -> list[tuple[int, Reading]]:
    """Each with its document's number. Small parts keep the cores busy, even on a few scans."""
    parts = [
        document.part(partial(read_part, document.copy, document.number, part))
        for document, pages in ranges
        for part in split(document, pages, min(_PAGES_TO_READ, math.ceil(len(pages) / cores() / 4)))
    ]
    report = context.progress.of("reading", sum(len(pages) for _, pages in ranges))
    readings = context.processes.each(parts, report)
    return [(part.document, reading) for part, reading in zip(parts, readings, strict=True)]


def split(document: Prepared, pages: range, size: int) -> list[range]:
    """A text file is read whole."""
    size = len(pages) if document.original.is_text else size
    return [pages[at : at + size] for at in range(0, len(pages), size)]


def joined(documents: Sequence[Prepared], parts: Iterable[tuple[int, Reading]]) -> list[Reading]:
    readings = [Reading(document.bookmark_lines()) for document in documents]
    for number, part in parts:
        _share_values(part.lines)
        readings[number].extend(part)
    return readings


def read_part(source: Source, document: int, pages: range, beat: Beat) -> Reading:
    if source.is_text:
        return read_text(source, document)
    return read_pages(source, document, pages, beat)


def _prepare(source: Source, copy: Path, beat: Beat) -> tuple[Source, Outline]:
    return (source, outline_text(source)) if source.is_text else prepare_pdf(source, copy, beat)


def _share_values(lines: list[Line]) -> None:
    """Pickling gives every line its own copy of each number, which doubles its size."""
    real, whole = dict[float, float]().setdefault, dict[int, int]().setdefault
    for at, line in enumerate(lines):
        document, page, number, text, left, right, baseline, size, bold, angle, depth = line[:11]
        place = real(left, left), real(right, right), real(baseline, baseline), real(size, size)
        rest = bold, angle, real(depth, depth), line.cell, line.scanned
        lines[at] = Line._make((document, whole(page, page), number, text, *place, *rest))
