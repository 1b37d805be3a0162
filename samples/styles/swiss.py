"""A Swiss sponsor."""

from samples.content.medicine import CARDIAC, CRP, HAEMOGLOBIN, INFECTIONS, INJURY, Diagnosis, Lab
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
from samples.typeset.style import Font, Style, TextStyle

_LOOK = Style(
    side_margin=62,
    body=TextStyle(Font("Times-Roman", 11, 13.5), 6, "justify", breaks="hyphens"),
    lead=Font("Times-Bold", 11, 13.5),
    title=TextStyle(Font("Helvetica-Bold", 20, 36), 70, "centre"),
    subtitle=TextStyle(Font("Helvetica-Bold", 12, 20), 8, "centre"),
    headings=(
        TextStyle(Font("Helvetica-Bold", 13, 17), 20, indent=40),
        TextStyle(Font("Helvetica-Bold", 10.5, 14), 16),
    ),
)

_LEUKOCYTES = Lab("leukocyte count", "G/L", 12, 23, 1)
_CREATININE = Lab("serum creatinine", "µmol/L", 105, 260)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("urosepsis", INFECTIONS,
                  "{He} had rigors and a [[SOFA score of 6]]; urine grew [[Proteus mirabilis]].",
                  _LEUKOCYTES, "Rocephin 2 g i.v.", can_kill=True),
        Diagnosis("aortic dissection", "Vascular disorders",
                  "CT angiography showed a [[Stanford type A]] lesion, and {he} underwent a "
                  "[[Bentall procedure]].", _CREATININE, "labetalol i.v.", can_kill=True),
        Diagnosis("diverticulitis", INFECTIONS,
                  "Imaging was consistent with [[Hinchey stage II]], with an [[abscess of 4 cm]].",
                  _LEUKOCYTES, "Co-Amoxi 2.2 g i.v."),
        Diagnosis("atrioventricular block", CARDIAC,
                  "The ECG showed [[Mobitz type II]] conduction at [[38 bpm]].",
                  _CREATININE, "atropine 0.5 mg"),
        Diagnosis("erysipelas", INFECTIONS, "{His} left shin had been [[red for 5 days]].",
                  CRP, "Dalacin C 600 mg t.i.d."),
        Diagnosis("skiing accident", INJURY, "No neurological deficit was found.",
                  HAEMOGLOBIN, "Novalgin 1 g", sensitive=True),
        Diagnosis("attempted suicide", "Psychiatric disorders", "{His} ECG was unremarkable.",
                  _CREATININE, "Ringer's lactate", sensitive=True),
        Diagnosis("acute HIV infection", INFECTIONS, "{He} was seen by a consultant.",
                  _LEUKOCYTES, "Dafalgan 1 g", sensitive=True),
    ),
    history=(
        ("arterial hypertension", "Co-Diovan"), ("Ménière's disease", "Betaserc"),
        ("dyslipidemia", "Sortis"), ("osteopenia", "Calcimagon-D3"), ("insomnia", "Stilnox"),
        ("Barrett's esophagus", "Pantozol"), ("gonarthrosis", "Voltaren"),
    ),
    sensitive_history=("liver transplantation", "Fabry disease", "heroin dependence"),
    races=("Caucasian", "Black", "Asian", "Native American"),
    doctors=("Reto Zumbrunnen", "M. von Allmenried", "Chantal Perrenoud", "U. Gisler-Maag"),
    occupations=("watchmaker", "train conductor", "cheese maker", "notary"),
    relatedness=("not suspected to be related", "suspected to be related"),
    record_number="AVPH2022-{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Patient [{id_full}] - SAE ({event})", 1),
    Prose((say("{Arm}"),), lead="Treatment group:"),
    Prose((
        say("{age} years, {sex}, {race}, {height} cm, {weight} kg, {country}"),
    ), lead="Patient details:"),
    Prose((
        say("The patient signed the informed consent on {consent} and took the first dose of "
            "{treatment} on {first_dose} (Day 1).",
            "This {noun}, born in {birth_year}, entered the study at Center {site} and started "
            "{treatment} on {first_dose}."),
        say("Active conditions included {history}, treated with {medicines}.",
            "{Condition} had been known since {since_month}; {his} full history comprised "
            "{history}."),
        say("{His} {parent} had died of a stroke aged {parent_age}.", every=4),
        say("Until the event {he} was employed as a {occupation} near {city}.", every=3),
    )),
    Prose((
        say("On Day {onset_day} ({onset}), the patient was hospitalized due to {event} "
            "({severity}).",
            "{Event} was diagnosed on Day {onset_day} ({onset}) at {hospital}."),
        say("{course}"),
        say("The next day ({tested_brief}) {his} {lab} was {result}. Treatment included {remedy}."),
        say("The event resolved on Day {end_day} ({end}).",
            "{He} left for a rehabilitation clinic on {end_words}.", when="recovered"),
        say("The patient died on Day {end_day} ({end}); {his} {relative} declined an autopsy.",
            when="fatal"),
        say("Study medication was permanently discontinued.", when="withdrawn"),
        say("The event was {relation} to study medication."),
    ), per_event=True),
    Prose((
        say("The discharge letter of Dr. med. {doctor} reached the sponsor after database lock "
            "and is filed in the safety database as {record}.",
            "Details are held under case ID {record}.", every=2),
    ), lead="Sponsor comment:"),
)  # fmt: skip

