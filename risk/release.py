"""The context of a release, which decides how risk is measured and what is enough."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from risk.classes import ClassSize
from risk.metrics import Risk, journalist_risk, prosecutor_risk, share_below
from risk.space import Requirement

ACQUAINTANCES = 150
BREACH = 0.27
_ROUNDING = 1e-12

# Whether each can know that a given person took part in the trial (Kniola 2017).
ADVERSARIES = {
    "relative": True,
    "friend": True,
    "employer": True,
    "doctor": True,
    "site-staff": True,
    "participant": True,
    "lawyer": False,
    "insurer": False,
    "journalist": False,
    "hacker": False,
    "researcher": False,
    "regulator": False,
    "competitor": False,
}


@dataclass(frozen=True)
class Preset:
    deliberate: float
    breach: float
    adversaries: tuple[str, ...]


PUBLIC = "public"
PRESETS = {
    PUBLIC: Preset(1.0, 1.0, ("hacker", "journalist", "insurer")),
    "controlled": Preset(0.5, BREACH, ("researcher", "hacker")),
    "internal": Preset(0.1, BREACH, ("researcher",)),
    "secure-portal": Preset(0.1, 0.1, ("researcher",)),
    "file-transfer": Preset(0.5, BREACH, ("researcher", "hacker")),
}


def acquaintance(prevalence: float) -> float:
    """The probability that a recipient knows someone with the disease."""
    return 1 - (1 - prevalence) ** ACQUAINTANCES


@dataclass(frozen=True)
class Verdict:
    risk: Risk  # of the model that applies, times the probability of an attempt
    model: str
    prosecutor: Risk
    journalist: Risk
    marketer: float
    smallest_class: int  # within the study
    share_below_k: float  # within the study
    judged_share_below_k: float
    sufficient: bool


@dataclass(frozen=True)
class Release:
    """A field left as None takes the value of the context's preset."""

    context: str = PUBLIC
    threshold: float = 0.09
    class_size: int | None = None  # a class size that the regulator accepts for the threshold
    k: int = 2
    allowed_share: float = 1.0
    attempt: float | None = None
    deliberate: float | None = None
    breach: float | None = None
    prevalence: float | None = None
    adversaries: tuple[str, ...] | None = None

    @property
    def is_public(self) -> bool:
        return self.context == PUBLIC

    @property
    def measure(self) -> str:
        return "max" if self.is_public else "average"

    @property
    def plausible_adversaries(self) -> tuple[str, ...]:
        return self.adversaries or PRESETS[self.context].adversaries

    @property
    def participation_known(self) -> bool:
        return any(ADVERSARIES[name] for name in self.plausible_adversaries)

    @property
    def threats(self) -> dict[str, float]:
        if self.is_public or self.attempt is not None:
            return {}
        preset = PRESETS[self.context]
        return {
            "deliberate": preset.deliberate if self.deliberate is None else self.deliberate,
            "acquaintance": acquaintance(self.prevalence or 0),
            "breach": preset.breach if self.breach is None else self.breach,
        }

    @property
    def attempt_probability(self) -> float:
        if self.is_public:
            return 1.0
        return max(self.threats.values()) if self.attempt is None else self.attempt

    def requirements(self) -> list[Requirement]:
        """Class sizes to plan for, smallest first. The last is enough even for the worst class."""
        enough = self.class_size or math.ceil(self.attempt_probability / self.threshold - _ROUNDING)
        least = self.k if self.allowed_share < 1 else 1
        if self.is_public:
            return [Requirement(max(enough, least), study_size=least if least > 1 else 0)]
        return [Requirement(size) for size in range(least, max(enough, least) + 1)]

    def judge(self, sizes: Sequence[ClassSize], has_reference: bool) -> Verdict:
        attempt = self.attempt_probability
        prosecutor, journalist = (
            Risk(risk.max * attempt, risk.average * attempt)
            for risk in (prosecutor_risk(sizes), journalist_risk(sizes))
        )
        wider = has_reference and not self.participation_known
        risk = journalist if wider else prosecutor
        in_study = [size.in_study for size in sizes]
        counted = [size.widest for size in sizes] if wider else in_study
        # For a public release, k-anonymity is judged within the study whatever the reference.
        judged = share_below(in_study if self.is_public else counted, self.k)
        met = (risk.max if self.is_public else risk.average) <= self.threshold + _ROUNDING
        if self.class_size is not None:
            met = met or min(counted) >= self.class_size
        return Verdict(
            risk=risk,
            model="journalist" if wider else "prosecutor",
            prosecutor=prosecutor,
            journalist=journalist,
            marketer=journalist.average,
            smallest_class=min(in_study, default=0),
            share_below_k=share_below(in_study, self.k),
            judged_share_below_k=judged,
            sufficient=met and judged <= self.allowed_share + _ROUNDING,
        )
