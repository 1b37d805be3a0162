"""HELD OUT. Do not read this file, or its reports, if you work on what the product finds."""

from datetime import timedelta

from reportlab.lib.pagesizes import LETTER

from samples.content.cohort import Subject
from samples.content.medicine import CARDIAC, INFECTIONS, INJURY, RESPIRATORY, Diagnosis, Lab
from samples.document import NewPage
from samples.house.dates import date_fields
from samples.house.spec import (
    Cell,
    Chapter,
    Dates,
    Facts,
    House,
    Listing,
    Numbering,
    Prose,
    Staff,
    Title,
    Vocabulary,
    say,
)
from samples.text import Fields, Kind, identifier
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_TEAL = "#14524f"
_TINT = "#e3efed"
_LOOK = Style(
    paper=LETTER,
    side_margin=62,
    body=TextStyle(Font("Times-Roman", 11, 14), 7, "justify", breaks="hyphens"),
    lead=Font("Times-BoldItalic", 11, 14),
    title=TextStyle(Font("Times-Bold", 26, 42, _TEAL), 40),
    subtitle=TextStyle(Font("Times-Italic", 13, 19), 6),
    caption=TextStyle(Font("Times-Bold", 10, 17), 10),
    headings=(
        TextStyle(Font("Times-Bold", 14, 18, _TEAL), 20, indent=48),
        TextStyle(Font("Times-Bold", 12, 16, _TEAL), 14, indent=48),
        TextStyle(Font("Times-Bold", 11, 15), 14, indent=48),
    ),
    key_values=TableStyle(Font("Times-Roman", 9.5, 12), Font("Times-Bold", 9, 12), 3, _TINT, True),
    ruled_listing=TableStyle(
        Font("Times-Roman", 8.5, 10.5), Font("Times-Bold", 8.5, 10.5), 2.5, _TINT, grid=True
    ),
)

_DATES = Dates(
    "{Mon} {d}, {yyyy}",
    {
        "full": "{Month} {d}, {yyyy}",
        "table": "{yyyy}-{MON}-{dd}",
        "numeric": "{m}/{d}/{yy}",
        "month": "{Month} {yyyy}",
        "partial": "{yyyy}-{MON}-UN",
        "no_year": "{Month} {d}",
    },
)

_NURSE = Staff("nurse", "Tamsin Birdsong", "603-555-0109", "tamsin.birdsong@example.com")

_WHITE_CELLS = Lab("white cell count", "K/mcL", 12, 23, 1)
_BUN = Lab("blood urea nitrogen", "mg/dL", 22, 58)
_HEMATOCRIT = Lab("hematocrit", "percent", 27, 36, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("acute respiratory failure", RESPIRATORY,
                  "{He} met the [[Berlin criteria]] and was ventilated through a [[Shiley tube]].",
                  _WHITE_CELLS, "Solu-Medrol 125 mg IV", can_kill=True),
        Diagnosis("cardiogenic shock", CARDIAC,
                  "{He} was in [[Killip class IV]], and a [[Swan-Ganz catheter]] was floated.",
                  _BUN, "dobutamine 5 mcg/kg/min", can_kill=True),
        Diagnosis("diverticulitis", INFECTIONS,
                  "Imaging showed [[Hinchey stage II]] disease; a [[Jackson-Pratt drain]] was "
                  "left in place for [[72 hours]].",
                  _WHITE_CELLS, "Flagyl 500 mg q8h"),
        Diagnosis("syncope", "Nervous system disorders",
                  "{His} tracing showed [[Mobitz type I block]], and the [[Romberg test]] was "
                  "negative.", _BUN, "lactated Ringer's 1 L"),
        Diagnosis("ureterolithiasis", "Renal and urinary disorders",
                  "A [[7 mm stone]] of [[900 Hounsfield units]] was removed by ureteroscopy.",
                  _BUN, "Toradol 15 mg IV"),
        Diagnosis("snowmobile accident", INJURY, "{He} was alert and oriented on arrival.",
                  _HEMATOCRIT, "Dilaudid 0.5 mg IV", sensitive=True),
        Diagnosis("heroin overdose", INJURY, "{He} was monitored overnight on telemetry.",
                  _BUN, "normal saline 1 L", sensitive=True),
        Diagnosis("gunshot wound", INJURY, "{His} blood pressure was stable throughout.",
                  _HEMATOCRIT, "Ancef 2 g IV", sensitive=True),
    ),
    history=(
        ("Barrett's esophagus", "Nexium"), ("migraine", "Imitrex"), ("glaucoma", "Xalatan"),
        ("osteopenia", "Fosamax"), ("Graves' disease", "methimazole"),
        ("restless legs syndrome", "ropinirole"), ("dyslipidemia", "Crestor"),
    ),
    sensitive_history=("liver transplant", "HIV infection", "Marfan syndrome"),
    races=("Caucasian", "African American", "Asian", "Alaska Native"),
    doctors=("Thaddeus Wojtowicz", "Marisol Etcheverry", "Ji-woo Pyeon", "Lyle Van Arsdale"),
    occupations=("crane operator", "court stenographer", "beekeeper", "high school principal"),
    relatedness=("no reasonable possibility", "a reasonable possibility"),
    record_number="OSP-{}-01",
)  # fmt: skip

