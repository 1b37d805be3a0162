"""Writes the marked-up copy: the original, with each finding under a translucent annotation."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pymupdf
from pymupdf import mupdf

from nlp_models.text import Box
from service.model.documents import Source, View
from service.model.findings import Action
from service.model.geometry import Matrix, to_frame
from service.pdf.objects import (
    items,
    numbers,
    page_objects,
    parsed,
    pdf_of,
    save_in_own_version,
    set_annotations,
)
from service.pdf.opening import open_pdf
from service.runtime.processes import Beat

_COLOURS = {
    Action.REDACT: "0.55 0.83 0.95",
    Action.GENERALISE: "1 0.86 0.42",
    Action.RECODE: "0.8 0.7 0.98",
    Action.KEEP: "0.62 0.9 0.62",
}
_NOTICE = "CONFIDENTIAL: marked-up copy with personal data. Do not publish."
_BANNER_WIDTH, _BANNER_HEIGHT = 440, 12
_WITH_TRANSPARENCY = 14  # the PDF version
_PRINTED = 4  # the annotation flag


class Highlight(NamedTuple):
    box: Box  # in the frame of its angle
    angle: int
    action: Action
    title: str
    text: str


def write_marked_up(
    source: Source,
    target: Path,
    marks: Mapping[int, Sequence[Highlight]],
    views: Mapping[int, View],
    beat: Beat,
) -> None:
    with open_pdf(source) as document:
        marker, owners = _Marker(document), page_objects(document)
        for page in sorted({1, *marks}):
            beat(page)
            marker.mark(owners[page - 1], views[page], marks.get(page, ()))
        beat(0)
        document.set_metadata({"title": _NOTICE})
        save_in_own_version(document, target, least=_WITH_TRANSPARENCY)


class _Marker:
    """Marks of one colour share one appearance, which is far quicker than PyMuPDF's annotations."""

    def __init__(self, document: pymupdf.Document) -> None:
        self._document, self._pdf = document, pdf_of(document)
        blend = "/Resources<</ExtGState<</G<</BM/Multiply/ca 0.75>>>>>>"
        self._tints = {
            action: self._form(f"/BBox[0 0 1 1]{blend}", f"/G gs {colour} rg 0 0 1 1 re f")
            for action, colour in _COLOURS.items()
        }
        self._banners: dict[int, int] = {}

    def mark(self, page: Any, view: View, marks: Sequence[Highlight]) -> None:
        sources = "".join([*map(self._highlight, marks), self._banner(view)])
        added = [
            mupdf.pdf_add_object(self._pdf, item)
            for item in items(parsed(self._pdf, f"[{sources}]"))
        ]
        set_annotations(self._pdf, page, items(page.pdf_dict_gets("Annots")) + added)

    def _highlight(self, mark: Highlight) -> str:
        to_user, box = to_frame(mark.angle), mark.box
        corners = [
            v
            for y in (box.top, box.bottom)
            for x in (box.left, box.right)
            for v in to_user.point(x, y)
        ]
        entries = (
            f"/Subtype/Highlight/Rect[{numbers(to_user.box(box))}]/C[{_COLOURS[mark.action]}]"
            f"/QuadPoints[{numbers(corners)}]"
        )
        return _annotation(entries, self._tints[mark.action], mark.title, mark.text)

    def _banner(self, view: View) -> str:
        to_user = to_frame(view.angle)
        if view.angle not in self._banners:
            font = "/Resources<</Font<</H<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>"
            size = f"0 0 {_BANNER_WIDTH} {_BANNER_HEIGHT}"
            content = f"1 g {size} re f 0.75 0 0 rg BT/H 8 Tf 2 3 Td({_NOTICE})Tj ET"
            for position, (action, colour) in enumerate(_COLOURS.items()):
                x = 256 + 46 * position
                content += (
                    f" {colour} rg {x} 1 44 10 re f 0 g BT/H 8 Tf {x + 3} 3 Td({action})Tj ET"
                )
            self._banners[view.angle] = self._form(
                f"/BBox[{size}]/Matrix[{Matrix(d=-1).then(to_user)}]{font}", content
            )
        frame = to_user.box(view.box)
        left, top = (frame.left + frame.right - _BANNER_WIDTH) / 2, frame.top + 6
        rect = to_user.box((left, top, left + _BANNER_WIDTH, top + _BANNER_HEIGHT))
        entries = f"/Subtype/Stamp/Name/Confidential/Rect[{numbers(rect)}]"
        return _annotation(entries, self._banners[view.angle], "csr-redact", _NOTICE)

    def _form(self, entries: str, content: str) -> int:
        xref: int = self._document.get_new_xref()
        self._document.update_object(xref, f"<</Type/XObject/Subtype/Form{entries}>>")
        self._document.update_stream(xref, content.encode())
        return xref


def _annotation(entries: str, appearance: int, title: str, text: str) -> str:
    title, text = (
        f"<{value.encode().hex()}>"
        if value.isascii()
        else f"<feff{value.encode('utf-16-be').hex()}>"
        for value in (title, text)
    )
    return (
        f"<</Type/Annot{entries}/F {_PRINTED}/AP<</N {appearance} 0 R>>/T{title}/Contents{text}>>"
    )
