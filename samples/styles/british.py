"""A British sponsor: case summaries without headings, hospital idiom and line listings."""

from samples.content.cohort import Subject
from samples.content.medicine import INFECTIONS, INJURY, Diagnosis, Lab
from samples.document import NewPage
from samples.house.spec import (
    Cell,
    Chapter,
    Dates,
    House,
    Listing,
    Numbering,
    Prose,
    Staff,
    Vocabulary,
    say,
)
from samples.text import Fields, Kind, identifier
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_PLUM = "#4b2a63"
_TABLE = TableStyle(
    Font("Helvetica", 7.5, 9.5), Font("Helvetica-Bold", 7.5, 9.5), 2, "#ece4f2", grid=False,
    repeat_head=False,
)  # fmt: skip
_LOOK = Style(
    side_margin=56,
    body=TextStyle(Font("Helvetica", 9.5, 13), 6, breaks="syllables"),
    lead=Font("Helvetica-Bold", 9.5, 13),
    title=TextStyle(Font("Helvetica", 28, 48, _PLUM), 90, "right"),
    subtitle=TextStyle(Font("Helvetica-Oblique", 12, 20), 6, "right"),
    headings=(TextStyle(Font("Helvetica", 15, 20, _PLUM), 16),),
    key_values=TableStyle(
        Font("Helvetica", 9, 11.5), Font("Helvetica-Bold", 9, 11.5), 2, None, grid=False
    ),
    unruled_listing=_TABLE,
)

_UREA = Lab("urea", "mmol/L", 8, 19, 1)
_NEUTROPHILS = Lab("neutrophil count", "x 10^9/L", 9, 17, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("lower respiratory tract infection", INFECTIONS,
                  "{His} [[CURB-65 score was 3]] and sputum grew [[Haemophilus influenzae]].",
                  _NEUTROPHILS, "Tazocin 4.5 g tds", can_kill=True),
        Diagnosis("perforated duodenal ulcer", "Gastrointestinal disorders",
                  "{He} went to theatre for a [[Graham patch repair]].",
                  _UREA, "Losec 40 mg bd", can_kill=True),
        Diagnosis("deep vein thrombosis", "Vascular disorders",
                  "The [[Wells score was 4]]; the calf had been [[swollen for 10 days]].",
                  _UREA, "Eliquis 10 mg bd"),
        Diagnosis("wrist fracture", INJURY,
                  "A [[Colles' fracture]] was reduced and held with [[Kirschner wires]].",
                  _UREA, "co-codamol 30/500"),
        Diagnosis("gastroenteritis", INFECTIONS,
                  "Stools were [[Bristol type 7]] and positive for [[Norwalk virus]].",
                  _NEUTROPHILS, "Hartmann's solution"),
        Diagnosis("deliberate self-harm", "Psychiatric disorders", "Observations were normal.",
                  _UREA, "oral fluids", sensitive=True),
        Diagnosis("stab wound", INJURY, "{He} remained haemodynamically stable.",
                  _UREA, "Oramorph 10 mg", sensitive=True),
        Diagnosis("car crash", INJURY, "A trauma scan was reassuring.",
                  _NEUTROPHILS, "Brufen 400 mg tds", sensitive=True),
    ),
    history=(
        ("COPD", "Spiriva"), ("angina", "GTN spray"), ("eczema", "Betnovate"),
        ("Dupuytren's contracture", "Nurofen"), ("hiatus hernia", "Gaviscon"),
        ("iron deficiency anaemia", "ferrous fumarate"), ("sciatica", "gabapentin"),
    ),
    sensitive_history=("Huntington's disease", "intravenous drug use", "spina bifida"),
    races=("White", "Black", "Asian", "Native American"),
    doctors=("Siobhán Ní Dhálaigh", "A. K. Fotheringay", "McAllister-Rowe", "Zoë Penhaligon"),
    occupations=("publican", "lorry driver", "vicar"),
    relatedness=("not suspected", "suspected"),
    record_number="2022KV{}",
)  # fmt: skip

