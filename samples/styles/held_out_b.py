"""HELD OUT. Do not read this file, or its reports, if you work on what the product finds."""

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

_RUST = "#8a3413"
_LOOK = Style(
    side_margin=60,
    body=TextStyle(Font("Helvetica", 10, 13.5), 5),
    lead=Font("Helvetica-Bold", 10, 13.5, _RUST),
    title=TextStyle(Font("Helvetica-Bold", 20, 36, _RUST), 110, "centre"),
    subtitle=TextStyle(Font("Helvetica", 11, 18), 8, "centre"),
    headings=(
        TextStyle(Font("Helvetica-Bold", 12, 16, _RUST), 20, indent=34),
        TextStyle(Font("Helvetica-BoldOblique", 10.5, 14), 18, indent=34),
    ),
    key_values=TableStyle(
        Font("Helvetica", 9, 12), Font("Helvetica-Oblique", 9, 12), 1.5, None, grid=False
    ),
    unruled_listing=TableStyle(
        Font("Courier", 7.5, 9.5), Font("Courier-Bold", 7.5, 9.5), 2, None, grid=False, dashes=True
    ),
)

_SEDIMENTATION = Lab("sedimentation rate", "mm/h", 38, 96)
_HAEMOGLOBIN = Lab("haemoglobin", "mmol/l", 5.1, 7.4, 1)
_CREATININE = Lab("creatinine", "µmol/l", 105, 230)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("aortic dissection", "Vascular disorders",
                  "Angiography showed [[Stanford type A]]; a [[Bentall procedure]] followed.",
                  _HAEMOGLOBIN, "labetalol 20 mg i.v.", can_kill=True),
        Diagnosis("urosepsis", INFECTIONS,
                  "{He} had cold shivers, and [[Proteus mirabilis]] was cultured from {his} blood.",
                  _CREATININE, "Zinacef 3 dd 1500 mg", can_kill=True),
        Diagnosis("pneumothorax", RESPIRATORY,
                  "A [[Charrière 20 drain]] with a [[Heimlich valve]] was placed on the left.",
                  _SEDIMENTATION, "Dipidolor 10 mg s.c."),
        Diagnosis("erysipelas", INFECTIONS,
                  "{His} right lower leg was red and warm; [[Homans' sign]] was absent.",
                  _SEDIMENTATION, "Floxapen 4 dd 1000 mg"),
        Diagnosis("unstable angina", CARDIAC,
                  "The complaints were of [[Braunwald class III]]; one stent was placed.",
                  _CREATININE, "Ascal 1 dd 100 mg"),
        Diagnosis("collision with a tram", INJURY, "Physical examination gave no further findings.",
                  _HAEMOGLOBIN, "Tramal 3 dd 50 mg", sensitive=True),
        Diagnosis("attempted hanging", "Psychiatric disorders", "{He} was observed on the ward.",
                  _CREATININE, "oxazepam 10 mg", sensitive=True),
        Diagnosis("traumatic hand amputation", INJURY, "The circulation remained stable.",
                  _HAEMOGLOBIN, "Kefzol 1000 mg i.v.", sensitive=True),
    ),
    history=(
        ("essential hypertension", "Selokeen"), ("Ménière's disease", "Betaserc"),
        ("gonarthrosis", "Arcoxia"), ("psoriasis vulgaris", "Daivobet"),
        ("atrial flutter", "Sintrom"), ("obstipation", "Movicolon"), ("asthma", "Foster"),
    ),
    sensitive_history=("cocaine addiction", "Pompe disease", "heart transplantation"),
    races=("white", "black", "Asian", "Amerindian"),
    doctors=("W.J. van der Schoot", "Verhaeghe-De Smedt", "F. El Ouazzani", "M. ten Brummelhuis"),
    occupations=("lock keeper", "bulb grower", "diamond cutter", "notary", "midwife"),
    relatedness=("improbable", "probable"),
    record_number="DS/{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Trial subject {id} ({country_code})", 1, "E.{n}"),
    Facts((
        ("Personalia", "{Noun}, {age} yr, {race}, year of birth {birth_year}"),
        ("Biometry", "{metres} m; {kilos} kg; Quetelet index {bmi}"),
        ("Research location", "no. {site}, {hospital} ({city})"),
        ("Medication group", "{Arm}, as of {first_dose}"),
        ("Dossier", "{record}"),
    )),
    Prose((
        say("It concerns {a} {age}-year-old {nationality} {noun}, known with {history}.",
            "The previous history of this {noun} of {age} years mentions {history}."),
        say("The first-named exists since {since_month}.", every=2),
        say("Home medication: {medicines}."),
        say("{He} is a {occupation} by profession.",
            "Socially: retired {occupation}, supported by {his} {relative} ({relative_age} yr).",
            every=2),
        say("The family history is positive for heart disease ({parent}, at {parent_age} yr).",
            "There is [[no abuse of alcohol or drugs]].", every=3),
    ), lead="Anamnesis:"),
    Prose((
        say("On {onset_weekday} {he} was presented at the first aid department because of {event}.",
            "In connection with {event} ({severity}), admission followed d.d. {onset}."),
        say("{course}"),
        say("Laboratory d.d. {tested_short}: {lab} {result}."),
        say("Treatment with {remedy} was started.",
            "In consultation with colleague {doctor}, {remedy} was given."),
        say("The stay ran from {range_start} up to and including {end_words}.",
            "Per {end} {he} could be discharged in good condition.", when="recovered"),
        say("Despite this, {he} deceased on {end_words}, in the presence of {his} {relative}.",
            "The situation worsened, and death was established on {end}.", when="fatal"),
    ), lead="Decursus:", per_event=True),
    Prose((
        say("{Event} in subject {id}; a relation with the trial medication is {relation}."),
        say("The medication was definitively stopped.", when="withdrawn"),
        say("A letter was sent to the family physician, dr. {doctor}, in {city}.", every=3),
        say("The code was not broken, neither for subject {other_id}, who was dosed from "
            "{other_first_dose}.", every=5),
    ), lead="Conclusion:"),
)  # fmt: skip

