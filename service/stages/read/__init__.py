"""The read stage: from each document to its lines."""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from nlp_models.text import Line
from service.model.documents import Outline, Prepared, Reading, Source, check_file
from service.pdf.edit.preparing import prepare_pdf
from service.pdf.read.pages import read_pages, withheld_page
from service.runtime.context import Context
from service.runtime.limits import cores
from service.runtime.processes import CRASHES, Beat, Lost, Part, Report
from service.stages.read.text_files import outline_text, read_text

_PAGES_TO_READ = 12


def prepare(originals: Sequence[Source], context: Context) -> list[Prepared]:
    for source in originals:
        check_file(source)
    as_pictures: list[set[int]] = [set() for _ in originals]
    prepared: dict[int, Prepared] = {}
    while due := [n for n in range(len(originals)) if n not in prepared]:
        copies = {n: context.folder / f"copy-{n}" for n in due}
        parts = [Part((originals[n], copies[n], as_pictures[n]), n, originals[n].name) for n in due]
        for n, done in zip(due, context.processes.attempt(_prepare, parts, CRASHES), strict=True):
            if not isinstance(done, Lost):
                prepared[n] = Prepared(n, originals[n], *done)
            elif done.page in as_pictures[n]:
                raise done.error
            else:
                as_pictures[n].add(done.page)
    return [prepared[n] for n in sorted(prepared)]


def read(documents: Sequence[Prepared], context: Context) -> list[Reading]:
    whole = [(document, document.pages) for document in documents]
    return joined(documents, read_ranges(whole, context))


def read_ranges(
    ranges: Sequence[tuple[Prepared, range]], context: Context
) -> list[tuple[int, Reading]]:
    """Each with its document's number. Small parts keep the cores busy, even on a few scans."""
    parts = [
        (document, part)
        for document, pages in ranges
        for part in split(document, pages, min(_PAGES_TO_READ, math.ceil(len(pages) / cores() / 4)))
    ]
    report = context.progress.of("reading", sum(len(pages) for _, pages in ranges))
    return list(_read_parts(parts, context, report))


def _read_parts(
    parts: Sequence[tuple[Prepared, range]], context: Context, report: Report = lambda *_: None
) -> Iterator[tuple[int, Reading]]:
    """A page that crashes its reader is withheld, unless it is all that there is."""
    calls = [own.part(partial(read_part, own.copy, own.number, pages)) for own, pages in parts]
    readings = context.processes.attempt(operator.call, calls, CRASHES, report)
    for (document, pages), reading in zip(parts, readings, strict=True):
        if not isinstance(reading, Lost):
            yield document.number, reading
        elif len(pages) > 1:
            yield from _read_parts([(document, own) for own in split(document, pages, 1)], context)
        elif len(document.pages) == 1:
            raise reading.error
        else:
            call = document.part(partial(withheld_page, document.copy, document.number, pages[0]))
            yield document.number, context.processes.each([call])[0]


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


def _prepare(given: tuple[Source, Path, set[int]], beat: Beat) -> tuple[Source, Outline]:
    source = given[0]
    return (source, outline_text(source)) if source.is_text else prepare_pdf(*given, beat)


def _share_values(lines: list[Line]) -> None:
    """Pickling gives every line its own copy of each number, which doubles its size."""
    real, whole = dict[float, float]().setdefault, dict[int, int]().setdefault
    for at, line in enumerate(lines):
        document, page, number, text, left, right, baseline, size, bold, angle, depth = line[:11]
        place = real(left, left), real(right, right), real(baseline, baseline), real(size, size)
        rest = bold, angle, real(depth, depth), line.cell, line.scanned
        lines[at] = Line._make((document, whole(page, page), number, text, *place, *rest))
