"""A US sponsor whose narratives and listings come out of SAS: monospaced, terse and in capitals."""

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

_MONO = Font("Courier", 8, 9.5)
_PRINTOUT = TableStyle(_MONO, _MONO, 1, None, grid=False, dashes=True)
_LOOK = Style(
    paper=LETTER,
    side_margin=60,
    rule_colour="#000000",
    running=_MONO,
    body=TextStyle(Font("Courier", 9.5, 12), 9),
    note=TextStyle(_MONO, 8),
    title=TextStyle(Font("Courier-Bold", 18, 36), 40, "centre"),
    subtitle=TextStyle(Font("Courier", 11, 18), 6, "centre"),
    caption=TextStyle(Font("Courier", 8, 12), 12, "centre"),
    headings=(TextStyle(Font("Courier-Bold", 10.5, 14), 16, indent=44),) * 3
    + (TextStyle(Font("Courier-Bold", 9.5, 13), 12),),
    summary=TableStyle(_MONO, _MONO, 1, None, grid=False),
    key_values=TableStyle(Font("Courier", 9, 11), Font("Courier", 9, 11), 1, None, grid=False),
    unruled_listing=_PRINTOUT,
)

_WBC = Lab("WBC", "x10^9/L", 13, 24, 1)
_HGB = Lab("hemoglobin", "g/dL", 7.4, 10.8, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("urosepsis", INFECTIONS,
                  "Vitals in the ER: [[BP 84/50]], [[HR 122]], [[T 102.4 F]]. Urine culture was "
                  "positive for [[Klebsiella pneumoniae]].",
                  _WBC, "Zosyn 3.375 g IV q6h", can_kill=True),
        Diagnosis("respiratory failure", RESPIRATORY,
                  "[[O2 saturation was 81% on room air]] and {he} was placed on [[BiPAP]].",
                  Lab("pCO2", "mmHg", 55, 78), "Solu-Medrol 60 mg IV", can_kill=True),
        Diagnosis("unstable angina", CARDIAC,
                  "Catheterization showed [[90% stenosis of the LAD]]; a [[Xience stent]] was "
                  "placed.", Lab("CK-MB", "ng/mL", 2, 5, 1), "Plavix 75 mg QD"),
        Diagnosis("cellulitis", INFECTIONS,
                  "Exam showed [[erythema of the left calf]] with a [[negative Homans sign]].",
                  _WBC, "Keflex 500 mg QID"),
        Diagnosis("diverticulitis", INFECTIONS,
                  "{He} reported a [[3-day history of LLQ pain]]. [[CT showed no abscess]].",
                  _WBC, "Flagyl 500 mg TID"),
        Diagnosis("gunshot wound", INJURY, "{He} was stable on arrival.",
                  _HGB, "Ancef 2 g IV", sensitive=True),
        Diagnosis("intentional overdose", INJURY, "{He} was monitored on telemetry.",
                  Lab("ALT", "U/L", 40, 95), "normal saline", sensitive=True),
        Diagnosis("motor vehicle accident", INJURY, "There was no loss of consciousness.",
                  _HGB, "Toradol 30 mg IV", sensitive=True),
    ),
    history=(
        ("GERD", "Nexium"), ("hypercholesterolemia", "Crestor"), ("hypothyroidism", "Synthroid"),
        ("Barrett's esophagus", "Protonix"), ("insomnia", "Ambien"), ("asthma", "Advair Diskus"),
        ("essential hypertension", "Norvasc"),
    ),
    sensitive_history=("opioid use disorder", "HIV infection", "liver transplant"),
    races=("White", "Black", "Asian", "American Indian"),
    doctors=("RAYMOND T. KOWALCZYK", "LATOYA BRISCOE", "HELEN VANTERPOOL", "DAVID NGUYEN-PRATT"),
    occupations=("truck driver", "firefighter", "postal worker"),
    relatedness=("not related", "related"),
    record_number="{}",
)  # fmt: skip

