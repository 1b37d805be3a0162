"""Everything a template can say of a subject, drawn once so that all its mentions agree."""

from dataclasses import dataclass, replace
from datetime import timedelta
from random import Random

from samples.content import study
from samples.content.cases import SeriousEvent
from samples.content.cohort import Cohort, Person, Subject
from samples.content.demography import RACES, SPOUSE
from samples.content.mentions import event_term, person_fields, study_day
from samples.house.dates import date_fields, range_start
from samples.house.numbering import id_fields
from samples.house.numbers import in_words
from samples.house.spec import House
from samples.text import Fields, Kind, Text, as_text, fill, identifier, kept, plain, series

_NATIONALITIES = {
    "USA": "American", "DEU": "German", "GBR": "British",
    "ESP": "Spanish", "JPN": "Japanese", "CAN": "Canadian",
}  # fmt: skip
_INITIALS = "ABCDEGHJKLNPRSTVW"


@dataclass(frozen=True)
class Dossier:
    """Only subjects with a case have events and conditions, each with fields of its own."""

    subject: Subject
    fields: Fields
    events: tuple[Fields, ...] = ()
    conditions: tuple[Fields, ...] = ()


def compile_dossiers(rng: Random, cohort: Cohort, house: House) -> list[Dossier]:
    basics = [Dossier(s, _subject_fields(rng, s, house)) for s in cohort.subjects]
    return [_with_case(rng, dossier, basics, house) for dossier in basics]


def _with_case(rng: Random, dossier: Dossier, everyone: list[Dossier], house: House) -> Dossier:
    subject = dossier.subject
    if subject.case is None:
        return dossier
    conditions = _conditions(rng, subject, subject.case.rank, house)
    fields = {
        **dossier.fields,
        **_private_life(rng, subject.person, house),
        **{f"other_{k}": v for k, v in _neighbour(rng, dossier, everyone).fields.items()},
        **conditions[0],
        "history": series(as_text(c["condition"]) for c in conditions),
        "medicines": series(as_text(c["medicine"]) for c in conditions if c["medicine"]),
    }
    events = (_event_fields(rng, subject, event, fields, house) for event in subject.case.events)
    return replace(dossier, fields=fields, events=tuple(events), conditions=conditions)


def _neighbour(rng: Random, dossier: Dossier, everyone: list[Dossier]) -> Dossier:
    others = [other for other in everyone if other is not dossier]
    site = dossier.subject.person.site
    return rng.choice([other for other in others if other.subject.person.site == site] or others)


def _subject_fields(rng: Random, subject: Subject, house: House) -> Fields:
    person = subject.person
    consent = subject.first_dose - timedelta(rng.randint(3, 7))
    birth = consent - timedelta(round(365.25 * person.age) + rng.randint(3, 340))
    days = {"first_dose": subject.first_dose, "consent": consent, "birth": birth}
    fields: dict[str, Text | str] = {
        **person_fields(person),
        **_description(rng, person, house),
        **_other_units(person),
        **id_fields(person, house),
        **date_fields(days, house.dates, person.id),
        "arm": kept(subject.arm),
        "treatment": kept(study.DRUG if subject.arm == study.ACTIVE else "placebo"),
        "disposition": subject.outcome,
    }
    return fields | _capitals(fields, "race", "arm", "country")


def _description(rng: Random, person: Person, house: House) -> dict[str, Text]:
    band = person.age // 5 * 5
    printed = {
        "age_words": (Kind.AGE, in_words(person.age)),
        "age_band": (Kind.AGE, f"{band} to {band + 4}"),
        "race": (Kind.RACE, house.vocabulary.races[RACES.index(person.race)]),
        "ethnicity": (Kind.ETHNICITY, person.ethnicity.title().replace(" Or ", " or ")),
        "nationality": (Kind.COUNTRY, _NATIONALITIES[person.site.country.code]),
        "bmi": (Kind.BMI, f"{person.bmi:.1f}"),
        "initials": (Kind.NAME, "".join(rng.sample(_INITIALS, 3))),
        "record": (
            Kind.RECORD_NUMBER,
            house.vocabulary.record_number.format(rng.randint(100_000, 899_999)),
        ),
    }
    return {name: identifier(kind, text, person.id) for name, (kind, text) in printed.items()}


