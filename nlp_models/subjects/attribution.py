"""Gives every passage of a package its owners."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from nlp_models.kinds import Kind
from nlp_models.layout import Part
from nlp_models.layout.cells import is_keyed
from nlp_models.passages import Passage, Shape, Table
from nlp_models.rules.atoms import Pattern, compiled
from nlp_models.rules.labels import fields_of
from nlp_models.subjects.axes import Axes
from nlp_models.subjects.ids import Announced, Id, Ids, announcements
from nlp_models.subjects.narrative import UNKNOWN, Narrator, Owners, is_title, person_score
from nlp_models.subjects.roster import Roster
from nlp_models.subjects.tables import Field, Reading, is_demographic, repeats_subject
from nlp_models.vocabulary import listed

_LEAD_IN = 24  # passages above a listing or an ID that may be labelled facts of it
_SHORT = 120
_ID_FIELD = r"(?: ^ | \n ) [^\n:.(]{0,30} {subject_label} [^\n:]{0,20} : \s?"
_PERSONAL = frozenset(Kind) - {Kind.DATE, Kind.STUDY_DAY, Kind.VERBATIM}


class InListing(NamedTuple):
    """A cell's place in a listing."""

    table: Reading
    record: int
    column: int
    key: int  # the column of subjects


class Attributed(NamedTuple):
    field: Field
    ids: Sequence[Id]
    owners: Owners
    place: InListing | None = None

    @property
    def passage(self) -> Passage:
        return self.field.passage

    @property
    def has_owner(self) -> bool:
        return any(owner for _, owner in self.owners)

    def owner_at(self, offset: int) -> str | None:
        return self.owners[max(0, bisect_right(self.owners, offset, key=lambda o: o[0]) - 1)][1]


def attribute(
    documents: Sequence[Sequence[Part]], roster: Roster, patterns: Sequence[Pattern], axes: Axes
) -> list[Attributed]:
    read = [[Reading(p) if isinstance(p, Table) else p for p in parts] for parts in documents]
    everything = [part for parts in read for part in parts]
    passages = [passage for part in everything for passage in _passages(part)]
    announced = [*_announced(everything), *axes.announcements(passages)]
    ids, numbers = Ids(passages, announced, roster, patterns), count(1)
    return [item for parts in read for item in _Reader(ids, numbers).read(parts)]


def _passages(part: Passage | Reading) -> Iterator[Passage]:
    if isinstance(part, Passage):
        yield part
    else:
        yield from () if part.table.resumed else part.table.header.values()
        yield from (cell for record in part.table.records for cell in record.values())


def _announced(parts: Sequence[Passage | Reading]) -> Iterator[Announced]:
    for part, below in pairwise([*parts, None]):
        if isinstance(part, Reading):
            yield from part.announcements()
            worded = (cell for cell in _passages(part) if " " in cell.text or "#" in cell.text)
            yield from (call for cell in worded for call in announcements(cell))
        elif part is not None and part.shape is not Shape.SUMMARY:
            story = below.text[:_SHORT] if isinstance(below, Passage) and is_title(part) else ""
            yield from announcements(part, story)


