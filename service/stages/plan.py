"""The plan stage: who is in the population, and the most that may be shown of each subject."""

from collections.abc import Sequence
from dataclasses import dataclass

from risk.attributes import DEFAULT_WEIGHTS, flat
from risk.classes import Census
from risk.hierarchy import Hierarchy
from risk.plan import Plan, Preferences, make_plan
from risk.records import Description, Member, Value, covers
from risk.rules import apply_rules
from service.policy import Policy
from service.population.datasets import PRESENT, Person
from service.population.events import PREFIX, Dictionary, event_in
from service.stages.link import Linked
from service.stages.link.subjects import Subject
from service.stages.read.evidence import Evidence


@dataclass(frozen=True)
class Planned:
    """The first members are the subjects, in their order."""

    subjects: Sequence[Subject]
    members: list[Member]
    hierarchies: dict[str, Hierarchy]
    preferences: Preferences
    plan: Plan
    source: str
    size: int
    unseen: int  # people of whom nothing at all is known


class Planner:
    """The last plan is kept for as long as it fits."""

    def __init__(self, evidence: Evidence, policy: Policy) -> None:
        self._evidence, self._policy = evidence, policy
        self._last: Planned | None = None

    def plan(self, linked: Linked) -> Planned:
        self._last = _planned(linked, self._evidence, self._policy, self._last)
        return self._last


def _planned(linked: Linked, evidence: Evidence, policy: Policy, last: Planned | None) -> Planned:
    published = linked.published
    subjects = [*published, *(subject for subject in linked.everyone if not subject.published)]
    known = dict(zip(last.subjects, last.members, strict=False)) if last else {}
    members = [known.get(subject) or _member(subject, evidence, policy) for subject in subjects]
    events = {name for member in members for name in member.stated if name.startswith(PREFIX)}
    source, size = _population(sum(member.count for member in members), evidence)
    matched = {id(subject.person) for subject in subjects}
    for person in evidence.population.people if evidence.population else ():
        if id(person) not in matched:
            members.append(Member(_values(person, evidence.dictionary, events)))
    unseen = 0 if evidence.population else size - sum(member.count for member in members)
    if unseen:
        members.append(Member({}, count=unseen))
    if evidence.reference:
        people = (person for person in evidence.reference.people if person.count)
        members += [Member(_values(p, evidence.dictionary, events), 0, p.count) for p in people]
    if last is not None and last.members == members:
        return last
    hierarchies = policy.hierarchies(members) | dict.fromkeys(
        sorted([*events, "death"]), flat(["yes"])
    )
    weights = DEFAULT_WEIGHTS | policy.plan.weights
    weights |= dict.fromkeys(events, weights["events"])
    preferences = Preferences(weights, policy.plan.pin, uniform=policy.plan.mode == "uniform")
    found = best_plan(members, len(published), hierarchies, preferences, policy)
    return Planned(subjects, members, hierarchies, preferences, found, source, size, unseen)


def best_plan(
    members: list[Member],
    subjects: int,
    hierarchies: dict[str, Hierarchy],
    preferences: Preferences,
    policy: Policy,
) -> Plan:
    """The plan with the smallest classes that is enough for the release."""
    release = policy.release.release()
    usable = [m for m in members if m.in_study or not release.participation_known]
    coarsened = apply_rules(usable, policy.rules.rules())
    requirements = release.requirements()
    shared = _worth_searching(usable, hierarchies, requirements[0].size, preferences.uniform)
    for requirement in requirements:
        found = make_plan(coarsened, shared, requirement, preferences)
        if requirement is requirements[-1]:
            break
        census = Census(usable, found.descriptions)
        sizes = [census.published_like(row, usable[row].stated, {}) for row in range(subjects)]
        if release.judge(sizes, has_reference=any(not m.in_study for m in usable)).sufficient:
            break
    unused: list[Description] = [{}] * (len(members) - len(usable))
    return Plan([*found.descriptions, *unused], found.classes, found.levels)


def _worth_searching(
    members: list[Member], hierarchies: dict[str, Hierarchy], least: int, uniform: bool
) -> dict[str, Hierarchy]:
    """An event that too few people share cannot be kept, and a single rule keeps none."""

    def is_shared(name: str) -> bool:
        having = [member for member in members if name in member.values]
        return max(sum(m.count for m in having), sum(m.reference_count for m in having)) >= least

    return {
        name: hierarchy
        for name, hierarchy in hierarchies.items()
        if not name.startswith(PREFIX) or (not uniform and is_shared(name))
    }


def _population(found: int, evidence: Evidence) -> tuple[str, int]:
    if evidence.population:
        return "dataset", evidence.population.size
    if evidence.given_size is not None and evidence.given_size >= found:
        return "study-size", evidence.given_size
    if evidence.given_size is None and evidence.stated_size and evidence.stated_size.size >= found:
        return "report", evidence.stated_size.size
    return "documents", found


def _member(subject: Subject, evidence: Evidence, policy: Policy) -> Member:
    stated = frozenset(
        name for name in subject.stated if name != "death" or policy.plan.count_death
    )
    values = {name: v for name, v in subject.values.items() if name not in subject.contradictory}
    if subject.person is None or subject.disagrees:
        # Someone with no ID may be another subject over again; so may someone not on file.
        counts = evidence.population is None and not subject.is_anonymous
        return Member(values, count=int(counts), stated=stated)
    for name, value in _values(subject.person, evidence.dictionary, None).items():
        if name not in values or not covers(value, values[name]):
            values[name] = value
    return Member(values, stated=stated)


def _values(person: Person, dictionary: Dictionary, wanted: set[str] | None) -> dict[str, Value]:
    terms = person.terms if wanted is None or wanted else ()
    events = (name for term in terms for name, _ in dictionary.ladder(term, event_in(term)))
    return person.values | {name: PRESENT for name in events if wanted is None or name in wanted}
