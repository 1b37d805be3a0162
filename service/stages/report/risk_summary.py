"""The risk summary. It is published, so it holds counts and page numbers, and no value or ID."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from risk import triggers
from risk.attributes import ATTRIBUTES, BODY_MEASURES, years
from risk.utility import DEFINITION, drivers, imagined_population, utility
from service.model.concerns import BLOCKING, describe, pages_by_concern
from service.model.draft import Ruling
from service.model.summary import (
    DriverFigures,
    Measures,
    PopulationGain,
    PopulationUsed,
    ReleaseContext,
    ReviewItem,
    RiskFigures,
    Summary,
    Treatment,
    Utility,
)
from service.population.events import PREFIX
from service.stages.plan import best_plan
from service.stages.report.terms import unexplained_terms
from service.stages.rewrite import Assessment
from service.stages.rewrite.treatment import LEVELS, StatedValue

_MOST_IMAGINED = 3000


def summarise(assessment: Assessment, names: Sequence[str]) -> Summary:
    """`names` are the documents' public names."""
    measured, planned, policy = assessment.measured, assessment.planned, assessment.policy
    release = policy.release.release()
    stated = [
        {n: s.values[n] for n in m.stated}
        for s, m in zip(assessment.subjects, planned.members, strict=False)
    ]
    groups = defaultdict(set)
    for name in {name for record in stated for name in record}:
        groups["events" if name.startswith(PREFIX) else name].add(name)
    treatments = _treatments(assessment)
    score = _utility(assessment)
    return Summary(
        subjects=len(assessment.subjects),
        population=_population(assessment, names),
        threshold=release.threshold,
        before=Measures.judged(release, measured.before),
        after=Measures.judged(release, measured.after),
        sufficient=measured.after.sufficient
        and not _exceeds_given_size(assessment)
        and not any(n.concern in BLOCKING for n in assessment.notes),
        assumptions=list(_assumptions(assessment)),
        warnings=[*describe(assessment.notes, names), *_warnings(assessment)],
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
        drivers=[
            DriverFigures(**d._asdict())
            for d in drivers(measured.census, stated, dict(sorted(groups.items())))
        ],
        utility=Utility(score=score, definition=DEFINITION),
        population_file_gain=_gain(assessment, score, sum(t.withheld for t in treatments.values())),
    )


