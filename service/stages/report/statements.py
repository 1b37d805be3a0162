"""The risk summary's assumptions and warnings. They are published, so they hold no value or ID."""

from collections import Counter
from collections.abc import Iterator, Sequence

from risk import triggers
from risk.attributes import BODY_MEASURES, years
from service.model.concerns import Concern, page_list
from service.model.draft import Ruling
from service.model.marks import Removal
from service.model.ordering import is_reordered
from service.population.events import PREFIX
from service.stages.plan.search import StudyPlan
from service.stages.report.terms import unexplained_terms
from service.stages.rewrite import Assessment

_OF_EARLIER = [
    "This package was read by an earlier release. Headings, summary tables, the order of subjects "
    "and derived values are not counted, and its studies are pooled. Assess it again to count them."
]


def describes_few(assessment: Assessment) -> bool:
    """Then whatever is said of the subjects together is nearly said of each."""
    return len(assessment.subjects) < assessment.policy.release.release().requirements()[-1].size


def assumptions(assessment: Assessment, names: Sequence[str]) -> Iterator[str]:
    policy, release = assessment.policy, assessment.policy.release.release()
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
    yield from _of_populations(assessment, names)
    yield "An unknown value never counts as a match, and a withheld value is itself information."
    yield from _OF_EARLIER if assessment.evidence.is_earlier else _of_the_reader(assessment)
    assumed = Counter(
        s.anchor.assumed for s in assessment.subjects if s.anchor and s.anchor.assumed
    )
    for what, count in sorted(assumed.items()):
        yield f"Subjects with no stated Day 1, whose study days count from their {what}: {count}."
    if not policy.plan.count_death:
        yield "The fact of death is kept and not counted; the risk if it were is given separately."


def quoted_tables(study: StudyPlan, names: Sequence[str]) -> list[str]:
    return [
        f"{own.attribute}: {own.table} ({names[own.document]}, page {own.page})"
        for own in study.tables
    ]


def _of_populations(assessment: Assessment, names: Sequence[str]) -> Iterator[str]:
    studies, file = assessment.planned.studies, assessment.evidence.population
    if len(studies) > 1:
        yield "Each study is counted alone, and the package's risk is the largest of theirs."
    for study in studies:
        own = study.population
        of = f"The population of {own.name}" if len(studies) > 1 else "The population"
        if own.source != "dataset":
            yield (
                f"{of} is {own.size} subjects, of whom {own.unseen} are not described and have "
                "unknown values."
            )
        elif file and file.screen_failures and len(studies) == 1:
            yield (
                f"{of} is the {own.size} subjects of the population file, without its "
                f"{file.screen_failures} screen failures."
            )
        else:
            yield f"{of} is the {own.size} subjects of the population file."
        if own.pooled > 1:
            yield (
                f"The {own.pooled} studies are pooled, as was asked: a reader is taken not to "
                "know which of them a person was in."
            )
        if study.tables:
            yield (
                "The report's own counts are taken to be true, for "
                f"{'; '.join(quoted_tables(study, names))}."
            )
    if any(subject.other_studies for subject in assessment.subjects):
        yield (
            "A subject who rolled over has one new ID and is counted in the later study. Its other "
            "subjects are taken to have rolled over too, unless the population file shows "
            "otherwise."
        )
    if assessment.measured.after.model == "journalist":
        yield (
            "The reference includes the study's subjects, and no plausible adversary knows who "
            "took part."
        )


def _of_the_reader(assessment: Assessment) -> Iterator[str]:
    yield (
        "Treatment arms, other adverse events, history, medicines, doses, laboratory values, study "
        "days and the organ class of a generalised event are kept, and taken to be unknown to an "
        "adversary. Those that are recognised as giving back a withheld value were redacted or "
        "flagged."
    )
    marks, listings = assessment.draft.marks, assessment.evidence.listings
    if any(is_reordered(own.document, group, marks) for own in listings for group in own.groups):
        yield (
            "The rows of listings were put in the order of the new IDs, where their layout allows."
        )
    if placed := assessment.measured.placed_by_order:
        yield (
            "What a subject's place in the text tells of their site or country is counted, for "
            f"{placed} subjects."
        )
    if len(assessment.subjects) > 1:
        yield "An order by anything other than site or country is taken to tell nothing."
    if assessment.policy.identifiers.sites == "recode":
        yield "A recoded site is counted, and is shown only where enough of the class share it."
    yield (
        "Summary tables are kept. Their small cells, minima and maxima were compared with what is "
        "withheld; combinations of several tables were not."
    )
    unsure = sum(
        f.concern is Concern.SUMMARY_TELLS and f.mention.doubtful
        for f in assessment.treated[-1].flagged
    )
    if unsure:
        yield (
            f"Summary results that may tell a withheld value, and that are kept and not counted: "
            f"{unsure}. If a reader can tie one to its subject, the risk is higher than is stated."
        )
    yield "No other release, publication or dataset about these subjects is counted."


