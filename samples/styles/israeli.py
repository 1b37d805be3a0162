"""An Israeli sponsor."""

from reportlab.lib.pagesizes import LETTER

from samples.content.medicine import (
    CARDIAC,
    INFECTIONS,
    INJURY,
    Diagnosis,
    Lab,
)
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
    Title,
    Vocabulary,
    say,
)
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_SLATE = "#33475b"
_PLAIN_TABLE = TableStyle(
    Font("Helvetica", 8, 10), Font("Helvetica-Bold", 8, 10), 2, "#f1e9dc", grid=False
)
_LOOK = Style(
    paper=LETTER,
    side_margin=54,
    body=TextStyle(Font("Helvetica", 9, 12), 4, "justify"),
    lead=Font("Helvetica-Bold", 9, 12),
    title=TextStyle(Font("Times-Roman", 30, 50, _SLATE), 110, "centre"),
    headings=(
        TextStyle(Font("Times-Bold", 14, 18, _SLATE), 18, indent=44),
        TextStyle(Font("Times-Bold", 11, 14, _SLATE), 16, indent=44),
    ),
    key_values=_PLAIN_TABLE,
    unruled_listing=_PLAIN_TABLE,
)

_CPK = Lab("CPK", "U/L", 260, 1400)
_ALBUMIN = Lab("albumin", "g/dL", 2.4, 3.6, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("subarachnoid hemorrhage", "Nervous system disorders",
                  "It was [[Hunt and Hess grade 4]], from an aneurysm of the [[circle of Willis]].",
                  _CPK, "Nimotop 60 mg x6/day", can_kill=True),
        Diagnosis("aspiration pneumonia", INFECTIONS,
                  "{He} needed oxygen by [[Venturi mask]].",
                  _ALBUMIN, "Tazocin 4.5 g x3/day", can_kill=True),
        Diagnosis("West Nile fever", INFECTIONS, "Serology was positive ([[IgM 1:160]]).",
                  _ALBUMIN, "Optalgin 1 g"),
        Diagnosis("renal colic", "Renal and urinary disorders",
                  "CT showed a [[7 mm stone]], treated by [[Holmium laser]].", _CPK, "Abitren"),
        Diagnosis("unstable angina", CARDIAC,
                  "A stress test by the [[Bruce protocol]] was stopped after [[4 minutes]].",
                  _CPK, "Micropirin 100 mg"),
        Diagnosis("electric scooter accident", INJURY, "Imaging was without acute findings.",
                  _CPK, "Acamol 1 g", sensitive=True),
        Diagnosis("oxycodone addiction", "Psychiatric disorders", "{He} cooperated with the staff.",
                  _ALBUMIN, "Pramin 10 mg", sensitive=True),
        Diagnosis("near drowning", INJURY, "{He} was kept for observation.",
                  _CPK, "oxygen by mask", sensitive=True),
    ),
    history=(
        ("ischemic heart disease", "Cardiloc"), ("hyperlipidemia", "Litorva"),
        ("Sjögren's syndrome", "Plaquenil"), ("glaucoma", "Xalatan"), ("migraine", "Relert"),
        ("osteoporosis", "Fosalan"), ("constipation", "Normalax"),
    ),
    sensitive_history=("Gaucher disease", "bone marrow transplantation", "congenital deafness"),
    races=("Caucasian", "Black", "Asian", "American Indian"),
    doctors=("Tamar Ben-Shoshani", "Y. Abu Rayyan", "Ilya Grinshpunt", "Noa Har-Even"),
    occupations=("tour guide", "diamond polisher", "kindergarten teacher", "lifeguard"),
    relatedness=("no reasonable possibility", "reasonable possibility"),
    record_number="OMX-{}-01",
)  # fmt: skip

