"""The risk summary. It is published, so it holds counts and page numbers, and no value or ID."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from risk.attributes import ATTRIBUTES
from risk.classes import Census
from risk.records import Description, Member
from risk.utility import DEFINITION, Driver, drivers, imagined_population, utility
from service.model.concerns import BLOCKING, describe, pages_by_concern
from service.model.summary import (
    DriverFigures,
    Measures,
    PopulationGain,
    PopulationUsed,
    ProposedRemoval,
    ReleaseContext,
    ReviewItem,
    RiskFigures,
    StudyFigures,
    Summary,
    Treatment,
    Utility,
)
from service.population.events import PREFIX
from service.stages.plan.search import StudyPlan, best_plan
from service.stages.report.statements import (
    assumptions,
    describes_few,
    exceeds_given_size,
    quoted_tables,
    still_proposed,
    warnings,
)
from service.stages.rewrite import Assessment
from service.stages.rewrite.treatment import LEVELS, StatedValue

_MOST_IMAGINED = 3000


def summarise(assessment: Assessment, names: Sequence[str]) -> Summary:
    """`names` are the documents' public names."""
    measured, planned, policy = assessment.measured, assessment.planned, assessment.policy
    release = policy.release.release()
    treatments = _treatments(assessment)
    score, studies = _utility(assessment), _studies(assessment, names)
    return Summary(
        subjects=len(assessment.subjects),
        population=_whole_population(studies),
        threshold=release.threshold,
        before=Measures.judged(release, measured.before),
        after=Measures.judged(release, measured.after),
        sufficient=measured.after.sufficient
        and not any(map(exceeds_given_size, planned.studies))
        and not any(n.concern in BLOCKING for n in assessment.notes),
        assumptions=list(assumptions(assessment, names)),
        warnings=[*describe(assessment.notes, names), *warnings(assessment, names)],
        needs_review=[
            ReviewItem(concern=concern, document=names[document], pages=pages)
            for (concern, document), pages in pages_by_concern(assessment.notes).items()
        ],
        policy=policy.name,
        release=ReleaseContext.of(release, measured.after),
        required_class_size=release.requirements()[-1].size,
        if_death_counted=RiskFigures.of(measured.with_death.risk),
        class_sizes=dict(sorted(Counter(measured.class_sizes).items())),
        attributes=treatments,
        drivers=_drivers(assessment),
        utility=Utility(score=score, definition=DEFINITION),
        population_file_gain=_gain(assessment, score, sum(t.withheld for t in treatments.values())),
        studies=studies,
        proposed_removals=[
            ProposedRemoval(
                document=names[own.document], first=own.first, last=own.last, reason=own.reason
            )
            for own in still_proposed(assessment)
        ],
    )


def _treatments(assessment: Assessment) -> dict[str, Treatment]:
    *owned, others = assessment.treated
    best: dict[StatedValue, int] = {}
    for own in owned:
        best |= own.levels
    # A dismissed mention still says how much of its subject's value shows.
    best |= {value: max(level, best.get(value, 0)) for value, level in others.levels.items()}
    counts: dict[str, dict[str, int]] = defaultdict(dict)
    for (name, level), n in Counter([(v.attribute, level) for v, level in best.items()]).items():
        counts[name][LEVELS[level]] = n
    first, *others_planned = (study.plan.levels for study in assessment.planned.studies)
    levels = {
        n: level
        for n, level in first.items()
        if all(o.get(n, level) == level for o in others_planned)
    }
    return {
        name: Treatment(**counts[name], level=levels.get(name))
        for name in (*ATTRIBUTES, "events", "death")
        if name in counts
    }


def _studies(assessment: Assessment, names: Sequence[str]) -> list[StudyFigures]:
    evidence, found = assessment.evidence, []
    for study, risk in zip(assessment.planned.studies, assessment.measured.studies, strict=True):
        name = study.population.name
        documents = next((own.documents for own in evidence.studies if own.name == name), ())
        found.append(
            StudyFigures(
                name=name,
                documents=[names[number] for number in documents] or list(names),
                subjects=risk.subjects,
                population=_population(study, assessment, names),
                before=RiskFigures.of(risk.before.risk),
                after=RiskFigures.of(risk.after.risk),
                meets_threshold=risk.after.sufficient,
            )
        )
    return found