_LISTINGS = (
    Listing("Listing 16.2.4-1.1  Baseline demographics (Randomized set)", "subject", (
        Cell("Country/\nPatient", 14, "{country_code}/{id}"),
        Cell("Age/\nSex/\nRace", 10, "{age}/{sex_code}/{race_code}"),
        Cell("Year of\nbirth", 7, "{birth_year}"),
        Cell("Height\n(cm)", 7, "{height}", align="right"),
        Cell("Weight\n(kg)", 7, "{weight}", align="right"),
        Cell("BMI\n(kg/m2)", 8, "{bmi}", align="centre"),
        Cell("First dose", 11, "{first_dose_iso}"),
        Cell("Epoch completion", 20, "{disposition}"),
    ), "unruled listing", note="Age is calculated at screening."),
    Listing("Listing 14.3.2-1.2  Serious adverse events (Safety set)", "event", (
        Cell("Preferred term", 26, "{Event}"),
        Cell("Start date/\nday", 15, "{onset_iso}/{onset_day}"),
        Cell("End date/\nday", 15, "{end_iso}/{end_day}"),
        Cell("Dur.\n(days)", 6, "{duration}"),
        Cell("Sev.", 9, "{SEVERITY}"),
        Cell("Causality", 25, "{Relation}"),
    ), "unruled listing",
        by_line="Country/Patient: {country_code}/{id}; Age/Sex/Race: {age}/{sex_code}/{race}"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "6", "Investigators and study administrative structure", (
        "The study was coordinated by {lead} (tel. {lead_phone}). The analysis was done by "
        "{statistician}, and {writer} drafted this report.",
    )),
    Chapter(0, "10", "Study patients", (
        "From {first_enrolled}, [[{size} patients]] [[aged at least 35 years]] were randomized. "
        "Patients with [[a known HIV infection]] or [[Child-Pugh class C]] were not eligible.",
    ), holds="tables"),
    Chapter(0, "12", "Safety evaluation", (
        "SAEs were reported for [[{serious}]] and compared by [[Fisher's exact test]].",
    ), (
        say("Patient [{id_full}], {a} {age}-year-old {noun}, died on Day {end_day} due to "
            "{event}.", when="fatal"),
        say("One patient ({id}) stopped treatment after {event} on {onset}.", when="withdrawn"),
    )),
    Chapter(0, "14.3.3", "Narratives of deaths and SAEs", holds="narratives", page=NewPage()),
    Chapter(0, "16.2", "Patient data listings", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="Aarvendal Pharma AG",
    protocol="CAVP731B2302",
    noun="patient",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}0", "{site}_{at_site:05}", {"full": "B2302-{id}"}),
    dates=Dates(
        "{dd}-{Mon}-{yyyy}",
        {
            "iso": "{yyyy}-{mm}-{dd}",
            "words": "{d} {Month} {yyyy}",
            "brief": "{dd}-{Mon}",
            "month": "{Mon}-{yyyy}",
            "year": "{yyyy}",
        },
    ),
    vocabulary=_VOCABULARY,
    header=(("{sponsor}", "Confidential"), ("Clinical Study Report", "Study No. {protocol}")),
    folio="Page {page}",
    title="Efficacy and safety of {drug} in {indication}",
    staff=(
        Staff("lead", "Seraina Caduffler", "+41 61 555 01 37", "seraina.caduffler@example.com"),
        Staff("statistician", "Yves de Montmollet", "+41 61 555 01 82", "yves.dm@example.com"),
        Staff("writer", "Anjali Brügglin", "+41 61 555 01 64", "anjali.bruegglin@example.com"),
    ),
    cover=(
        ("Study number", "[[{protocol}]]"),
        ("Study initiation", "{first_enrolled} (first patient first visit)"),
        ("Principal investigator", "Prof. Dr. med. [[Beat Hunzinger]]"),
        ("Authors", "{writer}; {statistician}"),
        ("Sponsor contact", "{lead}, {lead_email}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
