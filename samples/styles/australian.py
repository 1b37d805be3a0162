"""An Australian sponsor: allocation numbers, two-digit years and short safety vignettes."""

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

_RUST = "#7a3416"
_OPEN = TableStyle(Font("Helvetica", 8, 10.5), Font("Helvetica-Bold", 8, 10.5), 2.5, None, False)
_LOOK = Style(
    side_margin=62,
    body=TextStyle(Font("Times-Roman", 11, 14), 9, breaks="hyphens"),
    lead=Font("Times-BoldItalic", 11, 14),
    title=TextStyle(Font("Times-Bold", 24, 42, _RUST), 44),
    subtitle=TextStyle(Font("Times-Italic", 13, 20), 8),
    headings=(TextStyle(Font("Times-Bold", 12, 16, _RUST), 16, indent=44),) * 3,
    summary=_OPEN,
    key_values=_OPEN,
    unruled_listing=_OPEN,
)

_TROPONIN = Lab("hs-troponin I", "ng/L", 30, 900)
_WCC = Lab("white cell count", "x10^9/L", 12, 24, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("ventricular tachycardia", CARDIAC,
                  "A [[MET call]] was made; the rhythm met the [[Brugada criteria]].",
                  _TROPONIN, "amiodarone", can_kill=True),
        Diagnosis("tension pneumothorax", RESPIRATORY,
                  "An intercostal catheter was sited by the [[Seldinger technique]].",
                  _TROPONIN, "high-flow oxygen", can_kill=True),
        Diagnosis("septic arthritis", INFECTIONS,
                  "The knee, [[replaced 12 years earlier]], was washed out in theatre.",
                  _WCC, "flucloxacillin"),
        Diagnosis("ankle fracture", INJURY,
                  "Films showed a [[Weber B]] injury, and {he} was fitted with a [[CAM boot]].",
                  _WCC, "Endone"),
        Diagnosis("small bowel obstruction", "Gastrointestinal disorders",
                  "{He} settled after [[48 hours nil by mouth]].", _WCC, "Gastrografin"),
        Diagnosis("snake envenomation", INJURY, "{He} was retrieved by air ambulance.",
                  _TROPONIN, "intravenous fluids", sensitive=True),
        Diagnosis("deliberate self-harm", "Psychiatric disorders",
                  "{His} observations stayed within range.", _WCC, "diazepam", sensitive=True),
        Diagnosis("disseminated gonococcal infection", INFECTIONS, "Cultures were collected.",
                  _WCC, "ceftriaxone", sensitive=True),
    ),
    history=(
        ("GORD", "Somac"), ("hypercholesterolaemia", "Ezetrol"), ("solar keratoses", "Efudix"),
        ("Ménière's disease", "Serc"), ("osteoarthritis", "Panadol Osteo"),
        ("Paget's disease of bone", "Actonel"),
    ),
    sensitive_history=("anorexia nervosa", "gambling disorder", "hepatitis C"),
    races=("Caucasian", "Black", "Asian", "First Nations"),
    doctors=("Lachlan Papadakis", "Ngaire Te Whaiti", "Bronwyn O'Halloran-Vu", "Hamish Dunstall"),
    occupations=("shearer", "boilermaker", "aged care worker"),
    relatedness=("no reasonable possibility", "reasonable possibility"),
    record_number="UR{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Allocation number {id}: {Sex}, {age} yrs", 1),
    Facts((
        ("Unit (PI)", "{site} (A/Prof {doctor})"),
        ("Regimen; Day 1", "{arm}; {first_dose_table}"),
        ("Screening measures", "{race}; {height} cm; {weight} kg"),
        ("Ongoing conditions", "{history}"),
        ("Regular medicines", "{medicines}"),
    )),
    Prose((
        say("{id} (b. {birth_year}) is a {race} {noun} who was consented on {consent} and "
            "commenced {treatment} on {first_dose}.",
            "Then aged {age}, this {noun} was recruited through a general practice in {city} and "
            "commenced {treatment} on {first_dose}.",
            "This {sex} volunteer ({age} yrs at screening) was first dosed on {first_dose_long}."),
        say("{He} was working part time ({occupation}) and was the carer for {his} {relative}.",
            every=3),
    )),
    Prose((
        say("{He} rang the unit's after-hours line on {onset_long} and was directed to "
            "{hospital}, where {event} was diagnosed.",
            "At Day {onset_day} [{onset}], {id} was brought in by ambulance with {event} "
            "(hospital URN {record})."),
        say("{course}"),
        say("Pathology from {tested_brief} returned {lab} {result}, and {he} was charted for "
            "{remedy}."),
        say("{He} went home on {end_brief} for GP follow-up.",
            "The event was deemed resolved as at {end} [Day {end_day}].", when="recovered"),
        say("{He} passed away on {end_long}; the coroner was notified.", when="fatal"),
        say("Dosing was ceased, and {he} attended an exit visit in {end_month}.", when="withdrawn"),
        say("A/Prof {doctor} saw {relation} of a causal link."),
        say("The Safety Review Committee considered the event alongside {other_id}.", every=5),
    ), lead="What happened:", per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Data Listing B1: Volunteer characteristics at screening", "subject", (
        Cell("Regimen", 11, "{arm}"),
        Cell("Alloc. no.", 10, "{id}"),
        Cell("Unit", 6, "{site}"),
        Cell("PICF signed", 10, "{consent_table}"),
        Cell("Age; sex", 12, "{age} yrs; {Sex}"),
        Cell("Ancestry", 14, "{race}"),
        Cell("Ht (cm) /\nWt (kg)", 11, "{height} / {weight}"),
        Cell("First dosed", 10, "{first_dose_table}"),
    ), "unruled listing", note="PICF: participant information and consent form."),
    Listing("Data Listing B6: Events meeting a seriousness criterion", "event", (
        Cell("Reported term", 22, "{Event}"),
        Cell("Commenced [day]", 13, "{onset_table} [{onset_day}]"),
        Cell("Ceased [day]", 13, "{end_table} [{end_day}]"),
        Cell("Link to IP", 17, "{Relation}"),
        Cell("Result", 9, "{Outcome}"),
    ), "unruled listing", by_line="Alloc. no. {id} | {sex_code} | {age} yrs | {arm}"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "3.0", "How the Trial Was Run", (
        "The units recruited [[volunteers aged 35 yrs and over]]. Anyone with [[suicidal "
        "behaviour in the past 2 years]] on the [[Columbia scale]] was ineligible. QT was "
        "corrected by [[Fridericia's method]].",
    )),
    Chapter(0, "4.0", "Trial Population", (
        "All [[{size} randomised volunteers]] were dosed; [[{women}% were women]].",
    ), holds="tables"),
    Chapter(0, "6.0", "Safety and Tolerability Findings", (
        "A seriousness criterion was met in [[{serious}]].",
    ), (
        say("{id}, a {noun} of {age}, died on {end} following {event}.", when="fatal"),
        say("One report of {event} ({id}/{sex_code}/{age} yrs) had resolved by {end}.",
            when="recovered"),
    ), page=NewPage()),
    Chapter(0, "App A", "Safety Vignettes", holds="narratives", page=NewPage()),
    Chapter(0, "App B", "Data Listings", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="Wirrabel Therapeutics Pty Ltd",
    protocol="WBT-CL-009",
    noun="volunteer",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "AN-{site}{at_site:03}"),
    dates=Dates(
        "{d} {Mon} {yy}",
        {
            "long": "{Weekday} {d} {Month} {yyyy}",
            "brief": "{d} {Mon}",
            "table": "{yyyy}-{Mon}-{dd}",
            "month": "{Mon}-{yy}",
            "year": "{yyyy}",
        },
    ),
    vocabulary=_VOCABULARY,
    header=(("Commercial-in-Confidence", "{protocol} CSR, issue 1 ({report_date})"),),
    folio="p. {page} ({pages})",
    title="A randomised, double-blind trial of {drug} in adults living with {indication}",
    staff=(
        Staff("lead", "Kirrily Stavrou", "(08) 5550 4417", "k.stavrou@example.com"),
        Staff("writer", "Angus McIlwraith", "+61 491 570 156", "angus.mci@example.com"),
    ),
    cover=(
        ("Trial reference", "[[{protocol}]]"),
        ("First consent", "{first_enrolled}"),
        ("Coordinating Principal Investigator", "Prof [[Meredith Callanan]] MBBS FRACP"),
        ("Project lead", "Ms {lead} BPharm\nPh {lead_phone}; {lead_email}"),
        ("Prepared by", "{writer} BSc (Hons)\nMob {writer_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
