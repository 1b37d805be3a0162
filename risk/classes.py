"""Count the people whom a published description could be about.

This shares nothing with the search. It takes a plan's word only for what would be shown of the
other members, and checks every member's values for itself.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import accumulate, chain
from operator import and_
from typing import NamedTuple

import numpy as np

from risk.records import Band, Description, Member, Value, covers

_FEW = 16  # bits, which are set sooner one by one than through an array


class ClassSize(NamedTuple):
    in_study: int
    in_reference: int

    @property
    def widest(self) -> int:
        """A reference is taken to include the study, so the two counts are never added."""
        return max(self)


class Census:
    """Sets of members are held as the bits of integers, which makes each count a few ANDs."""

    def __init__(
        self, members: Sequence[Member], planned: Sequence[Description] | None = None
    ) -> None:
        self._size = len(members)
        self._everyone = (1 << self._size) - 1
        self._planned = planned
        self._rows_with_value = _index(member.values for member in members)
        self._rows_with_label = _index(planned or [])
        self._study = self._binary_digits([member.count for member in members])
        self._reference = self._binary_digits([member.reference_count for member in members])
        self._within: dict[tuple[str, Value], int] = {}
        self._labelled: dict[tuple[str, Value | None], int] = {}
        self._sizes: dict[tuple[tuple[str, Value], ...], ClassSize] = {}
        self._published: dict[Hashable, ClassSize] = {}

    def matching(self, shown: Description) -> ClassSize:
        """Members known to fit the description. An unknown value never matches."""
        key = tuple(shown.items())
        if (size := self._sizes.get(key)) is None:
            size = self._sizes[key] = self._count([self._fit(*item) for item in key])
        return size

    def has_any(self, shown: Description) -> bool:
        """Whether anyone at all is known to fit it."""
        return bool(reduce(and_, (self._fit(*item) for item in shown.items()), self._everyone))

    def matching_in_turn(
        self, records: Sequence[Description], groups: Sequence[Collection[str]]
    ) -> Iterator[tuple[list[ClassSize], list[ClassSize]]]:
        """For each group of attributes, every record's matches on it alone and on all the rest."""
        group_of = {name: number for number, names in enumerate(groups) for name in names}
        everyone = [self._everyone] * len(records)
        fitting = [list(everyone) for _ in groups]
        for row, record in enumerate(records):
            for name, value in record.items():
                if name in group_of:
                    fitting[group_of[name]][row] &= self._fit(name, value)
        size_of = cache(self._size_of)
        earlier = accumulate(fitting, _in_both, initial=everyone)
        later = reversed(list(accumulate(fitting[:0:-1], _in_both, initial=everyone)))
        for own, before, after in zip(fitting, earlier, later, strict=False):
            yield list(map(size_of, own)), list(map(size_of, _in_both(before, after)))

    def published_like(self, row: int, stated: Iterable[str], shown: Description) -> ClassSize:
        """Members who fit `shown` and whom the plan would publish like the member in `row`.

        The second condition counts a blank as information: someone whose race would be printed
        cannot be the subject whose race is withheld.
        """
        if self._planned is None:
            return self.matching(shown)
        label = self._planned[row]
        # The members of a class share one label, and mostly show the same.
        key = id(label), frozenset(stated), frozenset(shown.items())
        if key not in self._published:
            self._published[key] = self._count_published(label, key[1], shown)
        return self._published[key]

    def _count_published(
        self, label: Description, stated: Iterable[str], shown: Description
    ) -> ClassSize:
        sets = [self._fit(name, value) for name, value in shown.items()]
        for name in stated:
            sets.append(self._with_label(name, label.get(name)))
            if name in label:
                sets.append(self._fit(name, label[name]))
        return self._count(sets)

    def _count(self, sets: Iterable[int]) -> ClassSize:
        return self._size_of(reduce(and_, sets, self._everyone))

    def _size_of(self, found: int) -> ClassSize:
        study = reference = 0
        for place, digit in enumerate(self._study):
            study += (found & digit).bit_count() << place
        for place, digit in enumerate(self._reference):
            reference += (found & digit).bit_count() << place
        return ClassSize(max(1, study), reference)

    def _fit(self, name: str, shown: Value) -> int:
        if (bits := self._within.get((name, shown))) is None:
            rows = self._rows_with_value.get(name, {})
            single = shown.low == shown.high if isinstance(shown, Band) else len(shown) == 1
            values = [shown] if single else [value for value in rows if covers(shown, value)]
            bits = self._within[name, shown] = self._bits(rows.get(value, ()) for value in values)
        return bits

    def _with_label(self, name: str, label: Value | None) -> int:
        if (name, label) not in self._labelled:
            rows = self._rows_with_label.get(name, {})
            bits = ~self._bits(rows.values()) if label is None else self._bits([rows[label]])
            self._labelled[name, label] = bits
        return self._labelled[name, label]

    def _bits(self, row_lists: Iterable[Sequence[int]]) -> int:
        """No row is in two of the lists."""
        rows = list(chain.from_iterable(row_lists))
        if len(rows) <= _FEW:
            return sum([1 << row for row in rows])
        flags = np.zeros(self._size, bool)
        flags[rows] = True
        return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")

    def _binary_digits(self, counts: list[int]) -> list[int]:
        array = np.array(counts, np.int64)
        places = range(max(counts, default=0).bit_length())
        return [self._bits([np.flatnonzero((array >> place) & 1).tolist()]) for place in places]


def _in_both(sets: list[int], others: list[int]) -> list[int]:
    return list(map(and_, sets, others))


def _index(descriptions: Iterable[Description]) -> dict[str, dict[Value, list[int]]]:
    index: dict[str, dict[Value, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row, description in enumerate(descriptions):
        for name, value in description.items():
            index[name][value].append(row)
    return {name: dict(by_value) for name, by_value in index.items()}
