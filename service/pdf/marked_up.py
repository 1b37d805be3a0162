"""Writes the marked-up copy: the original, with each finding under a translucent annotation."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pymupdf
from pymupdf import mupdf

from nlp_models.text import Box, Span
from service.pdf.frames import Matrix, number, page_box, to_frame
from service.pdf.lines import Char, printed_lines
from service.pdf.opening import Source, open_pdf
from service.pdf.structure import items, set_annotations
from service.rewrite.edits import Action, Finding

COLOURS = {
    Action.KEEP: "0.62 0.9 0.62",
    Action.RECODE: "0.8 0.7 0.98",
    Action.GENERALISE: "1 0.86 0.42",
    Action.REDACT: "0.55 0.83 0.95",
}
_NOTICE = "CONFIDENTIAL: marked-up copy with personal data. Do not publish."
_LEGEND = {
    Action.REDACT: "redact",
    Action.GENERALISE: "generalise",
    Action.RECODE: "recode",
    Action.KEEP: "keep",
}
_BANNER_WIDTH, _BANNER_HEIGHT = 440, 12
_PRINTED = 4  # the annotation flag


def write_marked_up(
    source: Source,
    prepared_source: Source,
    target: Path,
    findings: Iterable[Finding],
    on_page: Callable[[int], None],
) -> None:
    marks: dict[int, list[tuple[Span, Finding]]] = defaultdict(list)
    for finding in findings:
        for span in finding.mention.spans:
            marks[span.line.page].append((span, finding))
    with open_pdf(source) as document, open_pdf(prepared_source) as prepared:
        marker = _Marker(document)
        for page in sorted({1, *marks} - {0}):
            on_page(page)
            chars = {line.index: own for line, own in printed_lines(prepared[page - 1], 0)}
            marker.mark(
                document[page - 1],
                [(span_box(s, chars[s.line.index]), s, f) for s, f in marks[page]],
            )
        document.set_metadata({"title": _NOTICE})
        document.save(
            target, garbage=1, deflate=True, use_objstms=True, encryption=pymupdf.PDF_ENCRYPT_NONE
        )


def span_box(span: Span, chars: list[Char]) -> Box:
    """In the line's frame."""
    line = span.line
    left, right = chars[span.start].left, chars[span.end - 1].right
    return Box(left, line.baseline - 0.82 * line.size, right, line.baseline + 0.22 * line.size)


class _Marker:
    """Marks of one colour share one appearance, which is far quicker than PyMuPDF's annotations."""

    def __init__(self, document: pymupdf.Document) -> None:
        self._document = document
        self._pdf = mupdf.pdf_specifics(document.this)
        blend = "/Resources<</ExtGState<</G<</BM/Multiply/ca 0.75>>>>>>"
        self._tints = {
            action: self._form(f"/BBox[0 0 1 1]{blend}", f"/G gs {colour} rg 0 0 1 1 re f")
            for action, colour in COLOURS.items()
        }
        self._banners: dict[int, int] = {}

    def mark(self, page: pymupdf.Page, marks: list[tuple[Box, Span, Finding]]) -> None:
        added = [self._highlight(*mark) for mark in marks] + [self._banner(page)]
        owner = mupdf.pdf_load_object(self._pdf, page.xref)
        set_annotations(self._document, owner, items(owner.pdf_dict_gets("Annots")) + added)

    def _highlight(self, box: Box, span: Span, finding: Finding) -> Any:
        to_user = to_frame(span.line.angle)
        corners = [
            to_user.point(x, y) for y in (box.top, box.bottom) for x in (box.left, box.right)
        ]
        outcome = f" as {finding.replacement}" if finding.replacement else ""
        return self._annotation(
            f"/Subtype/Highlight/Rect[{_numbers(to_user.box(box))}]/C[{COLOURS[finding.action]}]"
            f"/QuadPoints[{_numbers(value for corner in corners for value in corner)}]",
            self._tints[finding.action],
            finding.mention.kind.replace("_", " "),
            f"{finding.action.capitalize()}{outcome}: {finding.reason}.",
        )

    def _banner(self, page: pymupdf.Page) -> Any:
        angle = -page.rotation % 360
        to_user = to_frame(angle)
        if angle not in self._banners:
            font = "/Resources<</Font<</H<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>"
            content = (
                f"1 g 0 0 {_BANNER_WIDTH} {_BANNER_HEIGHT} re f 0.75 0 0 rg BT/H 8 Tf 2 3 "
                f"Td({_NOTICE})Tj ET"
            )
            for position, (action, word) in enumerate(_LEGEND.items()):
                x = 256 + 46 * position
                content += (
                    f" {COLOURS[action]} rg {x} 1 44 10 re f 0 g BT/H 8 Tf {x + 3} 3 "
                    f"Td({word})Tj ET"
                )
            upright = Matrix(d=-1).then(to_user)
            self._banners[angle] = self._form(
                f"/BBox[0 0 {_BANNER_WIDTH} {_BANNER_HEIGHT}]/Matrix[{upright}]{font}", content
            )
        frame = to_user.box(page_box(page))
        left, top = (frame.left + frame.right - _BANNER_WIDTH) / 2, frame.top + 6
        rect = to_user.box((left, top, left + _BANNER_WIDTH, top + _BANNER_HEIGHT))
        return self._annotation(
            f"/Subtype/Stamp/Name/Confidential/Rect[{_numbers(rect)}]",
            self._banners[angle],
            "csr-redact",
            _NOTICE,
        )

    def _annotation(self, entries: str, appearance: int, title: str, text: str) -> Any:
        xref = self._document.get_new_xref()
        title, text = (f"<feff{value.encode('utf-16-be').hex()}>" for value in (title, text))
        self._document.update_object(
            xref,
            f"<</Type/Annot{entries}/F {_PRINTED}/AP<</N {appearance} 0 "
            f"R>>/T{title}/Contents{text}>>",
        )
        return mupdf.pdf_new_indirect(self._pdf, xref, 0)

    def _form(self, entries: str, content: str) -> int:
        xref: int = self._document.get_new_xref()
        self._document.update_object(xref, f"<</Type/XObject/Subtype/Form{entries}>>")
        self._document.update_stream(xref, content.encode())
        return xref


def _numbers(values: Iterable[float]) -> str:
    return " ".join(map(number, values))
