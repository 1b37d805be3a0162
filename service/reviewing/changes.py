"""Decisions as they are stored, and the draft that they make of an extraction."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import select

from service.assessment import Draft
from service.extraction import Extraction
from service.marks import Marks, merged
from service.rewrite.deciding import Ruling
from service.store.formats import load_area, load_mentions, load_notes, load_removal
from service.store.schema import AssessmentRow, DecisionRow
from service.store.store import Store

_RULINGS = frozenset(Ruling)


class Change(NamedTuple):
    """`effect` is a stored format: `action` and `description`, and what that action needs."""

    id: int
    user: str
    at: datetime
    undone: bool
    effect: dict[str, Any]


def changes_of(store: Store, row: AssessmentRow) -> list[Change]:
    vault = store.confidential(row)
    with store.transaction() as db:
        rows = db.scalars(
            select(DecisionRow).filter_by(assessment=row.id).order_by(DecisionRow.id)
        ).all()
    return [
        Change(r.id, r.user, r.at, r.undone, json.loads(vault.unseal(f"decision {r.id}", r.change)))
        for r in rows
    ]


def draft_of(found: Extraction, changes: Sequence[Change]) -> Draft:
    mentions = list(found.mentions)
    areas, removals = list(found.marks.areas), list(found.marks.removals)
    rulings: dict[int, Ruling] = {}
    cleared, withdrawn = set(), set()
    for change in changes:
        effect, action = change.effect, change.effect["action"]
        if action == "select":  # even if undone, so that later findings keep their numbers
            added = load_mentions(effect["mentions"])
            withdrawn |= {mention.number for mention in added if change.undone}
            mentions += added
        elif change.undone:
            continue
        elif action in _RULINGS:
            rulings |= dict.fromkeys(effect["findings"], Ruling(action))
        elif action == "reassign":
            number = effect["finding"]
            mentions[number] = mentions[number]._replace(subject=effect["subject"], doubtful=False)
        elif action == "cover":
            areas.append(load_area(effect["area"]))
        elif action == "remove":
            removals.append(load_removal(effect["removal"]))
        elif action == "clear":
            cleared |= set(load_notes(effect["notes"]))
    if withdrawn:
        mentions = [mention for mention in mentions if mention.number not in withdrawn]
    return Draft(mentions, found.notes, Marks(areas, merged(removals)), rulings, cleared)


def next_number(found: Extraction, changes: Sequence[Change]) -> int:
    return len(found.mentions) + sum(
        len(c.effect["mentions"]["rows"]) for c in changes if "mentions" in c.effect
    )
