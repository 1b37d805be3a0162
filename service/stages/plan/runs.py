"""The places where the published order of subjects follows their sites or countries."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from nlp_models.listings import Listing
from risk.order import Block, Run, is_grouped, sorted_stretches
from risk.records import Member
from service.model.marks import Marks
from service.model.ordering import is_reordered
from service.stages.plan.populations import ENTRY, StudyPopulation

_DIGITS = re.compile(r"\d+")
Page = tuple[int, int]


class PrintedRun(NamedTuple):
    run: Run
    pages: Sequence[Page]  # where each of its parts begins


def printed_runs(
    population: StudyPopulation, listings: Sequence[Listing], marks: Marks
) -> list[PrintedRun]:
    rows = {s.id: row for row, s in enumerate(population.subjects) if s.published}
    places, removed = _Places(population), marks.removed_pages()
    found: list[PrintedRun] = []
    for listing in listings:
        groups = [
            (group, own)
            for group in listing.groups
            if any((listing.document, page) not in removed for page in group.pages)
            and (own := [rows[key] for key in dict.fromkeys(group.subjects) if key in rows])
        ]
        pages = [(listing.document, group.pages[0]) for group, _ in groups[:1]]
        unsorted = [
            own for group, own in groups if not is_reordered(listing.document, group, marks)
        ]
        runs = [*places.under_headings([own for _, own in groups])]
        if not runs:
            runs += (run for own in unsorted for run in places.in_order(own))
            runs += places.of_parts([(own, own in unsorted) for _, own in groups])
        found += (PrintedRun(run, pages) for run in runs)
    listed = {(own.document, p) for own in listings for group in own.groups for p in group.pages}
    for told in _narratives(population, listed):
        found += (PrintedRun(run, [told[run.rows[0]]]) for run in places.in_order([*told]))
    return [*found, *_rollovers(population)]


def _narratives(population: StudyPopulation, listed: set[Page]) -> Iterator[dict[int, Page]]:
    """In each document, the subjects in the order of the pages that say most of them."""
    homes = []
    for row, subject in enumerate(population.subjects):
        prose = [m for m in subject.published if m.page and (m.document, m.page) not in listed]
        for _, own in groupby(prose, lambda mention: mention.document):
            mentions = list(own)
            page = Counter(mention.page for mention in mentions).most_common(1)[0][0]
            first = next(mention for mention in mentions if mention.page == page)
            homes.append((first.document, page, first.number, row))
    for _, in_document in groupby(sorted(homes), lambda home: home[0]):
        yield {row: (document, page) for document, page, _, row in in_document}


def _rollovers(population: StudyPopulation) -> Iterator[PrintedRun]:
    """One new ID in two studies says that its subject is one of those who were in both."""
    subjects = population.subjects[: population.published]
    rows = [
        n
        for n, s in enumerate(subjects)
        if s.other_studies and ENTRY in population.members[n].values
    ]
    if rows:
        blocks = [Block(frozenset([name]), 0) for name in ("rolled over", "new")]
        run = Run(ENTRY, blocks, rows, [0] * len(rows), headed=True)
        yield PrintedRun(run, [min(subjects[rows[0]].pages)])


class _Places:
    """The study's sites or countries, in the order of the old IDs."""

    def __init__(self, population: StudyPopulation) -> None:
        self._members, self._unseen, self._size = (
            population.members,
            population.unseen,
            population.size,
        )
        self._ids = list(map(_sorting, population.ids))
        rows = sorted(range(len(self._ids)), key=self._ids.__getitem__)
        members = [population.members[row] for row in rows]
        self._blocks = {name: _blocks(members, name) for name in ("site", "country")}

    def in_order(self, rows: Sequence[int]) -> Iterator[Run]:
        """A few subjects' order tells a country at most. Nearly everyone's tells the site too."""
        sites = self._blocks["site"]
        by_site = sites if 2 * len(rows) >= self._size else _by_country(sites)
        for name, blocks in (("site", by_site), ("country", self._blocks["country"])):
            own, places = self._placed(rows, name, blocks)
            if len(blocks) < 2 or not own:
                continue
            if is_grouped(places) and places != sorted(places):
                # As by the countries' names. Where the others would stand is not known.
                order = {place: at for at, place in enumerate(dict.fromkeys(places))}
                yield Run(
                    name, [blocks[p] for p in order], own, [order[p] for p in places], self._unseen
                )
                return
            by_id = [(place, self._ids[row]) for row, place in zip(own, places, strict=True)]
            stretches = sorted_stretches(by_id)
            stretches += [
                s for s in sorted_stretches([(p, "") for p in places]) if s not in stretches
            ]
            if stretches := [at for at in stretches if len(own[at]) > 1]:
                yield from (
                    Run(name, blocks, own[at], places[at], self._unseen) for at in stretches
                )
                return

    def of_parts(self, groups: Sequence[tuple[list[int], bool]]) -> Iterator[Run]:
        """Groups that are each sorted anew may still follow each other in the old order.

        With each comes whether it keeps its own order.
        """
        chains: list[list[tuple[list[int], bool]]] = []
        for group in groups:
            follows = chains and self._ids[chains[-1][-1][0][-1]] <= self._ids[group[0][0]]
            chains += [] if follows else [[]]
            chains[-1].append(group)
        for chain in (chain for chain in chains if len(chain) > 1):
            part_of = {
                row: (at, row if kept else -1)
                for at, (rows, kept) in enumerate(chain)
                for row in rows
            }
            for run in self.in_order(list(part_of)):
                lengths = [len(list(own)) for _, own in groupby(run.rows, part_of.get)]
                yield replace(run, shuffled=lengths)

    def under_headings(self, groups: Sequence[Sequence[int]]) -> Iterator[Run]:
        """A heading for each site shows who shared one, even under a box."""
        for name in ("country", "site") if len(groups) > 1 else ():
            blocks = self._blocks[name]
            placed = [self._placed(rows, name, blocks) for rows in groups]
            places = [place for _, own in placed for place in own]
            rising = all(a <= b for a, b in pairwise(places)) and len(set(places)) > 1
            alone = all(len(set(own)) < 2 for _, own in placed)
            by_subject = all(len(own) < 2 for _, own in placed)
            if alone and not by_subject and (rising or is_grouped(places)):
                yield Run(
                    name, blocks, [row for own, _ in placed for row in own], places, headed=True
                )

    def _placed(
        self, rows: Sequence[int], name: str, blocks: Sequence[Block]
    ) -> tuple[list[int], list[int]]:
        place_of = {value: at for at, block in enumerate(blocks) for value in block.values}
        known = [
            (row, place_of[v])
            for row in rows
            if (v := _single(self._members[row], name)) in place_of
        ]
        return [row for row, _ in known], [place for _, place in known]


def _sorting(printed: str) -> str:
    return _DIGITS.sub(lambda digits: digits[0].zfill(12), printed.upper())


def _single(member: Member, name: str) -> str:
    value = member.values.get(name)
    return min(value) if isinstance(value, frozenset) and len(value) == 1 else ""


def _blocks(members: Sequence[Member], name: str) -> list[Block]:
    by_value = defaultdict(list)
    for member in members:
        if value := _single(member, name):
            by_value[value].append(member)
    return [
        Block(frozenset([value]), len(own), frozenset(_single(m, "country") for m in own) - {""})
        for value, own in by_value.items()
    ]


def _by_country(sites: Sequence[Block]) -> list[Block]:
    """Neighbouring sites of one country as one block."""
    return [
        Block(frozenset().union(*(b.values for b in own)), sum(b.size for b in own), countries)
        for countries, neighbours in groupby(sites, lambda block: block.countries)
        for own in [list(neighbours)]
    ]
