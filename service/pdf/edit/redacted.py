"""Puts the edited pages into the document, and writes the redacted copy."""

import html
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import pymupdf
from pymupdf import mupdf

from service.errors import VerificationError
from service.model.documents import Source
from service.model.identifiers import DirectIdentifiers
from service.model.marks import Removal
from service.pdf.edit.annotations import LOST_MARK
from service.pdf.edit.applying import apply_result
from service.pdf.edit.images import store_as_shown
from service.pdf.edit.navigation import rewrite_navigation
from service.pdf.edit.page_labels import Label, identifying_labels, put_labels, take_labels
from service.pdf.edit.pages import PageResult
from service.pdf.edit.streams import Patch, Patcher
from service.pdf.edit.structure import keep_only_allowed
from service.pdf.edit.targets import Targets
from service.pdf.edit.unused import drop_unused
from service.pdf.objects import page_object, page_objects, pdf_of, save_in_own_version
from service.pdf.opening import PDF_ERRORS, open_pdf
from service.runtime.processes import Beat


class Surroundings(NamedTuple):
    """All that changes besides the pages' content."""

    titles: Mapping[int, str]  # of bookmarks, by position
    removals: Sequence[Removal]
    identifiers: DirectIdentifiers
    siblings: Mapping[str, str]  # from each document's own name to that of its redacted copy
    sibling_removals: Mapping[str, Sequence[Removal]] = {}


class Saved(NamedTuple):
    """Pages of the original. If any failed, there is no file."""

    dropped: Sequence[int] = ()  # on which something could not be kept; 0 for a bookmark
    cropped: Collection[int] = ()  # whose pictures lost what did not show
    failed: Collection[int] = ()


def write_redacted(
    source: Source,
    target: Path,
    results: Sequence[PageResult],
    moved: Mapping[str, Patch],
    around: Surroundings,
    beat: Beat,
) -> Saved:
    titles, removals, identifiers, siblings, sibling_removals = around
    targets = Targets(identifiers, siblings, sibling_removals)
    with open_pdf(source) as document:
        dropped = {
            number
            for number, page in enumerate(page_objects(document), 1)
            if page.pdf_dict_gets(LOST_MARK).m_internal
        }
        dropped |= {result.page for result in results if None in result.links.values()}
        patcher, failed = Patcher(document, moved), set()
        for result in results:
            beat(result.page)
            try:
                apply_result(document, patcher, result)
            except (VerificationError, *PDF_ERRORS):
                failed.add(result.page)
        beat(0)
        dropped |= rewrite_navigation(document, titles, removals, targets)
        originals = [0, *pages_left(document.page_count, removals)]
        dropped |= _remove_pages(document, removals, targets)
        cropped, unread = store_as_shown(document, lambda page: beat(originals[page]))
        if failed := failed | {originals[page] for page in unread}:
            return Saved(failed=failed)
        drop_unused(document, targets.resource)
        beat(0)
        keep_only_allowed(document, targets.is_identifying)
        save_in_own_version(document, target, garbage=2)
    shown = sorted(p for p in dropped if not any(own.first <= p <= own.last for own in removals))
    return Saved(shown, {originals[page] for page in cropped})


def pages_left(count: int, removals: Sequence[Removal]) -> list[int]:
    """The original number of each page of the copy. A notice has that of its first page."""
    gone = {page for own in removals for page in range(own.first + 1, own.last + 1)}
    return [page for page in range(1, count + 1) if page not in gone]


def _remove_pages(
    document: pymupdf.Document, removals: Sequence[Removal], targets: Targets
) -> set[int]:
    """The others keep their labels. Returns the pages on which a label that cannot stay begins."""
    labels = take_labels(document)
    lost = identifying_labels(labels, targets.is_identifying)
    for removal in sorted(removals, reverse=True):
        _replace_by_notice(document, removal)
    put_labels(document, labels | {page: Label(start=page) for page in lost}, removals)
    return lost


def notice_text(removal: Removal) -> list[str]:
    pages = f"Pages {removal.first} to {removal.last} of the original document have"
    if removal.first == removal.last:
        pages = f"Page {removal.first} of the original document has"
    return [
        f"{removal.what or 'Pages'} removed",
        f"{pages} been removed.",
        f"Reason: {removal.reason}",
    ]


def _replace_by_notice(document: pymupdf.Document, removal: Removal) -> None:
    """The range's first page stays as an object, so that links into the range have a target."""
    pdf = pdf_of(document)
    mupdf.pdf_delete_page_range(pdf, removal.first, removal.last)
    owner = page_object(document, removal.first)
    owner.pdf_dict_dels("Annots")
    owner.pdf_dict_dels("Contents")
    owner.pdf_dict_puts("Resources", mupdf.pdf_new_dict(pdf, 2))
    page = document[removal.first - 1]
    page.set_rotation(0)
    heading, *paragraphs = map(html.escape, notice_text(removal))
    body = f"<h2>{heading}</h2>" + "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs)
    width, height = page.rect.width, page.rect.height
    box = pymupdf.Rect(0.12 * width, 0.3 * height, 0.88 * width, 0.9 * height)
    if body.isascii():  # the standard fonts add nothing to the file's size
        page.insert_textbox(box, "\n\n".join(notice_text(removal)), fontname="helv", fontsize=12)
    else:
        page.insert_htmlbox(box, body, css="* {font-family: sans-serif}")
