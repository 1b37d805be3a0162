"""Resources are often shared, so a picture or a font can outlive the last page that used it."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import pymupdf
from pymupdf import mupdf

from service.pdf.edit.content import decode_name, encode_name
from service.pdf.objects import (
    entries,
    identity,
    items,
    name_at,
    page_objects,
    parsed,
    pdf_of,
    values,
)

_LISTS = {
    b"Do": "XObject",
    b"Tf": "Font",
    b"gs": "ExtGState",
    b"sh": "Shading",
    b"scn": "Pattern",
    b"SCN": "Pattern",
}
_GAP = rb"(?:[\s\0]|%[^\r\n]*+)"
_USE = re.compile(
    rb"/([^\s\0/<>\[\]()%%{}]*+)%s++(?:[-+.\d][-+.\deE]*+%s*+)?(%s)"
    % (_GAP, _GAP, b"|".join(_LISTS))
)

Uses = set[tuple[str, str]]  # each a list and a name in it


class _List(NamedTuple):
    """The fonts, say, in one or more dictionaries of resources."""

    listed: Any
    owners: list[tuple[Any, str]]
    used: set[str]


Scope = dict[str, _List]


def drop_unused(document: pymupdf.Document, published: Callable[[str], str]) -> None:
    """`published` gives the name that a resource may have, since some are named after a file."""
    census = _Census(document, cache(published))
    for page in page_objects(document):
        census.count(page)
    census.drop_others()


class _Census:
    def __init__(self, document: pymupdf.Document, published: Callable[[str], str]) -> None:
        self._document, self._published = document, published
        self._key = cache(lambda name: parsed(pdf_of(document), encode_name(name)))
        self._lists: dict[int, _List] = {}
        self._scopes: dict[int, Scope] = {}
        self._contents: dict[int, list[tuple[Scope, Uses]]] = {}
        self._ancestors: set[int] = set()
        self._renamed: dict[int, list[Any]] = {}

    def count(self, page: Any) -> None:
        # What a page no longer inherits, since it was edited, is unused too.
        node = page.pdf_dict_gets("Parent")
        while node.pdf_is_dict() and identity(node) not in self._ancestors:
            self._ancestors.add(identity(node))
            self._scope(node.pdf_dict_gets("Resources"))
            node = node.pdf_dict_gets("Parent")
        contents = page.pdf_dict_gets("Contents")
        scope = self._scope(mupdf.pdf_dict_gets_inheritable(page, "Resources"))
        waiting = [([scope], self._uses_of(page, items(contents) or [contents]))]
        seen = set()
        while waiting:
            scopes, uses = waiting.pop()
            for kind, name in uses:
                # Readers look outwards for a name that a form's own resources lack.
                for listed, _, used in (scope[kind] for scope in scopes if kind in scope):
                    if (target := mupdf.pdf_dict_get(listed, self._key(name))).m_internal:
                        used.add(name)
                        if (key := (identity(target), id(listed))) not in seen:
                            seen.add(key)
                            waiting += (
                                ([own, *scopes], inner) for own, inner in self._within(target)
                            )
                        break

    def drop_others(self) -> None:
        pdf = pdf_of(self._document)
        for listed, owners, used in self._lists.values():
            if len(used) == listed.pdf_dict_len() and used == set(map(self._published, used)):
                continue
            kept = mupdf.pdf_new_dict(pdf, len(used))
            for name in sorted(used, key=self._published):
                value = mupdf.pdf_dict_get(listed, self._key(name))
                mupdf.pdf_dict_put(kept, self._key(self._published(name)), value)
            kept = mupdf.pdf_add_object(pdf, kept) if len(owners) > 1 else kept
            for resources, kind in owners:
                resources.pdf_dict_puts(kind, kept)
        for streams in self._renamed.values():
            for stream in streams:
                content = _USE.sub(self._use_renamed, _read(stream))
                self._document.update_stream(stream.pdf_to_num(), content)

    def _use_renamed(self, use: re.Match[bytes]) -> bytes:
        name = decode_name(use[1])
        if self._published(name) == name:
            return use[0]
        return encode_name(self._published(name)).encode() + use[0][1 + len(use[1]) :]

    def _within(self, resource: Any) -> list[tuple[Scope, Uses]]:
        if (own := identity(resource)) not in self._contents:
            self._contents[own] = [
                (self._scope(owner.pdf_dict_gets("Resources")), self._uses_of(owner, streams))
                for owner, streams in _painters(resource)
            ]
        return self._contents[own]

    def _scope(self, resources: Any) -> Scope:
        if (own := identity(resources)) not in self._scopes:
            scope = self._scopes[own] = {}
            for kind, listed in entries(resources):
                if kind in _LISTS.values() and listed.pdf_is_dict():
                    scope[kind] = self._lists.setdefault(identity(listed), _List(listed, [], set()))
                    scope[kind].owners.append((resources, kind))
        return self._scopes[own]

    def _uses_of(self, owner: Any, streams: list[Any]) -> Uses:
        streams = [stream for stream in streams if stream.pdf_is_stream()]
        found = set(_USE.findall(b"\n".join(map(_read, streams))))
        uses = {(_LISTS[operator], decode_name(name)) for name, operator in found}
        if any(self._published(name) != name for _, name in uses):
            self._renamed[identity(owner)] = streams
        return uses


def _painters(resource: Any) -> Iterator[tuple[Any, list[Any]]]:
    """The content that using a resource brings with it, each with the owner of its resources."""
    font = resource.pdf_dict_gets("Font").pdf_array_get(0)
    masks = resource.pdf_dict_getp("SMask/G"), resource.pdf_dict_getp("ExtGState/SMask/G")
    for owner in filter(mupdf.pdf_is_dict, (resource, font, *masks)):
        is_content = (
            name_at(owner, "Subtype") != "Image"
            and not owner.pdf_dict_gets("ShadingType").m_internal
        )
        yield owner, values(owner.pdf_dict_gets("CharProcs")) or ([owner] if is_content else [])


def _read(stream: Any) -> bytes:
    return bytes(mupdf.pdf_load_stream(stream).fz_buffer_extract_copy())
