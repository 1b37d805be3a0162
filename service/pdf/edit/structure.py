"""Everything in a PDF that is not page content: kept only if it is known to be needed."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pymupdf
from pymupdf import mupdf

from service.pdf.edit.streams import Stream
from service.pdf.objects import (
    catalog,
    items,
    name_at,
    page_objects,
    parsed,
    pdf_of,
    set_annotations,
    values,
)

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
_PRIVATE_KEYS = {
    "Metadata",
    "PieceInfo",
    "AF",
    "Alternates",
    "OPI",
    "OC",
    "StructParent",
    "StructParents",
}

IsIdentifying = Callable[[str], bool]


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
    document: pymupdf.Document,
    titles: Mapping[int, str],
    stand_in: Mapping[int, Any],
    identifying: IsIdentifying,
) -> None:
    """`titles` are new bookmark titles by position; `stand_in` replaces removed pages by number."""
    pdf = pdf_of(document)

    def has_target(source: Any) -> bool:
        return _clean_target(pdf, source, stand_in, identifying)

    for position, bookmark in enumerate(list(bookmarks(document))):
        if position in titles:
            bookmark.pdf_dict_puts("Title", mupdf.pdf_new_text_string(titles[position]))
        _keep_only(bookmark, _BOOKMARK_KEYS)
        has_target(bookmark)
    for page in page_objects(document):
        _keep_only(page, _PAGE_KEYS)
        if (resources := mupdf.pdf_dict_gets_inheritable(page, "Resources")).pdf_is_dict():
            resources.pdf_dict_dels("Properties")
        links = [a for a in items(page.pdf_dict_gets("Annots")) if name_at(a, "Subtype") == "Link"]
        for link in links:
            _keep_only(link, _LINK_KEYS)
        set_annotations(pdf, page, list(filter(has_target, links)))
    root = catalog(document)
    _keep_only(root, _CATALOG_KEYS)
    if identifying(_strings(root.pdf_dict_gets("PageLabels"))):
        root.pdf_dict_dels("PageLabels")
    _keep_only(mupdf.pdf_trailer(pdf), {"Root", "Size", "Encrypt", "ID"})
    for xref in range(1, document.xref_length()):
        if mupdf.pdf_obj_num_is_stream(pdf, xref):
            stream = mupdf.pdf_load_object(pdf, xref)
            for key in _PRIVATE_KEYS & _keys(stream):
                stream.pdf_dict_dels(key)


def empty_undrawn(document: pymupdf.Document) -> None:
    """Resources are often shared, so an image or form can outlive the last page that drew it."""
    drawn: set[int] = set()
    listed: set[int] = set()
    lists: set[int] = set()
    for page in page_objects(document):
        for stream, _ in Stream.of_page(document, page).walk(drawn):
            forms = stream.resources.pdf_dict_gets("XObject")
            if forms.pdf_resolve_indirect().m_internal_value() not in lists:
                lists.add(forms.pdf_resolve_indirect().m_internal_value())
                listed |= {target.pdf_to_num() for target in values(forms)}
    for xref in listed - drawn - {0}:
        document.update_object(xref, "<</Type/XObject/Subtype/Form/BBox[0 0 0 0]>>")
        document.update_stream(xref, b" ")


def _keys(dictionary: Any) -> set[str]:
    return {dictionary.pdf_dict_get_key(n).pdf_to_name() for n in range(dictionary.pdf_dict_len())}


def _keep_only(dictionary: Any, keys: set[str]) -> None:
    for key in _keys(dictionary) - keys:
        dictionary.pdf_dict_dels(key)


def _clean_target(
    pdf: Any, source: Any, stand_in: Mapping[int, Any], identifying: IsIdentifying
) -> bool:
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
    if (page := stand_in.get(destination.pdf_array_get(0).pdf_to_num())) is not None:
        destination = parsed(pdf, f"[{page.pdf_to_num()} 0 R/Fit]")
    if destination.pdf_is_array():
        source.pdf_dict_puts("Dest", destination)
    return bool(destination.pdf_is_array())


def _strings(value: Any, depth: int = 6) -> str:
    if value.pdf_is_string():
        return str(value.pdf_to_text_string())
    if value.pdf_is_name():
        return str(value.pdf_to_name())
    inside = items(value) + values(value)
    return " ".join(_strings(item, depth - 1) for item in inside) if depth else ""
