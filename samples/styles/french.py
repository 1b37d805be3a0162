"""A French sponsor."""

from samples.content.cohort import Subject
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
from samples.text import Fields, Kind, identifier
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_WINE = "#7a1f33"
_LOOK = Style(
    side_margin=70,
    rule_colour=_WINE,
    body=TextStyle(Font("Times-Roman", 10.5, 13), 5, "justify", breaks="syllables"),
    lead=Font("Times-Italic", 10.5, 13),
    title=TextStyle(Font("Times-Bold", 24, 42, _WINE), 100),
    subtitle=TextStyle(Font("Times-Italic", 12, 20), 6),
    headings=(
        TextStyle(Font("Times-Bold", 13, 17, _WINE), 18, indent=30),
        TextStyle(Font("Times-BoldItalic", 11, 14), 14),
    ),
    ruled_listing=TableStyle(
        Font("Times-Roman", 8.5, 10.5), Font("Times-Bold", 8.5, 10.5), 2, None, grid=True
    ),
)

_NATRAEMIA = Lab("natraemia", "mmol/L", 124, 136)
_LIPASE = Lab("lipasaemia", "IU/L", 420, 1900)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("cardiac decompensation", CARDIAC,
                  "{He} presented a [[dyspnoea NYHA IV]] with oedema of the lower limbs.",
                  _NATRAEMIA, "Lasilix 80 mg/d", can_kill=True),
        Diagnosis("acute pancreatitis", "Gastrointestinal disorders",
                  "The scanner showed a [[Balthazar grade D]], without dilatation of the "
                  "[[duct of Wirsung]].", _LIPASE, "Acupan 20 mg", can_kill=True),
        Diagnosis("pyelonephritis", INFECTIONS,
                  "{He} had a [[fever at 39.4°C]]; a [[double J stent]] was placed.",
                  CRP, "Oflocet 400 mg/d"),
        Diagnosis("angioedema", "Skin and subcutaneous tissue disorders",
                  "The emergency physician described a [[Quincke's oedema]] of the lips.",
                  CRP, "Solupred 60 mg/d"),
        Diagnosis("confusional state", "Psychiatric disorders",
                  "The [[Folstein score was 19/30]] and the EEG was normal.", _NATRAEMIA,
                  "intravenous rehydration"),
        Diagnosis("suicide attempt by hanging", "Psychiatric disorders",
                  "The clinical examination was reassuring.", _NATRAEMIA, "Perfalgan 1 g",
                  sensitive=True),
        Diagnosis("hunting accident", INJURY, "The evolution was simple.",
                  HAEMOGLOBIN, "Augmentin 3 g/d", sensitive=True),
        Diagnosis("armed assault", INJURY, "There was no loss of consciousness.",
                  HAEMOGLOBIN, "Doliprane 3 g/d", sensitive=True),
    ),
    history=(
        ("Basedow's disease", "Néo-Mercazole"), ("hypercholesterolaemia", "Tahor"),
        ("venous insufficiency", "Daflon"), ("Biermer's anaemia", "vitamin B12"),
        ("coxarthrosis", "Ixprim"), ("lower limb arteriopathy", "Kardégic"),
    ),
    sensitive_history=("chronic alcoholism", "Steinert's myotonic dystrophy", "heart transplant"),
    races=("Caucasian", "Black", "Asian", "Amerindian"),
    doctors=("Maëlle LE GOARANT", "J.-F. Castagnède", "Nadia BENSLIMI", "de La Rivoire"),
    occupations=("wine grower", "pastry cook", "gendarme", "hairdresser"),
    relatedness=("not related", "doubtfully related"),
    record_number="S22{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Patient No. {id} - {Arm} group", 1),
    Prose((
        say("This {noun} aged {age} years ({weight_comma} kg; {metres} m), included on {consent} "
            "in {the_country}, had a history of {history}.",
            "{Sex} patient of {age} years, of {nationality} nationality, born in {birth_month}, "
            "with as antecedents {history}."),
        say("The first intake of {treatment} took place on {first_dose}, in addition to "
            "{medicines}."),
        say("To be noted, a sudden death in {his} {parent} at the age of {parent_age}.", every=4),
        say("{He} exercised the profession of {occupation}.", every=3),
    )),
    Prose((
        say("On {onset}, i.e. at D{onset_day}, {he} presented with {event} of {severity} "
            "intensity.",
            "The patient was addressed to the emergency unit of {hospital} ({city}) on "
            "{onset_words} for {event}."),
        say("{course}"),
        say("The biology of {tested_brief} found a {lab} at {result}, and a treatment by {remedy} "
            "was set up."),
        say("The evolution was favourable, after a stay from {range_start} to {end_words}.",
            "The return at home was authorised on {end}.", when="recovered"),
        say("The death occurred on {end}, as reported by {his} {relative}.", when="fatal"),
        say("The study drug was definitively stopped.", when="withdrawn"),
    ), per_event=True),
    Prose((
        say("{relation} to the study drug, according to Dr {doctor}.",
            "{relation} to the study drug (pharmacovigilance file n° {record})."),
    ), lead="Imputability:"),
)  # fmt: skip

