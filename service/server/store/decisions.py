"""Decisions as they are stored, and the draft that they make of an extraction."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import select

from service.model.concerns import Note
from service.model.draft import Draft, Effect, Ruling
from service.model.extraction import Extraction
from service.model.marks import Marks, merged
from service.server.store import Store, formats
from service.server.store.schema import AssessmentRow, DecisionRow


class Change(NamedTuple):
    id: int
    user: str
    at: datetime
    undone: bool
    effect: Effect


def changes_of(store: Store, row: AssessmentRow) -> list[Change]:
    vault = store.confidential(row)
    with store.transaction() as db:
        rows = db.scalars(
            select(DecisionRow).filter_by(assessment=row.id).order_by(DecisionRow.id)
        ).all()
    return [
        Change(
            r.id,
            r.user,
            r.at,
            r.undone,
            formats.load(Effect, vault.unseal(f"decision {r.id}", r.change)),
        )
        for r in rows
    ]


def draft_of(found: Extraction, changes: Sequence[Change]) -> Draft:
    mentions = list(found.mentions)
    areas, removals = list(found.marks.areas), list(found.marks.removals)
    rulings: dict[int, Ruling] = {}
    cleared, withdrawn = set[Note](), set[int]()
    for change in changes:
        effect = change.effect
        mentions += effect.mentions  # even if undone, so that later findings keep their numbers
        if change.undone:
            withdrawn |= {mention.number for mention in effect.mentions}
            continue
        for number in effect.findings:
            if effect.subject is None:
                rulings[number] = Ruling(effect.action)
            else:
                given = mentions[number]._replace(subject=effect.subject, doubtful=False, about=())
                mentions[number] = given
        areas += effect.areas
        removals += effect.removals
        cleared.update(effect.notes)
    if withdrawn:
        mentions = [mention for mention in mentions if mention.number not in withdrawn]
    return Draft(
        mentions,
        found.notes,
        Marks(areas, merged(removals), found.marks.proposed),
        rulings,
        cleared,
    )


def next_number(found: Extraction, changes: Sequence[Change]) -> int:
    return len(found.mentions) + sum(len(change.effect.mentions) for change in changes)


def decision_row(store: Store, row: AssessmentRow, change: Change) -> DecisionRow:
    sealed = store.confidential(row).seal(f"decision {change.id}", formats.dump(change.effect))
    return DecisionRow(assessment=row.id, id=change.id, user=change.user, change=sealed)