_NARRATIVE = (
    NewPage(),
    Title("SUBJECT {id_long}", 3),
    Facts((
        ("Subject No.:", "{id}"), ("Site No.:", "{site}"),
        ("Age/Sex:", "{age}/{sex_code}"), ("Race:", "{RACE}"),
        ("Treatment:", "{ARM}"), ("First Dose:", "{first_dose}"),
        ("Investigator:", "{doctor}"), ("Country:", "{country_code}"),
        ("Reason:", "SAE ({EVENT})"), ("Outcome:", "{OUTCOME}"),
    ), 2),
    Prose((
        say("Subject {id}, {a} {age} y/o {race} {sex}, signed consent on {consent} and was "
            "randomized to {treatment}.",
            "This {age} yo {sex} ({RACE}, {weight} kg, {height} cm) was randomized to {treatment} "
            "and first dosed on {first_dose}.",
            "The subject is {a} {age} year old {race} {sex} who started {treatment} on "
            "{first_dose} (Study Day 1)."),
        say("Medical history: {history}.", "PMH was significant for {history}."),
        say("Onset of {condition} was recorded as {since_no_day}.",
            "The start date of {condition} is {since_year_only}.", every=2),
        say("Con meds at onset: {medicines}.", "Concomitant medications included {medicines}."),
        say("{He} [[denied alcohol or illicit drug abuse]].",
            "[[HIV and hepatitis C screens were negative]].", every=3),
        say("{He} is a retired {occupation}.", every=4),
    )),
    Prose((
        say("On {onset} (Study Day {onset_day}), the subject experienced {EVENT} ({severity}), "
            "which met the seriousness criterion of hospitalization.",
            "{He} presented to the ER on {onset} and was admitted with {event}."),
        say("{course}"),
        say("Labs on {tested_us} showed {lab} {result}.", "On {tested}, {lab} was {result}."),
        say("Treatment included {remedy}."),
        say("Records were requested from {hospital} (MRN {record}).", every=3),
        say("The event resolved on {end} (Study Day {end_day}), after {duration} days.",
            "{He} was discharged home on {end_us}.", when="recovered"),
        say("The subject expired on {end} (Study Day {end_day}).", when="fatal"),
        say("The site was notified by {his} {relative}.", every=2, when="fatal"),
        say("The Investigator considered the event {relation} to study medication."),
    ), per_event=True),
    Prose((
        say("Action taken: [[DRUG WITHDRAWN]].", when="withdrawn"),
        say("Action taken: [[DOSE NOT CHANGED]].", when="completed"),
        say("Note: this SAE was first entered in error under Subject {other_id}. {His} CRF has "
            "been corrected.", every=4),
    )),
)  # fmt: skip

