"""Where each subject's rows stand in a listing, and whether they could stand in another order."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from nlp_models.layout.cells import is_keyed
from nlp_models.passages import Passage, Shape
from nlp_models.rules.atoms import compiled
from nlp_models.subjects.attribution import Attributed
from nlp_models.subjects.narrative import UNKNOWN
from nlp_models.text import Line
from nlp_models.vocabulary import listed

_RECURRING = r"""{page_counter} | [(\[,–-]? \s? \b cont (?: inued | \x27?d | \. | \b ) [)\]]?"""
_FOOT = 0.88  # of the page; a number down there counts pages, however it is worded
_SAME = 0.4  # points
_FEWEST_TO_JUDGE = 4  # records


class Rows(NamedTuple):
    """The lines of one record on one page, by their first and last baselines."""

    subject: int  # its place among the group's subjects
    page: int
    top: float
    bottom: float


class Group(NamedTuple):
    """The rows under one heading within a listing, such as a treatment's."""

    subjects: tuple[str, ...]  # in their printed order
    pages: tuple[int, ...]
    rows: tuple[Rows, ...] = ()  # none if they cannot be moved
    angle: int = 0
    left: float | None = None  # what ends before this is the group's own, and stays


class Listing(NamedTuple):
    document: int
    groups: tuple[Group, ...]


class _Record(NamedTuple):
    owner: str | None
    cells: dict[int, Passage]
    key: int

    @property
    def lines(self) -> list[Line]:
        return [line for cell in self.cells.values() for line in _lines(cell)]


@dataclass
class _Open:
    """A listing while it is read. Its records are divided wherever something new is said."""

    parts: list[list[_Record]] = field(default_factory=list)
    known: set[str] = field(default_factory=set)  # what has been said above the latest part


def read_listings(attributed: Sequence[Attributed]) -> list[Listing]:
    found = []
    for document, items in groupby(attributed, lambda item: item.passage.first_line.document):
        for parts in _listings(list(items)):
            groups = tuple(_groups(parts))
            if len({subject for group in groups for subject in group.subjects}) > 1:
                found.append(Listing(document, groups))
    return found


def is_even(rows: Sequence[Rows]) -> bool:
    """Whether any record fits the place of any other."""
    heights = [own.bottom - own.top for own in rows]
    steps = [b.top - a.top for a, b in pairwise(rows) if a.page == b.page] or [0]
    return max(heights) - min(heights) < _SAME and max(steps) - min(steps) < 2 * _SAME


def _lines(cell: Passage) -> list[Line]:
    return [span.line for span in cell.spans(0, len(cell.text))]


def _listings(items: Sequence[Attributed]) -> list[list[list[_Record]]]:
    """The panels of a wide listing take turns, so each set of labels is followed on its own."""
    said: dict[int, list[tuple[float, str]]] = defaultdict(list)
    for item in items if any(item.place for item in items) else ():
        if item.place is None and item.passage.shape is not Shape.LABEL:
            for line in _lines(item.passage):
                text = " ".join(
                    compiled(r"\d+" if line.depth > _FOOT else _RECURRING)
                    .sub("", line.text)
                    .split()
                )
                said[line.page].append((line.baseline, text))
    by_labels: dict[tuple[str, ...], _Open] = defaultdict(_Open)
    for table, own in groupby(items, lambda item: item.place and item.place.table):
        if table:
            listing = by_labels[tuple(table.labels)]
            for record in _records(own):
                _add(listing, record, said)
    return [listing.parts for listing in by_labels.values()]


def _records(items: Iterator[Attributed]) -> Iterator[_Record]:
    for _, own in groupby(items, lambda item: item.place and item.place.record):
        cells = [(item.place, item) for item in own if item.place]
        place, first = cells[0]
        yield _Record(first.owner_at(0), {p.column: item.passage for p, item in cells}, place.key)


def _add(listing: _Open, record: _Record, said: dict[int, list[tuple[float, str]]]) -> None:
    first = min(record.lines, key=_place)
    above = {text for y, text in said[first.page] if y < first.baseline}
    goes_on = False
    if listing.parts:
        last = max(listing.parts[-1][-1].lines, key=_place)
        below = [(y, text) for y, text in said[last.page] if y > last.baseline]
        if last.page == first.page:
            goes_on = all(y > first.baseline for y, _ in below)
        else:  # a footer recurs, but a heading at the foot of a page does not
            again = {text for _, text in said[first.page]}
            goes_on = above <= listing.known and {text for _, text in below} <= again
    if goes_on:
        listing.parts[-1].append(record)
    else:
        listing.parts.append([record])
    listing.known = above | (listing.known if goes_on else set())


