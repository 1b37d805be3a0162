"""A European sponsor: patients, numeric dates, header tables and justified, hyphenated text."""

from samples.content.medicine import CARDIAC, INFECTIONS, INJURY, Diagnosis, Lab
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

_GREEN = "#1f4d3a"
_GRID = TableStyle(
    Font("Helvetica", 8, 10), Font("Helvetica-Bold", 8, 10), 3, "#e3eee7", True, repeat_head=False
)
_LOOK = Style(
    side_margin=76,
    body=TextStyle(Font("Helvetica", 10.5, 14.5), 8, "justify", breaks="syllables"),
    title=TextStyle(Font("Helvetica-Bold", 20, 40, _GREEN), 30),
    subtitle=TextStyle(Font("Helvetica", 12, 18, _GREEN), 6),
    caption=TextStyle(Font("Helvetica-Oblique", 9, 15), 6),
    headings=tuple(
        TextStyle(Font("Helvetica-Bold", size, 16, _GREEN), 18, indent=58)
        for size in (13, 12, 11, 10.5)
    ),
    ruled_listing=_GRID,
)

_CREATININE = Lab("serum creatinine", "µmol/l", 140, 310)
_LEUCOCYTES = Lab("leucocytes", "/nl", 12, 21, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("ischaemic stroke", "Nervous system disorders",
                  "Clinically there was a [[right-sided hemiparesis]] with [[Broca's aphasia]] "
                  "and a [[positive Babinski sign]].",
                  Lab("blood glucose", "mmol/l", 6, 11, 1), "Actilyse", can_kill=True),
        Diagnosis("cardiac decompensation", CARDIAC,
                  "{He} suffered from [[dyspnoea NYHA class III]] since about two weeks; the "
                  "X-ray showed [[Kerley B lines]].", _CREATININE, "Lasix 40 mg i.v.",
                  can_kill=True),
        Diagnosis("erysipelas", INFECTIONS,
                  "The lower leg was reddened, with [[fever up to 39.4 °C]].",
                  _LEUCOCYTES, "Augmentin 2.2 g t.i.d."),
        Diagnosis("acute pancreatitis", "Gastrointestinal disorders",
                  "Sonography revealed [[concrements in the bile duct]] ([[Ranson score 2]]).",
                  Lab("lipase", "U/l", 700, 2900), "Ringer's lactate"),
        Diagnosis("femoral neck fracture", INJURY,
                  "The radiograph was classified as [[Garden type III]].",
                  _CREATININE, "Clexane 40 mg s.c."),
        Diagnosis("bicycle accident", INJURY, "{He} was fully orientated at all times.",
                  _LEUCOCYTES, "Novalgin 1 g", sensitive=True),
        Diagnosis("alcohol withdrawal delirium", "Psychiatric disorders",
                  "Surveillance on the intermediate care unit was necessary.",
                  Lab("gamma-GT", "U/l", 110, 420), "diazepam 10 mg", sensitive=True),
        Diagnosis("attempted suicide", "Psychiatric disorders", "{His} circulation was stable.",
                  _LEUCOCYTES, "Tavor 1 mg", sensitive=True),
    ),
    history=(
        ("arterial hypertension", "ramipril"), ("Parkinson's disease", "Madopar"),
        ("Graves' disease", "carbimazole"), ("coronary heart disease", "Aspirin protect"),
        ("hyperuricaemia", "Zyloric"), ("gonarthrosis", "Voltaren"),
        ("Menière's disease", "betahistine"),
    ),
    sensitive_history=("Marfan syndrome", "renal transplantation", "heroin addiction"),
    races=("Caucasian", "Black", "Asian", "Native American"),
    doctors=("Björn Åkerlind", "Hélène Marchétout", "J. Muñoz Ibáñez", "van der Heijkant",
             "Käthe Rößling"),
    occupations=("master baker", "tram driver", "winegrower"),
    relatedness=("unlikely related", "probably related"),
    record_number="CH-B{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Patient no. {id} ({event})", 3, "12.3.2.{n}"),
    Listing("Patient data", "subject", (
        Cell("Centre / Pat. no.", 12, "{id}"),
        Cell("Initials", 8, "{initials}"),
        Cell("Year of birth", 8, "{birth_year}"),
        Cell("Sex", 8, "{sex}"),
        Cell("Age [years]", 8, "{age}"),
        Cell("Trial medication", 13, "{arm}"),
        Cell("Start of treatment", 12, "{first_dose}"),
    ), "ruled listing"),
    Prose((
        say("This {sex} {race} patient, aged {age}, was included on {consent} at centre {site} "
            "({city}, {country}).",
            "The {age} years old {nationality} patient ({sex}, {height} cm, {weight} kg) gave "
            "{his} consent on {consent}.",
            "Patient {id} is a {noun} of {age} years and {nationality} nationality, "
            "born on {birth}."),
        say("Anamnestically, {history} were known.", "Concomitant diseases were {history}."),
        say("The diagnosis of {condition} dates from {since_month}.", every=2),
        say("The permanent medication consisted of {medicines}."),
        say("{His} {parent} had died of a heart attack at the age of {parent_age}.", every=3),
        say("By profession {he} was a {occupation}.", every=4),
        say("There was [[no indication of suicidal tendencies]].",
            "[[Abuse of alcohol was denied]].", every=3),
    )),
    Prose((
        say("On {onset}, on day {onset_day} of the administration of {treatment}, hospitalisation "
            "became necessary due to {event} of {severity} intensity.",
            "On {onset_short} patient {id_short} was referred by the general practitioner to "
            "{hospital} because of {event}."),
        say("{course}"),
        say("The laboratory control of {tested_no_year} showed {lab} of {result}, and a therapy "
            "with {remedy} was initiated."),
        say("According to {his} {relative} ({relative_age} years), the trial medication (batch "
            "{record}) had been taken regularly.", every=3),
        say("After the in-patient stay ({range_start}–{end}) {he} had recovered completely.",
            "The patient could be discharged in good general condition on {end_short}.",
            when="recovered"),
        say("In spite of all measures the patient deceased on {end}.", when="fatal"),
        say("The investigator, Dr. med. {doctor}, rated the event as {relation}.",
            "Prof. {doctor} judged the event to be {relation} to the trial medication."),
        say("Participation was terminated prematurely.", when="withdrawn"),
    ), per_event=True),
    Prose((
        say("The medication of patient {other_id} ({other_sex}, {other_age} years) had been "
            "stored in the same cabinet; a mix-up could be excluded. The patient described here "
            "had returned all of {his} blisters.", every=4),
    )),
)  # fmt: skip

