"""The package as it is given, and what its tables say of the people around the subjects."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from nlp_models.listings import Listing
from nlp_models.studies import Study
from risk.triggers import RARE_PREVALENCE
from service.model.documents import Source
from service.model.extraction import Extraction
from service.policy import Policy
from service.population.datasets import Population, read_population
from service.population.events import Dictionary, read_meddra
from service.population.tables import TableFile


@dataclass(frozen=True)
class Package:
    documents: Sequence[Source]
    policy: Policy
    population: Sequence[TableFile] = ()
    reference: Sequence[TableFile] = ()
    meddra: Sequence[TableFile] = ()
    study_size: int | None = None


@dataclass(frozen=True)
class Evidence:
    """What is known of the people around the subjects."""

    population: Population | None
    reference: Population | None
    dictionary: Dictionary
    given_size: int | None
    studies: Sequence[Study] = (Study("", ()),)
    rare_indication: bool = False
    repaired: bool = False
    listings: Sequence[Listing] = ()
    # Stored before studies were told apart. It keeps the plan that its reviewers have seen.
    is_earlier: bool = False

    def with_stated(self, found: Extraction) -> "Evidence":
        return replace(
            self,
            studies=found.studies or [Study("", (), found.study_size)],
            rare_indication=found.rare_indication,
            repaired=any(document.outline.repaired for document in found.documents),
            listings=found.listings,
            is_earlier=found.is_earlier,
        )

    def study_of(self, document: int) -> Study:
        return next((own for own in self.studies if document in own.documents), self.studies[0])

    def is_rare(self, policy: Policy) -> bool:
        prevalence = policy.release.prevalence
        declared = policy.study.rare_disease or (
            prevalence is not None and prevalence < RARE_PREVALENCE
        )
        return declared or self.rare_indication


def read_evidence(package: Package) -> Evidence:
    dictionary, settings = Dictionary(), package.policy.tables
    read_meddra(package.meddra, dictionary)
    return Evidence(
        read_population(package.population, dictionary, settings) if package.population else None,
        read_population(package.reference, dictionary, settings, as_reference=True)
        if package.reference
        else None,
        dictionary,
        package.study_size,
    )
