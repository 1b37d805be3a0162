"""What people mark besides findings: areas to cover, and pages to take out."""

from collections.abc import Sequence
from typing import NamedTuple

from nlp_models.text import Box


class Area(NamedTuple):
    document: int
    page: int
    box: Box  # in user space
    confidential: bool  # commercially; else it is personal data
    reason: str


class Removal(NamedTuple):
    document: int
    first: int
    last: int
    what: str
    reason: str

    @property
    def pages(self) -> set[tuple[int, int]]:
        """Each as a document and a page."""
        return {(self.document, page) for page in range(self.first, self.last + 1)}


class Marks(NamedTuple):
    areas: Sequence[Area] = ()
    removals: Sequence[Removal] = ()
    proposed: Sequence[Removal] = ()  # for removal; they stay until a person decides

    def removed_pages(self) -> set[tuple[int, int]]:
        return {page for removal in self.removals for page in removal.pages}


def merged(removals: Sequence[Removal]) -> list[Removal]:
    result: list[Removal] = []
    for removal in sorted(removals):
        last = result[-1] if result else None
        if last and last.document == removal.document and removal.first <= last.last:
            reasons = dict.fromkeys([last.reason, removal.reason])
            result[-1] = last._replace(
                last=max(last.last, removal.last), what="", reason=" ".join(reasons)
            )
        else:
            result.append(removal)
    return result
