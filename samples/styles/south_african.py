"""A South African research body."""

from samples.content.medicine import (
    CARDIAC,
    HAEMOGLOBIN,
    INFECTIONS,
    INJURY,
    RESPIRATORY,
    Diagnosis,
    Lab,
)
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

_GREEN = "#27562f"
_LOOK = Style(
    side_margin=60,
    body=TextStyle(Font("Helvetica", 10, 13), 7, breaks="hyphens"),
    lead=Font("Helvetica-BoldOblique", 10, 13),
    title=TextStyle(Font("Helvetica-Bold", 22, 40, _GREEN), 60),
    subtitle=TextStyle(Font("Helvetica", 11, 18), 6),
    headings=(
        TextStyle(Font("Helvetica-Bold", 14, 18, _GREEN), 18, indent=30),
        TextStyle(Font("Helvetica-Bold", 11, 14, _GREEN), 12),
    ),
    key_values=TableStyle(
        Font("Helvetica", 9, 11), Font("Helvetica-Oblique", 9, 11), 3, "#eef3e8", grid=True
    ),
)

_PLATELETS = Lab("platelet count", "x 10^9/L", 62, 170)
_GLUCOSE = Lab("random glucose", "mmol/L", 7, 24, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("bacterial meningitis", INFECTIONS,
                  "[[Kernig's sign]] was present and the [[Gram stain]] showed diplococci.",
                  _PLATELETS, "ceftriaxone 2 g 12-hourly", can_kill=True),
        Diagnosis("cor pulmonale", CARDIAC,
                  "{His} [[saturation was 81% on room air]] and {he} was nursed in high care.",
                  _GLUCOSE, "Puresis 40 mg", can_kill=True),
        Diagnosis("cellulitis", INFECTIONS, "The leg was elevated; it was graded [[Eron class 2]].",
                  _GLUCOSE, "cloxacillin 1 g 6-hourly"),
        Diagnosis("incarcerated hernia", "Gastrointestinal disorders",
                  "A [[Lichtenstein repair]] was done the same evening.", _PLATELETS, "Tramal"),
        Diagnosis("epistaxis", RESPIRATORY, "A bleed in [[Little's area]] was packed.",
                  _PLATELETS, "Cyklokapron 1 g"),
        Diagnosis("minibus taxi accident", INJURY, "X-rays were taken and reported as normal.",
                  HAEMOGLOBIN, "Panado 1 g", sensitive=True),
        Diagnosis("HIV seroconversion", INFECTIONS, "{He} was referred for further care.",
                  _PLATELETS, "oral rehydration", sensitive=True),
        Diagnosis("assault during a robbery", INJURY, "{He} was fully conscious throughout.",
                  HAEMOGLOBIN, "Myprodol", sensitive=True),
    ),
    history=(
        ("hypertension", "Ridaq"), ("asthma", "Asthavent"), ("type 2 diabetes", "Glucophage"),
        ("De Quervain's tenosynovitis", "Cataflam"), ("hay fever", "Allergex"),
        ("hypothyroidism", "Eltroxin"),
    ),
    sensitive_history=("albinism", "variegate porphyria", "cannabis dependence"),
    races=("White", "Black African", "Asian", "Indigenous American"),
    doctors=("Nomvula Mahlangeni", "P J van der Westhoven", "Kershni Moodaley", "T Ramokgopane"),
    occupations=("mineworker", "domestic worker", "game ranger", "petrol attendant"),
    relatedness=("unrelated", "probably related"),
    record_number="{}/22",
)  # fmt: skip

