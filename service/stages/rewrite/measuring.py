"""Risk before and after. The second is counted from the edits really made, not from the plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from risk.classes import Census, ClassSize
from risk.records import Description, category
from risk.release import Release, Verdict
from service.population.datasets import PRESENT
from service.stages.link.subjects import Subject
from service.stages.plan import Planned
from service.stages.rewrite.treatment import Treated


@dataclass(frozen=True)
class Measured:
    census: Census
    disclosed: list[Description]  # by subject
    class_sizes: list[int]
    before: Verdict
    after: Verdict
    with_death: Verdict


class _Counted(NamedTuple):
    """One subject's share of the measurement."""

    treated: Treated
    size: ClassSize
    size_with_death: ClassSize


class Measurer:
    """Measures under one plan. A subject whose findings are the very same is not counted again."""

    def __init__(self, planned: Planned, release: Release) -> None:
        self.planned, self._release = planned, release
        self._census = Census(planned.members, planned.plan.descriptions)
        self._has_reference = any(not member.in_study for member in planned.members)
        self._counted: dict[int, _Counted] = {}
        self._before: tuple[list[Subject], Verdict] | None = None

    def measure(self, subjects: Sequence[Subject], treated: Sequence[Treated]) -> Measured:
        counted = list(map(self._count, range(len(subjects)), subjects, treated))
        if self._before is None or self._before[0] != subjects:
            self._before = list(subjects), self._judge(_original_sizes(subjects, self.planned))
        after = self._judge([own.size for own in counted])
        return Measured(
            self._census,
            [own.disclosed for own in treated],
            [c.size.widest if after.model == "journalist" else c.size.in_study for c in counted],
            self._before[1],
            after,
            self._judge([own.size_with_death for own in counted]),
        )

    def _judge(self, sizes: list[ClassSize]) -> Verdict:
        return self._release.judge(sizes, self._has_reference)

    def _count(self, row: int, subject: Subject, treated: Treated) -> _Counted:
        if row not in self._counted or self._counted[row].treated is not treated:
            shown, stated = treated.disclosed, self.planned.members[row].stated
            size = with_death = self._census.published_like(row, stated, shown)
            if "death" in subject.stated:
                with_death = self._census.published_like(row, stated, {**shown, "death": PRESENT})
            self._counted[row] = _Counted(treated, size, with_death)
        return self._counted[row]


def _original_sizes(subjects: Sequence[Subject], planned: Planned) -> list[ClassSize]:
    """Calendar dates count here, and only someone with the very same ones matches."""
    members, records = list(planned.members), []
    for row, subject in enumerate(subjects):
        record = {name: subject.values[name] for name in members[row].stated}
        if subject.printed_dates:
            record["dates"] = category(subject.printed_dates)
            members[row] = replace(
                members[row], values={**members[row].values, "dates": record["dates"]}
            )
        records.append(record)
    return list(map(Census(members).matching, records))
