"""Short ways into MuPDF's objects, which PyMuPDF's own interface reaches only as text."""

from collections.abc import Container, Iterable, Iterator
from pathlib import Path
from typing import Any

import pymupdf
from pymupdf import mupdf

from nlp_models.text import Box
from service.model.geometry import number


def pdf_of(document: pymupdf.Document) -> Any:
    return mupdf.pdf_specifics(document.this)


def catalog(document: pymupdf.Document) -> Any:
    return mupdf.pdf_trailer(pdf_of(document)).pdf_dict_gets("Root")


def page_object(document: pymupdf.Document, page: int) -> Any:
    """Pages count from 1."""
    return mupdf.pdf_lookup_page_obj(pdf_of(document), page - 1)


def page_objects(document: pymupdf.Document) -> list[Any]:
    """All at once: any edit makes MuPDF drop its page map, and then each look-up is a search."""
    pdf = pdf_of(document)
    mupdf.pdf_load_page_tree(pdf)
    return [mupdf.pdf_lookup_page_obj(pdf, index) for index in range(document.page_count)]


def items(array: Any) -> list[Any]:
    return [array.pdf_array_get(n) for n in range(array.pdf_array_len())]


def values(dictionary: Any) -> list[Any]:
    return [dictionary.pdf_dict_get_val(n) for n in range(dictionary.pdf_dict_len())]


def entries(dictionary: Any) -> list[tuple[str, Any]]:
    return [
        (dictionary.pdf_dict_get_key(n).pdf_to_name(), dictionary.pdf_dict_get_val(n))
        for n in range(dictionary.pdf_dict_len())
    ]


def delete_keys(dictionary: Any, keys: Container[str]) -> None:
    """Also those that are not UTF-8, which MuPDF's bindings give as text but do not take back."""
    for key in [dictionary.pdf_dict_get_key(n) for n in range(dictionary.pdf_dict_len())]:
        if key.pdf_to_name() in keys:
            mupdf.pdf_dict_del(dictionary, key)


def tree_entries(root: Any, leaves: str) -> Iterator[tuple[Any, Any]]:
    """The keys and values of a name tree ("Names") or a number tree ("Nums")."""
    waiting, seen = [root], set()
    while waiting:
        if (node := waiting.pop()).pdf_is_dict() and identity(node) not in seen:
            seen.add(identity(node))
            listed = items(node.pdf_dict_gets(leaves))
            yield from zip(listed[::2], listed[1::2], strict=False)
            waiting += reversed(items(node.pdf_dict_gets("Kids")))


def identity(value: Any) -> int:
    """The same for every way to one dictionary or array, whether or not it has a number."""
    return int(value.pdf_resolve_indirect().m_internal_value())


def save_in_own_version(
    document: pymupdf.Document, target: Path, garbage: int = 0, least: int = 0
) -> None:
    """Versions are 14 for PDF 1.4. Object streams make a file smaller, but need 1.5."""
    pdf = pdf_of(document)
    pdf.m_internal.version = version = max(least, mupdf.pdf_version(pdf))
    document.save(
        target,
        garbage=garbage,
        deflate=True,
        use_objstms=version >= 15,
        encryption=pymupdf.PDF_ENCRYPT_NONE,
    )


def name_at(dictionary: Any, key: str) -> str:
    return str(dictionary.pdf_dict_gets(key).pdf_to_name())


def rect_of(annotation: Any) -> Box:
    rect = annotation.pdf_dict_gets("Rect").pdf_to_rect()
    return Box(rect.x0, rect.y0, rect.x1, rect.y1)


def numbers(figures: Iterable[float]) -> str:
    return " ".join(number(figure, 2) for figure in figures)


def parsed(pdf: Any, source: str) -> Any:
    return pymupdf.JM_pdf_obj_from_str(pdf, source)


def source_of(value: Any) -> str:
    if value.pdf_is_indirect():
        return f"{value.pdf_to_num()} 0 R"
    return str(pymupdf.JM_object_to_buffer(value, 1, 1).fz_buffer_extract().decode("latin-1"))


def copied(pdf: Any, dictionary: Any) -> Any:
    if dictionary.pdf_is_dict():
        return dictionary.pdf_resolve_indirect().pdf_copy_dict()
    return mupdf.pdf_new_dict(pdf, 4)


def array_of(pdf: Any, entries: list[Any]) -> Any:
    array = mupdf.pdf_new_array(pdf, len(entries))
    for entry in entries:
        array.pdf_array_push(entry)
    return array


def set_annotations(pdf: Any, page: Any, annotations: list[Any]) -> None:
    page.pdf_dict_dels("Annots")
    if annotations:
        page.pdf_dict_puts("Annots", array_of(pdf, annotations))


def append_content(pdf: Any, page: Any, content: str) -> None:
    """Draw on top of the page, in user space whatever state its content leaves behind."""
    opened, closed = mupdf.pdf_count_q_balance_outparams_fn(
        pdf, mupdf.pdf_dict_gets_inheritable(page, "Resources"), page.pdf_dict_gets("Contents")
    )

    def stream(text: str) -> Any:
        return mupdf.pdf_add_stream(
            pdf, mupdf.fz_new_buffer_from_copied_data(text.encode("latin-1")), mupdf.PdfObj(), 0
        )

    old = page.pdf_dict_gets("Contents")
    middle = items(old) or ([old] if old.pdf_is_stream() else [])
    ends = stream("q " * (opened + 1)), stream(f"\n{'Q ' * (closed + 1)}{content}")
    page.pdf_dict_puts("Contents", array_of(pdf, [ends[0], *middle, ends[1]]))
