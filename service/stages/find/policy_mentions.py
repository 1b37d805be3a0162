"""Adds the mentions that only some policies act on."""

from collections.abc import Sequence
from dataclasses import replace

from nlp_models.elective import Wanted, with_elective
from nlp_models.elective.screen_failures import Screening
from nlp_models.finder import Found, Work
from nlp_models.kinds import Kind
from nlp_models.mentions import ANONYMOUS
from service.policy import Policy
from service.population.datasets import Population
from service.population.matching import match_subjects


def with_policy_mentions(
    found: Found, work: Work, population: Population | None, policy: Policy
) -> Found:
    settings = policy.identifiers
    asked = {
        Kind.INVESTIGATOR_ID: settings.investigator_ids == "redact",
        Kind.VERBATIM: settings.verbatim_terms == "redact",
        Kind("socioeconomic"): settings.socioeconomic_data == "redact",
        Kind("organisation"): settings.organisations == "redact",
        Kind("substance_use"): settings.substance_use == "redact",
        Kind.JOB_TITLE: settings.job_titles == "redact",
        Kind.SCREEN_FAILURE: settings.screen_failures == "redact",
        Kind.ORIGINAL_UNIT: settings.original_units == "remove",
        Kind.OLDEST_AGE: settings.oldest_ages_in_results == "pool",
    }
    if not any(asked.values()):
        return found
    ids = list(dict.fromkeys(m.subject for m in found.mentions if m.subject))
    wanted = Wanted(
        frozenset(filter(asked.__getitem__, asked)),
        policy.rules.oldest_age,
        screening(ids, population if asked[Kind.SCREEN_FAILURE] else None),
        work.survey.always_keep,
    )
    return replace(found, mentions=with_elective(found.mentions, work.attributed, wanted))


def screening(ids: Sequence[str], population: Population | None) -> Screening:
    """What the population file says of these subjects. Part of an ID proves nothing."""
    if population is None:
        return Screening()
    named = [own for own in ids if not own.startswith(ANONYMOUS)]
    joined, failed = (
        frozenset(own for own, match in match_subjects(named, people).items() if match.whole)
        for people in (population.people, population.left_out)
    )
    return Screening(failed - joined, joined)
