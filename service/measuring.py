"""Risk before and after. The second is counted from the edits really made, not from the plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from risk.classes import Census, ClassSize
from risk.records import Band, Description, Value, category
from risk.release import Release, Verdict
from service.linking import Subject
from service.planning import Planned
from service.population.datasets import PRESENT
from service.rewrite.edits import Finding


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

    findings: Sequence[Finding]
    disclosed: Description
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

    def measure(
        self, subjects: Sequence[Subject], findings: Sequence[Sequence[Finding]]
    ) -> Measured:
        counted = list(map(self._count, range(len(subjects)), subjects, findings))
        if self._before is None or self._before[0] != subjects:
            self._before = list(subjects), self._judge(_original_sizes(subjects, self.planned))
        after = self._judge([own.size for own in counted])
        return Measured(
            self._census,
            [own.disclosed for own in counted],
            [c.size.widest if after.model == "journalist" else c.size.in_study for c in counted],
            self._before[1],
            after,
            self._judge([own.size_with_death for own in counted]),
        )

    def _judge(self, sizes: list[ClassSize]) -> Verdict:
        return self._release.judge(sizes, self._has_reference)

    def _count(self, row: int, subject: Subject, findings: Sequence[Finding]) -> _Counted:
        if row not in self._counted or self._counted[row].findings is not findings:
            shown, stated = _disclosed(findings), self.planned.members[row].stated
            size = with_death = self._census.published_like(row, stated, shown)
            if "death" in subject.stated:
                with_death = self._census.published_like(row, stated, {**shown, "death": PRESENT})
            self._counted[row] = _Counted(findings, shown, size, with_death)
        return self._counted[row]


def _disclosed(findings: Iterable[Finding]) -> Description:
    shown: dict[str, Value] = {}
    for finding in findings:
        for name, value in finding.discloses.items():
            shown[name] = (
                value if shown.get(name, value) == value else _narrower(shown[name], value)
            )
    return shown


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


def _narrower(a: Value, b: Value) -> Value:
    """What two statements tell together. If they exclude each other, nobody else fits both."""
    if isinstance(a, Band) and isinstance(b, Band):
        return Band(max(a.low, b.low), min(a.high, b.high))
    assert isinstance(a, frozenset) and isinstance(b, frozenset)
    return a & b
