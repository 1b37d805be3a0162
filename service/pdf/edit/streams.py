"""A page's or a form's content while it is being rewritten, and the patch that results."""

import re
import zlib
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pymupdf
from pymupdf import mupdf

from service.model.geometry import Matrix
from service.pdf.edit.content import decode_name, encode_name
from service.pdf.objects import copied, items, parsed, pdf_of, values

_WHOLE_PLANE = "<</Type/XObject/Subtype/Form/BBox[-20000 -20000 20000 20000]/Resources<<>>>>"
_DRAWN = re.compile(rb"/([^\s/<>\[\]()%]+)(?:\s|%[^\r\n]*+)+Do\b")
_BORROWED = re.compile(rb"/(Csr[0-9a-f]{8})\b")

Borrowed = dict[str, tuple[str, str]]  # by name, a resource's kind and its PDF source


class Loans:
    """Names for resources that hold in any stream, so that a drawing can go to another."""

    def __init__(self, known: Borrowed | None = None) -> None:
        self.known = known or {}
        self._names: dict[tuple[str, str], str] = {}

    def name(self, kind: str, source: str) -> str:
        if (kind, source) not in self._names:
            name = f"Csr{zlib.crc32((kind + source).encode()):08x}"
            self.known[name], self._names[kind, source] = (kind, source), f"/{name}"
        return self._names[kind, source]

    def used_in(self, content: bytes) -> Borrowed:
        names = sorted(name.decode() for name in set(_BORROWED.findall(content)))
        return {name: self.known[name] for name in names if name in self.known}


class Patch(NamedTuple):
    """New content that one process has made and another can put in place."""

    owner: int  # the page or form
    content: bytes  # deflated
    borrowed: Borrowed
    forms: dict[str, "Patch"]
    wanted: tuple[str, ...] = ()  # the names of forms that it draws, and that others will make


class Stream:
    def __init__(self, document: pymupdf.Document, owner: Any, inherited: Any) -> None:
        self.parts: list[bytes] = []
        self.changed = False
        self.wanted: list[str] = []
        self.owner = owner
        own = owner.pdf_dict_gets("Resources")
        self.resources = own if own.m_internal else inherited
        self._document = document
        self._forms: dict[str, Stream] = {}
        self._found: dict[tuple[str, str], Any] = {}

    @classmethod
    def of_page(cls, document: pymupdf.Document, page: Any) -> "Stream":
        return cls(document, page, mupdf.pdf_dict_gets_inheritable(page, "Resources"))

    @property
    def matrix(self) -> Matrix:
        found = self.owner.pdf_dict_gets("Matrix").pdf_to_matrix()
        return Matrix(found.a, found.b, found.c, found.d, found.e, found.f)

    def read(self) -> bytes:
        contents = (
            self.owner if self.owner.pdf_is_stream() else self.owner.pdf_dict_gets("Contents")
        )
        streams = (s for s in items(contents) or [contents] if s.pdf_is_stream())
        return b"\n".join(mupdf.pdf_load_stream(s).fz_buffer_extract_copy() for s in streams)

    def resource(self, kind: str, name: str) -> Any:
        if (kind, name) not in self._found:
            key = parsed(pdf_of(self._document), encode_name(name))  # it need not be UTF-8
            self._found[kind, name] = mupdf.pdf_dict_get(self.resources.pdf_dict_gets(kind), key)
        return self._found[kind, name]

    def form(self, target: Any) -> "Stream | None":
        if target.pdf_dict_gets("Subtype").pdf_to_name() != "Form" or not target.pdf_is_stream():
            return None
        return Stream(self._document, target, self.resources)

    def adopt(self, form: "Stream") -> str:
        """A changed form becomes a copy, since other pages may draw the original."""
        name = f"CsrForm{form.owner.pdf_to_num()}x{len(self._forms)}"
        self._forms[name] = form
        self.changed = True
        return f"/{name}"

    def patch(self, loans: Loans) -> Patch:
        forms = {name: form.patch(loans) for name, form in self._forms.items()}
        content = b"\n".join(self.parts)
        return Patch(
            self.owner.pdf_to_num(),
            zlib.compress(content),
            loans.used_in(content),
            forms,
            tuple(self.wanted),
        )

    def walk(self, seen: set[int]) -> Iterator[tuple["Stream", bytes]]:
        """This stream and every one that it draws. `seen` collects all that is drawn."""
        content = self.read()
        yield self, content
        drawn = [self.resource("XObject", name) for name in drawn_names(content)]
        masks = (
            state.pdf_dict_getp("SMask/G")
            for state in values(self.resources.pdf_dict_gets("ExtGState"))
        )
        for target in [*drawn, *values(self.resources.pdf_dict_gets("Pattern")), *masks]:
            if target.m_internal and target.pdf_to_num() not in seen:
                seen.add(target.pdf_to_num())
                if target.pdf_is_stream() and target.pdf_dict_gets("BBox").m_internal:
                    yield from Stream(self._document, target, self.resources).walk(seen)


