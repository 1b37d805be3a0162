"""The prepare and read stages. They import little, so that the second core starts work early."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import mkdtemp
from typing import NamedTuple

from nlp_models.text import Line
from service import outputs
from service.documents import Outline, Reading, Source, check_file
from service.limits import cores
from service.progress import Progress
from service.workers import Beat, Crew, Task, in_spare_time

_PAGES_TO_READ = 12
_TASKS_READ_EARLY = 16


class Readers(Crew[Reading]):
    """Reads the prepared documents while the caller does something else."""

    def __init__(self, sources: Sequence[Source], outlines: Sequence[Outline]) -> None:
        self.sources, self.outlines = sources, outlines
        self.pages = sum(outline.pages for outline in outlines)
        tasks = [
            task
            for number, source in enumerate(sources)
            for task in read_tasks(source, number, range(1, outlines[number].pages + 1))
        ]
        # Scans are mostly in the appendices. Left to the last, one keeps the other cores waiting.
        super().__init__(tasks, first=-_TASKS_READ_EARLY * (len(tasks) > 2 * _TASKS_READ_EARLY))

    def readings(self, progress: Progress) -> list[Reading]:
        parts = zip(self._tasks, self.results(progress.of("reading", self.pages)), strict=True)
        self.stop()
        return joined([(task.document, part) for task, part in parts], self.outlines)


class Intake(NamedTuple):
    folder: Path  # its `public` and `confidential` become the results
    originals: list[Source]
    readers: Readers
    reading_ahead: Crew[None]  # for verification


@contextmanager
def begun(documents: Sequence[Source], out: Path) -> Iterator[Intake]:
    for source in documents:
        check_file(source)
    with outputs.staged(out) as folder:
        prepared, outlines = prepare(documents, folder)
        prepared = [replace(source, lettering=Path(mkdtemp(dir=folder))) for source in prepared]
        originals = [
            replace(original, lettering=copy.lettering)
            for original, copy in zip(documents, prepared, strict=True)
        ]
        ahead = [Task(partial(_read_ahead, source)) for source in originals if not source.is_text]
        with in_spare_time(ahead) as reading_ahead, Readers(prepared, outlines) as readers:
            yield Intake(folder, originals, readers, reading_ahead)


def _read_ahead(original: Source, beat: Beat) -> None:
    from service.pdf.verifying import read_ahead

    read_ahead(original, beat)


def prepare(originals: Sequence[Source], folder: Path) -> tuple[list[Source], list[Outline]]:
    import service.pdf.preparing  # once here, and not again in every child

    tasks = [
        Task(partial(_prepare, s, folder / f"{n}.pdf"), n, s.name) for n, s in enumerate(originals)
    ]
    with Crew(tasks) as crew:
        import service.pdf.reading  # noqa: F401

        prepared = crew.results()
    return [source for source, _ in prepared], [outline for _, outline in prepared]


def _prepare(source: Source, copy: Path, beat: Beat) -> tuple[Source, Outline]:
    if source.is_text:
        from service.text_files import outline_text

        return source, outline_text(source)
    from service.pdf.preparing import prepare

    return prepare(source, copy, beat)


def page_ranges(source: Source, outline: Outline, size: int) -> Iterator[range]:
    size = outline.pages if source.is_text else size
    return (
        range(first, min(first + size, outline.pages + 1))
        for first in range(1, outline.pages + 1, size)
    )


def read_tasks(source: Source, document: int, pages: range) -> list[Task[Reading]]:
    """Small enough that the cores stay busy to the end, even on a few scanned pages."""
    size = (
        len(pages) if source.is_text else min(_PAGES_TO_READ, math.ceil(len(pages) / (4 * cores())))
    )
    parts = (pages[at : at + size] for at in range(0, len(pages), size))
    return [Task(partial(_read, source, document, part), document, source.name) for part in parts]


def _read(source: Source, document: int, pages: range, beat: Beat) -> Reading:
    if source.is_text:
        from service.text_files import read_text

        return read_text(source, document)
    from service.pdf.reading import read_pages

    return read_pages(source, document, pages, beat)


def joined(parts: Sequence[tuple[int, Reading]], outlines: Sequence[Outline]) -> list[Reading]:
    """One reading for each document. Its bookmarks come first, as lines of page 0."""
    readings = [
        Reading(
            [Line(document, 0, n, bookmark.title) for n, bookmark in enumerate(outline.bookmarks)]
        )
        for document, outline in enumerate(outlines)
    ]
    for document, part in parts:
        _share_values(part.lines)
        readings[document].extend(part)
    return readings


def _share_values(lines: list[Line]) -> None:
    """Pickling gives every line its own copy of each number, which doubles its size."""
    real, whole = dict[float, float]().setdefault, dict[int, int]().setdefault
    for at, line in enumerate(lines):
        document, page, number, text, left, right, baseline, size, bold, angle, depth = line[:11]
        place = real(left, left), real(right, right), real(baseline, baseline), real(size, size)
        rest = bold, angle, real(depth, depth), line.cell, line.scanned
        lines[at] = Line._make((document, whole(page, page), number, text, *place, *rest))
