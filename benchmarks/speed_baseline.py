"""Stock Presidio and PyMuPDF redaction: python -m benchmarks.speed_baseline IN.pdf OUT.pdf

It is given every ordinary advantage: the model loads once, both processes stay busy to the end,
and each page's text is laid out once. It verifies nothing and writes one file.
"""

import multiprocessing
import sys
from functools import partial
from pathlib import Path

import pymupdf

from benchmarks.stock_presidio import analyse_text, load_analyzer

PROCESSES = 2
_PAGES_PER_TASK = 16


def redact_pages(path: Path, pages: range) -> bytes:
    with pymupdf.open(path) as document, pymupdf.open() as part:
        for number in pages:
            page = document[number]
            layout = page.get_textpage()
            text = layout.extractText()
            for words in {text[hit.start : hit.end] for hit in analyse_text(text)}:
                for box in page.search_for(words, textpage=layout) or ():
                    page.add_redact_annot(box, fill=(0, 0, 0), cross_out=False)
            page.apply_redactions()
        part.insert_pdf(document, from_page=pages[0], to_page=pages[-1])
        return bytes(part.tobytes())


def main(source: Path, out: Path) -> None:
    load_analyzer()
    with pymupdf.open(source) as document:
        pages = range(len(document))
    tasks = [pages[at : at + _PAGES_PER_TASK] for at in pages[::_PAGES_PER_TASK]]
    with multiprocessing.Pool(PROCESSES) as pool, pymupdf.open() as whole:
        for data in pool.imap(partial(redact_pages, source), tasks):
            with pymupdf.open(stream=data) as part:
                whole.insert_pdf(part)
        whole.save(out, garbage=1, deflate=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