_LISTINGS = (
    Listing("Table A - Individual characteristics at inclusion", "subject", (
        Cell("Patient n°", 10, "{id}"),
        Cell("Born", 8, "{birth_month}"),
        Cell("Age", 4, "{age}"),
        Cell("Sex", 4, "{sex_code}"),
        Cell("Origin", 10, "{Race}"),
        Cell("Stature (m)", 7, "{metres}"),
        Cell("Body weight (kg)", 8, "{weight_comma}"),
        Cell("Selection", 10, "{consent}", "Visits"),
        Cell("W000", 10, "{first_dose}", "Visits"),
    ), "ruled listing", landscape=False),
    Listing("Table B - Serious emergent adverse events", "event", (
        Cell("Patient n°\nSex - Age", 12, "{id}\n{sex_code} - {age} years", once=True),
        Cell("Country", 11, "{country}", once=True),
        Cell("Investigator's term", 18, "{Event}"),
        Cell("From\nTo", 10, "{onset}\n{end}"),
        Cell("Delay", 6, "D{onset_day}"),
        Cell("Evolution", 9, "{Outcome}"),
    ), "ruled listing", note="Delay: counted from the first intake.", landscape=False),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "1.", "ADMINISTRATIVE STRUCTURE", (
        "The project was managed by Mrs {manager} (Tel.: {manager_phone}). The biometry was "
        "entrusted to Mr {statistician} ({statistician_email}) and the audits to {auditor}.",
    )),
    Chapter(0, "2.", "STUDIED POPULATION", (
        "In all, [[{size} patients were included]], [[aged {mean_age} years on average]]. The "
        "dyspnoea was rated on the [[Sadoul scale]], and the clearance was calculated according "
        "to [[Cockcroft and Gault]].",
    ), holds="tables"),
    Chapter(0, "3.", "TOLERANCE", (
        "Serious emergent events concerned [[{serious}]].",
    ), (
        say("A {noun} of {age} years (No. {id}) died from {event} on {end}.", when="fatal"),
        say("In patient No. {id}, {event} regressed within {duration} days.", when="recovered"),
    )),
    Chapter(0, "4.", "INDIVIDUAL OBSERVATIONS", holds="narratives", page=NewPage()),
    Chapter(0, "5.", "INDIVIDUAL DATA", holds="listings", page=NewPage()),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    printed = {
        "metres": (Kind.HEIGHT, f"{person.height / 100:.2f}"),
        "weight_comma": (Kind.WEIGHT, f"{person.weight:.1f}"),
    }
    return {
        name: identifier(kind, text.replace(".", ","), person.id)
        for name, (kind, text) in printed.items()
    }


HOUSE = House(
    sponsor="Laboratoires Verchanel S.A.S.",
    protocol="CL3-48210-017",
    noun="patient",
    look=_LOOK,
    numbering=Numbering("{country:02}{centre:02}", "{site} {in_study:05}"),
    dates=Dates(
        "{dd}/{mm}/{yyyy}",
        {"words": "{d} {Month} {yyyy}", "brief": "{dd}/{mm}", "month": "{mm}/{yyyy}"},
        same_month="{d}",
    ),
    vocabulary=_VOCABULARY,
    header=(("{Drug}", "{protocol} - Final version of {report_date}"),),
    folio="{page}",
    title="Evaluation of {drug} versus placebo in {indication}",
    staff=(
        Staff("manager", "Aurélie CHASSAGNOL", "01 99 00 42 17", "a.chassagnol@example.com"),
        Staff("statistician", "Loïc N'DIAYE", "06 39 98 51 06", "loic.ndiaye@example.com"),
        Staff("auditor", "Marie-Ange Roussillet", "+33 (0)1 99 00 63 25", "mar@example.com"),
    ),
    cover=(
        ("Study code", "[[{protocol}]]"),
        ("Principal investigator", "Pr [[Thibault MARCHESSEAU]]"),
        ("Project manager", "{manager} - {manager_email}"),
        ("Quality assurance", "{auditor} - {auditor_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
