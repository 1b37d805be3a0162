"""A US biotech: participants, hospital idiom, brand names and banded tables."""

from reportlab.lib.pagesizes import LETTER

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

_PLUM = "#4a2358"
_BANDED = TableStyle(
    Font("Helvetica", 8.5, 11), Font("Helvetica-Bold", 8.5, 11), 3, "#eee6f1", False
)
_LOOK = Style(
    paper=LETTER,
    side_margin=72,
    body=TextStyle(Font("Helvetica", 10, 14), 8, breaks="hyphens"),
    lead=Font("Helvetica-Bold", 10, 14),
    title=TextStyle(Font("Helvetica-Bold", 22, 40, _PLUM), 40),
    subtitle=TextStyle(Font("Helvetica", 12, 18), 8),
    headings=(TextStyle(Font("Helvetica-Bold", 11.5, 15, _PLUM), 16, indent=52),) * 3,
    summary=_BANDED,
    key_values=_BANDED,
    ruled_listing=_BANDED,
)

_BUN = Lab("BUN", "mg/dL", 26, 64)
_ANC = Lab("absolute neutrophil count", "K/mcL", 8, 17, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("aspiration pneumonia", RESPIRATORY,
                  "{He} arrived by EMS on a [[Venturi mask]]; [[Glasgow Coma Scale score was 11]].",
                  _ANC, "Zosyn", can_kill=True),
        Diagnosis("cardiogenic shock", CARDIAC,
                  "A [[Swan-Ganz catheter]] was placed, and [[ejection fraction was 20%]].",
                  _BUN, "Levophed", can_kill=True),
        Diagnosis("diverticulitis", INFECTIONS,
                  "CT showed [[Hinchey stage II]] disease after [[3 days of abdominal pain]].",
                  _ANC, "Flagyl"),
        Diagnosis("urinary retention", "Renal and urinary disorders",
                  "A [[16 French Foley catheter]] relieved {his} discomfort.", _BUN, "Flomax"),
        Diagnosis("hematemesis", "Gastrointestinal disorders",
                  "Endoscopy revealed a [[Mallory-Weiss tear]].", _BUN, "Protonix"),
        Diagnosis("gunshot wound", INJURY, "{He} was evaluated by the surgical service.",
                  _ANC, "Ancef", sensitive=True),
        Diagnosis("heroin overdose", INJURY, "{He} was observed overnight on telemetry.",
                  _BUN, "normal saline", sensitive=True),
        Diagnosis("homicidal ideation", "Psychiatric disorders", "A head CT was unremarkable.",
                  _BUN, "Ativan", sensitive=True),
    ),
    history=(
        ("Barrett's esophagus", "Nexium"), ("Hashimoto's thyroiditis", "Synthroid"),
        ("hyperlipidemia", "Crestor"), ("Raynaud's phenomenon", "Procardia"),
        ("seasonal allergies", "Allegra"), ("lumbar stenosis", "Lyrica"),
    ),
    sensitive_history=("genital herpes", "Huntington's disease", "methamphetamine abuse"),
    races=("White", "African American", "Asian", "Native American"),
    doctors=("Dwight Hollenbeck", "Marisol Quintanar", "Paige McAlhaney", "Tuan Vandermolen"),
    occupations=("school bus driver", "rancher", "paralegal"),
    relatedness=("not suspected", "suspected"),
    record_number="US-{}",
)  # fmt: skip

