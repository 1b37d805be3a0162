"""A Brazilian sponsor: English translated from Portuguese, with participants known by initials."""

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

_GREEN = "#1d5138"
_GRID = TableStyle(Font("Helvetica", 8, 11), Font("Helvetica-Bold", 8, 11), 3, "#e2efe6", True)
_LOOK = Style(
    side_margin=70,
    rule_colour=_GREEN,
    body=TextStyle(Font("Helvetica", 10.5, 16), 7, "justify"),
    lead=Font("Helvetica-BoldOblique", 10.5, 16),
    title=TextStyle(Font("Helvetica-Bold", 20, 38, _GREEN), 50, "centre"),
    headings=(TextStyle(Font("Helvetica-Bold", 11, 16, _GREEN), 18, indent=46),) * 3,
    summary=_GRID,
    key_values=_GRID,
    ruled_listing=_GRID,
)

_UREA = Lab("serum urea", "mg/dL", 55, 130)
_LACTATE = Lab("arterial lactate", "mmol/L", 2, 6, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("acute pulmonary edema", RESPIRATORY,
                  "{He} was taken to the ICU, with [[Kerley B lines]] on the radiograph.",
                  _LACTATE, "sodium nitroprusside", can_kill=True),
        Diagnosis("complete atrioventricular block", CARDIAC,
                  "{He} evolved with [[Stokes-Adams attacks]] and a [[heart rate of 32 bpm]].",
                  _UREA, "atropine", can_kill=True),
        Diagnosis("erysipelas", INFECTIONS,
                  "There was [[fever for 4 days]], with a positive [[Godet sign]] in the leg.",
                  _LACTATE, "oxacillin"),
        Diagnosis("ureterolithiasis", "Renal and urinary disorders",
                  "The [[Giordano sign]] was present, and a [[double-J catheter]] was placed.",
                  _UREA, "dipyrone"),
        Diagnosis("acute cholecystitis", "Hepatobiliary disorders",
                  "{He} was submitted to [[videolaparoscopy]], without intercurrences.",
                  _LACTATE, "ciprofloxacin"),
        Diagnosis("stab wound", INJURY, "{He} remained under the care of general surgery.",
                  _LACTATE, "cephalothin", sensitive=True),
        Diagnosis("lepromatous leprosy", INFECTIONS, "{He} was referred to a specialist.",
                  _UREA, "supportive measures", sensitive=True),
        Diagnosis("cocaine dependence", "Psychiatric disorders", "{His} ECG showed no changes.",
                  _UREA, "venous hydration", sensitive=True),
    ),
    history=(
        ("systemic arterial hypertension", "losartan"), ("dyslipidemia", "ciprofibrate"),
        ("labyrinthitis", "betahistine"), ("chronic venous insufficiency", "diosmin"),
        ("gonarthrosis", "diacerein"), ("Parkinson's disease", "levodopa"),
    ),
    sensitive_history=("HTLV-1 infection", "chronic alcoholism", "Machado-Joseph disease"),
    races=("White", "Black", "Asian", "Indigenous"),
    doctors=("João Batista de Araújo Neto", "Conceição Valadares", "Thaís dos Anjos Peçanha",
             "Otávio Brandão Filho"),
    occupations=("bricklayer", "seamstress", "street vendor"),
    relatedness=("unlikely", "probable"),
    record_number="{}/HC",
)  # fmt: skip

