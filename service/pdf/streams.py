"""A page's or a form's content while it is being rewritten, with its resources."""

from typing import Any

import pymupdf
from pymupdf import mupdf

from service.pdf.frames import Matrix


class Stream:
    """Nothing in the document changes until `save`.

    A changed form is saved as a copy, since other pages may draw the original. `superseded`
    collects such originals, so that they can be emptied if nothing draws them any more.
    """

    def __init__(
        self, document: pymupdf.Document, owner: Any, resources: Any, superseded: set[int]
    ) -> None:
        self.parts: list[bytes] = []
        self.changed = False
        self._document, self._owner, self._resources = document, owner, resources
        self._pdf = mupdf.pdf_specifics(document.this)
        self._superseded = superseded
        self._added: dict[tuple[str, str], Any] = {}
        self._forms: dict[str, Stream] = {}

    @classmethod
    def of_page(cls, page: pymupdf.Page, superseded: set[int]) -> "Stream":
        owner = mupdf.pdf_load_object(mupdf.pdf_specifics(page.parent.this), page.xref)
        return cls(
            page.parent, owner, mupdf.pdf_dict_gets_inheritable(owner, "Resources"), superseded
        )

    @property
    def is_form(self) -> bool:
        return bool(self._owner.pdf_is_stream())

    @property
    def matrix(self) -> Matrix:
        found = self._owner.pdf_dict_gets("Matrix").pdf_to_matrix()
        return Matrix(found.a, found.b, found.c, found.d, found.e, found.f)

    def read(self) -> bytes:
        contents = self._owner if self.is_form else self._owner.pdf_dict_gets("Contents")
        streams = [contents]
        if contents.pdf_is_array():
            streams = [contents.pdf_array_get(n) for n in range(contents.pdf_array_len())]
        return b"\n".join(
            self._document.xref_stream(s.pdf_to_num()) or b"" for s in streams if s.pdf_is_stream()
        )

    def resource(self, kind: str, name: str) -> Any:
        return self._resources.pdf_dict_gets(kind).pdf_dict_gets(name)

    def font_name(self, name: str, dictionary: Any) -> str:
        """How this stream can refer to a font, which may be another stream's."""
        if not dictionary.m_internal:
            return "/CsrMissing"
        if (
            not (name.isascii() and name.isalnum())
            or self.resource("Font", name).pdf_to_num() != dictionary.pdf_to_num()
        ):
            name = f"CsrX{dictionary.pdf_to_num() or dictionary.m_internal_value()}"
            self._added["Font", name] = dictionary
        return f"/{name}"

    def form(self, target: Any) -> "Stream | None":
        if target.pdf_dict_gets("Subtype").pdf_to_name() != "Form" or not target.pdf_is_stream():
            return None
        own = target.pdf_dict_gets("Resources")
        return Stream(
            self._document, target, own if own.m_internal else self._resources, self._superseded
        )

    def adopt(self, form: "Stream") -> str:
        name = f"CsrForm{form._owner.pdf_to_num()}x{len(self._forms)}"
        self._forms[name] = form
        self.drop(form._owner)
        return f"/{name}"

    def drop(self, target: Any) -> None:
        self.changed = True
        if target is not None:
            self._superseded.add(target.pdf_to_num())

    def save(self) -> Any:
        self._added |= {("XObject", name): form.save() for name, form in self._forms.items()}
        resources = self._copy(self._resources)
        resources.pdf_dict_dels("Properties")
        for kind in {kind for kind, _ in self._added}:
            resources.pdf_dict_puts(kind, self._copy(resources.pdf_dict_gets(kind)))
        for (kind, name), value in self._added.items():
            resources.pdf_dict_gets(kind).pdf_dict_puts(name, value)
        dictionary = self._copy(self._owner if self.is_form else mupdf.PdfObj())
        for key in ("Filter", "DecodeParms", "Length"):
            dictionary.pdf_dict_dels(key)
        (dictionary if self.is_form else self._owner).pdf_dict_puts("Resources", resources)
        content = mupdf.fz_new_buffer_from_copied_data(b"\n".join(self.parts))
        saved = mupdf.pdf_add_stream(self._pdf, content, dictionary, 0)
        if not self.is_form:
            self._owner.pdf_dict_puts("Contents", saved)
        return saved

    def _copy(self, dictionary: Any) -> Any:
        if dictionary.pdf_is_dict():
            return dictionary.pdf_resolve_indirect().pdf_copy_dict()
        return mupdf.pdf_new_dict(self._pdf, 4)