_LISTINGS = (
    Listing("Listing 16.2.4.1 Demographics and Baseline Characteristics - ITT Population",
            "subject", (
        Cell("Unique\nSubject ID", 11, "{id_long}"),
        Cell("Age/Sex/\nRace", 21, "{age}/{sex_code}/{RACE}"),
        Cell("Ethnicity", 22, "{ETHNICITY}"),
        Cell("Birth\nDate", 10, "{birth}"),
        Cell("Height\n(cm)", 7.5, "{height}", "------ Baseline ------", align="right"),
        Cell("Weight\n(kg)", 7.5, "{weight}", "------ Baseline ------", align="right"),
        Cell("BMI\n(kg/m2)", 8, "{bmi}", "------ Baseline ------", align="right"),
        Cell("Informed\nConsent", 10, "{consent}", "----- Date of -----"),
        Cell("First\nDose", 10, "{first_dose}", "----- Date of -----"),
    ), "unruled listing", note="Program: l_dm.sas  Source: ADSL"),
    Listing("Listing 16.2.4.2 Medical History - Subjects with Narratives", "condition", (
        Cell("Subject", 10, "{id}", once=True),
        Cell("Age/\nSex", 6, "{age}/{sex_code}", once=True),
        Cell("Reported Term", 30, "{CONDITION}"),
        Cell("Start\nDate", 11, "{since_no_day}"),
        Cell("Medication", 20, "{MEDICINE}"),
    ), "unruled listing", note="UN, UNK = unknown part of a date."),
    Listing("Listing 16.2.7.2 Serious Adverse Events - Safety Population", "event", (
        Cell("Subject/\nTreatment", 13, "{id}/\n{ARM}", once=True),
        Cell("Age/Sex/\nRace", 10, "{age}/{sex_code}/{race_code}", once=True),
        Cell("Preferred Term", 24, "{EVENT}"),
        Cell("Start (Day)/\nStop (Day)", 17, "{onset} ({onset_day})/\n{end} ({end_day})"),
        Cell("Severity", 10, "{SEVERITY}"),
        Cell("Causality", 12, "{RELATION}"),
        Cell("Outcome", 10, "{OUTCOME}"),
    ), "unruled listing", note="Race: W=White, B=Black, A=Asian, AI=American Indian."),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "9", "INVESTIGATIONAL PLAN", (
        "Eligible subjects were [[males and females 35 to 95 years of age]] with a [[BMI of 17 to "
        "45 kg/m2]]. Subjects with [[active substance abuse]] or a [[prior organ transplant]] "
        "were excluded. Groups were compared by the [[Cochran-Mantel-Haenszel test]] in [[SAS "
        "Version 9.4]]. Data were locked on {database_lock}.",
    )),
    Chapter(0, "10", "STUDY SUBJECTS", (
        "The ITT population comprised [[{size} randomized subjects]] ([[mean age {mean_age} "
        "years]]; [[{women}% female]]).",
    )),
    Chapter(0, "12", "SAFETY EVALUATION", (
        "SAEs occurred in [[{serious}]]. There were no cases of [[Stevens-Johnson syndrome]].",
    ), (
        say("Subject {id} ({age}/{sex_code}, {arm}) died on {end} due to {event}.", when="fatal"),
        say("Subject {id_long} had an SAE of {event} on {onset}.", when="recovered"),
    )),
    Chapter(0, "14", "TABLES AND NARRATIVES", holds="tables", page=NewPage()),
    Chapter(1, "14.3", "Safety Data", page=NewPage()),
    Chapter(2, "14.3.3", "Subject Narratives", holds="narratives"),
    Chapter(0, "16", "SUBJECT DATA LISTINGS", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="Brantwell Pharma, Inc.",
    protocol="BWP2207",
    noun="subject",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "{site}-{at_site:04}", {"long": "{protocol}-{id}"}),
    dates=Dates(
        "{dd}{MON}{yyyy}",
        {"us": "{mm}/{dd}/{yyyy}", "no_day": "UN{MON}{yyyy}", "year_only": "UNUNK{yyyy}"},
    ),
    vocabulary=_VOCABULARY,
    header=(("{sponsor}", "CONFIDENTIAL"), ("Protocol: {protocol}", "Run date: {report_date}")),
    folio="Page {page} of {pages}",
    title="A Randomized, Double-Blind Trial of {Drug} Versus Placebo in {indication}",
    staff=(
        Staff("monitor", "GREGORY A. STANHOPE", "(919) 555-0164", "gstanhope@example.com"),
        Staff("programmer", "Mei-Ling Dorsett", "919.555.0127", "mdorsett@example.com"),
    ),
    cover=(
        ("Protocol No.:", "[[{protocol}]]"),
        ("Study Period:", "{first_enrolled} - {last_visit}"),
        ("Sponsor Signatory:", "[[Carol Whitlock]], MD"),
        ("Medical Monitor:", "{monitor}, MD\nTel {monitor_phone}\n{monitor_email}"),
        ("Lead Programmer:", "{programmer}, {programmer_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
