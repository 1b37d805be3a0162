"""Links, bookmarks and named destinations. Each target is read, checked and written afresh."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote, urljoin

import pymupdf
from pymupdf import mupdf

from service.model.marks import Removal
from service.pdf.edit.content import encode_name, operations
from service.pdf.edit.targets import Targets, text_of
from service.pdf.objects import (
    catalog,
    delete_keys,
    entries,
    items,
    name_at,
    page_objects,
    parsed,
    pdf_of,
    set_annotations,
    source_of,
    tree_entries,
)

_MOVES = frozenset(
    ["NextPage", "PrevPage", "FirstPage", "LastPage", "GoBack", "GoForward", "GoToPage"]
) | {"GoBackDoc", "GoForwardDoc", "Find", "Print"}
_VIEWS = frozenset(["XYZ", "Fit", "FitH", "FitV", "FitR", "FitB", "FitBH", "FitBV"])
_ASCII = "".join(map(chr, range(32, 127)))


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


def rewrite_navigation(
    document: pymupdf.Document,
    titles: Mapping[int, str],
    removals: Sequence[Removal],
    targets: Targets,
) -> set[int]:
    """Before any page is removed. Returns the pages that lost a link, with 0 for a bookmark."""
    pdf, pages, dropped = pdf_of(document), page_objects(document), set()
    navigator = _Navigator(document, pages, removals, targets)
    for position, bookmark in enumerate(list(bookmarks(document))):
        if position in titles or not bookmark.pdf_dict_gets("Title").pdf_is_string():
            bookmark.pdf_dict_puts("Title", mupdf.pdf_new_text_string(titles.get(position, "")))
        if not navigator.retarget(bookmark):
            dropped.add(0)
    # The root of the outline is no bookmark, so nothing above has checked it.
    delete_keys(catalog(document).pdf_dict_gets("Outlines"), ("Title", "A", "Dest", "Next"))
    for number, page in enumerate(pages, 1):
        links = [a for a in items(page.pdf_dict_gets("Annots")) if name_at(a, "Subtype") == "Link"]
        if [link for link in links if not navigator.retarget(link)]:
            dropped.add(number)
        set_annotations(pdf, page, list(filter(_has_target, links)))
    navigator.rewrite_catalog()
    return dropped


class _Navigator:
    """Targets are made as PDF source. An empty one leads nowhere."""

    def __init__(
        self,
        document: pymupdf.Document,
        pages: Sequence[Any],
        removals: Sequence[Removal],
        targets: Targets,
    ) -> None:
        self._pdf, self._root, self._targets = pdf_of(document), catalog(document), targets
        self._xrefs = [page.pdf_to_num() for page in pages]
        self._is_page = frozenset(self._xrefs)
        self._notices = {
            xref: self._xrefs[own.first - 1]
            for own in removals
            for xref in self._xrefs[own.first - 1 : own.last]
        }
        self._base = text_of(_bytes_of(self._root.pdf_dict_getp("URI/Base")))
        self._by_name = {
            name.encode("utf-8", "surrogateescape"): self._explicit(value)
            for name, value in entries(self._root.pdf_dict_gets("Dests"))
        }
        self._by_string = {
            _bytes_of(name): self._explicit(value)
            for name, value in tree_entries(self._root.pdf_dict_getp("Names/Dests"), "Names")
        }
        self._done: dict[int, bool] = {}

    def retarget(self, source: Any) -> bool:
        """Whether the link or bookmark still does all that it did."""
        if (xref := source.pdf_to_num()) and xref in self._done:  # pages can share a link
            return self._done[xref]
        action = source.pdf_dict_gets("A")
        whole = not action.pdf_dict_gets("Next").m_internal
        if not action.pdf_is_dict():
            key, target = "Dest", self._local(source.pdf_dict_gets("Dest"))
        elif name_at(action, "S") == "GoTo":
            key, target = "Dest", self._local(action.pdf_dict_gets("D"))
        else:
            key, target = "A", self._action(action)
            whole = whole and bool(target)
        source.pdf_dict_dels("A")
        source.pdf_dict_dels("Dest")
        self._put(source, key, target)
        self._done[xref] = whole
        return whole

    def rewrite_catalog(self) -> None:
        opening = self._root.pdf_dict_gets("OpenAction")
        if name_at(opening, "S") == "GoTo":
            opening = opening.pdf_dict_gets("D")
        self._put(self._root, "OpenAction", self._local(opening))
        names, strings = (
            sorted({self._targets.name(name): to for name, to in own.items() if to}.items())
            for own in (self._by_name, self._by_string)
        )
        listed = "".join(_name(name) + to for name, to in names)
        self._put(self._root, "Dests", listed and f"<<{listed}>>", indirect=True)
        listed = "".join(_string(name) + to for name, to in strings)
        self._root.pdf_dict_dels("Names")
        if listed:
            self._put(self._root, "Names", "<<>>")
            tree = f"<</Names[{listed}]>>"
            self._put(self._root.pdf_dict_gets("Names"), "Dests", tree, indirect=True)

    def _put(self, owner: Any, key: str, source: str, indirect: bool = False) -> None:
        owner.pdf_dict_dels(key)
        if source:
            value = parsed(self._pdf, source)
            owner.pdf_dict_puts(key, mupdf.pdf_add_object(self._pdf, value) if indirect else value)

    def _local(self, destination: Any) -> str:
        if destination.pdf_is_name() or destination.pdf_is_string():
            name = _bytes_of(destination)
            return self._by_string.get(name) or self._by_name.get(name, "")
        return self._explicit(destination)

    def _explicit(self, destination: Any) -> str:
        if destination.pdf_is_dict():
            destination = destination.pdf_dict_gets("D")
        page = destination.pdf_array_get(0)
        xref = page.pdf_to_num()
        if page.pdf_is_int() and 0 <= page.pdf_to_int() < len(self._xrefs):
            xref = self._xrefs[page.pdf_to_int()]
        if xref in self._notices:
            return f"[{self._notices[xref]} 0 R/Fit]"
        return f"[{xref} 0 R{_view(destination)}]" if xref in self._is_page else ""

    def _action(self, action: Any) -> str:
        kind = name_at(action, "S")
        if kind == "Named" and name_at(action, "N") in _MOVES:
            return f"<</S/Named/N/{name_at(action, 'N')}>>"
        if kind == "URI":
            address = text_of(_bytes_of(action.pdf_dict_gets("URI")))
            if self._base and ":" not in address and "[" not in self._base + address:
                address = urljoin(self._base, address)
            public = self._targets.address(address)
            return f"<</S/URI/URI{_string(quote(public, _ASCII).encode())}>>" if public else ""
        if kind not in ("GoToR", "Launch"):
            return ""
        path = _path(action.pdf_dict_gets("F")) or _path(action.pdf_dict_gets("Win"))
        public = self._targets.file(path)
        if not public or (kind == "Launch" and not public.lower().endswith(".pdf")):
            return ""
        rest = f"/D{self._remote(path, action.pdf_dict_gets('D'))}" if kind == "GoToR" else ""
        if (window := action.pdf_dict_gets("NewWindow")).pdf_is_bool():
            rest += f"/NewWindow {'true' if window.pdf_to_bool() else 'false'}"
        return f"<</S/{kind}/F{_file(public)}{rest}>>"

    def _remote(self, path: str, destination: Any) -> str:
        if destination.pdf_is_name() or destination.pdf_is_string():
            name = self._targets.name(_bytes_of(destination))
            return _name(name) if destination.pdf_is_name() else _string(name)
        page = self._targets.page(path, destination.pdf_array_get(0).pdf_to_int() + 1)
        return f"[{page - 1}{_view(destination)}]"


def _has_target(link: Any) -> bool:
    return bool(link.pdf_dict_gets("A").m_internal or link.pdf_dict_gets("Dest").m_internal)


def _view(destination: Any) -> str:
    kind = destination.pdf_array_get(1).pdf_to_name()
    if kind not in _VIEWS:
        return "/Fit"
    figures = items(destination)[2:6]
    return f"/{kind}" + "".join(
        f" {own.pdf_to_real():.3f}" if own.pdf_is_number() else " null" for own in figures
    )


def _path(specification: Any) -> str:
    """Only its name is taken: a file specification can carry the file itself."""
    named = (specification.pdf_dict_gets(key) for key in ("UF", "F", "Unix", "DOS", "Mac"))
    found = next((own for own in (specification, *named) if _bytes_of(own)), None)
    return "" if found is None else text_of(_bytes_of(found))


def _file(path: str) -> str:
    if path.isascii():
        return _string(path.encode())
    unicode = _string(b"\xfe\xff" + path.encode("utf-16-be"))
    return f"<</Type/Filespec/F{_string(path.encode())}/UF{unicode}>>"


def _bytes_of(value: Any) -> bytes:
    """Of a name or a string, which MuPDF's own reader would cut short at a zero."""
    if value.pdf_is_name():
        return str(value.pdf_to_name()).encode("utf-8", "surrogateescape")
    if not value.pdf_is_string():
        return b""
    source = source_of(value.pdf_resolve_indirect()).encode("latin-1")
    string = next(operations(source + b" Tj")).operands[0]
    return string if isinstance(string, bytes) else b""


def _string(raw: bytes) -> str:
    return f"<{raw.hex()}>"


def _name(raw: bytes) -> str:
    return encode_name(raw.decode("utf-8", "surrogateescape"))
