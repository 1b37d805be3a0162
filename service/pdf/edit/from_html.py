"""Sets the anonymisation report's HTML on A4 pages."""

import io
from pathlib import Path

import pymupdf

from service.runtime.processes import Beat

_STYLE = """
body {font-family: sans-serif; font-size: 9.5pt; line-height: 1.35}
h1 {font-size: 20pt; color: #17365d; margin: 0 0 4pt}
h2 {font-size: 12.5pt; color: #17365d; margin: 14pt 0 4pt; page-break-after: avoid}
h3 {font-size: 10pt; margin: 8pt 0 2pt; page-break-after: avoid}
p, ul {margin: 2pt 0}
table {border-collapse: collapse; width: 100%}
td, th {border: 0.5pt solid #9aa5b1; padding: 2.5pt 5pt; text-align: left; font-size: 9pt}
.blank {width: 330pt; height: 20pt}
"""
_MARGIN = 56


def write_report(html: str, target: Path, beat: Beat) -> None:
    paper, written = pymupdf.paper_rect("a4"), io.BytesIO()
    frame = pymupdf.Rect(_MARGIN, _MARGIN, paper.width - _MARGIN, paper.height - _MARGIN)
    writer = pymupdf.DocumentWriter(written)
    pymupdf.Story(html, _STYLE).write(writer, lambda *_: (paper, frame, None))
    writer.close()
    with pymupdf.open("pdf", written) as document:
        for page in document.pages():
            footer = f"Anonymisation report, page {page.number + 1} of {document.page_count}"
            page.insert_text(
                (_MARGIN, paper.height - 32), footer, fontsize=8, color=(0.4, 0.4, 0.4)
            )
        document.set_metadata({"title": "Anonymisation report"})
        document.save(target, garbage=3, deflate=True)