_NARRATIVE = (
    NewPage(),
    Title("Serious event report for PTID {id}", 1),
    Facts((
        ("Participant's study number", "{id}"),
        ("Research site", "{hospital}, {city} (site {site})"),
        ("Hospital folder number", "{record}"),
        ("Date of birth and age", "{birth} ({age} yrs)"),
        ("Gender and population group", "{Sex}, {race}"),
        ("Mass and length", "{weight} kg, {height} cm"),
        ("Usual work", "{occupation}"),
        ("Product and first dose", "{Arm}, {first_dose}"),
    )),
    Listing("Pre-existing conditions", "condition", (
        Cell("Condition", 20, "{Condition}"),
        Cell("Known since", 10, "{since_month}"),
        Cell("Chronic medication", 16, "{medicine}"),
    ), "ruled listing"),
    Prose((
        say("The participant was seen at casualty on {onset_words} and admitted with {event}.",
            "{His} {relative} phoned the site to say that {he} had been in hospital since "
            "{onset_brief} with {event}."),
        say("{course}"),
        say("The {lab} on {tested} was {result}. {He} was given {remedy}."),
    ), lead="What happened?", per_event=True),
    Prose((
        say("{He} was discharged on {end_words} and booked off work for a week.",
            "At a home visit on {end} the field worker found {him} well.", when="recovered"),
        say("{He} demised in the ward on {end_words}. A verbal autopsy was "
            "done with {his} {relative}.", when="fatal"),
        say("Product was put on permanent hold.", when="withdrawn"),
    ), lead="What was the outcome?"),
    Prose((
        say("The medical officer, Dr {doctor}, regarded it as {relation}.",
            "It was assessed as {relation} and discussed with Dr {doctor} telephonically."),
        say("A co-enrolment check against participant {other_id} ({other_sex}, {other_age} yrs) "
            "showed that they are different people.", every=5),
    ), lead="Was the product responsible?"),
)  # fmt: skip

_LISTINGS = (
    Listing("Annexure 1: Enrolment log", "subject", (
        Cell("Enrolled on", 9, "{consent}"),
        Cell("PTID", 10, "{id}"),
        Cell("Town", 9, "{city}"),
        Cell("Yrs", 4, "{age}"),
        Cell("M/F", 4, "{sex_code}"),
        Cell("Population group", 15, "{Race}"),
        Cell("Mass (kg)", 7, "{weight}"),
        Cell("Exit status", 16, "{disposition}"),
    ), "ruled listing"),
    Listing("Annexure 2: Hospitalisations and deaths", "event", (
        Cell("Facility", 20, "{hospital}"),
        Cell("Reason for admission", 19, "{Event}"),
        Cell("In", 8, "{onset}", "Hospital stay"),
        Cell("Out", 8, "{end}", "Hospital stay"),
        Cell("Nights", 6, "{duration}", "Hospital stay"),
        Cell("Outcome", 8, "{Outcome}"),
    ), "ruled listing", by_line="PTID {id} ({sex}, {age} yrs), folder {record}"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "A", "Study team", (
        "Sr {nurse} coordinated the clinics (cell {nurse_phone}). Community liaison was led by "
        "Mr {liaison}, and data queries went to {data} at {data_email}.",
    )),
    Chapter(0, "B", "Participants", (
        "We enrolled [[{size} adults]] between {first_enrolled} and {last_visit}. "
        "[[HIV testing was offered to everyone]], and a [[Mantoux test]] was done at screening.",
    ), holds="tables"),
    Chapter(0, "C", "Safety findings", (
        "The ethics committee was told of serious events in [[{serious}]].",
    ), (
        say("A participant from {city} ({id}) demised in {end_month} of {event}.", when="fatal"),
        say("Participant {id}, a {occupation} of {age}, recovered from {event}.", when="recovered"),
    )),
    Chapter(0, "D", "Serious event reports", holds="narratives", page=NewPage()),
    Chapter(0, "E", "Annexures", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="Umthala Health Research NPC",
    protocol="UHR 027",
    noun="participant",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "27/{site}/{at_site:04}"),
    dates=Dates(
        "{yyyy}/{mm}/{dd}",
        {"words": "{dd} {Month} {yyyy}", "brief": "{d} {Month}", "month": "{Month} {yyyy}"},
    ),
    vocabulary=_VOCABULARY,
    header=(("{sponsor}", "{protocol} final report"),),
    folio="Page | {page}",
    title="A randomised trial of {drug} for adults with {indication}",
    staff=(
        Staff("nurse", "Precious Dlaminisa", "082 555 0146", "preciousd@example.org"),
        Staff("liaison", "Lwazi Ngcobeni", "+27 (0)31 555 0192", "lwazin@example.org"),
        Staff("data", "Annelize du Plooyen", "(021) 555 0135", "annelizedp@example.org"),
    ),
    cover=(
        ("Protocol", "[[{protocol}]]"),
        ("Trial register", "[[PACTR999903270041]]"),
        ("National principal investigator", "Prof [[Thandeka Mabusela-Grant]]"),
        ("Compiled by", "{data}, tel {data_phone}"),
        ("Community enquiries", "{liaison}, {liaison_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
