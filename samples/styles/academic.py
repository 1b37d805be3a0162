"""A university hospital's own trial, written up by clinicians in the shorthand of ward notes."""

from samples.content.cohort import Subject
from samples.content.medicine import CARDIAC, INFECTIONS, INJURY, RESPIRATORY, Diagnosis, Lab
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
from samples.text import Fields, Kind, identifier
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_BLUE = "#2f5496"
_TABLE = TableStyle(
    Font("Helvetica", 8.5, 11), Font("Helvetica-Bold", 8.5, 11), 3, None, grid=False
)
_LOOK = Style(
    side_margin=72,
    body=TextStyle(Font("Helvetica", 10.5, 15), 6),
    lead=Font("Helvetica-Oblique", 10.5, 15),
    title=TextStyle(Font("Helvetica", 26, 44, _BLUE), 70),
    subtitle=TextStyle(Font("Helvetica", 13, 20), 6),
    caption=TextStyle(Font("Helvetica-Oblique", 9, 15, _BLUE), 10),
    headings=(
        TextStyle(Font("Helvetica", 15, 20, _BLUE), 18, indent=26),
        TextStyle(Font("Helvetica", 12, 16, _BLUE), 14),
    ),
    summary=_TABLE,
    key_values=_TABLE,
    unruled_listing=_TABLE,
)

_CRP = Lab("CRP", "mg/L", 45, 260)
_EGFR = Lab("eGFR", "mL/min", 18, 52)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("hospital-acquired pneumonia", RESPIRATORY,
                  "[[RR 32]], [[sats 86% RA]]; {he} was given oxygen by [[Venturi mask]].",
                  _CRP, "IV cefepime", can_kill=True),
        Diagnosis("aortic dissection", "Vascular disorders",
                  "CT confirmed a [[Stanford type B]] lesion.", _EGFR, "IV labetalol",
                  can_kill=True),
        Diagnosis("cholangitis", INFECTIONS,
                  "{He} had [[Charcot's triad]] and went on to ERCP.", _CRP, "IV Timentin"),
        Diagnosis("complete heart block", CARDIAC,
                  "{He} described [[Stokes-Adams attacks]] over [[2/52]] and was paced.",
                  _EGFR, "isoprenaline"),
        Diagnosis("pyelonephritis", INFECTIONS,
                  "[[Febrile to 38.9]], with [[Gram-negative rods]] in the urine.",
                  _CRP, "gentamicin"),
        Diagnosis("dog bite", INJURY, "The wound was washed out.", _CRP, "Panadeine Forte",
                  sensitive=True),
        Diagnosis("acute psychosis", "Psychiatric disorders", "An organic screen was clear.",
                  _EGFR, "olanzapine", sensitive=True),
        Diagnosis("motorcycle accident", INJURY, "[[GCS 15]] throughout.", _EGFR, "Endone",
                  sensitive=True),
    ),
    history=(
        ("T2DM", "Diabex"), ("HTN", "Coversyl"), ("GORD", "Somac"), ("OA", "Panadol Osteo"),
        ("Paget's disease", "Actonel"), ("IHD", "Cartia"), ("Sjögren's syndrome", "Plaquenil"),
    ),
    sensitive_history=("anorexia nervosa", "methadone maintenance", "Down syndrome"),
    races=("European", "African", "Asian", "First Nations"),
    doctors=("Tran-Whitlam", "P Kalogeras", "Ngaire Holloway", "D'Arcangelo"),
    occupations=("shearer", "midwife", "crane operator"),
    relatedness=("unlikely", "possible"),
    record_number="{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Study no. {id}: {event}", 1),
    Prose((
        say("{age}{sex_code}, {race} background, recruited from clinic at {hospital} (UR "
            "{record}).",
            "{title} {letter} was {a} {age} yr old {occupation} from {city}.",
            "{Sex}, b. {birth_year}, {age} at entry; {metres} m, {weight} kg."),
        say("Randomised {first_dose} to {treatment}.",
            "Consented {consent}, first dose of {treatment} {first_dose}."),
        say("Lives with {his} {relative} ({relative_age}), independent at home.", every=3),
    ), lead="Patient."),
    Prose((
        say("{history} (dx {since_year}).", "{history}, the first dating from {since_month}."),
        say("Usual meds {medicines}."),
        say("FHx: {parent} d. {parent_age}, stroke.", every=3),
        say("[[Nil IVDU]].", "[[No psychiatric history]].", every=4),
    ), lead="PHx."),
    Prose((
        say("Admitted via ED {onset} (D{onset_day}) with {event}.",
            "Pt rang the trial nurse on {onset_weekday} and was sent in with {event}."),
        say("{course}"),
        say("On {tested_no_year} {lab} was {result}; managed with {remedy}."),
        say("Seen by the registrar, Dr {doctor}.", "Discussed with A/Prof {doctor}.", every=2),
        say("D/C home {end}.", "Inpatient {range_start}–{end_words}, well at review.",
            when="recovered"),
        say("Palliated, and died {end_words} aged {age}.", when="fatal"),
        say("Relationship to study drug: {relation}."),
        say("{id} came off study drug but stayed in follow-up.", when="withdrawn"),
        say("The DSMB reviewed this alongside {other_id} ({other_age}{other_sex_code}).", every=5),
    ), lead="Course.", per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Table A1. Baseline data (REDCap export)", "subject", (
        Cell("record_id", 10, "{id}"),
        Cell("age_yrs", 7, "{age}"),
        Cell("gender", 7, "{sex}"),
        Cell("ancestry", 11, "{race}"),
        Cell("ht_m", 6, "{metres}"),
        Cell("wt_kg", 6, "{weight}"),
        Cell("rand_date", 10, "{first_dose_iso}"),
        Cell("alloc", 11, "{arm}"),
    ), "unruled listing", landscape=False),
    Listing("Table A2. SAE log", "event", (
        Cell("Study no.", 8, "{id}"),
        Cell("Pt details", 8, "{age} {sex_code}"),
        Cell("Hospital", 20, "{hospital}"),
        Cell("Diagnosis", 18, "{Event}"),
        Cell("Admitted", 8, "{onset}"),
        Cell("D/C or died", 8, "{end}"),
        Cell("LOS (d)", 6, "{duration}"),
        Cell("Related?", 8, "{Relation}"),
    ), "unruled listing"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "1", "Design and oversight", (
        "This investigator-initiated trial was open to [[clinic patients over 35]] who were "
        "[[not on a transplant list]]. Breathlessness was rated on the [[Borg scale]] and frailty "
        "on the [[Rockwood scale]], as in our pilot ([[Marchbank et al. 2017]]).",
    )),
    Chapter(0, "2", "Recruitment", (
        "[[We randomised {size} patients]] ([[{women}% women]]), the first on {first_enrolled}.",
    ), holds="tables"),
    Chapter(0, "3", "SAEs reported to the ethics committee", (
        "We reported an SAE for [[{serious}]].",
    ), (
        say("{id}, {a} {age} yr old {noun}, died of {event} in {end_month}.", when="fatal"),
        say("{id} ({sex_code} {age}) spent {duration} days in hospital with {event}.",
            when="recovered"),
    ), holds="narratives", page=NewPage()),
    Chapter(0, "4", "Individual patient data", holds="listings", page=NewPage()),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    printed = {
        "title": (Kind.SEX, {"F": "Mrs", "M": "Mr"}[person.sex]),
        "letter": (Kind.NAME, "BDGHKLPRTW"[person.height % 10]),
        "metres": (Kind.HEIGHT, f"{person.height / 100:.2f}"),
    }
    return {name: identifier(kind, text, person.id) for name, (kind, text) in printed.items()}


