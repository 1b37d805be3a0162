"""Adds the mentions that only some policies act on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from nlp_models.elective import Wanted, with_elective
from nlp_models.elective.screen_failures import Screening
from nlp_models.finder import Found, Work
from nlp_models.kinds import Kind
from nlp_models.mentions import ANONYMOUS
from nlp_models.studies import known_as
from nlp_models.subjects.roster import split_key
from service.policy import Policy
from service.population.datasets import Person, Population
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
    by_study: dict[str, dict[str, str]] = defaultdict(dict)
    for key in (key for key in ids if not key.startswith(ANONYMOUS)):
        study, printed = split_key(key)
        by_study[study][printed] = key
    on_file = {person.study for person in (*population.people, *population.left_out)}

    def among(people: Sequence[Person]) -> Iterator[str]:
        for study, keys in by_study.items():
            own = known_as(study, on_file)
            matches = match_subjects(list(keys), [p for p in people if own in (None, p.study)])
            yield from (keys[printed] for printed, match in matches.items() if match.whole)

    joined = frozenset(among(population.people))
    return Screening(frozenset(among(population.left_out)) - joined, joined)