class _Reader:
    """Reads one document from top to bottom."""

    def __init__(self, ids: Ids, numbers: "count[int]") -> None:
        self._ids, self._narrator = ids, Narrator(numbers)
        self._items: list[Attributed] = []
        self._settled = 0  # the items of listings end here
        self._caption = ""
        self._listed: tuple[list[str], str] = [], UNKNOWN  # the latest listing's labels and subject
        self._key = 0  # its column of subjects, which a page that goes on with one leaves empty

    def read(self, parts: Sequence[Passage | Reading]) -> list[Attributed]:
        for part in parts:
            if isinstance(part, Passage):
                self._passage(part)
            elif part.key is not None and any(
                self._ids.of(record[part.key])
                for record in part.table.records
                if part.key in record
            ):
                self._listing(part, part.key)
            elif any(part.labels) and part.labels == self._listed[0]:
                self._listing(part, self._key)
            else:
                self._table(part)
        return self._items

    def _add(self, field: Field, owner: str | None, place: InListing | None = None) -> None:
        self._items.append(Attributed(field, self._ids.of(field.passage), [(0, owner)], place))

    def _passage(self, passage: Passage) -> None:
        if passage.shape in (Shape.APART, Shape.SUMMARY):
            if passage.shape is Shape.SUMMARY:
                self._narrator.pause()
            named = self._ids.of(passage) if passage.shape is Shape.APART else ()
            return self._add(Field(passage), named[0].subject if named else None)
        ids = [self._narrator.meant(own) for own in self._ids.of(passage)]
        if ids and compiled(_ID_FIELD, True).match(passage.text, 0, ids[0].start):
            self._begin_form(ids[0].subject)
        owners = self._narrator.read(passage, ids)
        self._caption = passage.text if is_title(passage) else ""
        return self._items.append(Attributed(Field(passage), ids, owners))

    def _listing(self, reading: Reading, key: int) -> None:
        keys = (record[key] for record in reading.table.records if key in record)
        subjects = {own.subject for cell in keys for own in self._ids.of(cell)[:1]}
        # One subject's table may head their narrative, or stand within it.
        alone = subjects.pop() if len(subjects) == 1 else UNKNOWN
        self._lead_in(alone)
        self._header(reading, alone)
        if alone == UNKNOWN:
            self._narrator.close()
        elif alone != self._narrator.current:
            self._narrator.open(alone, titled=False)
        labels, self._key = reading.labels, key
        owner: str | None = self._listed[1] if labels == self._listed[0] else UNKNOWN
        for at, (record, fields) in enumerate(
            zip(reading.table.records, reading.fields(), strict=True)
        ):
            if not repeats_subject(cell := record.get(key)) and cell:
                named, is_total = self._ids.of(cell), cell.text.lower() in listed("statistic")
                owner = named[0].subject if named else None if is_total else UNKNOWN
            for column, field in zip(record, fields, strict=True):
                self._add(field, owner, InListing(reading, at, column, key))
        self._listed, self._settled = (labels, owner or UNKNOWN), len(self._items)

    def _table(self, reading: Reading) -> None:
        records = list(reading.fields())
        named = [
            [i.subject for field in own for i in self._ids.of(field.passage)] for own in records
        ]
        personal = (
            bool(self._narrator.current) or any(named) or reading.tells_of_people(self._caption)
        )
        by_column = self._subject_columns(reading)
        if reading.table.is_form and any(named) and not by_column:
            self._begin_form(next(own[0] for own in named if own))
        elif reading.table.is_form and personal and not self._narrator.current:
            self._narrator.open(self._narrator.unnamed(), titled=False)
        host = self._narrator.current
        self._header(reading, host or (UNKNOWN if personal else None))
        owner = host or (UNKNOWN if personal else None)
        for record, fields, subjects in zip(reading.table.records, records, named, strict=True):
            if reading.table.is_form and not by_column:
                if any(
                    Kind.SUBJECT_ID in f.kinds or is_keyed(f.passage.text)
                    for f in fields
                    if self._ids.of(f.passage)
                ):
                    self._narrator.open(owner := subjects[0], titled=True)
            elif subjects and not by_column:
                owner = subjects[0]
            elif not host and self._describes_someone(fields, personal):
                owner = self._narrator.unnamed()
            for number, field in zip(record, fields, strict=True):
                if owner is None and len(field.passage.text) > _SHORT:
                    self._items.append(
                        Attributed(field, [], list(self._narrator.story(field.passage.text, [])))
                    )
                    self._narrator.close()
                else:
                    self._add(field, by_column.get(number, owner))

    def _subject_columns(self, reading: Reading) -> dict[int, str]:
        """Where a table has a column for each subject."""
        for row in (reading.table.header, *reading.table.records[:2]):
            found = {n: ids[0].subject for n, cell in row.items() if (ids := self._ids.of(cell))}
            if len(set(found.values())) > 1 and len(found) >= len(row) - 2:
                return found
        return {}

    @staticmethod
    def _describes_someone(fields: list[Field], personal: bool) -> bool:
        if personal and any(map(is_demographic, fields)):
            return True
        return any(
            len(f.passage.text) < _SHORT and person_score(f.passage.text) >= 2 for f in fields[:2]
        )

    def _header(self, reading: Reading, owner: str | None) -> None:
        for label in () if reading.table.resumed else reading.table.header.values():
            self._add(Field(label), owner)

    def _begin_form(self, subject: str) -> None:
        if subject != self._narrator.current:
            self._lead_in(subject)
            self._narrator.open(subject, titled=True)

    def _lead_in(self, owner: str) -> None:
        """Labelled facts straight above an ID or a listing, such as a site, are part of it."""
        first = len(self._items)
        while first > max(self._settled, len(self._items) - _LEAD_IN) and _is_labelled(
            self._items[first - 1]
        ):
            first -= 1
        block = self._items[first:]
        follows_id = (
            first
            and self._items[first - 1].ids
            and len(self._items[first - 1].passage.text) < _SHORT
        )
        if (not follows_id or first == self._settled) and any(
            _PERSONAL.intersection(_kinds(item)) for item in block
        ):
            self._items[first:] = [item._replace(owners=[(0, owner)]) for item in block]


def _is_labelled(item: Attributed) -> bool:
    lines = item.passage.text.split("\n")
    keyed = all(is_keyed(line) and len(line) < _SHORT for line in lines)
    return not item.ids and (keyed or item.passage.shape in (Shape.CELL, Shape.LABEL))


def _kinds(item: Attributed) -> Iterator[Kind]:
    yield from item.field.kinds
    for part in item.passage.text.replace(",", "\n").split("\n"):
        yield from fields_of(part.partition(":")[0]) if ":" in part else ()
