"""The JSON of the risk summary and of `risk`. Fields may be added, but none may go or change."""

from pydantic import BaseModel, Field

from risk.metrics import Risk
from risk.release import Release, Verdict


class RiskFigures(BaseModel):
    max: float
    average: float

    @classmethod
    def of(cls, risk: Risk) -> "RiskFigures":
        return cls(max=risk.max, average=risk.average)


class ReleaseContext(BaseModel):
    context: str
    measure: str = Field(description="Which of `max` and `average` is held to the threshold")
    model: str = Field(description="`prosecutor` or `journalist`")
    attempt: float = Field(description="The probability of an attempt; every risk includes it")
    threats: dict[str, float]
    adversaries: list[str]

    @classmethod
    def of(cls, release: Release, verdict: Verdict) -> "ReleaseContext":
        return cls(
            context=release.context,
            measure=release.measure,
            model=verdict.model,
            attempt=release.attempt_probability,
            threats=release.threats,
            adversaries=list(release.plausible_adversaries),
        )


class Measures(RiskFigures):
    prosecutor: RiskFigures
    journalist: RiskFigures
    marketer: float
    smallest_class: int = Field(description="Within the study: the k of k-anonymity")
    k: int
    share_below_k: float = Field(description="Within the study, from 0 to 1")
    judged_share_below_k: float = Field(description="In the population that the verdict uses")
    allowed_share: float

    @classmethod
    def judged(cls, release: Release, verdict: Verdict) -> "Measures":
        return cls(
            max=verdict.risk.max,
            average=verdict.risk.average,
            prosecutor=RiskFigures.of(verdict.prosecutor),
            journalist=RiskFigures.of(verdict.journalist),
            marketer=verdict.marketer,
            smallest_class=verdict.smallest_class,
            k=release.k,
            share_below_k=verdict.share_below_k,
            judged_share_below_k=verdict.judged_share_below_k,
            allowed_share=release.allowed_share,
        )


class DriverFigures(BaseModel):
    attribute: str
    alone: float = Field(description="Average risk, given an attempt, of this attribute alone")
    without: float = Field(description="The same for all the other attributes together")


class PopulationUsed(BaseModel):
    source: str = Field(description="`dataset`, `study-size`, `report` or `documents`")
    size: int
    evidence: str | None = Field(None, description="The report's own statement, with its page")
    studies: int = 1
    reference_size: int | None = None
    tables: list[str] = Field([], description="The report's own tables that prove class sizes")


class StudyFigures(BaseModel):
    name: str = Field(description="Empty if no document names it, or if the studies are pooled")
    documents: list[str]
    subjects: int
    population: PopulationUsed
    before: RiskFigures
    after: RiskFigures
    meets_threshold: bool


class ProposedRemoval(BaseModel):
    document: str
    first: int
    last: int
    reason: str


class Treatment(BaseModel):
    """Subjects, by what became of their value."""

    kept: int = 0
    generalised: int = 0
    withheld: int = 0
    level: str | None = Field(None, description="The level, where one holds for everyone")


class Utility(BaseModel):
    score: float
    definition: str


class PopulationGain(BaseModel):
    withheld_values: int
    estimated_utility: float
    method: str


class ReviewItem(BaseModel):
    concern: str
    document: str
    pages: list[int]


class Summary(BaseModel):
    subjects: int
    population: PopulationUsed
    threshold: float
    before: Measures
    after: Measures
    sufficient: bool
    assumptions: list[str]
    warnings: list[str]
    needs_review: list[ReviewItem]
    policy: str
    release: ReleaseContext
    required_class_size: int = Field(description="The class size that always meets the threshold")
    if_death_counted: RiskFigures
    class_sizes: dict[int, int] = Field(description="How many subjects are in a class of each size")
    attributes: dict[str, Treatment]
    drivers: list[DriverFigures]
    utility: Utility
    population_file_gain: PopulationGain | None
    studies: list[StudyFigures] = Field(
        [], description="The package's risk is the largest of theirs"
    )
    proposed_removals: list[ProposedRemoval] = []


class RecordRisk(BaseModel):
    row: int
    class_size: int
    risk: float


class TableRisk(Measures):
    records: int
    classes: int
    quasi_identifiers: list[str]
    reference_size: int | None
    threshold: float
    sufficient: bool
    release: ReleaseContext
    drivers: list[DriverFigures]
    warnings: list[str]
    per_record: list[RecordRisk]
