"""The people of the study and what happened to them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from random import Random

from samples.content import study
from samples.content.cases import Case, invent_case
from samples.content.demography import COUNTRIES, MEAN_HEIGHT, RACES, Country, Race
from samples.content.medicine import COMMON_EVENTS, DIAGNOSES, SENSITIVE_DIAGNOSES, Diagnosis

COMPLETED = "Completed"
ADVERSE_EVENT = "Adverse event"
DEATH = "Death"
# Deaths come only from cases, so that every death has its narrative.
OUTCOME_WEIGHTS = {
    COMPLETED: 86,
    ADVERSE_EVENT: 4,
    "Withdrawal by subject": 7,
    "Lost to follow-up": 3,
    DEATH: 0,
}
_SCREEN_FAILURE_SHARE = 0.05
_SUBJECTS_PER_SITE = 12


@dataclass(frozen=True)
class Site:
    id: str
    country: Country
    city: str
    hospital: str


@dataclass(frozen=True)
class Person:
    id: str
    site: Site
    age: int
    sex: str
    race: Race
    ethnicity: str
    height: int
    weight: float

    @property
    def bmi(self) -> float:
        return self.weight / (self.height / 100) ** 2


@dataclass(frozen=True)
class Subject:
    person: Person
    arm: str
    first_dose: date
    outcome: str
    common_events: tuple[str, ...]
    fvc_change: float
    case: Case | None = None

    @property
    def died(self) -> bool:
        return self.outcome == DEATH


@dataclass(frozen=True)
class Cohort:
    subjects: tuple[Subject, ...]
    screen_failures: tuple[Person, ...]

    def cases(self) -> list[tuple[Subject, Case]]:
        return [(subject, subject.case) for subject in self.subjects if subject.case]


def invent_cohort(
    rng: Random,
    size: int,
    cases: int,
    diagnoses: Sequence[Diagnosis] = DIAGNOSES + SENSITIVE_DIAGNOSES,
) -> Cohort:
    people = list(_screen(rng, size + round(size * _SCREEN_FAILURE_SHARE)))
    # Shuffled before the cut, so screen failures leave gaps in the numbering as real ones do.
    rng.shuffle(people)
    subjects = [_treat(rng, person, index % 2) for index, person in enumerate(people[:size])]
    rng.shuffle(subjects)
    subjects[:cases] = [
        _with_case(rng, s, rank, diagnoses) for rank, s in enumerate(subjects[:cases])
    ]
    return Cohort(tuple(sorted(subjects, key=lambda s: s.person.id)), tuple(people[size:]))


def _screen(rng: Random, count: int) -> Iterator[Person]:
    sites = {country: _sites(rng, country, count) for country in COUNTRIES}
    screened: Counter[str] = Counter()
    for country in rng.choices(COUNTRIES, [c.weight for c in COUNTRIES], k=count):
        site = rng.choice(sites[country])
        screened[site.id] += 1
        yield _person(rng, f"{site.id}-{screened[site.id]:03}", site)


def _sites(rng: Random, country: Country, people: int) -> list[Site]:
    expected = people * country.weight / sum(c.weight for c in COUNTRIES)
    count = min(99, 1 + int(expected / _SUBJECTS_PER_SITE))
    prefix = 41 + COUNTRIES.index(country)
    places = list(zip(country.cities, country.hospitals, strict=True))
    return [Site(f"{prefix}{n:02}", country, *rng.choice(places)) for n in range(1, count + 1)]


def _person(rng: Random, subject_id: str, site: Site) -> Person:
    sex = "M" if rng.random() < 0.58 else "F"
    height = round(_bounded_normal(rng, MEAN_HEIGHT[sex], 7, 143, 201))
    bmi = _bounded_normal(rng, 27, 4.5, 17.5, 42)
    hispanic = rng.random() < site.country.hispanic_share
    return Person(
        id=subject_id,
        site=site,
        age=round(_bounded_normal(rng, 67, 11.5, 35, 92)),
        sex=sex,
        race=rng.choices(RACES, site.country.race_weights)[0],
        ethnicity="HISPANIC OR LATINO" if hispanic else "NOT HISPANIC OR LATINO",
        height=height,
        weight=round(bmi * (height / 100) ** 2, 1),
    )


def _bounded_normal(rng: Random, mean: float, sd: float, low: float, high: float) -> float:
    # Drawn again, not clipped, which would pile people up at the limits.
    while not low <= (value := rng.gauss(mean, sd)) <= high:
        pass
    return value


def _treat(rng: Random, person: Person, arm: int) -> Subject:
    return Subject(
        person=person,
        arm=study.ARMS[arm],
        first_dose=study.FIRST_ENROLLED + timedelta(rng.randint(7, study.ENROLMENT_DAYS)),
        outcome=rng.choices(list(OUTCOME_WEIGHTS), list(OUTCOME_WEIGHTS.values()))[0],
        common_events=tuple(t for t, rates in COMMON_EVENTS.items() if rng.random() < rates[arm]),
        fvc_change=rng.gauss((-90, -200)[arm], 180),
    )


def _with_case(rng: Random, subject: Subject, rank: int, diagnoses: Sequence[Diagnosis]) -> Subject:
    case = invent_case(rng, rank, subject.first_dose, diagnoses)
    outcome = DEATH if case.fatal else ADVERSE_EVENT if case.withdrawn else COMPLETED
    return replace(subject, case=case, outcome=outcome)