def drawn_names(content: bytes) -> set[str]:
    return set(map(decode_name, _DRAWN.findall(content))) if b"Do" in content else set()


class Patcher:
    def __init__(
        self, document: pymupdf.Document, supplied: Mapping[str, Patch] | None = None
    ) -> None:
        """`supplied` are the forms that patches want."""
        self._pdf, self._supplied = pdf_of(document), supplied or {}
        self._objects: dict[str, Any] = {}

    def apply(self, patch: Patch) -> None:
        page = mupdf.pdf_new_indirect(self._pdf, patch.owner, 0)
        inherited = mupdf.pdf_dict_gets_inheritable(page, "Resources")
        page.pdf_dict_puts("Resources", self._resources(patch, inherited))
        page.pdf_dict_puts(
            "Contents", self._stream(patch.content, copied(self._pdf, mupdf.PdfObj()))
        )

    def new_form(self, patch: Patch) -> Any:
        return self.form(patch, parsed(self._pdf, _WHOLE_PLANE), None)

    def form(self, patch: Patch, dictionary: Any, inherited: Any) -> Any:
        own = dictionary.pdf_dict_gets("Resources")
        dictionary = copied(self._pdf, dictionary)
        dictionary.pdf_dict_puts(
            "Resources", self._resources(patch, own if own.m_internal else inherited)
        )
        return self._stream(patch.content, dictionary)

    def _resources(self, patch: Patch, old: Any) -> Any:
        resources = copied(self._pdf, old)
        resources.pdf_dict_dels("Properties")
        added = [
            *((kind, name, self._object(own)) for name, (kind, own) in patch.borrowed.items()),
            *(
                ("XObject", name, self.form(form, self._object(f"{form.owner} 0 R"), old))
                for name, form in patch.forms.items()
            ),
            *(("XObject", name, self.new_form(self._supplied[name])) for name in patch.wanted),
        ]
        for kind in sorted({kind for kind, _, _ in added}):
            resources.pdf_dict_puts(kind, copied(self._pdf, resources.pdf_dict_gets(kind)))
        for kind, name, value in added:
            resources.pdf_dict_gets(kind).pdf_dict_puts(name, value)
        return resources

    def _object(self, source: str) -> Any:
        if source.endswith(" R"):
            return mupdf.pdf_new_indirect(self._pdf, int(source.split()[0]), 0)
        if source not in self._objects:
            self._objects[source] = mupdf.pdf_add_object(self._pdf, parsed(self._pdf, source))
        return self._objects[source]

    def _stream(self, deflated: bytes, dictionary: Any) -> Any:
        dictionary.pdf_dict_dels("DecodeParms")
        dictionary.pdf_dict_puts("Filter", mupdf.pdf_new_name("FlateDecode"))
        return mupdf.pdf_add_stream(
            self._pdf, mupdf.fz_new_buffer_from_copied_data(deflated), dictionary, 1
        )
