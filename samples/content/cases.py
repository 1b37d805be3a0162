"""A subject's serious adverse events, from which the narrative and the listing are both written."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from random import Random

from samples.content.medicine import Diagnosis


@dataclass(frozen=True)
class SeriousEvent:
    """`end` is the day of recovery or of death."""

    diagnosis: Diagnosis
    onset: date
    end: date
    severity: str
    related: bool
    fatal: bool


@dataclass(frozen=True)
class Case:
    """Features rotate with `rank` instead of being drawn, so a dozen cases show them all."""

    rank: int
    events: tuple[SeriousEvent, ...]
    withdrawn: bool

    @property
    def fatal(self) -> bool:
        return self.events[-1].fatal


def invent_case(rng: Random, rank: int, first_dose: date, known: Sequence[Diagnosis]) -> Case:
    fatal = rank % 4 == 0
    diagnoses = [_main_diagnosis(rng, rank, known, fatal=fatal)]
    if rank % 3 == 2:
        diagnoses.insert(
            0, rng.choice([d for d in known if not d.sensitive and d not in diagnoses])
        )
    events = []
    end = first_dose
    for diagnosis in diagnoses:
        onset = end + timedelta(rng.randint(12, 300 // len(diagnoses)))
        end = onset + timedelta(rng.randint(3, 19))
        dies = fatal and diagnosis is diagnoses[-1]
        severity = "severe" if dies else rng.choice(("moderate", "severe"))
        related = not diagnosis.sensitive and rng.random() < 0.25
        events.append(SeriousEvent(diagnosis, onset, end, severity, related, dies))
    return Case(rank, tuple(events), withdrawn=not fatal and rng.random() < 0.3)


def _main_diagnosis(
    rng: Random, rank: int, known: Sequence[Diagnosis], *, fatal: bool
) -> Diagnosis:
    if fatal:
        return rng.choice([d for d in known if d.can_kill])
    if rank % 6 == 1:
        sensitive = [d for d in known if d.sensitive]
        return sensitive[rank // 6 % len(sensitive)]
    return rng.choice([d for d in known if not d.sensitive])