_NARRATIVE = (
    Title("Subject {id_long} / {initials}", 1, "8.{n}"),
    Listing("Events in this narrative", "event", (
        Cell("Verbatim", 20, "{Event}"),
        Cell("Began", 11, "{onset}"),
        Cell("Ceased", 11, "{end}"),
        Cell("Grade", 8, "{Severity}"),
        Cell("Drug relationship", 19, "{Relation}"),
    ), "unruled listing"),
    Prose((
        say("{Sex}, {age}, {race}, from {the_country}; BMI {bmi}.",
            "A {noun} of {age_words}, {race}, treated in {city}; BMI {bmi}."),
        say("Background of {history}, on {medicines}."),
        say("Self-employed {occupation}.", every=3),
        say("Family history: {parent} with diabetes from age {parent_age}.", every=4),
    ), lead="Profile -"),
    Prose((
        say("Randomized to {treatment}; first dose given in the clinic."),
    ), lead="{first_dose} -"),
    Prose((
        say("Admitted through the ER with {event}.",
            "Referred by the family physician, Dr. {doctor}, to {hospital} due to {event}."),
        say("{course}"),
        say("On {tested_dots}, {lab} was {result}; started on {remedy}."),
        say("Released home in good condition on {end_dots}.",
            "The event ended on {end}, after {duration} days.", when="recovered"),
        say("{His} condition deteriorated and {he} died on {end}.", when="fatal"),
    ), lead="{onset} -", per_event=True),
    Prose((
        say("Subject {id} completed the study as planned.", when="completed"),
        say("Subject {id} was terminated early, at the request of {his} {relative}.",
            when="withdrawn"),
        say("See CIOMS form {record}."),
    ), lead="Status -"),
)  # fmt: skip

_LISTINGS = (
    Listing("Data Listing 1. Subject Characteristics", "subject", (
        Cell("Treatment", 10, "{arm}"),
        Cell("Subj.", 10, "{id}"),
        Cell("Region", 13, "{country}"),
        Cell("Gender (Age)", 11, "{Sex} ({age})"),
        Cell("Race", 13, "{Race}"),
        Cell("kg / cm", 10, "{weight} / {height}"),
        Cell("Baseline Visit", 11, "{first_dose}"),
    ), "unruled listing", landscape=False),
    Listing("Data Listing 2. Serious Events and Rescue Therapy", "event", (
        Cell("Unique Subject", 14, "{id_long}", once=True),
        Cell("CIOMS No.", 11, "{record}", once=True),
        Cell("Event (Study Day)", 23, "{Event} ({onset_day})"),
        Cell("Began", 8, "{onset_dots}"),
        Cell("Ceased", 8, "{end_dots}"),
        Cell("Therapy Given", 17, "{remedy}"),
        Cell("Reported By", 15, "Dr. {doctor}"),
    ), "unruled listing"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "5", "Study Personnel", (
        "Clinical operations: {operations} (mobile {operations_phone}). Drug safety officer: "
        "{safety}, M.Sc. ({safety_email}). Programming: {programmer}.",
    )),
    Chapter(0, "6", "Study Population", (
        "The trial was approved by each [[Helsinki Committee]] and randomized [[{size} subjects]] "
        "[[35 years of age and above]]. Suicidality was screened with the [[Columbia scale]].",
    ), holds="tables"),
    Chapter(0, "7", "Safety Overview", (
        "Up to {database_lock}, serious events were recorded in [[{serious}]].",
    ), (
        say("Subject {id} ({sex}, {age}) died on {end} following {event}.", when="fatal"),
        say("{Event} led to early termination of {id} at site {site}.", when="withdrawn"),
    )),
    Chapter(0, "8", "Subject Chronologies", holds="narratives", page=NewPage()),
    Chapter(0, "9", "Data Listings", holds="listings", page=NewPage()),
)  # fmt: skip

HOUSE = House(
    sponsor="Ormix Galil Therapeutics Ltd.",
    protocol="OMX-PF-03",
    noun="subject",
    look=_LOOK,
    numbering=Numbering("T{country}{centre:02}", "{site}.{at_site:03}", {"long": "PF03/{id}"}),
    dates=Dates("{dd} {MON} {yyyy}", {"dots": "{d}.{m}.{yy}"}),
    vocabulary=_VOCABULARY,
    header=(("{sponsor}", "Proprietary"), ("{protocol}", "Final, {report_date}")),
    folio="CSR page {page}",
    title="A pivotal study of oral {drug} in {indication}",
    staff=(
        Staff("operations", "Shirel Azoulay-Katz", "054-555-0163", "shirel@example.com"),
        Staff("safety", "Omri Bar Lavie", "+972-8-555-0121", "omri.bl@example.com"),
        Staff("programmer", "Rasha Khourieh", "04-5550178", "rashak@example.com"),
    ),
    cover=(
        ("Study", "[[{protocol}]]"),
        ("Principal Investigator", "Prof. [[Avner Goldwasser-Tal]]"),
        ("Sponsor's Signatory", "[[Dalia Rozenblum]], Chief Medical Officer"),
        ("Questions To", "{operations} <{operations_email}>"),
        ("24-Hour Safety Line", "{safety}, {safety_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
