"""The numbers that a reader shows for the pages, which have to go on matching the printed ones."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import pymupdf

from service.model.marks import Removal
from service.pdf.edit.targets import page_after
from service.pdf.objects import catalog, name_at, parsed, pdf_of, tree_entries

_STYLES = frozenset("DRrAa")


class Label(NamedTuple):
    """Of the first page of a run."""

    style: str = "D"
    prefix: str = ""
    start: int = 1


def take_labels(document: pymupdf.Document) -> dict[int, Label]:
    """By page. They are taken out of the document, or MuPDF would renumber them with its pages."""
    tree = catalog(document).pdf_dict_gets("PageLabels")
    labels = {
        index.pdf_to_int() + 1: Label(
            name_at(own, "S"),
            own.pdf_dict_gets("P").pdf_to_text_string(),
            max(1, own.pdf_dict_gets("St").pdf_to_int()),
        )
        for index, own in tree_entries(tree, "Nums")
        if 0 <= index.pdf_to_int() < document.page_count
    }
    catalog(document).pdf_dict_dels("PageLabels")
    return labels


def identifying_labels(labels: Mapping[int, Label], identifying: Callable[[str], bool]) -> set[int]:
    return {
        page
        for page, (style, prefix, start) in labels.items()
        if prefix and (identifying(prefix) or (style == "D" and identifying(f"{prefix}{start}")))
    }


def put_labels(
    document: pymupdf.Document, labels: Mapping[int, Label], removals: Sequence[Removal]
) -> None:
    """After the pages are removed. A notice has the label of the first page that it stands for."""
    if not labels:
        return
    runs = {1: Label(), **labels}
    for page in (own.last + 1 for own in removals):
        first = max(start for start in runs if start <= page)
        runs[page] = runs[first]._replace(start=runs[first].start + page - first)
    listed = "".join(
        f" {index}{_source(label)}"
        for page, label in sorted(runs.items())
        if not any(own.first < page <= own.last for own in removals)
        and (index := page_after(page, removals) - 1) < document.page_count
    )
    catalog(document).pdf_dict_puts("PageLabels", parsed(pdf_of(document), f"<</Nums[{listed}]>>"))


def _source(label: Label) -> str:
    style = f"/S/{label.style}/St {label.start}" if label.style in _STYLES else ""
    prefix = f"/P<feff{label.prefix.encode('utf-16-be', 'replace').hex()}>" if label.prefix else ""
    return f"<<{style}{prefix}>>"
