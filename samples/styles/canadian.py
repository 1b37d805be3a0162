"""A Canadian sponsor: enrollees, run-in headings and unruled tables."""

from samples.content.medicine import CARDIAC, INFECTIONS, INJURY, RESPIRATORY, Diagnosis, Lab
from samples.document import NewPage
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
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_TEAL = "#14606b"
_PLAIN = TableStyle(Font("Helvetica", 8, 11), Font("Helvetica-Bold", 8, 11), 3, None, False)
_LOOK = Style(
    side_margin=66,
    rule_colour=_TEAL,
    body=TextStyle(Font("Helvetica", 9.5, 13.5), 8, breaks="hyphens"),
    lead=Font("Helvetica-Bold", 9.5, 13.5, _TEAL),
    title=TextStyle(Font("Helvetica", 23, 40, _TEAL), 46),
    headings=(TextStyle(Font("Helvetica-Bold", 11, 15, _TEAL), 15, indent=48),) * 3,
    summary=_PLAIN,
    key_values=_PLAIN,
    unruled_listing=_PLAIN,
)

_BNP = Lab("BNP", "ng/L", 300, 1800)
_NEUTROPHILS = Lab("neutrophils", "x10^9/L", 8, 19, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("cardiogenic shock", CARDIAC,
                  "A [[Swan-Ganz catheter]] showed a [[wedge pressure of 28 mmHg]].",
                  _BNP, "milrinone", can_kill=True),
        Diagnosis("hypercapnic respiratory failure", RESPIRATORY,
                  "{He} was triaged as [[CTAS level 2]] and placed on a [[Venturi mask]].",
                  _BNP, "salbutamol", can_kill=True),
        Diagnosis("perianal abscess", INFECTIONS,
                  "A [[Penrose drain]] was left in place for [[5 days]].",
                  _NEUTROPHILS, "Clavulin"),
        Diagnosis("wrist fracture", INJURY,
                  "The [[Colles fracture]] was reduced under a [[Bier block]].",
                  _NEUTROPHILS, "hydromorphone"),
        Diagnosis("ischemic colitis", "Gastrointestinal disorders",
                  "{His} last colonoscopy, [[6 years before]], had been normal.",
                  _NEUTROPHILS, "Ringer's lactate"),
        Diagnosis("fentanyl overdose", INJURY, "{He} was monitored overnight.",
                  _BNP, "oxygen", sensitive=True),
        Diagnosis("gunshot wound", INJURY, "{He} was seen by the trauma service.",
                  _NEUTROPHILS, "cefazolin", sensitive=True),
        Diagnosis("acute psychosis", "Psychiatric disorders", "{His} head CT was unremarkable.",
                  _NEUTROPHILS, "lorazepam", sensitive=True),
    ),
    history=(
        ("hypertension", "Coversyl"), ("reflux esophagitis", "Pantoloc"),
        ("Graves' disease", "Tapazole"), ("Raynaud's phenomenon", "Adalat XL"),
        ("seasonal rhinitis", "Reactine"), ("type 2 diabetes", "Diamicron"),
    ),
    sensitive_history=("bipolar disorder", "HIV infection", "cannabis use disorder"),
    races=("White", "Black", "Asian", "Indigenous"),
    doctors=("Marie-Ève St-Arnaud", "Harjit Dhaliwal", "Jean-François Thériault",
             "Colleen MacIsaac"),
    occupations=("snowplow operator", "lobster fisher", "personal support worker"),
    relatedness=("not attributable", "possibly attributable"),
    record_number="H-{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Safety Profile: PID {id}", 1),
    Facts((
        ("Sex at birth", "{Sex}"), ("Age when enrolled", "{age} y"),
        ("Population group", "{race}"), ("Assigned to", "{arm}"),
        ("Clinic / QI", "{site} / {doctor}"), ("Birth (year-month)", "{birth_month}"),
    ), 2),
    Prose((
        say("This {age}-yr-old enrollee from the {city} area took a first dose of {treatment} "
            "on {first_dose_words}.",
            "The enrollee, a {noun} who was {age} at the time of consent ({consent}), began "
            "{treatment} on {first_dose}.",
            "PID {id} ({sex_code}, {age} y, {weight} kg) was started on {treatment} on "
            "{first_dose_words}."),
        say("The intake form lists {his} job as {occupation}.", every=3),
        say("{His} health record notes {history}, dating from {since_year}; the pharmacy profile "
            "lists {medicines}."),
    ), lead="Before the event"),
    Prose((
        say("On the evening of {onset_words}, {his} {relative} drove the enrollee to "
            "{hospital}, where {event} was confirmed.",
            "{He} was sent on from a walk-in clinic with {event} (D{onset_day}, {onset}) and "
            "admitted under chart #{record}."),
        say("{course}"),
        say("Bloodwork drawn {tested_brief} was notable for {lab} at {result}; {remedy} was "
            "ordered."),
        say("{He} was released to home care on {end_brief}.",
            "A telephone check on {end} (D{end_day}) found the enrollee back to baseline.",
            when="recovered"),
        say("Goals of care were changed to comfort, and {he} died on {end_words}.", when="fatal"),
        say("{He} came off study product for good in {end_month}.", when="withdrawn"),
        say("The Qualified Investigator, {doctor}, MD, CCFP, rated the event {relation}."),
        say("The Research Ethics Board reviewed it with the file for PID {other_id}.", every=5),
    ), lead="Event and follow-up", per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Schedule 1. Enrolment log", "subject", (
        Cell("PID", 11, "{id}"),
        Cell("Enrolled\n(Y-M-D)", 10, "{consent}"),
        Cell("Birth\n(Y-M)", 8, "{birth_month}"),
        Cell("Age when\nenrolled", 8, "{age} y"),
        Cell("Sex at\nbirth", 6, "{sex_code}"),
        Cell("Population group", 13, "{race}"),
        Cell("Build", 14, "{height} cm, {weight} kg"),
        Cell("Assigned to", 12, "{arm}"),
    ), "unruled listing", note="PID = participant identifier; QI = Qualified Investigator."),
    Listing("Schedule 2. Reportable events by enrollee", "event", (
        Cell("Enrollee", 15, "{id}\n({sex_code}, {age} y)", once=True),
        Cell("Product\nstarted", 10, "{first_dose}", once=True),
        Cell("Event as coded", 22, "{Event}"),
        Cell("Span", 20, "{onset} to {end}"),
        Cell("QI opinion", 14, "{Relation}"),
        Cell("Last status", 10, "{Outcome}"),
    ), "unruled listing"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "Part 1", "Design and conduct", (
        "Clinics enrolled [[community-dwelling adults 35 y or older]] with [[no psychosis in the "
        "previous 5 years]]. Comorbidity was scored on the [[Charlson index]].",
    )),
    Chapter(0, "Part 2", "Who was enrolled", (
        "The trial [[randomized {size} participants]], of whom [[{women}% were women]].",
    ), holds="tables"),
    Chapter(0, "Part 3", "Harms", (
        "Reportable events occurred in [[{serious}]].",
    ), (
        say("The death on {end_words} was that of a {age}-yr-old {noun} with {event} (PID {id}).",
            when="fatal"),
        say("PID {id}, enrolled at clinic {site} at age {age}, recovered from {event} in "
            "{end_month}.", when="recovered"),
    ), page=NewPage()),
    Chapter(0, "Part 4", "Enrollee safety profiles", holds="narratives", page=NewPage()),
    Chapter(0, "Part 5", "Schedules", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="Boréalane Clinical Research Inc.",
    protocol="BCR-5140",
    noun="participant",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "B{site}_{at_site:03}"),
    dates=Dates(
        "{yyyy}-{mm}-{dd}",
        {
            "words": "{Month} {dth}, {yyyy}",
            "brief": "{Mon} {dth}",
            "month": "{yyyy}-{mm}",
            "year": "{yyyy}",
        },
    ),
    vocabulary=_VOCABULARY,
    header=(("{sponsor}", "File {protocol}"), ("Integrated report", "Released {report_date}")),
    folio="{page} | {pages}",
    title="{drug} for {indication}: a randomized, controlled trial in community clinics",
    staff=(
        Staff("director", "Geneviève Larocque-Singh", "514.555.0147 x228", "gls@example.com"),
        Staff("author", "Murray Kowalchuk", "1-877-555-0193", "mkowalchuk@example.com"),
    ),
    cover=(
        ("File", "[[{protocol}]]"),
        ("Enrolment opened", "{first_enrolled}"),
        ("Principal Investigator", "[[Réjean Boisclair]], MD, FRCPC"),
        ("Direct questions to", "{director}, RN, CCRP\n{director_phone} | {director_email}"),
        ("Written by", "{author}, MSc (toll-free {author_phone})"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
