"""Everything in a PDF that is not page content: kept only if it is known to be needed."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pymupdf
from pymupdf import mupdf

from service.pdf.content import decode_name
from service.pdf.streams import Stream

_CATALOG_KEYS = {
    "Type",
    "Pages",
    "Outlines",
    "PageMode",
    "PageLayout",
    "PageLabels",
    "Lang",
    "OutputIntents",
}
_PAGE_KEYS = {
    "Type",
    "Parent",
    "Resources",
    "Contents",
    "Annots",
    "Rotate",
    "Group",
    "UserUnit",
    "MediaBox",
    "CropBox",
}
_LINK_KEYS = {"Type", "Subtype", "Rect", "Border", "BS", "C", "H", "F", "A", "Dest"}
_BOOKMARK_KEYS = {
    "Title",
    "Parent",
    "Prev",
    "Next",
    "First",
    "Last",
    "Count",
    "A",
    "Dest",
    "C",
    "F",
}
_ACTION_KEYS = {"S", "D", "F", "URI", "NewWindow"}
_PRIVATE_KEYS = (
    "Metadata",
    "PieceInfo",
    "AF",
    "Alternates",
    "OPI",
    "OC",
    "StructParent",
    "StructParents",
)
_DRAWN = re.compile(rb"/([^\s/<>\[\]()]+)\s+Do\b")

IsIdentifying = Callable[[str], bool]


def catalog(document: pymupdf.Document) -> Any:
    return mupdf.pdf_trailer(mupdf.pdf_specifics(document.this)).pdf_dict_gets("Root")


def items(array: Any) -> list[Any]:
    return [array.pdf_array_get(n) for n in range(array.pdf_array_len())]


def page_objects(document: pymupdf.Document) -> Iterator[Any]:
    pdf = mupdf.pdf_specifics(document.this)
    return (mupdf.pdf_lookup_page_obj(pdf, number) for number in range(document.page_count))


def bookmarks(document: pymupdf.Document) -> Iterator[Any]:
    """Every outline item, in reading order."""
    waiting, seen = [catalog(document).pdf_dict_getp("Outlines/First")], set()
    while waiting:
        item = waiting.pop()
        if item.pdf_is_dict() and item.pdf_to_num() not in seen:
            seen.add(item.pdf_to_num())
            yield item
            waiting += [item.pdf_dict_gets("Next"), item.pdf_dict_gets("First")]


def title_of(bookmark: Any) -> str:
    return str(bookmark.pdf_dict_gets("Title").pdf_to_text_string())


def scrub(
    document: pymupdf.Document, titles: Mapping[int, str], identifying: IsIdentifying
) -> None:
    """`titles` are the new bookmark titles, by position."""
    pdf = mupdf.pdf_specifics(document.this)
    for position, bookmark in enumerate(list(bookmarks(document))):
        if position in titles:
            bookmark.pdf_dict_puts("Title", mupdf.pdf_new_text_string(titles[position]))
        _keep_only(bookmark, _BOOKMARK_KEYS)
        _clean_target(pdf, bookmark, identifying)
    for page in page_objects(document):
        _keep_only(page, _PAGE_KEYS)
        links = [
            annotation for annotation in items(page.pdf_dict_gets("Annots")) if is_link(annotation)
        ]
        for link in links:
            _keep_only(link, _LINK_KEYS)
        set_annotations(
            document, page, [link for link in links if _clean_target(pdf, link, identifying)]
        )
    root = catalog(document)
    _keep_only(root, _CATALOG_KEYS)
    if identifying(_strings(root.pdf_dict_gets("PageLabels"))):
        root.pdf_dict_dels("PageLabels")
    _keep_only(mupdf.pdf_trailer(pdf), {"Root", "Size", "Encrypt", "ID"})
    for xref in range(1, document.xref_length()):
        if document.xref_is_stream(xref):
            stream = mupdf.pdf_load_object(pdf, xref)
            for key in _PRIVATE_KEYS:
                stream.pdf_dict_dels(key)


def is_link(annotation: Any) -> bool:
    return bool(annotation.pdf_dict_gets("Subtype").pdf_to_name() == "Link")


def set_annotations(document: pymupdf.Document, page: Any, annotations: list[Any]) -> None:
    page.pdf_dict_dels("Annots")
    if annotations:
        array = mupdf.pdf_new_array(mupdf.pdf_specifics(document.this), len(annotations))
        for annotation in annotations:
            array.pdf_array_push(annotation)
        page.pdf_dict_puts("Annots", array)


def empty_undrawn(document: pymupdf.Document, superseded: set[int]) -> None:
    """Resources are often shared, so an image or form can outlive the last page that drew it."""
    waiting = [Stream.of_page(page, set()) for page in document.pages()] if superseded else []
    drawn = set()
    while waiting:
        stream = waiting.pop()
        for name in set(_DRAWN.findall(stream.read())):
            target = stream.resource("XObject", decode_name(name))
            if target.pdf_to_num() not in drawn:
                drawn.add(target.pdf_to_num())
                waiting += filter(None, [stream.form(target)])
    for xref in superseded - drawn - {0}:
        document.update_object(xref, "<</Type/XObject/Subtype/Form/BBox[0 0 0 0]>>")
        document.update_stream(xref, b" ")


def _keep_only(dictionary: Any, keys: set[str]) -> None:
    for key in [dictionary.pdf_dict_get_key(n) for n in range(dictionary.pdf_dict_len())]:
        if key.pdf_to_name() not in keys:
            dictionary.pdf_dict_del(key)


def _clean_target(pdf: Any, source: Any, identifying: IsIdentifying) -> bool:
    """Point a link or bookmark straight at its page, as names can hold IDs. False if it is dead."""
    action, destination = source.pdf_dict_gets("A"), source.pdf_dict_gets("Dest")
    kind = action.pdf_dict_gets("S").pdf_to_name()
    if kind in ("URI", "GoToR"):
        _keep_only(action, _ACTION_KEYS)
        target = action.pdf_dict_gets("F")
        if target.pdf_is_dict():  # a file specification can carry the file itself
            action.pdf_dict_puts("F", target.pdf_dict_gets("F"))
        address = _strings(action)
        if "mailto:" not in address and not identifying(address):
            source.pdf_dict_dels("Dest")
            return True
    destination = action.pdf_dict_gets("D") if kind == "GoTo" else destination
    if destination.pdf_is_name() or destination.pdf_is_string():
        destination = mupdf.pdf_lookup_dest(pdf, destination)
    if destination.pdf_is_dict():
        destination = destination.pdf_dict_gets("D")
    source.pdf_dict_dels("A")
    source.pdf_dict_dels("Dest")
    if destination.pdf_is_array():
        source.pdf_dict_puts("Dest", destination)
    return bool(destination.pdf_is_array())


def _strings(value: Any, depth: int = 6) -> str:
    if value.pdf_is_string():
        return str(value.pdf_to_text_string())
    if value.pdf_is_name():
        return str(value.pdf_to_name())
    inside = items(value) + [value.pdf_dict_get_val(n) for n in range(value.pdf_dict_len())]
    return " ".join(_strings(item, depth - 1) for item in inside) if depth else ""