_NARRATIVE = (
    NewPage(),
    Title("Patient {id}: {Event}", 1, "15.{n}"),
    Facts((
        ("Patient key", "{id_long}"), ("Safety file", "{record}"),
        ("Enrolling clinic", "{site}, {city}"), ("Assigned to", "{Arm}"),
        ("Age at entry", "{age} years"), ("Sex at birth", "{Sex}"),
        ("Self-identified as", "{Race}; {Ethnicity}"), ("Build", "{inches} in, {pounds} lb"),
        ("Randomized", "{randomized_table}"), ("Dosing began", "{first_dose_table}"),
    ), per_row=2),
    Listing("Conditions present at entry", "condition", (
        Cell("Condition", 3, "{Condition}"),
        Cell("First noted", 2, "{since_partial}"),
        Cell("Managed with", 2, "{Medicine}"),
    ), "ruled listing"),
    Prose((
        say("This {race} {noun}, {age} at enrollment, signed consent on {consent_full} and took "
            "{his} first dose of {treatment} on {first_dose_no_year}.",
            "Patient {id} entered the study in {the_country} in {consent_month}, aged {age}, and "
            "began {treatment} on {first_dose_full}."),
        say("{He} had been treated for {condition} since {since_month}."),
        say("A former {occupation}, {he} shares a home with {his} {relative}.",
            "{He} was still employed as a {occupation}.", every=2),
        say("{His} {parent} had a stroke at {parent_age}.", every=3),
        say("Screening was [[negative for hepatitis B and drugs of abuse]].", every=4),
    ), lead="At entry."),
    Prose((
        say("On {onset_full} (Day {onset_day}), {he} was brought to the emergency room of "
            "{hospital} and admitted for {event}.",
            "The clinic learned that {he} had been hospitalized in {city} since {onset_full} "
            "(Day {onset_day}) for {event}, graded {severity}."),
        say("{course}"),
        say("Labs drawn {tested_numeric} were notable for a {lab} of {result}."),
        say("Orders included {remedy}.", "The attending, {doctor}, MD, ordered {remedy}."),
        say("{He} went home on {end_no_year}, after [[{duration} days]].",
            "The event cleared by {end_full} (Day {end_day}).", when="recovered"),
        say("{He} was pronounced dead on {end_full}; {his} {relative} declined an autopsy.",
            "Comfort care was chosen, and {he} expired on {end_full}.", when="fatal"),
        say("The investigator saw {relation} that study drug was the cause."),
    ), lead="What happened.", per_event=True),
    Prose((
        say("Study drug was not resumed.", when="withdrawn"),
        say("{He} went on to finish [[Week 52]].", when="completed"),
        say("The file was reviewed for the sponsor by {nurse}, RN.", every=2),
        say("It is unconnected with that of Patient {other_id}, {other_a} {other_age}-year-old "
            "{other_noun} whose records were sent in the same fax.", every=4),
    ), lead="Afterward."),
)  # fmt: skip

