"""The conditions under which PhUSE asks for a closer look at residual risk."""

from collections.abc import Sequence
from dataclasses import dataclass

from risk.records import Band, Member
from risk.rules import fences

RARE_PREVALENCE = 5 / 10_000
RICH = 8  # personal details of one subject
_FAR_OUT = 3.0
_LEAST_FOR_FENCES = 8


@dataclass(frozen=True)
class Signs:
    rare_disease: bool = False
    extreme_values: int = 0
    knowable_events: int = 0
    rich_histories: int = 0


def count_extreme(
    members: Sequence[Member], names: Sequence[str], oldest_age: float | None = None
) -> int:
    """Described members with a value beyond Tukey's outer fences, or above the oldest age."""
    extreme: set[int] = set()
    for name in names:
        known = {
            row: value.low
            for row, member in enumerate(members)
            if member.in_study and isinstance(value := member.values.get(name), Band)
        }
        low, high = -float("inf"), float("inf")
        if len(known) >= _LEAST_FOR_FENCES:
            low, high = fences(list(known.values()), _FAR_OUT)
        if name == "age" and oldest_age is not None:
            high = min(high, oldest_age)
        extreme |= {
            r for r, v in known.items() if not low <= v <= high and name in members[r].stated
        }
    return len(extreme)


def warnings(signs: Signs) -> list[str]:
    """These are published, so they say neither which value nor which event."""
    found = ["the trial is in a rare disease"] if signs.rare_disease else []
    counted = [
        (signs.extreme_values, "an extreme value"),
        (signs.knowable_events, "a death or another event that outsiders could know of"),
        (signs.rich_histories, "a rich personal or medical history"),
    ]
    found += [
        f"{n} {'subject has' if n == 1 else 'subjects have'} {what}" for n, what in counted if n
    ]
    return [f"PhUSE advises a closer look: {reason}." for reason in found]
