"""The subject-level listings of section 16.2."""

from collections.abc import Iterator

from samples.content.cases import Case
from samples.content.cohort import Cohort, Subject
from samples.content.demography import RACES
from samples.content.mentions import event_term, person_fields, sas_date, study_day
from samples.document import Block, Column, Heading, NewPage, Paragraph, Row, Table
from samples.text import Kind, as_text, fill, identifier, kept

_DEMOGRAPHIC_COLUMNS = (
    Column("Subject ID", 8),
    Column("Site", 5),
    Column("Country", 7),
    Column("Treatment", 9),
    Column("Age (years)", 8, "centre"),
    Column("Sex", 5, "centre"),
    Column("Race", 21),
    Column("Height (cm)", 8.5, "centre"),
    Column("Weight (kg)", 8.5, "centre"),
    Column("First Dose Date", 11),
)
_EVENT_COLUMNS = (
    Column("Subject", 9),
    Column("Age/Sex/Race", 11),
    Column("Treatment", 10.5),
    Column("Preferred Term", 24),
    Column("Start Date", 10),
    Column("Day", 4.5),
    Column("End Date", 9),
    Column("Severity", 8.5),
    Column("Related", 7.5),
    Column("Outcome", 9),
)


def listings(cohort: Cohort) -> Iterator[Block]:
    yield NewPage(landscape=True)
    yield Heading(0, "16", as_text("Appendices"))
    yield Heading(1, "16.2", as_text("Subject Data Listings"))
    yield Heading(2, "16.2.4", as_text("Demographic Data"))
    yield Table(
        "Listing 16.2.4.1  Demographic and Baseline Characteristics (Randomised Set)",
        _DEMOGRAPHIC_COLUMNS,
        tuple(_demographic_row(subject) for subject in cohort.subjects),
        "ruled listing",
    )
    if not cohort.cases():
        return
    yield NewPage(landscape=True)
    yield Heading(2, "16.2.7", as_text("Adverse Event Listings"))
    yield Table(
        "Listing 16.2.7.1  Serious Adverse Events (Safety Set)",
        _EVENT_COLUMNS,
        tuple(row for subject, case in cohort.cases() for row in _event_rows(subject, case)),
        "unruled listing",
    )
    codes = "; ".join(f"{race.code} = {race.prose}" for race in RACES)
    yield Paragraph(kept(f"Age is in years. Race: {codes}."), "note")


def _demographic_row(subject: Subject) -> Row:
    person = subject.person
    fields = person_fields(person)
    return (
        *(fields[name] for name in ("id", "site", "country_code")),
        as_text(subject.arm),
        *(fields[name] for name in ("age", "sex_code", "race", "height", "weight")),
        identifier(Kind.DATE, subject.first_dose.isoformat(), person.id),
    )


def _event_rows(subject: Subject, case: Case) -> Iterator[Row]:
    person = subject.person
    fields = person_fields(person)
    who = (fields["id"], fill("{age}/{sex_code}/{race_code}", fields), as_text(subject.arm))
    for event in case.events:
        yield (
            *who,
            event_term(event.diagnosis, person, capital=True),
            identifier(Kind.DATE, sas_date(event.onset), person.id),
            as_text(str(study_day(event.onset, subject.first_dose))),
            identifier(Kind.DATE, sas_date(event.end), person.id),
            as_text(event.severity.capitalize()),
            as_text("Yes" if event.related else "No"),
            as_text("Fatal" if event.fatal else "Recovered"),
        )
        who = ((), (), ())
