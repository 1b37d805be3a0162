"""The report's outline, from the title page to the listings."""

from collections.abc import Iterator
from random import Random
from statistics import fmean

from samples.content import report_wording as wording
from samples.content import study, summaries
from samples.content.cohort import COMPLETED, Cohort
from samples.content.listings import listings as listing_blocks
from samples.content.mentions import event_term, long_date, person_fields, study_day
from samples.content.narratives import narratives
from samples.document import Block, Document, Heading, KeyValues, NewPage, Paragraph
from samples.text import Fields, Kind, Text, as_text, fill, identifier, kept

_TITLE = "Clinical Study Report"


def compose_report(rng: Random, cohort: Cohort, *, listings: bool) -> Document:
    fields = _study_fields() | result_fields(cohort)
    body = (
        *(block for section in wording.BODY for block in _section(section, fields)),
        *_cases_in_text(cohort),
        *_tables_and_narratives(rng, cohort),
        *_section(wording.REFERENCES, fields),
        *(listing_blocks(cohort) if listings else ()),
    )
    return Document(
        title=_TITLE,
        sponsor=study.SPONSOR,
        protocol=study.PROTOCOL,
        header=(
            (as_text(study.SPONSOR), as_text(_TITLE)),
            (
                as_text(f"Protocol {study.PROTOCOL}"),
                as_text("Report date: ") + kept(long_date(study.REPORT_DATE)),
            ),
        ),
        notice=wording.NOTICE,
        front=(*_title_page(fields), *_synopsis(fields)),
        contents=_heading("3", "Table of Contents"),
        body=body,
    )


def _heading(number: str, title: str) -> Heading:
    return Heading(number.count("."), number, as_text(title))


def _section(section: wording.Section, fields: Fields) -> Iterator[Block]:
    yield _heading(section.number, section.title)
    yield from (Paragraph(fill(template, fields)) for template in section.paragraphs)
    yield from (Paragraph(fill(template, fields), "bullet") for template in section.bullets)


def _title_page(fields: Fields) -> Iterator[Block]:
    yield _heading("1", "Title Page")
    yield Paragraph(as_text(_TITLE), "title")
    yield Paragraph(fill(wording.TITLE, fields), "subtitle")
    facts = ((key, fill(value, fields)) for key, value in wording.TITLE_PAGE)
    yield KeyValues((*facts, *((c.role, _contact(c)) for c in study.CONTACTS)))
    yield Paragraph(as_text(wording.COMPLIANCE))


def _contact(contact: study.Contact) -> Text:
    fields = {
        "name": identifier(Kind.NAME, contact.name),
        "phone": identifier(Kind.PHONE, contact.phone),
        "email": identifier(Kind.EMAIL, contact.email),
    }
    return fill(wording.CONTACT, fields)


def _synopsis(fields: Fields) -> Iterator[Block]:
    yield NewPage()
    yield _heading("2", "Synopsis")
    yield KeyValues(tuple((key, fill(value, fields)) for key, value in wording.SYNOPSIS))


def _cases_in_text(cohort: Cohort) -> Iterator[Block]:
    """One death and one other case, so that a subject also appears outside a narrative."""
    for fatal, template in ((True, wording.DEATH_IN_TEXT), (False, wording.EVENT_IN_TEXT)):
        for subject, case in [pair for pair in cohort.cases() if pair[1].fatal == fatal][:1]:
            event = case.events[-1]
            fields: Fields = {
                **person_fields(subject.person),
                "arm": subject.arm.lower(),
                "event": event_term(event.diagnosis, subject.person),
                "onset_day": str(study_day(event.onset, subject.first_dose)),
                "end": identifier(Kind.DATE, long_date(event.end), subject.person.id),
            }
            yield Paragraph(fill(template, fields))


def _tables_and_narratives(rng: Random, cohort: Cohort) -> Iterator[Block]:
    yield NewPage()
    yield _heading("14", "Tables and Narratives")
    yield _heading("14.1", "Demographic Data")
    yield summaries.disposition(cohort)
    yield summaries.demographics(cohort)
    yield _heading("14.2", "Efficacy Data")
    yield summaries.efficacy(cohort)
    yield _heading("14.3", "Safety Data")
    yield _heading("14.3.1", "Displays of Adverse Events")
    yield summaries.adverse_events(cohort)
    yield NewPage()
    yield _heading("14.3.3", "Narratives of Deaths and Serious Adverse Events")
    lead = wording.NARRATIVES_INTRODUCTION if cohort.cases() else wording.NO_NARRATIVES
    yield Paragraph(as_text(lead))
    yield from narratives(rng, cohort)


def _study_fields() -> dict[str, str]:
    return {
        "protocol": study.PROTOCOL,
        "sponsor": study.SPONSOR,
        "registry": study.REGISTRY_NUMBER,
        "drug": study.DRUG,
        "Drug": study.DRUG.title(),
        "dose": study.DOSE,
        "indication": study.INDICATION,
        "Indication": study.INDICATION.title(),
        "investigator": study.PRINCIPAL_INVESTIGATOR,
        "signatory": study.SIGNATORY,
        "first_enrolled": long_date(study.FIRST_ENROLLED),
        "last_visit": long_date(study.LAST_VISIT),
        "database_lock": long_date(study.DATABASE_LOCK),
        "report_date": long_date(study.REPORT_DATE),
    }


def result_fields(cohort: Cohort, noun: str = "subject") -> dict[str, str]:
    subjects = cohort.subjects

    def share(count: int) -> str:
        return f"{count} {noun}{'' if count == 1 else 's'} ({100 * count / len(subjects):.1f}%)"

    def fvc_change(arm: str) -> str:
        return f"{fmean(s.fvc_change for s in subjects if s.arm == arm):.1f}"

    return {
        "size": str(len(subjects)),
        "completed": share(sum(s.outcome == COMPLETED for s in subjects)),
        "serious": share(len(cohort.cases())),
        "deaths": share(sum(s.died for s in subjects)),
        "mean_age": f"{fmean(s.person.age for s in subjects):.1f}",
        "women": f"{100 * fmean(s.person.sex == 'F' for s in subjects):.1f}",
        "fvc_active": fvc_change(study.ACTIVE),
        "fvc_placebo": fvc_change(study.PLACEBO),
    }