def _population(study: StudyPlan, assessment: Assessment, names: Sequence[str]) -> PopulationUsed:
    population, reference, quote = study.population, assessment.evidence.reference, None
    if population.source == "report" and (stated := population.stated):
        quote = f'"{stated.quote}" ({names[stated.document]}, page {stated.page})'
    return PopulationUsed(
        source=population.source,
        size=population.size,
        evidence=quote,
        studies=population.pooled,
        reference_size=reference.size if reference else None,
        tables=quoted_tables(study, names),
    )


def _whole_population(studies: Sequence[StudyFigures]) -> PopulationUsed:
    """Of several studies, the sum of their sizes, with the source of the one most at risk."""
    if len(studies) == 1:
        return studies[0].population
    worst = max(studies, key=lambda study: study.after.max).population
    size = sum(study.population.size for study in studies)
    tables = [table for study in studies for table in study.population.tables]
    changes = {"size": size, "studies": len(studies), "evidence": None, "tables": tables}
    return worst.model_copy(update=changes)


def _drivers(assessment: Assessment) -> list[DriverFigures]:
    populations = [study.population for study in assessment.planned.studies]
    stated = [
        {name: subject.values[name] for name in member.stated if name in subject.values}
        for own in populations
        for subject, member in zip(own.subjects[: own.published], own.members, strict=False)
    ]
    groups = defaultdict(set)
    for name in {name for record in stated for name in record}:
        groups["events" if name.startswith(PREFIX) else name].add(name)
    # Each study has the whole reference among its members.
    members = [m for at, own in enumerate(populations) for m in own.members if m.in_study or not at]
    found = drivers(Census(members), stated, dict(sorted(groups.items())))
    if describes_few(assessment):  # one subject's 1/143 for sex would say "one of the 143 women"
        found = [
            Driver(name, *(math.ceil(10 * risk) / 10 for risk in risks)) for name, *risks in found
        ]
    return [DriverFigures(**driver._asdict()) for driver in found]


def _utility(assessment: Assessment) -> float:
    """What a reader can only work out earns nothing."""
    treated = zip(assessment.subjects, assessment.treated, strict=False)
    shown = {subject.id: own.disclosed for subject, own in treated}

    def score(study: StudyPlan) -> float:
        population = study.population
        own = [shown[subject.id] for subject in population.subjects[: population.published]]
        return _score(assessment, population.members, own)

    return _mean_over_studies(assessment, score)


def _score(
    assessment: Assessment, members: Sequence[Member], shown: Sequence[Description]
) -> float:
    planned = assessment.planned
    return utility(members, shown, planned.hierarchies, planned.preferences.weights)


def _mean_over_studies(assessment: Assessment, score: Callable[[StudyPlan], float]) -> float:
    """Weighted by the values that each study's documents state."""
    weights, studies = assessment.planned.preferences.weights, assessment.planned.studies
    worth = [sum(weights[name] for m in s.population.members for name in m.stated) for s in studies]
    scores = (own * score(study) for study, own in zip(studies, worth, strict=True) if own)
    return sum(scores) / sum(worth) if any(worth) else 1.0


def _gain(assessment: Assessment, score: float, withheld: int) -> PopulationGain | None:
    planned = assessment.planned
    if assessment.evidence.population or not assessment.subjects:
        return None
    hierarchies = {name: planned.hierarchies[name] for name in ATTRIBUTES}

    def imagined(study: StudyPlan) -> float:
        own, count = study.population, study.population.published
        members = imagined_population(own.members[:count], min(own.unseen, _MOST_IMAGINED))
        found = best_plan(members, count, hierarchies, planned.preferences, assessment.policy)
        return _score(assessment, members, found.descriptions[:count])

    unseen = sum(study.population.unseen for study in planned.studies)
    estimate = max(score, _mean_over_studies(assessment, imagined)) if unseen else score
    return PopulationGain(
        withheld_values=withheld,
        estimated_utility=round(estimate, 2),
        method=f"A rough estimate: the plan was made again as if the {unseen} subjects whom the "
        "documents do not describe resembled those whom they do. It enters no risk figure.",
    )
