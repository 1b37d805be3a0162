"""Puts the rows of a document's listings in the order of the new IDs."""

import secrets
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from nlp_models.kinds import Kind
from nlp_models.listings import Listing, Rows, is_even
from service.model.findings import Action, Finding
from service.model.marks import Marks
from service.model.ordering import Move, is_reordered, rearranged
from service.pdf.edit.moving import Lift, Lifted, moved_rows
from service.pdf.edit.pages import PageResult
from service.pdf.edit.streams import Patch

Arrivals = list[tuple[Move, Sequence[Lifted]]]


class Reordering:
    def __init__(
        self, listings: Iterable[Listing], findings: Iterable[Finding], marks: Marks
    ) -> None:
        """Of one document."""
        self.lifts: dict[int, list[Lift]] = defaultdict(list)  # by page
        self._moves: dict[str, list[Move]] = {}  # by the lift whose place they take
        new_ids = {
            f.mention.subject: f.replacement
            for f in findings
            if f.mention.kind is Kind.SUBJECT_ID and f.action is Action.RECODE
        }
        removed = marks.removed_pages()
        for document, group in ((own.document, group) for own in listings for group in own.groups):
            rows = [own for own in group.rows if (document, own.page) not in removed]
            if rows and is_reordered(document, group, marks):
                # Those with no new ID come last, in no order.
                ranks = [new_ids.get(key) or f"x{secrets.token_hex(8)}" for key in group.subjects]
                self._add(rows, rearranged(rows, ranks), group.angle, group.left)

    def _add(
        self, rows: Sequence[Rows], moves: Sequence[Move], angle: int, left: float | None
    ) -> None:
        arriving, even = (
            {page: list(own) for page, own in groupby(moves, lambda m: m.page)},
            is_even(rows),
        )
        for page, own in groupby(rows, lambda own: own.page):
            name = f"CsrRows{len(self._moves)}"
            self.lifts[page].append(Lift(name, list(own), angle, left, even))
            self._moves[name] = arriving.get(page, [])

    def arrivals(self, results: Iterable[PageResult]) -> dict[str, Arrivals]:
        """By lift, the records that take its place, with their lines."""
        lines = defaultdict(list)
        for own in (own for result in results for own in result.lifted):
            lines[own.record].append(own)
        return {name: [(m, lines[m.rows]) for m in moves] for name, moves in self._moves.items()}

    def origins(self, page: int) -> list[int]:
        """The pages of the original whose text is now on this one."""
        moves = (move for lift in self.lifts.get(page, ()) for move in self._moves[lift.name])
        return sorted({page, *(move.rows.page for move in moves)})


def forms_of(arrivals: Mapping[str, Arrivals], results: Iterable[PageResult]) -> dict[str, Patch]:
    borrowed = {name: own for result in results for name, own in result.borrowed.items()}
    return {name: moved_rows(own, borrowed) for name, own in arrivals.items()}
