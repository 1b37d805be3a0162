"""The plan of one study that keeps most, among those that a careful reader cannot undo."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from nlp_models.studies import Tally
from risk.classes import Census, ClassSize
from risk.hierarchy import Hierarchy
from risk.order import told_by_order
from risk.plan import WITHHELD, Plan, Preferences, make_plan
from risk.records import Description, Member, together
from risk.rules import apply_rules
from risk.space import Requirement
from risk.tallies import Tallies, plan_from_tallies
from risk.utility import utility
from service.policy import Policy
from service.population.events import PREFIX
from service.stages.plan.populations import StudyPopulation
from service.stages.plan.proven import proven
from service.stages.plan.runs import PrintedRun

_LARGER_CLASSES = (1.5, 2, 3, 5)  # times the size that the threshold asks for


@dataclass(frozen=True)
class StudyPlan:
    population: StudyPopulation
    runs: Sequence[PrintedRun]
    plan: Plan
    tallies: Tallies | None = None  # if the plan rests on them
    tables: Sequence[Tally] = ()  # one count of each table that it rests on


def study_plan(
    population: StudyPopulation,
    runs: Sequence[PrintedRun],
    hierarchies: dict[str, Hierarchy],
    preferences: Preferences,
    policy: Policy,
) -> StudyPlan:
    members, count = population.members, population.published

    def kept(own: StudyPlan) -> float:
        return utility(members, _shown(own), hierarchies, preferences.weights)

    def is_enough(own: StudyPlan) -> bool:
        return _survives_order(own, policy)

    first = StudyPlan(population, runs, best_plan(members, count, hierarchies, preferences, policy))
    plans = [first, *_from_tables(first, hierarchies, preferences, policy)]
    if runs and not is_enough(first):
        wary = _wary_plans(first, hierarchies, preferences, policy)
        plans = list(filter(is_enough, [*plans[1:], *wary])) or [first]
    return max(plans, key=kept) if len(plans) > 1 else plans[0]


def _shown(own: StudyPlan) -> list[Description]:
    pairs = zip(
        own.population.members[: own.population.published], own.plan.descriptions, strict=False
    )
    return [{name: v for name, v in label.items() if name in m.stated} for m, label in pairs]


def _from_tables(
    first: StudyPlan, hierarchies: dict[str, Hierarchy], preferences: Preferences, policy: Policy
) -> Iterator[StudyPlan]:
    population, settings = first.population, policy.plan
    if not (population.unseen and population.tallies) or settings.pin:
        return
    tallies, sources = proven(population.tallies, population.size)
    # The report's own bands may be finer than the policy allows.
    free = {n: h for n, h in hierarchies.items() if n not in settings.finest | settings.bands}
    least = policy.release.release().requirements()[-1].size
    members = apply_rules(population.members, policy.rules.rules())
    labels = plan_from_tallies(members, tallies, free, preferences.weights, least)
    if used := {name for label in labels for name in label}:
        plan = Plan(labels, len({frozenset(label.items()) for label in labels}), {})
        yield replace(first, plan=plan, tallies=tallies, tables=[sources[n] for n in sorted(used)])


def _wary_plans(
    first: StudyPlan, hierarchies: dict[str, Hierarchy], preferences: Preferences, policy: Policy
) -> Iterator[StudyPlan]:
    """Classes that lie within what the order tells, that give it no hold, or that outlast it."""
    members, count = first.population.members, first.population.published
    told = {own.run.attribute for own in first.runs}
    placed = [
        replace(m, stated=m.stated | told) if at < count else m for at, m in enumerate(members)
    ]
    within = {name: hierarchies[name].levels[-1].name for name in told}
    for own, pins in ((placed, within), (members, {"country": WITHHELD})):
        pinned = replace(preferences, pinned={**pins, **preferences.pinned})
        yield replace(first, plan=best_plan(own, count, hierarchies, pinned, policy))
    for times in _LARGER_CLASSES:
        larger = replace(
            first, plan=best_plan(members, count, hierarchies, preferences, policy, times)
        )
        yield larger
        if _survives_order(larger, policy):
            return


def _survives_order(own: StudyPlan, policy: Policy) -> bool:
    members, shown = own.population.members, _shown(own)
    census = Census(members, own.plan.descriptions)
    told = told_by_order([printed.run for printed in own.runs], shown, census)
    sizes = [
        class_size(own, census, row, together([label, told.get(row, {})]))
        for row, label in enumerate(shown)
    ]
    return policy.release.release().judge(sizes, any(not m.in_study for m in members)).sufficient


def class_size(own: StudyPlan, census: Census, row: int, shown: Description) -> ClassSize:
    """The larger of what the members' values and the report's counts prove."""
    stated = own.population.members[row].stated
    size = census.published_like(row, stated, shown)
    if own.tallies is None:
        return size
    label = {name: v for name, v in own.plan.descriptions[row].items() if name in stated}
    return size._replace(
        in_study=max(size.in_study, own.tallies.at_least(together([label, shown])))
    )


def best_plan(
    members: list[Member],
    subjects: int,
    hierarchies: dict[str, Hierarchy],
    preferences: Preferences,
    policy: Policy,
    times: float = 1,
) -> Plan:
    """The plan with the smallest classes that is enough for the release."""
    release = policy.release.release()
    usable = [m for m in members if m.in_study or not release.participation_known]
    coarsened = apply_rules(usable, policy.rules.rules())
    requirements = [
        Requirement(round(r.size * times), r.study_size) for r in release.requirements()
    ]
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
