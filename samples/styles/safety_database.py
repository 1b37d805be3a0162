"""A sponsor that exports its narratives from a safety database, in the order of a CIOMS form."""

from reportlab.lib.pagesizes import LETTER

from samples.content.cohort import Subject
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
from samples.text import Fields, Kind, identifier
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_FORM = TableStyle(Font("Helvetica", 8, 10), Font("Helvetica-Bold", 7, 10), 3, "#eeeeee", grid=True)
_LOOK = Style(
    paper=LETTER,
    side_margin=58,
    rule_colour="#000000",
    body=TextStyle(Font("Helvetica", 9, 11.5), 7, breaks="hyphens"),
    lead=Font("Helvetica", 9, 11.5),
    title=TextStyle(Font("Helvetica-Bold", 18, 34), 36),
    subtitle=TextStyle(Font("Helvetica", 11, 17), 6),
    caption=TextStyle(Font("Helvetica-Bold", 8, 13), 8),
    headings=(
        TextStyle(Font("Helvetica-Bold", 11, 15), 16, indent=34),
        TextStyle(Font("Helvetica-Bold", 9.5, 14), 18),
    ),
    key_values=_FORM,
    ruled_listing=_FORM,
)

_BUN = Lab("blood urea nitrogen", "mg/dL", 28, 74)
_HEMATOCRIT = Lab("hematocrit", "percent", 22, 33, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("septic shock", INFECTIONS,
                  "A [[Foley catheter]] was placed and cultures grew [[Proteus mirabilis]].",
                  _BUN, "norepinephrine (LEVOPHED)", can_kill=True),
        Diagnosis("cardiogenic shock", CARDIAC,
                  "{He} was in [[Killip class IV]] and an [[Impella device]] was inserted.",
                  _BUN, "dobutamine (DOBUTREX)", can_kill=True),
        Diagnosis("haematemesis", "Gastrointestinal disorders",
                  "Endoscopy found a [[Mallory-Weiss tear]], which was clipped.",
                  _HEMATOCRIT, "famotidine (PEPCID)"),
        Diagnosis("pleural effusion", RESPIRATORY,
                  "Thoracentesis yielded [[1200 mL]] of an exudate by [[Light's criteria]].",
                  _BUN, "bumetanide (BUMEX)"),
        Diagnosis("dehydration", "Metabolism and nutrition disorders",
                  "{His} oral intake had been [[poor for 5 days]].", _BUN, "sodium chloride"),
        Diagnosis("physical assault", INJURY, "Imaging showed no fracture.",
                  _HEMATOCRIT, "tramadol (ULTRAM)", sensitive=True),
        Diagnosis("suicidal ideation", "Psychiatric disorders", "{He} was kept under observation.",
                  _BUN, "sertraline (ZOLOFT)", sensitive=True),
        Diagnosis("carbon monoxide poisoning", INJURY, "{He} was awake on arrival.",
                  _HEMATOCRIT, "oxygen", sensitive=True),
    ),
    history=(
        ("atrial flutter", "rivaroxaban (XARELTO)"), ("gout", "febuxostat (ULORIC)"),
        ("Hashimoto's thyroiditis", "levothyroxine (LEVOXYL)"), ("rosacea", "METROGEL"),
        ("overactive bladder", "mirabegron (MYRBETRIQ)"), ("neuropathy", "duloxetine (CYMBALTA)"),
    ),
    sensitive_history=("hepatitis B", "bipolar disorder", "sickle cell disease"),
    races=("Caucasian", "Black", "Asian", "Alaska Native"),
    doctors=("Pellingham, Ruth", "Adebowale, Tunde", "Szczepanik, Marta", "De la Roca, Emilio"),
    occupations=("machinist", "flight attendant", "bank teller"),
    relatedness=("no reasonable possibility", "a reasonable possibility"),
    record_number="ORV-{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Mfr. Control No. {record}", 1),
    Facts((
        ("PATIENT INITIALS", "{initials}"), ("COUNTRY", "{country_capitals}"),
        ("DATE OF BIRTH", "{birth}"), ("AGE", "{age} Years"),
        ("SEX", "{Sex}"), ("WEIGHT", "{pounds} lbs"),
        ("CENTER ID", "{site}"), ("PATIENT ID", "{id}"),
        ("REACTION ONSET", "{onset}"), ("REPORTER", "{doctor}"),
    ), 2),
    Prose((
        say("This is a report from an interventional study for {a} {age}-Year-old {Sex} subject "
            "(Patient ID: {id}; Center ID: {site}) from {country_capitals}.",
            "This serious case, received from an investigator in {the_country}, refers to subject "
            "{id_long}, a {sex} of {race} origin (age at onset: {age} years)."),
        say("Current conditions: {history} (first noted {since_partial}, ongoing)."),
        say("Concomitant products: {medicines}."),
        say("Social history: employed as a {occupation}; [[no recreational drug use]].", every=3),
        say("The subject received blinded therapy (unblinded: {treatment}) from {first_dose}."),
    ), lead="Case Description:"),
    Prose((
        say("On {onset}, the subject developed {Event} (seriousness criterion: "
            "hospitalization).",
            "{Event} was reported with an onset date of {onset} (latency {onset_day} days)."),
        say("{course}"),
        say("Relevant tests ({tested}): {lab} {result}. Corrective treatment: {remedy}."),
        say("At the time of the report the outcome was Recovered/Resolved (stop date {end}).",
            "The subject was hospitalized from {onset} through {end}.", when="recovered"),
        say("Date of death: {end}. It is unknown whether an autopsy was performed.", when="fatal"),
        say("The reporter saw {relation} that the suspect product caused the event."),
    ), per_event=True),
    Prose((
        say("A summary was received from {hospital}, {city}.",
            "The subject's {relative} confirmed by telephone that no dose had been missed."),
        say("The suspect product was permanently withdrawn.", when="withdrawn"),
        say("This case is linked to {other_record} (Patient ID: {other_id}; same reporter).",
            every=3),
    ), lead="Follow-up ({end_compact}):"),
    Listing("OTHER RELEVANT HISTORY", "condition", (
        Cell("From/To Dates", 14, "{since_partial} to Ongoing"),
        Cell("Description", 16, "{Condition}"),
        Cell("Treated With", 16, "{medicine}"),
    ), "ruled listing"),
)  # fmt: skip