_LISTINGS = (
    Listing("Listing 16.2.4: Demographic data by patient", "subject", (
        Cell("Pat. no.", 10, "{id}"),
        Cell("Country", 14, "{country}"),
        Cell("Sex", 8, "{sex}"),
        Cell("Age [y]", 6, "{age}"),
        Cell("Ethnic origin", 14, "{race}"),
        Cell("Height [cm]", 8, "{height}", "Screening visit"),
        Cell("Weight [kg]", 8, "{weight}", "Screening visit"),
        Cell("First intake", 10, "{first_dose_short}"),
    ), "ruled listing", landscape=False),
    Listing("Listing 16.2.7: Serious adverse events by patient", "event", (
        Cell("Pat. no.", 8, "{id}", once=True),
        Cell("Sex, age", 10, "{sex}, {age}", once=True),
        Cell("Event", 22, "{Event}"),
        Cell("from", 9, "{onset}", "Duration"),
        Cell("to", 9, "{end}", "Duration"),
        Cell("Causality", 13, "{relation}"),
        Cell("Outcome", 8, "{outcome}"),
    ), "ruled listing"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "9", "Trial design and methods", (
        "[[Patients of both sexes aged at least 35 years]] could be included. [[Pregnancy or "
        "lactation]] and [[known dependence on alcohol or drugs]] led to exclusion. Renal function "
        "was estimated according to [[Cockcroft and Gault]], and the groups were compared by the "
        "[[Wilcoxon-Mann-Whitney test]] as described by [[Lehnhardt and Sørensen (2011)]].",
    )),
    Chapter(0, "10", "Trial patients", (
        "Between {first_enrolled} and {last_visit}, altogether [[{size} patients were "
        "randomised]]. They were [[on average {mean_age} years old]].",
    ), holds="tables"),
    Chapter(0, "12", "Evaluation of safety", page=NewPage()),
    Chapter(1, "12.3", "Deaths and further serious adverse events", (
        "Serious adverse events were documented for [[{serious}]].",
    ), (
        say("A {sex} patient aged {age} years (no. {id}) died on {end} from {event}.",
            when="fatal"),
        say("In patient {id} the {event} had subsided by {end}.", when="recovered"),
    )),
    Chapter(2, "12.3.2", "Case descriptions", holds="narratives"),
    Chapter(0, "16", "Patient data listings", holds="listings", page=NewPage()),
)  # fmt: skip

HOUSE = House(
    sponsor="Hollenried Arzneimittel GmbH",
    protocol="HA-TAV/III/07",
    noun="patient",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "{site}/{at_site:03}", {"short": "{tail}"}),
    dates=Dates(
        "{dd}.{mm}.{yyyy}",
        {
            "short": "{dd}.{mm}.{yy}",
            "no_year": "{dd}.{mm}.",
            "month": "{mm}/{yyyy}",
            "year": "{yyyy}",
        },
        same_month="{dd}.",
    ),
    vocabulary=_VOCABULARY,
    header=(("{sponsor} · Trial {protocol}", "Final version of {report_date}"),),
    folio="{page}/{pages}",
    title="Efficacy and tolerability of {drug} in patients with {indication}",
    staff=(
        Staff("manager", "Søren Østerbye", "+49 30 23125 417", "s.oesterbye@example.net"),
        Staff("biometrician", "Françoise LEMARÉCHAL", "+33 1 99 00 42 18", "fl@example.net"),
    ),
    cover=(
        ("Trial code", "[[{protocol}]]"),
        ("EudraCT no.", "[[2020-999417-26]]"),
        ("Coordinating investigator", "Prof. Dr. med. [[Günther Aschenbrück]]"),
        ("Project manager", "{manager}, Tel. {manager_phone}, {manager_email}"),
        ("Biometrician", "Dipl.-Stat. {biometrician}, Tel. {biometrician_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
