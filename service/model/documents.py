"""What the stages know of a document. Nothing here needs a PDF library."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

from nlp_models.text import Box, Line
from nlp_models.ticks import Question
from service.errors import BadInputError
from service.model.concerns import Note
from service.model.marks import Area
from service.runtime.limits import exceeded, limits
from service.runtime.processes import Part

T = TypeVar("T")

ENVELOPE_BYTES = 4096
_HEAD = 1024


@dataclass(frozen=True)
class Source:
    path: Path
    name: str  # as the user knows it
    password: str | None = field(default=None, repr=False)

    @property
    def is_text(self) -> bool:
        return is_text(self.name)


def is_text(name: str) -> bool:
    return name.lower().endswith(".txt")


class Bookmark(NamedTuple):
    level: int
    title: str
    page: int


class Outline(NamedTuple):
    """What is known of a document before its pages are read."""

    pages: int
    bookmarks: list[Bookmark]
    repaired: bool = False
    signed_pages: tuple[int, ...] = ()
    rebuilt_pages: tuple[int, ...] = ()  # whose text differs in the prepared copy


class Prepared(NamedTuple):
    """One document of a package."""

    number: int
    original: Source
    copy: Source  # what is read and redacted; often the original itself
    outline: Outline

    @property
    def pages(self) -> range:
        return range(1, self.outline.pages + 1)

    def part(self, given: T) -> Part[T]:
        return Part(given, self.number, self.original.name)

    def bookmark_lines(self) -> list[Line]:
        """They stand on page 0."""
        return [Line(self.number, 0, n, own.title) for n, own in enumerate(self.outline.bookmarks)]


class PageRange(NamedTuple):
    document: int
    first: int
    last: int

    @property
    def pages(self) -> range:
        return range(self.first, self.last + 1)


class Split(NamedTuple):
    """A long package, divided for several workers to read."""

    outlines: list[Outline]
    ranges: list[PageRange]


class Picture(NamedTuple):
    page: int
    box: Box


class Scan(NamedTuple):
    """The lines that OCR read on a page, each with a box for every word, in its frame."""

    words: dict[int, list[Box]]  # by line number
    whole_page: bool  # the page gets a new text layer in place of any old one


@dataclass
class Reading:
    """Some pages of a document, or all of them."""

    lines: list[Line] = field(default_factory=list)
    covered: list[Line] = field(default_factory=list)  # text under an earlier box
    covered_pixels: dict[int, list[Box]] = field(default_factory=dict)  # by page, in user space
    scans: dict[int, Scan] = field(default_factory=dict)
    small_pictures: list[Picture] = field(default_factory=list)
    views: dict[int, "View"] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)  # to be covered, whatever the policy says
    questions: list[Question] = field(default_factory=list)  # whose boxes are no characters

    def extend(self, other: "Reading") -> None:
        self.lines += other.lines
        self.covered += other.covered
        self.covered_pixels |= other.covered_pixels
        self.scans |= other.scans
        self.small_pictures += other.small_pictures
        self.views |= other.views
        self.notes += other.notes
        self.areas += other.areas
        self.questions += other.questions


class View(NamedTuple):
    """A page as it is displayed: its box in user space, and the angle of upright text."""

    box: Box
    angle: int


def check_file(source: Source) -> None:
    with source.path.open("rb") as file:
        head = file.read(ENVELOPE_BYTES)
        size = file.seek(0, os.SEEK_END)
        file.seek(max(0, size - ENVELOPE_BYTES))
        check_envelope(source.name, size, head, file.read())


def check_envelope(name: str, size: int, head: bytes, tail: bytes) -> None:
    """What a file's size and its first and last bytes tell, with no parsing."""
    if not size:
        raise BadInputError("empty-file", f"{name} is empty.", "Send the file again.")
    if size > limits().max_bytes:
        raise exceeded("max_bytes", f"{name} has {size:,} bytes", "Split it into several files")
    if is_text(name):
        return
    if b"%PDF-" not in head[:_HEAD]:
        raise BadInputError(
            "not-a-pdf", f"{name} is not a PDF.", "Export the report to PDF and use that."
        )
    # MuPDF would repair a cut-off file and silently give us only its first pages.
    if b"%%EOF" not in tail or b" obj" in tail.rpartition(b"%%EOF")[2]:
        raise BadInputError(
            "truncated-pdf",
            f"{name} is truncated: the end of the PDF is missing.",
            "Copy or download the file again.",
        )
