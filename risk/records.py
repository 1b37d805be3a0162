"""What is known of a person, and what a reader is told."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Band(NamedTuple):
    """An inclusive range. An exact number is a band with equal ends."""

    low: float
    high: float


# A number or range, or the categories still possible. An unknown value is an absent key.
Value = Band | frozenset[str]
Description = Mapping[str, Value]


def category(name: str) -> frozenset[str]:
    return frozenset([name])


def covers(shown: Value, value: Value) -> bool:
    """Whether everything that `value` could be lies within `shown`."""
    if isinstance(shown, Band) and isinstance(value, Band):
        return shown.low <= value.low and value.high <= shown.high
    if isinstance(shown, frozenset) and isinstance(value, frozenset):
        return value <= shown
    return False


def narrower(a: Value, b: Value) -> Value:
    """What two statements tell together. If they exclude each other, nobody else fits both."""
    if isinstance(a, Band) and isinstance(b, Band):
        return Band(max(a.low, b.low), min(a.high, b.high))
    assert isinstance(a, frozenset) and isinstance(b, frozenset)
    return a & b


def together(descriptions: Iterable[Description]) -> dict[str, Value]:
    shown: dict[str, Value] = {}
    for description in descriptions:
        for name, value in description.items():
            shown[name] = value if shown.get(name, value) == value else narrower(shown[name], value)
    return shown


@dataclass(frozen=True, slots=True)
class Member:
    """One or more people of a population who share the same known values.

    A subject who may duplicate another member, or whose values are in doubt, has no count at
    all: that subject is protected by a class but never makes one larger.
    """

    values: Description
    count: int = 1
    reference_count: int = 0
    stated: frozenset[str] = field(default=frozenset())  # attributes that the documents give

    @property
    def in_study(self) -> bool:
        return self.count > 0 or self.reference_count == 0