_LISTINGS = (
    Listing("Appendix Table B-1. Patient Roster", "subject", (
        Cell("Clinic", 6, "{site}"),
        Cell("Patient", 9, "{id}"),
        Cell("Born", 11, "{birth_table}"),
        Cell("Yrs", 5, "{age}", "At entry", align="right"),
        Cell("Ht, in", 6, "{inches}", "At entry", align="right"),
        Cell("Wt, lb", 6, "{pounds}", "At entry", align="right"),
        Cell("M/F", 5, "{sex_code}", align="centre"),
        Cell("Self-identified race", 14, "{Race}"),
        Cell("Randomized", 11, "{randomized_table}"),
        Cell("Assigned to", 10, "{Arm}"),
        Cell("Exit status", 16, "{disposition}"),
    ), "ruled listing", note="Ht = height; Wt = weight; Yrs = age in completed years."),
    Listing("Appendix Table B-2. Serious Events, Grouped by Patient", "event", (
        Cell("Coded term", 20, "{Event}"),
        Cell("Began (Day)", 14, "{onset_table} ({onset_day})"),
        Cell("Ended (Day)", 14, "{end_table} ({end_day})"),
        Cell("Intensity", 8, "{Severity}"),
        Cell("Treated at", 22, "{hospital}"),
        Cell("Drug causation", 17, "{Relation}"),
        Cell("Result", 8, "{Outcome}"),
    ), "ruled listing", by_line="Patient {id} ({Sex}, {age} yrs, {country}); safety file {record}"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "6", "Study Administration", (
        "Monitoring was led by {monitor} ({monitor_phone}). Serious events were taken in by "
        "{nurse}, RN, at {nurse_email}, and the tables were programmed by {programmer}. The "
        "database was locked on {database_lock}.",
    )),
    Chapter(0, "9", "Design and Methods", (
        "Patients took [[{drug} {dose}]] or placebo for [[52 weeks]]. Those with [[a prior lung "
        "transplant]] or [[substance abuse within 2 years]] were excluded. Symptoms were rated on "
        "the [[Borg scale]] and the [[Leicester Cough Questionnaire]], and the arms compared by "
        "the [[Kenward-Roger method]].",
    )),
    Chapter(0, "11", "Patients Studied", (
        "From {first_enrolled}, [[{size} patients were dosed]]; [[{women}% were women]], and the "
        "[[mean age was {mean_age} years]].",
    ), holds="tables"),
    Chapter(0, "12", "Safety Findings", ("Serious events occurred in [[{serious}]].",)),
    Chapter(1, "12.1", "Deaths and Other Events of Note", (
        "Death was reported for [[{deaths}]].",
    ), (
        say("Patient {id}, a {noun} of {age}, died of {event} on {end_full}.", when="fatal"),
        say("At Clinic {site}, {event} ended dosing for Patient {id}.", when="withdrawn"),
        say("One {sex} patient ({id}; {treatment}) recovered from {event} in {end_month}.",
            when="recovered"),
    )),
    Chapter(0, "15", "Individual Patient Accounts", holds="narratives", page=NewPage()),
    Chapter(0, "B", "Patient-Level Data", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    return {
        **date_fields({"randomized": subject.first_dose - timedelta(1)}, _DATES, person.id),
        "inches": identifier(Kind.HEIGHT, f"{person.height / 2.54:.1f}", person.id),
        "pounds": identifier(Kind.WEIGHT, f"{person.weight * 2.2046:.0f}", person.id),
        "nurse": identifier(Kind.NAME, _NURSE.name),
    }


HOUSE = House(
    sponsor="Ossipee Ridge Pharma, Inc.",
    protocol="ORP-77-C3",
    noun="patient",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "{site}-R{in_study:03}", {"long": "77C3/{id}"}),
    dates=_DATES,
    vocabulary=_VOCABULARY,
    header=(("{sponsor}", "Study {protocol}"), ("{Drug} tablets", "Final, {report_date}")),
    folio="- {page} -",
    title="A 52-Week, Randomized, Double-Blind Study of {drug} for {indication}",
    staff=(
        Staff("monitor", "Delphine Arceneaux", "(603) 555-0167 x214", "darceneaux@example.com"),
        _NURSE,
        Staff("programmer", "Wendell T. Oyelaran", "603.555.0183", "woyelaran@example.com"),
    ),
    cover=(
        ("Study number", "[[{protocol}]]"),
        ("Filed under", "[[IND 999,417]]"),
        ("Study period", "{first_enrolled} to {last_visit}"),
        ("Principal investigator", "[[Rosalind Ketterer]], MD, FCCP"),
        ("Lead monitor", "{monitor}, CCRA; {monitor_phone}; {monitor_email}"),
        ("Safety intake", "{nurse}, RN; pager {nurse_phone}"),
        ("Programming", "{programmer}, MS; {programmer_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