def _population(assessment: Assessment, names: Sequence[str]) -> PopulationUsed:
    evidence, planned = assessment.evidence, assessment.planned
    quote = None
    if planned.source == "report" and (stated := evidence.stated_size):
        quote = f'"{stated.quote}" ({names[stated.document]}, page {stated.page})'
    return PopulationUsed(
        source=planned.source,
        size=planned.size,
        evidence=quote,
        studies=len({p.study for p in evidence.population.people} - {""}) or 1
        if evidence.population
        else 1,
        reference_size=evidence.reference.size if evidence.reference else None,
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
    levels = assessment.planned.plan.levels
    return {
        name: Treatment(**counts[name], level=levels.get(name))
        for name in (*ATTRIBUTES, "events", "death")
        if name in counts
    }


def _utility(assessment: Assessment) -> float:
    planned = assessment.planned
    shown = assessment.measured.disclosed
    return utility(planned.members, shown, planned.hierarchies, planned.preferences.weights)


def _gain(assessment: Assessment, score: float, withheld: int) -> PopulationGain | None:
    planned, count = assessment.planned, len(assessment.subjects)
    if assessment.evidence.population or not count:
        return None
    estimate = score
    if planned.unseen:
        hierarchies = {name: planned.hierarchies[name] for name in ATTRIBUTES}
        members = imagined_population(planned.members[:count], min(planned.unseen, _MOST_IMAGINED))
        found = best_plan(members, count, hierarchies, planned.preferences, assessment.policy)
        shown = [
            {n: v for n, v in d.items() if n in hierarchies} for d in found.descriptions[:count]
        ]
        estimate = max(
            score, utility(members, shown, planned.hierarchies, planned.preferences.weights)
        )
    return PopulationGain(
        withheld_values=withheld,
        estimated_utility=round(estimate, 2),
        method=f"A rough estimate: the plan was made again as if the {planned.unseen} subjects "
        "whom "
        "the documents do not describe resembled those whom they do. It enters no risk figure.",
    )


def _assumptions(assessment: Assessment) -> Iterator[str]:
    planned, policy, evidence = assessment.planned, assessment.policy, assessment.evidence
    release = policy.release.release()
    yield "Every identifier in the documents was found. A person should check the marked-up copy."
    if release.is_public:
        yield "The release is public: an attempt is certain, and the maximum risk is judged."
    else:
        yield (
            f"The release is controlled ({release.context}): the average risk is judged, times "
            f"a probability of attempt of {release.attempt_probability:.3g}."
        )
    if release.class_size:
        yield (
            f"A class of {release.class_size} is accepted for the threshold; the risk is given "
            "unrounded."
        )
    if evidence.population:
        failures = evidence.population.screen_failures
        yield f"The population is the {planned.size} subjects of the population file" + (
            f", without its {failures} screen failures." if failures else "."
        )
    else:
        yield (
            f"The population is {planned.size} subjects, of whom {planned.unseen} are not "
            "described and have unknown values."
        )
    if assessment.measured.after.model == "journalist":
        yield (
            "The reference includes the study's subjects, and no plausible adversary knows "
            "who took part."
        )
    yield "An unknown value never counts as a match, and a withheld value is itself information."
    yield (
        "Other adverse events, history, medicines, doses, laboratory values, study days and "
        "the organ class of a generalised event are kept, and taken to be unknown to an "
        "adversary."
    )
    if len(assessment.subjects) > 1:
        yield (
            "Subjects stay in their printed order, which is taken to tell nothing. A listing "
            "that is sorted by site may be better removed."
        )
    assumed = Counter(
        s.anchor.assumed for s in assessment.subjects if s.anchor and s.anchor.assumed
    )
    for what, count in sorted(assumed.items()):
        yield f"Subjects with no stated Day 1, whose study days count from their {what}: {count}."
    if not policy.plan.count_death:
        yield "The fact of death is kept and not counted; the risk if it were is given separately."


def _exceeds_given_size(assessment: Assessment) -> bool:
    """Then someone is probably counted twice, and the figure cannot be vouched for."""
    size, identified = (
        assessment.evidence.given_size,
        [s for s in assessment.subjects if not s.is_anonymous],
    )
    return assessment.evidence.population is None and size is not None and len(identified) > size


def _warnings(assessment: Assessment) -> Iterator[str]:
    planned, policy, evidence = assessment.planned, assessment.policy, assessment.evidence
    if not assessment.measured.after.sufficient:
        yield (
            "The threshold is not met. The population is too small, or the policy or a "
            "reviewer keeps too much."
        )
    if not assessment.subjects:
        yield (
            "No subject was found. If the documents do describe subjects, give their ID "
            "pattern in a policy."
        )
    elif planned.source == "documents" and (evidence.given_size or evidence.stated_size):
        yield (
            "More subjects were found than the study size allows. Check that size, and that "
            "no subject has two records, which would make the risk too low."
        )
    elif planned.source == "documents":
        yield (
            "The study size is unknown, so only the subjects found were counted. Give a "
            "population file or the study size."
        )
    if evidence.population and evidence.given_size not in (None, planned.size):
        yield "The study size that was given differs from the population file, which was used."
    if evidence.reference and policy.release.release().participation_known:
        yield "The reference did not lower the risk: a plausible adversary can know who took part."
    if evidence.reference and evidence.reference.size < planned.size:
        yield "The reference is smaller than the study, which it should include."
    if evidence.repaired:
        yield "A file was damaged and had to be repaired. Check that no page or content is missing."
    if dismissed := sum(ruling is Ruling.DISMISS for ruling in assessment.draft.rulings.values()):
        yield (
            "Findings that a reviewer judged to be no identifiers, and that are not counted: "
            f"{dismissed}."
        )
    if boxed := sum(term.is_boxed for term in unexplained_terms(assessment.findings)):
        yield f"Terms that nothing explains, and that are redacted as a precaution: {boxed}."
    yield from triggers.warnings(_signs(assessment))


def _signs(assessment: Assessment) -> triggers.Signs:
    policy, subjects = assessment.policy, assessment.subjects
    return triggers.Signs(
        rare_disease=assessment.evidence.is_rare(policy),
        extreme_values=triggers.count_extreme(
            assessment.planned.members, ("age", *BODY_MEASURES), years(89).high
        ),
        knowable_events=sum(
            any(n == "death" or n.startswith(PREFIX) for n in s.stated) for s in subjects
        ),
        rich_histories=sum(s.personal_details >= triggers.RICH for s in subjects),
    )
