"""What only some policies remove.

It is sought after everything else, and takes only the characters that are left. So it shields no
identifier, and a policy that does not ask for it publishes what it always did.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from nlp_models.elective.claims import Claim, Ledger
from nlp_models.elective.oldest import oldest_ages
from nlp_models.elective.phrases import investigator_ids, job_titles, phrases, verbatim_text
from nlp_models.elective.screen_failures import Screening, screen_failures
from nlp_models.elective.units import claim_original_units
from nlp_models.kinds import KINDS, Kind
from nlp_models.mentions import Mention
from nlp_models.subjects.attribution import Attributed
from nlp_models.vocabulary import Terms


class Wanted(NamedTuple):
    kinds: frozenset[Kind]
    oldest_age: int
    screening: Screening
    always_keep: Terms[Any]


def with_elective(
    mentions: Sequence[Mention], items: Sequence[Attributed], wanted: Wanted
) -> list[Mention]:
    """The new mentions follow the others of their page."""
    ledger = Ledger(mentions)
    # A box over a whole comment comes before the conversion of a unit inside it.
    for kind in sorted(wanted.kinds - {Kind.ORIGINAL_UNIT}, key=_order):
        for claim in _claims(kind, items, ledger, wanted):
            if kind is Kind.SCREEN_FAILURE or wanted.always_keep.whole(claim.text) is None:
                ledger.enter(kind, claim)
    if Kind.ORIGINAL_UNIT in wanted.kinds:
        claim_original_units(items, ledger, wanted.always_keep)
    return sorted(ledger.mentions(), key=lambda mention: (mention.document, mention.page))


def _order(kind: Kind) -> tuple[bool, int]:
    """A screen failure's text goes whole, so it is first."""
    return kind is not Kind.SCREEN_FAILURE, KINDS[kind].precedence


def _claims(
    kind: Kind, items: Sequence[Attributed], ledger: Ledger, wanted: Wanted
) -> Iterator[Claim]:
    match kind:
        case Kind.SCREEN_FAILURE:
            return screen_failures(items, ledger.mentions(), wanted.screening)
        case Kind.OLDEST_AGE:
            return oldest_ages(items, wanted.oldest_age)
        case Kind.JOB_TITLE:
            return job_titles(items, ledger)
        case Kind.INVESTIGATOR_ID:
            return investigator_ids(items)
        case Kind.VERBATIM:
            return verbatim_text(items)
    return phrases(kind, items)
