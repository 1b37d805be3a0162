"""Risk before and after. The second is counted from the edits really made, not from the plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from nlp_models.mentions import Kind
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


def measure(
    subjects: Sequence[Subject],
    findings: Iterable[Iterable[Finding]],
    planned: Planned,
    release: Release,
) -> Measured:
    disclosed = [_disclosed(own) for own in findings]
    census = Census(planned.members, planned.plan.descriptions)
    has_reference = any(not member.in_study for member in planned.members)

    def sizes(with_death: bool) -> list[ClassSize]:
        return [
            census.published_like(
                row,
                planned.members[row].stated,
                {**disclosed[row], "death": PRESENT}
                if with_death and "death" in s.stated
                else disclosed[row],
            )
            for row, s in enumerate(subjects)
        ]

    after_sizes = sizes(with_death=False)
    after = release.judge(after_sizes, has_reference)
    return Measured(
        census,
        disclosed,
        [size.widest if after.model == "journalist" else size.in_study for size in after_sizes],
        release.judge(_original_sizes(subjects, planned), has_reference),
        after,
        release.judge(sizes(with_death=True), has_reference),
    )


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
        if dates := {m.text for m in subject.published if m.kind in (Kind.DATE, Kind.BIRTH_DATE)}:
            record["dates"] = category(" ".join(sorted(dates)))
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
