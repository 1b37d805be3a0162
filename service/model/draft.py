"""What was found, as a reviewer and verification amend it."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from operator import attrgetter
from typing import NamedTuple

from nlp_models.mentions import Mention
from service.model.concerns import Note
from service.model.extraction import Extraction
from service.model.marks import Area, Marks, Removal

_NUMBER = attrgetter("number")


class Ruling(StrEnum):
    """What a reviewer can say of a finding."""

    KEEP = auto()  # publish it as printed, and count it
    DISMISS = auto()  # it is no identifier: publish it, and do not count it
    REDACT = auto()
    CONFIRM = auto()  # it was looked at, and its treatment is right


@dataclass(frozen=True)
class Draft:
    """What was found, with whatever a reviewer has decided about it."""

    mentions: Sequence[Mention]  # in order of number
    notes: Sequence[Note]
    marks: Marks = field(default_factory=Marks)
    rulings: Mapping[int, Ruling] = field(default_factory=dict)  # by the mention's number
    cleared: Collection[Note] = ()

    @classmethod
    def of(cls, found: Extraction) -> "Draft":
        return cls(found.mentions, found.notes, found.marks)

    def still_open(self, notes: Iterable[Note]) -> list[Note]:
        removed = self.marks.removed_pages()
        return [note for note in notes if note not in self.cleared and note[1:] not in removed]

    def ruled(self) -> Iterator[tuple[Mention, Ruling]]:
        """A ruling can outlive its mention, if that was a selection which has been undone."""
        for number, ruling in self.rulings.items():
            at = bisect_left(self.mentions, number, key=_NUMBER)
            if at < len(self.mentions) and self.mentions[at].number == number:
                yield self.mentions[at], ruling


class Effect(NamedTuple):
    """What one decision changes."""

    action: str
    description: str
    findings: Sequence[int] = ()  # that are ruled on, or given to `subject`
    subject: str | None = None
    mentions: Sequence[Mention] = ()
    areas: Sequence[Area] = ()
    removals: Sequence[Removal] = ()
    notes: Sequence[Note] = ()  # that are cleared


class Leftovers(NamedTuple):
    """What the reading of a written file left to do: identifiers to remove, and pages to flag."""

    mentions: Sequence[Mention] = ()
    areas: Sequence[Area] = ()  # pages on which an identifier is read, but cannot be placed
    notes: Sequence[Note] = ()