HOUSE = House(
    sponsor="University of Port Carrow",
    protocol="TAVERN-2",
    noun="patient",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "TAV{in_study:04}"),
    dates=Dates(
        "{d}/{m}/{yy}",
        {
            "words": "{d} {Month} {yyyy}",
            "weekday": "{Weekday} {dth} {Month}",
            "no_year": "{d}/{m}",
            "month": "{Mon} '{yy}",
            "year": "{yyyy}",
            "iso": "{yyyy}-{mm}-{dd}",
        },
        same_month="{d}",
    ),
    vocabulary=_VOCABULARY,
    header=(("{protocol} final report", "v1.2, {report_date}"),),
    folio="{page} | Page",
    title="An investigator-initiated randomised trial of {drug} for {indication}",
    staff=(
        Staff("nurse", "Bronwyn Takacs", "(03) 5550 4182", "b.takacs@example.edu"),
        Staff("fellow", "Wei Jie Loh", "0491 570 156", "weijie.loh@example.edu"),
    ),
    cover=(
        ("Sponsor", "{sponsor}"),
        ("Principal investigator", "Professor [[Hamish Marchbank]] MBBS PhD"),
        ("Report written by", "Dr {fellow}, research fellow ({fellow_email})"),
        ("Trial nurse", "{nurse} RN, ph {nurse_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