def _place(line: Line) -> tuple[int, float]:
    return line.page, line.baseline


def _groups(parts: Sequence[list[_Record]]) -> Iterator[Group]:
    records = [record for part in parts for record in part]
    headings, sound = _heading_columns(records), not _depend_on_order(records)
    for part in parts:
        for own in _under_one_heading(part, headings):
            yield _group(own, headings, sound)


def _firsts(records: Sequence[_Record]) -> list[_Record]:
    """Of each run of one subject's records."""
    return [next(own) for owner, own in groupby(records, lambda r: r.owner) if _is_subject(owner)]


def _is_subject(owner: str | None) -> bool:
    return owner not in (None, UNKNOWN)


def _heading_columns(records: Sequence[_Record]) -> set[int]:
    """Those before the ID that are filled only where their value changes. A mark is no heading."""
    firsts = _firsts(records)
    return {
        column
        for column, cell in (firsts[0].cells.items() if firsts else ())
        if column < firsts[0].key and len(cell.text) > 1
        if any(column not in record.cells for record in firsts)
    }


def _depend_on_order(records: Sequence[_Record]) -> bool:
    """By a ditto mark, a row's number, or a heading that was read as part of the record above."""
    firsts = _firsts(records)
    if any(cell.text.lower() in listed("ditto") for own in firsts for cell in own.cells.values()):
        return True
    for numbered in (records, firsts) if len(firsts) > 2 else ():
        texts = [own.cells[0].text if 0 in own.cells and own.key else "" for own in numbered]
        counted = [text.rstrip(".") for text in texts]
        if all(map(str.isdecimal, counted)) and all(
            int(b) - int(a) == 1 for a, b in pairwise(counted)
        ):
            return True
    leading = [_lines(own.cells[min(own.cells)]) for own in records if min(own.cells) <= own.key]
    usual = Counter(map(len, leading))
    return any(
        is_keyed(lines[-1].text) or _FEWEST_TO_JUDGE * usual[len(lines)] < len(leading)
        for lines in leading
        if len(lines) > min(usual) and not any(map(str.isdecimal, lines[-1].text[:1]))
    )


def _under_one_heading(part: Sequence[_Record], headings: set[int]) -> Iterator[list[_Record]]:
    """A record that is nobody's, such as a total, stays where it is and divides the rest."""
    run: list[_Record] = []
    values: dict[int, str] = {}
    for record in part:
        own = {column: cell.text for column, cell in record.cells.items() if column in headings}
        if run and (not _is_subject(record.owner) or values | own != values):
            yield run
            run = []
        values |= own
        run += [record] if _is_subject(record.owner) else []
    if run:
        yield run


def _group(records: Sequence[_Record], headings: set[int], sound: bool) -> Group:
    subjects = {own: at for at, own in enumerate(dict.fromkeys(r.owner or "" for r in records))}
    rows, moving, staying = [], list[Line](), list[Line]()
    for record in records:
        cells = [(column in headings, _lines(cell)) for column, cell in record.cells.items()]
        staying += (line for stays, lines in cells if stays for line in lines)
        own = sorted((line for stays, lines in cells if not stays for line in lines), key=_place)
        for page, on_page in groupby(own, lambda line: line.page):
            baselines = [line.baseline for line in on_page]
            rows.append(Rows(subjects[record.owner or ""], page, baselines[0], baselines[-1]))
        moving += own
    group = Group(tuple(subjects), tuple(dict.fromkeys(own.page for own in rows)))
    if not (sound and moving and len(subjects) > 1):
        return group
    left = min(line.left for line in moving)
    apart = all(a.page < b.page or a.bottom + 1 < b.top for a, b in pairwise(rows))
    live = all(not line.scanned and line.angle == moving[0].angle for line in moving)
    ruled = any(line.cell for line in moving)
    if (
        apart
        and live
        and all(line.right <= left for line in staying)
        and (is_even(rows) or not ruled)
    ):
        return group._replace(
            rows=tuple(rows), angle=moving[0].angle, left=left if staying else None
        )
    return group