_LISTINGS = (
    Listing("Overview F.1  Included trial subjects", "subject", (
        Cell("Subj.code", 10, "{id}"),
        Cell("Land", 5, "{country_code}"),
        Cell("Init.", 6, "{initials}"),
        Cell("Y.o.b.", 7, "{birth_year}"),
        Cell("Age/\ngender", 7, "{age}/{sex_code}"),
        Cell("Origin", 11, "{race}"),
        Cell("Length\n[m]", 7, "{metres}", align="right"),
        Cell("Mass\n[kg]", 7, "{kilos}", align="right"),
        Cell("IC signed", 11, "{consent}", align="centre"),
        Cell("1st intake", 11, "{first_dose}"),
        Cell("Group", 11, "{ARM}"),
    ), "unruled listing", note="IC: informed consent. Y.o.b.: year of birth."),
    Listing("Overview F.2  Serious adverse events", "event", (
        Cell("Dossier", 10, "{record}", once=True),
        Cell("Subj.code", 10, "{id}", once=True),
        Cell("Diagnosis", 26, "{EVENT}"),
        Cell("from", 10, "{onset_short}", "Period"),
        Cell("until", 10, "{end_short}", "Period"),
        Cell("Ending", 9, "{outcome}"),
        Cell("Causality", 11, "{relation}"),
        Cell("Notified by", 20, "{doctor}", once=True),
    ), "unruled listing"),
    Listing("Overview F.3  Previous history of subjects with a serious event", "condition", (
        Cell("Subj.code", 11, "{id}", once=True),
        Cell("Disorder", 26, "{Condition}"),
        Cell("Since", 9, "{since_month}"),
        Cell("Home medication", 16, "{medicine}"),
    ), "unruled listing", landscape=False),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "A", "Organisation of the trial", (
        "The daily coordination lay with mrs. {coordinator} (tel. {coordinator_phone}). Data "
        "management was done by ir. {data}, and the medication was released by {pharmacist}, "
        "hospital pharmacist ({pharmacist_email}).",
    )),
    Chapter(0, "B", "Set-up", (
        "The trial followed the [[Declaration of Helsinki]]. Adults [[from 35 years of age]] were "
        "eligible, except in case of [[pregnancy]] or [[known HIV infection]]. The [[Tiffeneau "
        "index]] was measured [[every 13 weeks]], according to [[Van Oosterhaeghe et al. (2018)]].",
    )),
    Chapter(0, "C", "Description of the population", (
        "Between {first_enrolled} and {last_visit}, [[{size} subjects took part]], with a [[mean "
        "age of {mean_age} years]]. The trial was completed by [[{completed}]].",
    ), holds="tables"),
    Chapter(0, "D", "Tolerability", (
        "A serious event was seen in [[{serious}]], and [[{deaths}]] died.",
    ), (
        say("Subject {id} ({noun}, {age} yr) deceased d.d. {end} due to {event}.", when="fatal"),
        say("For {id}, included in {city}, {event} was reason to stop.", when="withdrawn"),
        say("Subject {id} could continue after {event} ({onset_month}).", when="completed"),
    )),
    Chapter(0, "E", "Casuistry", holds="narratives", page=NewPage()),
    Chapter(0, "F", "Overviews per subject", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    printed = {
        "metres": (Kind.HEIGHT, f"{person.height / 100:.2f}"),
        "kilos": (Kind.WEIGHT, f"{person.weight:.1f}"),
    }
    return {
        name: identifier(kind, text.replace(".", ","), person.id)
        for name, (kind, text) in printed.items()
    }


HOUSE = House(
    sponsor="Veldermeer Farma B.V.",
    protocol="VMF.306",
    noun="subject",
    look=_LOOK,
    numbering=Numbering("L{country}{centre:02}", "{site}.{at_site:02}"),
    dates=Dates(
        "{dd}-{mm}-{yyyy}",
        {
            "words": "{d} {Month} {yyyy}",
            "weekday": "{Weekday} {d} {Month} {yyyy}",
            "short": "{d} {Mon} '{yy}",
            "month": "{mm}-{yyyy}",
            "year": "{yyyy}",
        },
        same_month="{d}",
    ),
    vocabulary=_VOCABULARY,
    header=(("{sponsor} | {protocol}", "Definitive version d.d. {report_date}"),),
    folio="Sheet {page}",
    title="Efficacy and tolerability of {drug} with respect to placebo in {indication}",
    staff=(
        Staff("coordinator", "Marijke van 't Zandt", "+31 (0)20 000 41 76", "mvtzandt@example.net"),
        Staff("data", "J.P.M. Uyttenbroeck", "06-0000 2958", "uyttenbroeck.j@example.net"),
        Staff("pharmacist", "Sevgi Karabulut", "020-000 41 90", "s.karabulut@example.net"),
    ),
    cover=(
        ("Trial code", "[[{protocol}]]"),
        ("EudraCT", "[[2020-999306-41]]"),
        ("Principal investigator", "prof. dr. [[Godfried Haverschmidt]]"),
        ("Signed for the sponsor", "dr. [[Lieve Moerenhout]]"),
        ("Coordination", "{coordinator}, T {coordinator_phone}, E {coordinator_email}"),
        ("Data management", "ir. {data}, M {data_phone}, E {data_email}"),
        ("Trial pharmacy", "drs. {pharmacist}, T {pharmacist_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
