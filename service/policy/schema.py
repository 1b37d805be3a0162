"""The settings of a policy. The defaults are those of `ema`, which also sets a `scope`."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Annotated, Literal, Self

import regex
from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from risk.attributes import (
    ATTRIBUTES,
    DEFAULT_WEIGHTS,
    MONTHS,
    custom_bands,
    custom_groups,
    free_bands,
    standard_hierarchies,
)
from risk.hierarchy import Hierarchy
from risk.plan import level_names
from risk.records import Member
from risk.release import ADVERSARIES, PRESETS, PUBLIC, Release
from risk.rules import Rules
from service.policy.sections import SECTIONS
from service.policy.tables import TableSettings

Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=0, le=1_000_000)]
Channel = Annotated[int, Field(ge=0, le=255)]
Colour = tuple[Channel, Channel, Channel]
Label = Annotated[str, Field(pattern=r"^[A-Za-z]{1,4}$")]
Term = Annotated[str, Field(pattern=r"\w")]
KeepOrRedact = Literal["keep", "redact"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _known(names: Iterable[str], allowed: Collection[str], what: str) -> None:
    for name in names:
        if name not in allowed:
            raise ValueError(f"{name!r} is not {what}; choose from {', '.join(allowed)}")


class ReleaseSettings(Section):
    context: str = PUBLIC
    threshold: float = Field(default=0.09, ge=0.001, le=1)
    class_size: int | None = Field(default=None, ge=1)
    k: int = Field(default=2, ge=1, le=1000)
    allowed_share: Share = 1.0
    attempt: float | None = Field(default=None, gt=0, le=1)
    deliberate: Share | None = None
    breach: Share | None = None
    prevalence: Share | None = None
    adversaries: tuple[str, ...] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _known([self.context], PRESETS, "a release context")
        _known(self.adversaries or (), ADVERSARIES, "an adversary")
        lowered = self.attempt not in (None, 1) or (self.deliberate, self.breach) != (None, None)
        if self.context == PUBLIC and lowered:
            raise ValueError(
                "the probability of an attempt is 1 in a public release; choose another context"
            )
        if self.class_size is not None and 1 / (self.class_size + 1) > self.threshold:
            raise ValueError(
                "class_size is too small for the threshold; it may only round the threshold"
            )
        return self

    def release(self) -> Release:
        return Release(**self.model_dump())


class PlanSettings(Section):
    mode: Literal["partition", "uniform"] = "partition"
    count_death: bool = False
    weights: dict[str, Annotated[float, Field(gt=0)]] = {}
    pin: dict[str, str] = {}
    finest: dict[str, str] = {}
    # Levels from coarse to fine: the numbers at which bands begin, or each group's members.
    bands: dict[str, dict[str, list[Annotated[float, Field(ge=0)]]]] = {}
    groups: dict[str, dict[str, dict[str, list[str]]]] = {}

    @model_validator(mode="after")
    def _attributes_exist(self) -> Self:
        _known(self.weights, DEFAULT_WEIGHTS, "an attribute")
        _known(self.pin | self.finest, ATTRIBUTES, "an attribute")
        _known(self.bands, ("age", "height", "weight", "bmi"), "a numeric attribute")
        _known(self.groups, ("race", "ethnicity", "country"), "an attribute with groups")
        return self


class RuleSettings(Section):
    oldest_age: int = Field(default=89, ge=2, le=89)
    outlier_group: Count = 0
    sex_race_region: Count = 0
    smallest_country: Count = 0
    smallest_study_for_measures: Count = 0
    drop: tuple[str, ...] = ()

    @field_validator("drop")
    @classmethod
    def _attributes_exist(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        _known(names, ATTRIBUTES, "an attribute")
        return names

    def rules(self) -> Rules:
        return Rules(**self.model_dump(exclude={"oldest_age"}))


class DateSettings(Section):
    method: Literal["study-day", "random-offset", "first-visit-offset"] = "study-day"
    death_as_week: bool = True
    largest_offset: int = Field(default=365, ge=30, le=3650)
    trial_start: date | None = None


class IdentifierSettings(Section):
    sites: Literal["redact", "recode"] = "redact"
    keep_site_length: bool = False
    investigator_ids: Literal["as-sites", "redact"] = "as-sites"
    verbatim_terms: KeepOrRedact = "keep"
    socioeconomic_data: KeepOrRedact = "keep"
    organisations: KeepOrRedact = "keep"
    substance_use: KeepOrRedact = "keep"
    job_titles: KeepOrRedact = "keep"
    screen_failures: KeepOrRedact = "keep"
    original_units: Literal["keep", "remove"] = "keep"
    oldest_ages_in_results: Literal["keep", "pool"] = "keep"
    keep_principal_names: bool = True
    id_patterns: tuple[str, ...] = ()
    always_redact: tuple[Term, ...] = ()
    always_keep: tuple[Term, ...] = ()

    @field_validator("id_patterns")
    @classmethod
    def _compile(cls, patterns: tuple[str, ...]) -> tuple[str, ...]:
        for position, pattern in enumerate(patterns, 1):
            try:
                if regex.compile(pattern).fullmatch(""):
                    raise ValueError(f"pattern {position} matches empty text")
            except regex.error as error:
                raise ValueError(f"pattern {position} is no regular expression: {error}") from None
        return patterns


class LabelSettings(Section):
    personal: Label = "PPD"
    personal_box: Colour = (115, 203, 235)
    personal_text: Colour = (0, 0, 0)
    confidential: Label = "CCI"
    confidential_box: Colour = (0, 0, 0)
    confidential_text: Colour = (255, 0, 0)
    tint: Colour = (255, 244, 204)
    pooled_races: str | None = Field(default=None, pattern=r"^[A-Za-z][A-Za-z -]{0,29}$")


class StudySettings(Section):
    """What the anonymisation report says of the application."""

    rare_disease: bool = False
    special_populations: str = ""
    product: str = ""
    active_ingredient: str = ""
    applicant: str = ""
    ema_procedure: str = ""
    health_canada_control: str = ""


StudyName = Annotated[str, Field(pattern=r"^\w[\w ./-]{0,59}$")]


class StudiesSettings(Section):
    pool: bool = False
    documents: dict[str, StudyName] = {}  # by file name
    sizes: dict[StudyName, Annotated[int, Field(ge=1, lt=10**9)]] = {}


Reason = Annotated[str, Field(pattern=r"\S", max_length=1000)]


class ConfidentialSettings(Section):
    """A term wherever it stands, or an area in points from the page's top left corner."""

    justification: Reason
    term: Term | None = None
    document: str | None = None
    page: int | None = None
    area: tuple[float, float, float, float] | None = None

    @model_validator(mode="after")
    def _term_or_area(self) -> Self:
        if (self.term is None) == (self.area is None) or (self.area is None) != (self.page is None):
            raise ValueError("give either a term, or a page and an area")
        if self.term is not None and self.document is not None:
            raise ValueError("a term applies to every document; leave `document` out")
        if self.area and not (self.area[0] < self.area[2] and self.area[1] < self.area[3]):
            raise ValueError("an area is [left, top, right, bottom]")
        return self