def exceeds_given_size(study: StudyPlan) -> bool:
    """Then someone is probably counted twice, and the figure cannot be vouched for."""
    own = study.population
    identified = sum(not subject.is_anonymous for subject in own.subjects[: own.published])
    return own.source != "dataset" and own.given_size is not None and identified > own.given_size


def still_proposed(assessment: Assessment) -> list[Removal]:
    marks = assessment.draft.marks
    removed = marks.removed_pages()
    return [own for own in marks.proposed if not own.pages <= removed]


def warnings(assessment: Assessment, names: Sequence[str]) -> Iterator[str]:
    evidence, studies = assessment.evidence, assessment.planned.studies
    if not assessment.measured.after.sufficient:
        yield (
            "The threshold is not met. The population is too small, or the policy or a reviewer "
            "keeps too much."
        )
    if not assessment.subjects:
        yield (
            "No subject was found. If the documents do describe subjects, give their ID pattern "
            "in a policy."
        )
    for study in studies:
        of = f"{study.population.name}: " if len(studies) > 1 else ""
        yield from (of + warning for warning in _of_study(study, assessment))
    if len(studies) > 1 and evidence.given_size is not None:
        yield (
            "The study size was not used, as there are several studies. Give each its own in the "
            "policy."
        )
    for file in filter(None, (evidence.population, evidence.reference)):
        yield from file.warnings
    if evidence.reference and assessment.policy.release.release().participation_known:
        yield "The reference did not lower the risk: a plausible adversary can know who took part."
    if evidence.repaired:
        yield "A file was damaged and had to be repaired. Check that no page or content is missing."
    if dismissed := sum(ruling is Ruling.DISMISS for ruling in assessment.draft.rulings.values()):
        yield (
            "Findings that a reviewer judged to be no identifiers, and that are not counted: "
            f"{dismissed}."
        )
    if boxed := sum(term.is_boxed for term in unexplained_terms(assessment.findings)):
        yield f"Terms that nothing explains, and that are redacted as a precaution: {boxed}."
    for own in still_proposed(assessment):
        pages = page_list(range(own.first, own.last + 1))
        yield f"Proposed for removal: {names[own.document]}, {pages}. {own.reason}"
    yield from closer_look(assessment, public=True)


def _of_study(study: StudyPlan, assessment: Assessment) -> Iterator[str]:
    own, evidence = study.population, assessment.evidence
    if own.source == "documents" and own.published and (own.given_size or own.stated):
        yield (
            "More subjects were found than the study size allows. Check that size, and that no "
            "subject has two records, which would make the risk too low."
        )
    elif own.source == "documents" and own.published:
        yield (
            "The study size is unknown, so only the subjects found were counted. Give a "
            "population file or the study size."
        )
    if own.source != "dataset" and evidence.population and own.published:
        yield "The population file has no rows for this study."
    if own.source == "dataset" and own.given_size not in (None, own.size):
        yield "The study size that was given differs from the population file, which was used."
    if own.source == "dataset" and own.stated and own.stated.size != own.size:
        yield (
            f"The population file has {own.size} subjects, and the report states "
            f"{own.stated.size}. "
            "If the file has people who did not take part, the risk is too low: leave them out."
        )
    if evidence.reference and evidence.reference.size < own.size:
        yield "The reference is smaller than the study, which it should include."


def closer_look(assessment: Assessment, public: bool = False) -> list[str]:
    """Of a few subjects, that one has an extreme value is itself a value."""
    subjects = assessment.subjects
    extreme = sum(
        triggers.count_extreme(study.population.members, ("age", *BODY_MEASURES), years(89).high)
        for study in assessment.planned.studies
    )
    return triggers.warnings(
        triggers.Signs(
            rare_disease=assessment.evidence.is_rare(assessment.policy),
            extreme_values=0 if public and describes_few(assessment) else extreme,
            knowable_events=sum(
                any(n == "death" or n.startswith(PREFIX) for n in s.stated) for s in subjects
            ),
            rich_histories=sum(s.personal_details >= triggers.RICH for s in subjects),
        )
    )
