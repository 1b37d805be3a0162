"""A whole report in a house style."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from samples.content import study, summaries
from samples.content.cohort import Cohort
from samples.content.report import result_fields
from samples.content.report_wording import NOTICE
from samples.document import Block, Document, Heading, KeyValues, NewPage, Paragraph
from samples.house.dates import print_date
from samples.house.dossier import Dossier, compile_dossiers
from samples.house.listings import listing_blocks
from samples.house.narratives import cases_in_text, narratives
from samples.house.spec import Chapter, House
from samples.text import Fields, Kind, Text, as_text, fill, identifier, kept

_TITLE = "Clinical Study Report"


def compose_house_report(rng: Random, cohort: Cohort, house: House, *, listings: bool) -> Document:
    fields = {**_study_fields(house), **result_fields(cohort, house.noun), **_staff_fields(house)}
    dossiers = compile_dossiers(rng, cohort, house)
    body: list[Block] = []
    for chapter in house.chapters:
        if listings or chapter.holds != "listings":
            body += _opening(chapter, fields)
            body += _contents(rng, chapter, cohort, dossiers, house)
    return Document(
        title=_TITLE,
        sponsor=house.sponsor,
        protocol=house.protocol,
        header=tuple((fill(left, fields), fill(right, fields)) for left, right in house.header),
        notice=NOTICE,
        front=(
            Paragraph(as_text(_TITLE), "title"),
            Paragraph(fill(house.title, fields), "subtitle"),
            KeyValues(tuple((key, fill(value, fields)) for key, value in house.cover)),
        ),
        contents=Heading(0, "", as_text("Contents")),
        body=tuple(body),
        folio=house.folio,
    )


def _opening(chapter: Chapter, fields: Fields) -> Iterator[Block]:
    if chapter.new_page:
        yield chapter.new_page
    yield Heading(chapter.level, chapter.number, as_text(chapter.title))
    yield from (Paragraph(fill(template, fields)) for template in chapter.paragraphs)


def _contents(
    rng: Random, chapter: Chapter, cohort: Cohort, dossiers: Sequence[Dossier], house: House
) -> Iterator[Block]:
    cases = [dossier for dossier in dossiers if dossier.events]
    yield from cases_in_text(rng, cases, chapter.cases)
    match chapter.holds:
        case "tables":
            yield summaries.demographics(cohort)
            events = summaries.adverse_events(cohort)
            stub = replace(events.columns[0], title=f"{house.noun.title()}s, n (%)")
            yield replace(events, columns=(stub, *events.columns[1:]))
        case "narratives":
            yield from narratives(rng, cases, house)
        case "listings":
            for index, listing in enumerate(house.listings):
                if index:
                    yield NewPage(listing.landscape)
                yield from listing_blocks(listing, dossiers)


def _study_fields(house: House) -> Fields:
    days = {
        "first_enrolled": study.FIRST_ENROLLED,
        "last_visit": study.LAST_VISIT,
        "database_lock": study.DATABASE_LOCK,
        "report_date": study.REPORT_DATE,
    }
    return {
        **{name: kept(print_date(day, house.dates.usual)) for name, day in days.items()},
        "sponsor": house.sponsor,
        "protocol": house.protocol,
        "drug": study.DRUG,
        "Drug": study.DRUG.title(),
        "indication": study.INDICATION,
    }


def _staff_fields(house: House) -> dict[str, Text]:
    fields = {}
    for member in house.staff:
        fields[member.key] = identifier(Kind.NAME, member.name)
        fields[f"{member.key}_phone"] = identifier(Kind.PHONE, member.phone)
        fields[f"{member.key}_email"] = identifier(Kind.EMAIL, member.email)
    return fields