_LISTINGS = (
    Listing("Enrolled Patients Reconciled with the Clinical Database", "subject", (
        Cell("Center ID", 7, "{site}"),
        Cell("Patient ID", 10, "{id}"),
        Cell("Birth Date", 10, "{birth}"),
        Cell("Age at Entry", 8, "{age} Years"),
        Cell("Gender", 7, "{Sex}"),
        Cell("Wt (lb)", 6, "{pounds}"),
        Cell("Ht (in)", 6, "{inches}"),
        Cell("Therapy Start", 10, "{first_dose}"),
    ), "ruled listing", landscape=False),
    Listing("Cumulative Line Listing of Serious Cases", "event", (
        Cell("Case Number\nStudy ID / Patient ID", 16, "{record}\n{id_long}"),
        Cell("Country\nSex\nAge", 13, "{country_capitals}\n{Sex}\n{age} Years"),
        Cell("Suspect Product\nTherapy Start", 11, "{arm}\n{first_dose}"),
        Cell("Event Onset\nTime to Onset", 11, "{onset}\n{onset_day} days"),
        Cell("Event PT", 18, "{Event}"),
        Cell("Outcome\nStop Date", 11, "{Outcome}\n{end}"),
    ), "ruled listing"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "1.0", "COLLECTION OF SAFETY DATA", (
        "Subjects [[35 Years and older]] were followed to {last_visit}. Events were coded in "
        "[[MedDRA Version 26.0]] and assessed with the [[Naranjo algorithm]]. [[Overdose, abuse "
        "and exposure during pregnancy]] were reportable [[within 24 hours]], as were cases "
        "meeting [[Hy's law]].",
    )),
    Chapter(0, "2.0", "EXPOSURE", (
        "At the data lock point ({database_lock}), [[{size} subjects had been randomized]].",
    ), holds="tables"),
    Chapter(0, "3.0", "SERIOUS CASES", (
        "The safety database holds serious cases for [[{serious}]].",
    ), (
        say("Case {record} (Patient ID {id}; {age} Years, {Sex}) had a fatal outcome on {end}.",
            when="fatal"),
        say("Case {record} (Patient ID {id}) describes {event} beginning {onset}.",
            when="recovered"),
    ), holds="narratives", page=NewPage()),
    Chapter(0, "4.0", "LINE LISTINGS", holds="listings", page=NewPage()),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    printed = {
        "country_capitals": (Kind.COUNTRY, person.site.country.name.upper()),
        "pounds": (Kind.WEIGHT, f"{person.weight * 2.2046:.1f}"),
        "inches": (Kind.HEIGHT, f"{person.height / 2.54:.1f}"),
    }
    return {name: identifier(kind, text, person.id) for name, (kind, text) in printed.items()}


HOUSE = House(
    sponsor="Orvantis Laboratories LLC",
    protocol="C4471009",
    noun="subject",
    look=_LOOK,
    numbering=Numbering(
        "1{country}{centre:02}", "{site}1{at_site:03}", {"long": "{protocol} / {id}"}
    ),
    dates=Dates("{dd}-{MON}-{yyyy}", {"partial": "{MON}-{yyyy}", "compact": "{dd}{Mon}{yyyy}"}),
    vocabulary=_VOCABULARY,
    header=(
        ("{sponsor} Global Patient Safety", "Study ID: {protocol}"),
        ("Printed {report_date}", ""),
    ),
    folio="{page} of {pages}",
    title="Safety report of a placebo-controlled study of {drug} in {indication}",
    staff=(
        Staff(
            "physician", "Harrowell, Denise", "+1 (908) 555-0173", "denise.harrowell@example.com"
        ),
        Staff("processor", "Venkatagiri, Arun", "908-555-0138", "arun.venkatagiri@example.com"),
    ),
    cover=(
        ("STUDY ID", "[[{protocol}]]"),
        ("REPORTING INTERVAL", "{first_enrolled} through {last_visit}"),
        ("SPONSOR SIGNATORY", "[[Lionel Brackenbury]], MD"),
        ("SAFETY PHYSICIAN", "{physician}\nPhone: {physician_phone}"),
        ("PREPARED BY", "{processor}\n{processor_email}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