class RemoveSettings(Section):
    reason: Reason
    document: str | None = None
    pages: str | None = Field(default=None, pattern=r"^[0-9]{1,6}(-[0-9]{1,6})?$")
    section: str | None = Field(default=None, pattern=r"^[0-9]{1,2}(\.[0-9]{1,4})*$")

    @model_validator(mode="after")
    def _pages_or_section(self) -> Self:
        if (self.pages is None) == (self.section is None):
            raise ValueError("give either pages or a section")
        return self


class ScopeSettings(Section):
    """The sections of a report, by their numbers in ICH E3, that the regulator does not publish."""

    excluded: tuple[str, ...] = ()
    action: Literal["keep", "propose", "remove"] = "propose"
    reason: Reason = "Out of the scope of publication."

    @field_validator("excluded")
    @classmethod
    def _sections_exist(cls, numbers: tuple[str, ...]) -> tuple[str, ...]:
        _known(numbers, SECTIONS, "a section that can be excluded")
        return numbers


class Policy(Section):
    name: str = Field(pattern=r"^[\w .-]{1,60}$")
    title: str = ""
    study: StudySettings = StudySettings()
    studies: StudiesSettings = StudiesSettings()
    tables: TableSettings = TableSettings()
    release: ReleaseSettings = ReleaseSettings()
    plan: PlanSettings = PlanSettings()
    rules: RuleSettings = RuleSettings()
    dates: DateSettings = DateSettings()
    identifiers: IdentifierSettings = IdentifierSettings()
    labels: LabelSettings = LabelSettings()
    confidential: tuple[ConfidentialSettings, ...] = ()
    remove: tuple[RemoveSettings, ...] = ()
    scope: ScopeSettings = ScopeSettings()

    @model_validator(mode="after")
    def _pins_exist(self) -> Self:
        if self.plan.pin or self.plan.groups or self.plan.finest:
            hierarchies = self.hierarchies([])
            for name, level in self.plan.pin.items():
                _known([level], level_names(hierarchies[name]), f"a level of {name}")
        return self

    def hierarchies(self, members: list[Member], free: bool = False) -> dict[str, Hierarchy]:
        found = standard_hierarchies(members, self.rules.oldest_age)
        found = free_bands(found) if free else found
        for name, levels in self.plan.bands.items():
            unit = MONTHS if name == "age" else 1
            found[name] = custom_bands(
                found[name], {k: [x * unit for x in v] for k, v in levels.items()}
            )
        for name, groupings in self.plan.groups.items():
            found[name] = custom_groups(found[name], groupings)
        for name, level in self.plan.finest.items():
            _known([level], level_names(found[name])[1:], f"a level of {name}")
            found[name] = found[name].down_to(level)
        return found
