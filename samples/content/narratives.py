"""Narratives of deaths and other serious adverse events."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from datetime import date
from random import Random

from samples.content import narrative_wording as wording
from samples.content import study
from samples.content.cases import Case, SeriousEvent
from samples.content.cohort import Cohort, Subject
from samples.content.demography import OCCUPATIONS, RELATIVES, SPOUSE
from samples.content.medicine import HISTORY, SENSITIVE_HISTORY
from samples.content.mentions import event_term, long_date, person_fields, short_date, study_day
from samples.document import Block, Heading, KeyValues, Paragraph
from samples.text import Fields, Kind, Text, fill, identifier, join, kept, series

# Each item is a choice of templates for one sentence.
Plan = list[Sequence[str]]


def narratives(rng: Random, cohort: Cohort) -> Iterator[Block]:
    for subject, case in sorted(cohort.cases(), key=lambda pair: not pair[1].fatal):
        yield from _narrative(rng, subject, case)


def _narrative(rng: Random, subject: Subject, case: Case) -> Iterator[Block]:
    fields = _subject_fields(rng, subject, case) | _history_fields(rng, subject, case)
    reason = "death" if case.fatal else "serious adverse event"
    yield Heading(3, "", fill(f"Subject {{id}}: {reason}", fields))
    if case.rank % 3 == 0:
        yield KeyValues(tuple((key, fill(value, fields)) for key, value in wording.HEADER), 2)
    yield _paragraph(rng, _introduction(case), fields)
    yield _paragraph(rng, [wording.HISTORY, wording.BASELINE], fields)
    for event in case.events:
        about_event = ChainMap(_event_fields(rng, subject, case, event), fields)
        yield _paragraph(rng, _admission(case, event), about_event)
        yield _paragraph(rng, _outcome(case, event), about_event)
    others = [wording.OTHER_EVENTS] if subject.common_events else []
    yield _paragraph(rng, [wording.SPONSOR_VIEW, *others], fields)


def _paragraph(rng: Random, plan: Plan, fields: Fields) -> Paragraph:
    return Paragraph(join(fill(rng.choice(templates), fields) for templates in plan))


def _in_turn(case: Case, period: int, turn: int, templates: Sequence[str]) -> Plan:
    return [templates] if case.rank % period == turn else []


def _introduction(case: Case) -> Plan:
    return [
        wording.OPENINGS,
        *_in_turn(case, 2, 0, wording.BODY_SIZE),
        *_in_turn(case, 5, 1, wording.OCCUPATION),
        *_in_turn(case, 6, 2, wording.SITE),
        wording.FIRST_DOSE,
        *_in_turn(case, 5, 3, wording.KIT),
    ]


def _admission(case: Case, event: SeriousEvent) -> Plan:
    plan: Plan = [wording.ONSET, [event.diagnosis.course]]
    if event is case.events[-1]:
        plan += _in_turn(case, 5, 0, wording.RELATIVE)
        plan += _in_turn(case, 3, 1, wording.HOSPITAL)
        plan += _in_turn(case, 5, 4, wording.DOCTOR)
    return [*plan, wording.TREATMENT]


def _outcome(case: Case, event: SeriousEvent) -> Plan:
    if event.fatal:
        return [wording.DEATH, wording.CAUSALITY]
    if event is not case.events[-1]:
        return [wording.RECOVERY, wording.RESUMED, wording.CAUSALITY]
    if case.withdrawn:
        return [wording.RECOVERY, wording.WITHDRAWN, wording.CAUSALITY]
    return [wording.RECOVERY, wording.RESUMED, wording.COMPLETED, wording.CAUSALITY]


def _date(day: date, subject: Subject, case: Case) -> Text:
    # Narratives have many authors, who seldom agree on a date format.
    printed = short_date(day) if case.rank % 4 == 3 else long_date(day)
    return identifier(Kind.DATE, printed, subject.person.id)


def _subject_fields(rng: Random, subject: Subject, case: Case) -> dict[str, Text | str]:
    person = subject.person
    active = subject.arm == study.ACTIVE
    relative = rng.choice((SPOUSE[person.sex], *RELATIVES))
    return {
        **person_fields(person),
        "arm": subject.arm,
        "treatment": f"{study.DRUG} {study.DOSE}" if active else "placebo",
        "indication": study.INDICATION,
        "first_dose": _date(subject.first_dose, subject, case),
        "occupation": identifier(Kind.OCCUPATION, rng.choice(OCCUPATIONS), person.id),
        "relative": identifier(Kind.RELATIVE, relative, person.id),
        "doctor": identifier(Kind.NAME, rng.choice(person.site.country.doctors), person.id),
        "kit": identifier(Kind.RECORD_NUMBER, f"K{rng.randint(100000, 899999)}", person.id),
    }


def _history_fields(rng: Random, subject: Subject, case: Case) -> dict[str, Text | str]:
    history = rng.sample(HISTORY, rng.randint(2, 4))
    conditions = [kept(condition) for condition, _ in history]
    if case.rank % 9 == 5:
        term = SENSITIVE_HISTORY[case.rank // 9 % len(SENSITIVE_HISTORY)]
        conditions.append(identifier(Kind.EVENT, term, subject.person.id))
    others = [kept(term.lower()) for term in subject.common_events]
    return {
        "history": series(conditions),
        "medicines": series(kept(medicine) for _, medicine in history),
        "fvc": str(rng.randint(48, 88)),
        "other_events": series(others) if others else "",
    }


def _event_fields(
    rng: Random, subject: Subject, case: Case, event: SeriousEvent
) -> dict[str, Text | str]:
    lab = event.diagnosis.lab
    return {
        "event": event_term(event.diagnosis, subject.person),
        "severity": event.severity,
        "onset": _date(event.onset, subject, case),
        "onset_day": str(study_day(event.onset, subject.first_dose)),
        "end": _date(event.end, subject, case),
        "end_day": str(study_day(event.end, subject.first_dose)),
        "lab": lab.name,
        "result": f"{rng.uniform(lab.low, lab.high):.{lab.decimals}f} {lab.unit}",
        "remedy": event.diagnosis.treatment,
        "relation": "possibly related" if event.related else "not related",
    }
