"""The plan stage: who is in each study, and the most that may be shown of each subject."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from risk.attributes import DEFAULT_WEIGHTS, flat
from risk.hierarchy import Hierarchy
from risk.plan import Preferences
from risk.records import Description, Member
from service.policy import Policy
from service.population.events import PREFIX
from service.stages.link import Linked
from service.stages.plan.populations import ENTRY, populations
from service.stages.plan.runs import printed_runs
from service.stages.plan.search import StudyPlan, study_plan
from service.stages.read.evidence import Evidence


@dataclass(frozen=True)
class Planned:
    studies: Sequence[StudyPlan]
    hierarchies: dict[str, Hierarchy]
    preferences: Preferences

    @cached_property
    def allowed(self) -> dict[str, Description]:
        """By subject."""
        return {
            subject.id: label
            for study in self.studies
            for subject, label in zip(
                study.population.subjects, study.plan.descriptions, strict=False
            )
        }


class Planner:
    """The last plan is kept for as long as it fits."""

    def __init__(self, evidence: Evidence, policy: Policy) -> None:
        self._evidence, self._policy = evidence, policy
        self._last: tuple[object, Planned] | None = None

    def plan(self, linked: Linked) -> Planned:
        given = linked.everyone, linked.marks
        if self._last is None or self._last[0] != given:
            self._last = given, self._planned(linked, self._last[1] if self._last else None)
        return self._last[1]

    def _planned(self, linked: Linked, last: Planned | None) -> Planned:
        policy, earlier_method = self._policy, self._evidence.is_earlier
        found = [
            (
                own,
                [] if earlier_method else printed_runs(own, self._evidence.listings, linked.marks),
            )
            for own in populations(linked, self._evidence, policy)
        ]
        earlier = last.studies if last else ()
        if last and [(s.population.members, s.runs) for s in earlier] == [
            (p.members, r) for p, r in found
        ]:
            renewed = [
                replace(s, population=own) for s, (own, _) in zip(earlier, found, strict=True)
            ]
            return replace(last, studies=renewed)
        members = [member for own, _ in found for member in own.members]
        events = {name for member in members for name in member.stated if name.startswith(PREFIX)}
        hierarchies = policy.hierarchies(members, earlier_method) | dict.fromkeys(
            sorted([*events, "death"]), flat(["yes"])
        )
        hierarchies |= {name: _every_value(members, name) for name in ("site", ENTRY)}
        weights = DEFAULT_WEIGHTS | policy.plan.weights
        weights |= dict.fromkeys(events, weights["events"])
        preferences = Preferences(weights, policy.plan.pin, uniform=policy.plan.mode == "uniform")
        studies = [study_plan(own, runs, hierarchies, preferences, policy) for own, runs in found]
        return Planned(studies, hierarchies, preferences)


def _every_value(members: Sequence[Member], name: str) -> Hierarchy:
    values = {member.values.get(name) for member in members}
    return flat(sorted({leaf for own in values if isinstance(own, frozenset) for leaf in own}))