def _other_units(person: Person) -> dict[str, Text]:
    printed = {
        "pounds": (Kind.WEIGHT, f"{person.weight * 2.2046:.1f}"),
        "inches": (Kind.HEIGHT, f"{person.height / 2.54:.1f}"),
        "weight_comma": (Kind.WEIGHT, f"{person.weight:.1f}".replace(".", ",")),
        "metres_comma": (Kind.HEIGHT, f"{person.height / 100:.2f}".replace(".", ",")),
    }
    return {name: identifier(kind, text, person.id) for name, (kind, text) in printed.items()}


def _private_life(rng: Random, person: Person, house: House) -> dict[str, Text]:
    peer = rng.choice((SPOUSE[person.sex], "sister", "brother"))
    printed = {
        "relative": (Kind.RELATIVE, peer),
        "relative_age": (Kind.RELATIVE, str(person.age + rng.choice((-6, -4, -3, 2, 5)))),
        "parent": (Kind.RELATIVE, rng.choice(("mother", "father"))),
        "parent_age": (Kind.RELATIVE, str(rng.randint(49, 79))),
        "occupation": (Kind.OCCUPATION, rng.choice(house.vocabulary.occupations)),
        "doctor": (Kind.NAME, rng.choice(house.vocabulary.doctors)),
    }
    return {name: identifier(kind, text, person.id) for name, (kind, text) in printed.items()}


def _conditions(rng: Random, subject: Subject, rank: int, house: House) -> tuple[Fields, ...]:
    words, owner = house.vocabulary, subject.person.id
    pairs = [(kept(c), kept(m)) for c, m in rng.sample(words.history, rng.randint(2, 3))]
    if rank % 5 == 3:
        term = words.sensitive_history[rank // 5 % len(words.sensitive_history)]
        pairs.append((identifier(Kind.EVENT, term, owner), ()))
    rows = []
    for condition, medicine in pairs:
        since = subject.first_dose - timedelta(rng.randint(400, 5000))
        row = {"condition": condition, "medicine": medicine}
        row |= date_fields({"since": since}, house.dates, owner)
        rows.append(row | _capitals(row, "condition"))
    return tuple(rows)


def _event_fields(
    rng: Random, subject: Subject, event: SeriousEvent, about: Fields, house: House
) -> Fields:
    owner, lab = subject.person.id, event.diagnosis.lab
    days = {"onset": event.onset, "end": event.end, "tested": event.onset + timedelta(1)}
    fields: dict[str, Text | str] = {
        **date_fields(days, house.dates, owner),
        **{f"{name}_day": str(study_day(day, subject.first_dose)) for name, day in days.items()},
        "range_start": range_start(event.onset, event.end, house.dates, owner),
        "duration": str((event.end - event.onset).days),
        "event": event_term(event.diagnosis, subject.person),
        "severity": event.severity,
        "outcome": "fatal" if event.fatal else "resolved",
        "lab": kept(lab.name),
        "result": kept(f"{rng.uniform(lab.low, lab.high):.{lab.decimals}f} {lab.unit}"),
        "remedy": kept(event.diagnosis.treatment),
        "relation": kept(house.vocabulary.relatedness[event.related]),
    }
    fields["course"] = fill(event.diagnosis.course, {**about, **fields})
    return fields | _capitals(fields, "event", "severity", "outcome", "relation")


def _capitals(fields: Fields, *names: str) -> dict[str, Text]:
    """`Name` begins with a capital and `NAME` is all capitals."""
    result = {}
    for name in names:
        text = as_text(fields[name])
        whole = plain(text)
        result[name.title()] = tuple(replace(s, text=whole[0].upper() + whole[1:]) for s in text)
        result[name.upper()] = tuple(replace(s, text=whole.upper()) for s in text)
    return result
