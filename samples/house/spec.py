"""What a house style consists of. Its strings are templates for `text.fill` unless noted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from samples.content.medicine import Diagnosis
from samples.document import Align, Look, NewPage
from samples.typeset.style import Style

When = Literal["always", "fatal", "recovered", "withdrawn"]
Pairs = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Numbering:
    """Patterns for `str.format`: see `numbering` for their parts.

    `forms` names other ways to print the ID; "long" becomes the field `id_long`.
    """

    site: str
    subject: str
    forms: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Dates:
    """Patterns for `dates.print_date`. A form "brief" gives `onset_brief`, `end_brief` and so on.

    `same_month` opens a range that ends in the same month, as the "3" of "3-7 May".
    """

    usual: str
    forms: Mapping[str, str] = field(default_factory=dict)
    same_month: str = ""


@dataclass(frozen=True)
class Vocabulary:
    """`history` pairs a condition with its medicine. `races` follows `demography.RACES`."""

    diagnoses: tuple[Diagnosis, ...]
    history: Pairs
    sensitive_history: tuple[str, ...]
    races: tuple[str, str, str, str]
    doctors: tuple[str, ...]
    occupations: tuple[str, ...]
    relatedness: tuple[str, str]
    record_number: str


@dataclass(frozen=True)
class Sentence:
    """One of `templates`, in one narrative out of `every`."""

    templates: tuple[str, ...]
    every: int = 1
    when: When = "always"


@dataclass(frozen=True)
class Prose:
    sentences: tuple[Sentence, ...]
    lead: str = ""
    per_event: bool = False


@dataclass(frozen=True)
class Title:
    text: str
    level: int


@dataclass(frozen=True)
class Facts:
    pairs: Pairs
    per_row: int = 1


@dataclass(frozen=True)
class Cell:
    """A column and what it holds. A cell printed `once` is blank in a subject's later rows."""

    title: str
    share: float
    template: str
    group: str = ""
    once: bool = False
    align: Align = "left"


@dataclass(frozen=True)
class Listing:
    """`by_line` spans the table above each subject's rows."""

    caption: str
    row_per: Literal["subject", "event", "condition"]
    cells: tuple[Cell, ...]
    look: Look
    by_line: str = ""
    note: str = ""
    landscape: bool = True


# A style file does not name the kind of a part: its keys tell.
NarrativePart = Title | Facts | Listing | Prose


@dataclass(frozen=True)
class Chapter:
    """`cases` are sentences on single subjects, each taken from another narrative."""

    level: int
    number: str
    title: str
    paragraphs: tuple[str, ...] = ()
    cases: tuple[Sentence, ...] = ()
    holds: Literal["tables", "narratives", "listings"] | None = None
    new_page: NewPage | None = None


@dataclass(frozen=True)
class Staff:
    """Becomes the fields `KEY`, `KEY_phone` and `KEY_email`."""

    key: str
    name: str
    phone: str
    email: str


@dataclass(frozen=True)
class House:
    sponsor: str
    protocol: str
    noun: str
    look: Style
    numbering: Numbering
    dates: Dates
    vocabulary: Vocabulary
    header: Pairs
    folio: str
    title: str
    staff: tuple[Staff, ...]
    cover: Pairs
    chapters: tuple[Chapter, ...]
    narrative: tuple[NarrativePart, ...]
    listings: tuple[Listing, ...]
    page_per_narrative: bool = False
