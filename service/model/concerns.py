"""What a person must look at, in words that hold no personal data."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple


class Concern(StrEnum):
    UNREADABLE = "unreadable"
    AUDIT = "audit"
    OCR = "ocr"
    PICTURE = "picture"
    SIGNATURE = "signature"
    COVERED = "covered-text"
    NOT_ENGLISH = "not-english"
    DOUBTFUL = "doubtful"
    UNDESCRIBED = "undescribed"
    NOT_IN_POPULATION = "not-in-population"
    PARTIAL_ID = "partial-id"
    DISAGREES = "disagrees"
    CONTRADICTORY = "contradictory"
    POPULATION_SIZE = "population-size"
    STUDY_UNCLEAR = "study-unclear"
    SCREEN_FAILURE = "screen-failure"
    SUMMARY_TELLS = "summary-tells"
    TELLTALE = "telltale"
    ORDER = "order"
    FILE_NAME = "file-name"
    REBUILT = "rebuilt"
    DROPPED = "dropped"


ADVICE = {
    Concern.UNREADABLE: "Content that could not be read as text, and so was not anonymised",
    Concern.AUDIT: "Dates, codes or an age that may be a person's, found in the redacted text",
    Concern.OCR: "Text that was read by OCR, which makes mistakes",
    Concern.SIGNATURE: "A likely signature; handwriting near its label was covered",
    Concern.COVERED: "Live text or pixels under an earlier box, which were removed",
    Concern.PICTURE: "A picture, which may show personal data",
    Concern.NOT_ENGLISH: "Text that is not English, which is outside what this product can judge",
    Concern.DOUBTFUL: "A value that could not be read or has no clear owner, and was redacted",
    Concern.UNDESCRIBED: "A narrative in which no age or no sex was found, so one may be missed",
    Concern.NOT_IN_POPULATION: "A subject who is not in the population file, and adds to no class",
    Concern.PARTIAL_ID: "An ID that matches the population file only in its last part",
    Concern.DISAGREES: "A value that disagrees with the population file",
    Concern.CONTRADICTORY: "Values of one subject that contradict each other",
    Concern.POPULATION_SIZE: "A study size that differs from the population file's",
    Concern.STUDY_UNCLEAR: "A document that does not say which study it belongs to",
    Concern.SCREEN_FAILURE: "Data of a screen failure, which the policy does not share",
    Concern.SUMMARY_TELLS: "A summary result that may tell what a subject's own text withholds",
    Concern.TELLTALE: "A clinical detail that was kept, and may tell a withheld value",
    Concern.ORDER: "Subjects whose order tells their site or country, and makes a class too small",
    Concern.FILE_NAME: "A file whose name may describe its subjects, and should be changed",
    Concern.REBUILT: "A page that could not be edited as text, and was made again as a picture",
    Concern.DROPPED: "A link, bookmark, page label or visible comment that could not be kept",
}
# With one of these, nobody can say that the threshold is met.
BLOCKING = frozenset([Concern.UNREADABLE, Concern.AUDIT, Concern.NOT_ENGLISH])


class Note(NamedTuple):
    concern: Concern
    document: int
    page: int


def pages_by_concern(notes: Iterable[Note]) -> dict[tuple[Concern, int], list[int]]:
    """By concern, gravest first, and by document."""
    pages: dict[tuple[Concern, int], set[int]] = defaultdict(set)
    for note in sorted(notes, key=lambda note: (list(Concern).index(note.concern), note.document)):
        pages[note.concern, note.document].add(note.page)
    return {key: sorted(found - {0}) for key, found in pages.items()}


def describe(notes: Iterable[Note], names: Sequence[str]) -> list[str]:
    return [
        f"{ADVICE[concern]}: {f'{names[document]}, ' if len(names) > 1 else ''}{page_list(pages)}."
        for (concern, document), pages in pages_by_concern(notes).items()
    ]


def page_list(pages: Iterable[int]) -> str:
    ordered = sorted(pages)
    runs = [
        [page for _, page in run] for _, run in groupby(enumerate(ordered), lambda p: p[1] - p[0])
    ]
    listed = ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
    return f"page{'s' if len(ordered) > 1 else ''} {listed}" if ordered else "outside the pages"