_NARRATIVE = (
    Prose((
        say("Safety case {record} concerns a {sex} participant, age {age} (screening number "
            "{id_long}), allocated to {treatment} from {first_dose}.",
            "A report was received from {the_country} about participant #{id}, {a} {age}-yr-old "
            "{race} {gentle} dosed with {treatment} since {first_dose_words}.",
            "Participant {id_long} ({sex_code}, {age}y, DOB {birth}) commenced {treatment} on "
            "{first_dose}."),
        say("Past history of note: {history}, the first since {since_unknown}.",
            "{He} was known to have {history}."),
        say("{He} was also prescribed {medicines}."),
        say("{He} works part time as a {occupation} and is the carer for {his} {relative}, who is "
            "{relative_age}.", every=3),
        say("There was [[no evidence of self-harm or overdose]] in the past.",
            "[[Domestic violence was not suspected]].", every=4),
    )),
    Prose((
        say("On the {onset_words} {he} attended A&E and was kept in with {event}.",
            "{Event} ({severity}) began on {onset}, and {his} GP arranged admission."),
        say("{course}"),
        say("Bloods taken {tested_slash} gave a {lab} of {result}; {remedy} was commenced."),
        say("{He} was moved to {hospital}, {city}, under Dr {doctor}.",
            "The reporter was Dr {doctor} (centre {site}).", every=2),
        say("{He} was fit for discharge on {end_no_year}.",
            "The admission lasted from {range_start} until {end_words}.", when="recovered"),
        say("Sadly, #{id} passed away on {end}.", when="fatal"),
        say("A link with the IMP was {relation}."),
        say("{He} withdrew from trial treatment.", when="withdrawn"),
    ), per_event=True),
    Prose((
        say("It emerged that {he} had once been handed a pack labelled for #{other_id}; {he} took "
            "none of it.", every=4),
    ), lead="Follow-up information:"),
)  # fmt: skip

_LISTINGS = (
    Listing("Line listing 1: Participants randomised", "subject", (
        Cell("Scr. No.", 11, "{id_long}"),
        Cell("Inits", 5, "{initials}"),
        Cell("DOB", 9, "{birth_slash}"),
        Cell("Demography", 24, "{age}y; {Sex}; {race}"),
        Cell("Wt (kg)", 7, "{weight}"),
        Cell("Consented", 9, "{consent}", "Key dates"),
        Cell("Dosed", 9, "{first_dose}", "Key dates"),
        Cell("Allocation", 10, "{arm}"),
    ), "unruled listing", landscape=False),
    Listing("Line listing 2: Serious adverse events", "event", (
        Cell("Case ref.", 10, "{record}", once=True),
        Cell("Ppt", 7, "{id}", once=True),
        Cell("Country\nGender\nAge", 11, "{country}\n{sex_code}\n{age}", once=True),
        Cell("Reaction", 22, "{Event}"),
        Cell("Dates of event", 17, "{onset_slash} - {end_slash}"),
        Cell("Outcome", 8, "{Outcome}"),
        Cell("Relationship", 10, "{Relation}"),
    ), "unruled listing"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "", "How the trial was run", (
        "Anyone [[aged 35 or over]] could take part unless [[pregnant or planning a pregnancy]] "
        "or [[awaiting a transplant]]. Comorbidity was scored with the [[Charlson index]] and "
        "daily living with the [[Barthel index]], following [[Pemberton-Hale & Adeyemi, 2020]].",
    )),
    Chapter(0, "", "Who took part", (
        "Recruitment opened on {first_enrolled}, and [[{size} participants were randomised]]. "
        "Their [[average age was {mean_age}]].",
    ), holds="tables"),
    Chapter(0, "", "Harms", (
        "At least one serious event was notified for [[{serious}]].",
    ), (
        say("#{id} ({age}{sex_code}) died of {event} on {end_words}.", when="fatal"),
        say("{Event} was notified for #{id} on {onset}.", when="recovered"),
    ), page=NewPage()),
    Chapter(0, "", "Case summaries", holds="narratives"),
    Chapter(0, "", "Line listings", holds="listings", page=NewPage()),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    return {"gentle": identifier(Kind.SEX, {"F": "lady", "M": "gentleman"}[person.sex], person.id)}


HOUSE = House(
    sponsor="Kelvarne Biosciences plc",
    protocol="KV-0412",
    noun="participant",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "{site}{at_site:03}", {"long": "{country}-{id}"}),
    dates=Dates(
        "{dd}-{Mon}-{yy}",
        {
            "words": "{dth} of {Month} {yyyy}",
            "slash": "{dd}/{mm}/{yyyy}",
            "no_year": "{d} {Mon}",
            "unknown": "??-{Mon}-{yyyy}",
        },
        same_month="{dth}",
    ),
    vocabulary=_VOCABULARY,
    header=(("{protocol} end of trial report", "Issued {report_date}"),),
    folio="p. {page}",
    title="A placebo-controlled trial of {drug} in {indication}",
    staff=(
        Staff("manager", "Róisín Tregarthen", "0113 496 0731", "r.tregarthen@example.org"),
        Staff("safety", "Imran Qureshi-Ward", "07700 900418", "pv.iqw@example.org"),
    ),
    cover=(
        ("Sponsor reference", "[[{protocol}]]"),
        ("Registration", "[[ISRCTN99904120]]"),
        ("Chief investigator", "Prof [[Alasdair Fenwick-Doyle]]"),
        ("Trial manager", "{manager} | {manager_phone} | {manager_email}"),
        ("Pharmacovigilance", "{safety} | {safety_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
