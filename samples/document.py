"""What a report says, in order. Content builds these blocks; typesetting gives them a look."""

from dataclasses import dataclass
from typing import Literal

from samples.text import Text

Align = Literal["left", "centre", "right", "justify"]
Role = Literal["body", "bullet", "note", "title", "subtitle"]
Look = Literal["summary", "ruled listing", "unruled listing"]
Row = tuple[Text, ...]


@dataclass(frozen=True)
class Heading:
    """Level 0 is a chapter. Every heading gets a bookmark."""

    level: int
    number: str
    text: Text


@dataclass(frozen=True)
class Paragraph:
    """`lead` is a run-in heading: bold, on the first line, and with no bookmark."""

    text: Text
    role: Role = "body"
    lead: Text = ()


@dataclass(frozen=True)
class Column:
    """Neighbours in the same `group` stand under one spanning header."""

    title: str
    share: float
    align: Align = "left"
    group: str = ""


@dataclass(frozen=True)
class Table:
    """A row whose first cell is empty continues the row above it. A lone cell spans the table."""

    caption: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    look: Look = "summary"


@dataclass(frozen=True)
class KeyValues:
    pairs: tuple[tuple[str, Text], ...]
    per_row: int = 1


@dataclass(frozen=True)
class NewPage:
    landscape: bool = False
    columns: int = 1


Block = Heading | Paragraph | Table | KeyValues | NewPage


@dataclass(frozen=True)
class Document:
    """The table of contents goes between `front` and `body`, under the heading `contents`.

    `header` has the left and the right text of each line of the running header.
    """

    title: str
    sponsor: str
    protocol: str
    header: tuple[tuple[Text, Text], ...]
    notice: str
    front: tuple[Block, ...]
    contents: Heading
    body: tuple[Block, ...]
    folio: str = "Page {page}"
