"""Risk before and after. The second is counted from the edits really made, not from the plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from risk.classes import Census, ClassSize
from risk.order import told_by_order
from risk.records import Description, category, together
from risk.release import Release, Verdict
from service.model.concerns import Concern, Note
from service.population.datasets import PRESENT
from service.stages.link.subjects import Subject
from service.stages.plan import Planned
from service.stages.plan.search import StudyPlan, class_size


class StudyRisk(NamedTuple):
    subjects: int
    before: Verdict
    after: Verdict


@dataclass(frozen=True)
class Measured:
    disclosed: list[Description]  # by subject
    class_sizes: list[int]
    before: Verdict
    after: Verdict
    with_death: Verdict
    studies: list[StudyRisk]  # in the order of the plan's
    placed_by_order: int  # subjects
    notes: list[Note]


class _Counted(NamedTuple):
    """One subject's share of the measurement."""

    disclosed: Description
    before: ClassSize
    after: ClassSize
    with_death: ClassSize
    placed_by_order: bool


class Measurer:
    """Measures under one plan."""

    def __init__(self, planned: Planned, release: Release) -> None:
        self.planned, self._release = planned, release
        self._studies = [_StudyCounter(study) for study in planned.studies]
        members = planned.studies[0].population.members
        self._has_reference = any(not member.in_study for member in members)

    def measure(
        self, subjects: Sequence[Subject], disclosed: Mapping[str, Description]
    ) -> Measured:
        by_study = [study.count(disclosed) for study in self._studies]
        counted = {key: own for study in by_study for key, own in study.items()}
        everyone, studies, notes = [counted[subject.id] for subject in subjects], [], list[Note]()
        for study, own in zip(self.planned.studies, by_study, strict=True):
            # Someone who rolled over is counted in the later study, and bears on both figures.
            name = study.population.name
            guests = (s for s in subjects if any(t.study == name for t in s.other_studies.values()))
            shares = list((own | {subject.id: counted[subject.id] for subject in guests}).values())
            before, after = (self._judge(shares, when) for when in ("before", "after"))
            studies.append(StudyRisk(len(shares), before, after))
            placed = [c for c in own.values() if c.placed_by_order]
            if placed and not (after.sufficient or self._judge(placed, "after").sufficient):
                notes += (Note(Concern.ORDER, *page) for run in study.runs for page in run.pages)
        after = self._judge(everyone, "after")
        return Measured(
            [own.disclosed for own in everyone],
            [c.after.widest if after.model == "journalist" else c.after.in_study for c in everyone],
            self._judge(everyone, "before"),
            replace(
                after, sufficient=after.sufficient and all(s.after.sufficient for s in studies)
            ),
            self._judge(everyone, "with_death"),
            studies,
            sum(own.placed_by_order for own in everyone),
            notes,
        )

    def _judge(self, counted: Sequence[_Counted], when: str) -> Verdict:
        return self._release.judge([getattr(own, when) for own in counted], self._has_reference)


class _StudyCounter:
    def __init__(self, study: StudyPlan) -> None:
        self._study, population = study, study.population
        self._subjects = population.subjects[: population.published]
        self._census = Census(population.members, study.plan.descriptions)

    def count(self, disclosed: Mapping[str, Description]) -> dict[str, _Counted]:
        study, census, counted = self._study, self._census, {}
        printed = [disclosed[subject.id] for subject in self._subjects]
        told = told_by_order([own.run for own in study.runs], printed, census)
        for row, (subject, own) in enumerate(zip(self._subjects, printed, strict=True)):
            shown = together([own, told[row]]) if row in told else own
            after = with_death = class_size(study, census, row, shown)
            if "death" in subject.stated:
                with_death = class_size(study, census, row, {**shown, "death": PRESENT})
            counted[subject.id] = _Counted(shown, self._before[row], after, with_death, row in told)
        return counted

    @cached_property
    def _before(self) -> list[ClassSize]:
        """Calendar dates count here, and only someone with the very same ones matches."""
        members, records = list(self._study.population.members), []
        for row, subject in enumerate(self._subjects):
            known = {**members[row].values, **subject.values}
            record = {name: known[name] for name in members[row].stated}
            if subject.printed_dates:
                record["dates"] = category(subject.printed_dates)
                members[row] = replace(
                    members[row], values={**members[row].values, "dates": record["dates"]}
                )
            records.append(record)
        return list(map(Census(members).matching, records))