_NARRATIVE = (
    Title("Research participant nº {id} - {initials}", 2, "11.4.{n}"),
    Facts((
        ("Inclusion code", "{id}"), ("Research center", "{site}"), ("Study arm", "{arm}"),
        ("Born on", "{birth}"), ("Completed years", "{age}"), ("Color/race", "{race}"),
    ), 2),
    Prose((
        say("This is a participant of the {sex} sex, with {age} years of age, resident in "
            "{city}, who signed the consent form on {consent_words}.",
            "Participant {initials}, {age} years, {sex} gender, self-declared {race}, was "
            "included in the research on {consent}.",
            "{Sex} participant, {nationality}, {age} years at the inclusion visit ({consent}), "
            "weighing {weight} kg."),
        say("{He} works as {occupation}.", every=3),
        say("Personal antecedents: {history}, in follow-up since {since_month}, in continuous "
            "use of {medicines}."),
        say("The use of {treatment} started on the day {first_dose}."),
    ), lead="Anamnesis -"),
    Prose((
        say("On the day {onset_brief}, {he} sought the emergency service of {hospital} with a "
            "picture of {event} (medical chart nº {record}).",
            "The center became aware, by contact with {his} {relative}, of an admission on "
            "{onset_words} due to {event}."),
        say("{course}"),
        say("Exams collected on {tested_brief} evidenced {lab} of {result}, and {remedy} was "
            "prescribed."),
        say("{He} received hospital discharge on {end}, in good general condition.",
            "The event was closed on {end_words}, without sequelae.", when="recovered"),
        say("Despite the measures, {he} evolved to death on {end}, at 17h35.", when="fatal"),
        say("{He} was discontinued from the research in {end_month}.", when="withdrawn"),
        say("Causality by the [[Naranjo algorithm]] was {relation}, according to Dr(a). {doctor}."),
        say("The notification was sent together with that of nº {other_id}.", every=5),
    ), lead="Evolution -", per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Chart I - Sociodemographic and anthropometric profile", "subject", (
        Cell("Inclusion code", 10, "{id}"),
        Cell("Initials", 7, "{initials}"),
        Cell("Arm", 11, "{arm}"),
        Cell("Born on", 10, "{birth}"),
        Cell("Years", 6, "{age}", "At inclusion", align="centre"),
        Cell("Mass (kg)", 8, "{weight}", "At inclusion", align="centre"),
        Cell("Stature (cm)", 9, "{height}", "At inclusion", align="centre"),
        Cell("M/F", 5, "{sex_code}", align="centre"),
        Cell("Color/race", 14, "{race}"),
    ), "ruled listing"),
    Listing("Chart II - Serious adverse events notified to the ethics committee", "event", (
        Cell("Center", 6, "{site}", once=True),
        Cell("Participant (code - initials)", 16, "{id} - {initials}", once=True),
        Cell("Diagnosis", 22, "{Event}"),
        Cell("Beginning", 10, "{onset}"),
        Cell("Closure", 10, "{end}"),
        Cell("Causal nexus", 10, "{Relation}"),
        Cell("Evolution", 10, "{Outcome}"),
    ), "ruled listing", note="Source: research database."),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "7", "CASUISTRY AND METHODS", (
        "Eligible were [[individuals of both sexes, from 35 years of age]], with [[negative "
        "serology for HIV]]. Normality was verified by the [[Shapiro-Wilk test]], and the "
        "research followed the [[Document of the Americas]].",
    )),
    Chapter(0, "9", "CHARACTERIZATION OF THE SAMPLE", (
        "The sample was composed of [[{size} randomized participants]], with [[mean age of "
        "{mean_age} years]].",
    ), holds="tables"),
    Chapter(0, "11", "TOLERABILITY", (
        "Serious events were notified for [[{serious}]].",
    ), (
        say("A death by {event} was registered on {end_words} (nº {id}, {age} years, {sex} sex).",
            when="fatal"),
        say("Participant {id}, of center {site}, presented {event} in {onset_month}.",
            when="recovered"),
    ), page=NewPage()),
    Chapter(1, "11.4", "Individual report of the serious events", holds="narratives"),
    Chapter(0, "15", "INDIVIDUAL DATA", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="Laboratório Ipê Branco S.A.",
    protocol="LIB-FIII-088",
    noun="participant",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "C{site}.{at_site:03}"),
    dates=Dates(
        "{dd}/{Mon}/{yyyy}",
        {"brief": "{dd}/{mm}", "words": "{Month} {dth}, {yyyy}", "month": "{Month}/{yyyy}"},
    ),
    vocabulary=_VOCABULARY,
    header=(("{sponsor}", "Final Clinical Report"), ("{protocol}", "Issued on {report_date}")),
    folio="Sheet {page} of {pages}",
    title="Phase III clinical trial of the efficacy and safety of {drug} in {indication}",
    staff=(
        Staff("manager", "Letícia Sampaio da Rocha", "+55 (11) 5550-0164", "lrocha@example.com"),
        Staff("statistician", "Caio Figueiró Júnior", "(19) 95550-0121", "caio.f@example.com"),
    ),
    cover=(
        ("Protocol code", "[[{protocol}]]"),
        ("Period of conduct", "{first_enrolled} to {last_visit}"),
        ("Coordinating investigator", "Prof. Dr. [[Anselmo Teixeira Bulhões]]"),
        ("Clinical research manager", "Dra. {manager}\n{manager_phone} - {manager_email}"),
        ("Statistical analysis", "{statistician}, tel. {statistician_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