_NARRATIVE = (
    NewPage(),
    Title("{Event} in Participant {id}", 2, "14.3.3.{n}"),
    Facts((
        ("PID", "{id}"), ("Treatment Assignment", "{arm}"),
        ("Age at Consent", "{age}"), ("Sex at Birth", "{Sex}"),
        ("Self-Reported Race", "{race}"), ("Year of Birth", "{birth_year}"),
        ("Investigator / Site", "{doctor} / {site}"), ("Argus Case", "{record}"),
    ), 2),
    Prose((
        say("Participant {id} ({age}-year-old {sex}; {ethnicity}) received the first dose of "
            "{treatment} on {first_dose} (Week 0).",
            "The participant, who identified as {race} and {sex}, was {age} when {he} "
            "enrolled at {hospital} on {consent}.",
            "Dosing with {treatment} began {first_dose} for this {age}-year-old {noun} from "
            "{city}."),
        say("Comorbidities were notable for {history} (earliest record reviewed: {since_month})."),
        say("Home medications were {medicines}."),
        say("{He} is a retired {occupation} and lives with {his} {relative}.", every=3),
        say("{He} [[denied alcohol or illicit drug use]].", every=4),
    ), lead="Background."),
    Prose((
        say("The participant presented to the ED on {onset} (D{onset_day}) and was admitted "
            "with {event}.",
            "Per outside hospital records, {event} began the evening of {onset_brief} "
            "(D{onset_day})."),
        say("{course}"),
        say("Labs on {tested_brief} were significant for {lab} {result}; management included "
            "{remedy}."),
        say("The attending, {doctor}, DO, notified the site.", every=3),
        say("{He} was discharged home {end} (D{end_day}).",
            "After an inpatient stay from {onset_brief} through {end}, {he} returned to "
            "baseline.", when="recovered"),
        say("The family elected comfort care, and {he} expired on {end} (D{end_day}).",
            when="fatal"),
        say("An early termination visit was scheduled in {end_month}.", when="withdrawn"),
        say("A relationship to study drug was {relation}."),
        say("The Medical Monitor reviewed this case together with PID {other_id}.", every=5),
    ), lead="Hospital Course.", per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Listing 16.2.4-1. Baseline Characteristics by Participant", "subject", (
        Cell("PID", 11, "{id}"),
        Cell("Assigned\nTreatment", 11, "{arm}"),
        Cell("Consented", 12, "{consent_table}"),
        Cell("YOB", 6, "{birth_year}"),
        Cell("Age at\nConsent", 8, "{age}", align="centre"),
        Cell("Sex at\nBirth", 8, "{Sex}"),
        Cell("Race (Ethnicity)", 30, "{race} ({ethnicity})"),
        Cell("Baseline\nWt, kg", 8, "{weight}", align="right"),
    ), "ruled listing"),
    Listing("Listing 16.2.7-2. Serious TEAEs", "event", (
        Cell("PID\n[Sex, Age]", 11, "{id}\n[{sex_code}, {age}]", once=True),
        Cell("MedDRA PT", 19, "{Event}"),
        Cell("From (Day)", 14, "{onset_table} ({onset_day})", "Event Period"),
        Cell("To (Day)", 14, "{end_table} ({end_day})", "Event Period"),
        Cell("Causality", 11, "{Relation}"),
        Cell("Status", 8, "{Outcome}"),
    ), "ruled listing", note="PID = participant identifier; PT = preferred term."),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "9.", "Study Methods", (
        "The study enrolled [[adults 35 years or older]] with [[no opioid use disorder within 12 "
        "months]]. Liver tests were screened for [[Hy's law]], and intervals used the "
        "[[Clopper-Pearson method]] ([[Whitcombe et al, 2017]]).",
    )),
    Chapter(0, "10.", "Enrollment and Baseline Data", (
        "The ITT Population comprised [[{size} participants]] ([[{women}% women]]).",
    ), holds="tables"),
    Chapter(0, "12.", "Safety Results", (
        "Serious TEAEs occurred in [[{serious}]].",
    ), (
        say("The Grade 5 event of {event} (PID {id}; {sex}, {age} y) ended on {end}.",
            when="fatal"),
        say("In the {arm} group, {a} {age}-year-old {noun} (PID {id}) was admitted on {onset} "
            "for {event}.", when="recovered"),
    ), page=NewPage()),
    Chapter(1, "14.3.3", "Individual Safety Summaries", holds="narratives", page=NewPage()),
    Chapter(0, "16.2", "By-Participant Listings", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="Larkhaven Biosciences, Inc.",
    protocol="LKH-417-302",
    noun="participant",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "302-{site}-{at_site:03}"),
    dates=Dates(
        "{Mon} {d}, {yyyy}",
        {
            "brief": "{Mon} {d}",
            "table": "{mm}-{dd}-{yyyy}",
            "month": "{mm}/{yyyy}",
            "year": "{yyyy}",
        },
    ),
    vocabulary=_VOCABULARY,
    header=(("{sponsor} | {protocol}", "Final CSR | {report_date}"),),
    folio="{page} | {pages}",
    title="A Pivotal, Placebo-Controlled Trial of {Drug} in {indication}",
    staff=(
        Staff("monitor", "Brooke T. Lindenmuth", "617.555.0142", "blindenmuth@example.com"),
        Staff("statistician", "DeShawn Prewitt", "(919) 555-0177 x204", "dprewitt@example.com"),
    ),
    cover=(
        ("Protocol", "[[{protocol}]]"),
        ("First Participant In", "{first_enrolled}"),
        ("Lead Principal Investigator", "[[Warren J. Estabrook]], MD, FCCP"),
        ("CRO Medical Monitor", "{monitor}, MD, MPH\nCell {monitor_phone} | {monitor_email}"),
        ("Biostatistics", "{statistician}, MS\nOffice {statistician_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
