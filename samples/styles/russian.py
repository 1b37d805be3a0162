"""A Russian sponsor in translation: registration codes, full years and Latin headings."""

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

_NAVY = "#23395d"
_BOX = TableStyle(Font("Times-Roman", 9, 11), Font("Times-Bold", 9, 11), 3, "#e8e8e8", True)
_LOOK = Style(
    side_margin=68,
    rule_colour=_NAVY,
    body=TextStyle(Font("Times-Roman", 12, 17), 6, "justify"),
    lead=Font("Times-Bold", 12, 17),
    title=TextStyle(Font("Times-Bold", 20, 38, _NAVY), 50, "centre"),
    headings=(TextStyle(Font("Times-Bold", 12, 17, _NAVY), 16, indent=50),) * 3,
    summary=_BOX,
    key_values=_BOX,
    ruled_listing=_BOX,
)

_ESR = Lab("ESR", "mm/h", 28, 70)
_FIBRINOGEN = Lab("fibrinogen", "g/L", 4, 8, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("Q-wave myocardial infarction", CARDIAC,
                  "Heart failure was of [[Killip class III]], with [[ejection fraction 34%]].",
                  _FIBRINOGEN, "tenecteplase", can_kill=True),
        Diagnosis("pulmonary artery thromboembolism", RESPIRATORY,
                  "The [[McGinn-White sign]] was recorded, and {he} was moved to intensive care.",
                  _FIBRINOGEN, "heparin", can_kill=True),
        Diagnosis("acute pyelonephritis", INFECTIONS,
                  "The [[Pasternatsky symptom]] was positive on the left.", _ESR, "cefotaxime"),
        Diagnosis("brain concussion", INJURY,
                  "{He} was unsteady in the [[Romberg position]] for [[about 3 days]].",
                  _ESR, "ketorolac"),
        Diagnosis("phlegmonous appendicitis", "Gastrointestinal disorders",
                  "The [[Shchetkin-Blumberg sign]] was positive, and {he} was operated on.",
                  _ESR, "metronidazole"),
        Diagnosis("alcoholic delirium", "Psychiatric disorders", "{He} was kept under observation.",
                  _ESR, "diazepam", sensitive=True),
        Diagnosis("infiltrative pulmonary tuberculosis", INFECTIONS, "{His} sputum was examined.",
                  _ESR, "infusion therapy", sensitive=True),
        Diagnosis("methanol poisoning", INJURY, "{His} condition was regarded as severe.",
                  _FIBRINOGEN, "infusion therapy", sensitive=True),
    ),
    history=(
        ("hypertensive disease", "enalapril"), ("chronic gastroduodenitis", "rabeprazole"),
        ("lumbar osteochondrosis", "tolperisone"), ("exertional angina", "trimetazidine"),
        ("chronic pancreatitis", "pancreatin"), ("Bekhterev's disease", "nimesulide"),
    ),
    sensitive_history=("latent syphilis", "opioid dependence", "paranoid schizophrenia"),
    races=("Caucasian", "Black", "Asian", "Other"),
    doctors=("Zhuravleva T.N.", "Kasymov R.Sh.", "Belozerov A.Yu.", "Ignatenko O.V."),
    occupations=("crane operator", "railway dispatcher", "kindergarten teacher"),
    relatedness=("doubtful", "possible"),
    record_number="{}-c",
)  # fmt: skip

_NARRATIVE = (
    Title("Description of SAE in the patient with IRC {id}", 2, "8.3.{n}."),
    Facts((
        ("Individual registration code (IRC)", "{id}"),
        ("Clinical base No.", "{site}"),
        ("Year of birth (full years)", "{birth_year} ({age})"),
        ("Therapy group", "{arm}"),
        ("Physician-investigator", "{doctor}"),
    )),
    Prose((
        say("Patient {initials}, {sex}, {birth_year} year of birth, signed the patient "
            "information sheet on {consent}.",
            "A {noun}, {age} full years, living in the city of {city}, was screened on {consent}.",
            "The patient ({sex}, date of birth {birth}, body mass {weight} kg, body length "
            "{height} cm) entered the study on {consent_words}."),
        say("By profession {he} is {occupation}.", every=3),
        say("Concomitant pathology: {history} (since {since_year}); constantly takes {medicines}."),
        say("Intake of {treatment} was begun from {first_dose}."),
    ), lead="Anamnesis vitae."),
    Prose((
        say("{onset} the patient was delivered by an ambulance team to {hospital} with the "
            "diagnosis of {event} (case history No. {record}).",
            "According to the discharge summary brought by {his} {relative}, on {onset_words} "
            "{he} was urgently hospitalized for {event}."),
        say("{course}"),
        say("Blood analysis dated {tested_short}: {lab} - {result}. Therapy included {remedy}."),
        say("Inpatient treatment lasted from {onset_short} till {end_short}, with improvement.",
            "{end} {he} was discharged in satisfactory condition.", when="recovered"),
        say("Resuscitation had no effect, and biological death was stated on {end} at 04:20.",
            when="fatal"),
        say("{He} dropped out of the study ahead of schedule ({end_month}).", when="withdrawn"),
        say("The connection by the [[WHO scale]] is {relation} (assessed by {doctor})."),
        say("A separate report was submitted for IRC {other_id}.", every=5),
    ), lead="Anamnesis morbi.", per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Table P.1 - Initial data of the patients", "subject", (
        Cell("Base No.", 6, "{site}"),
        Cell("IRC", 10, "{id}"),
        Cell("Therapy group", 12, "{arm}"),
        Cell("Gender", 7, "{sex}"),
        Cell("Year of birth", 7, "{birth_year}"),
        Cell("Full years", 6, "{age}", align="centre"),
        Cell("Body length, cm", 9, "{height}", "Anthropometry", align="centre"),
        Cell("Body mass, kg", 9, "{weight}", "Anthropometry", align="centre"),
        Cell("Visit 0", 9, "{consent}"),
    ), "ruled listing"),
    Listing("Table P.2 - Register of serious adverse events", "event", (
        Cell("Name of the event", 22, "{Event}"),
        Cell("IRC", 10, "{id}"),
        Cell("Gender, full years", 10, "{sex_code}, {age}"),
        Cell("from", 9, "{onset_short}", "Period of the event"),
        Cell("till", 9, "{end_short}", "Period of the event"),
        Cell("Connection", 10, "{relation}"),
        Cell("Outcome", 11, "{Outcome}"),
    ), "ruled listing", note="Note - IRC is the individual registration code."),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "4.", "Materials and methods", (
        "The study admitted [[patients not younger than 35 full years]] without [[tuberculosis "
        "in the anamnesis]]. Groups were compared by the [[Mann-Whitney criterion]].",
    )),
    Chapter(0, "6.", "Initial comparability of the groups", (
        "In total [[{size} patients were randomized]]; the [[average age was {mean_age} years]].",
    ), holds="tables"),
    Chapter(0, "8.", "Results of the safety analysis", (
        "Serious events were registered in [[{serious}]].",
    ), (
        say("A lethal outcome of {event} took place on {end} (IRC {id}, {sex}, {age} full years).",
            when="fatal"),
        say("In patient {id} ({birth_year} year of birth), {event} ended in recovery on {end}.",
            when="recovered"),
    ), page=NewPage()),
    Chapter(1, "8.3.", "Descriptions of separate cases", holds="narratives"),
    Chapter(0, "P.", "Primary data by patient", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="JSC Velestra-Pharm",
    protocol="VLP-III-07",
    noun="patient",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "{site}-{at_site:02}-{in_study:03}"),
    dates=Dates(
        "{dd}.{mm}.{yyyy}",
        {
            "short": "{dd}.{mm}.{yy}",
            "words": "the {dth} of {Month} {yyyy}",
            "month": "{mm}.{yyyy}",
            "year": "{yyyy}",
        },
    ),
    vocabulary=_VOCABULARY,
    header=(("Report on study No. {protocol}", "Version 1.0 of {report_date}"),),
    folio="{page} from {pages}",
    title="Multicenter comparative study of the drug {drug} in patients with {indication}",
    staff=(
        Staff("monitor", "Darya Olegovna Lapshina", "+7 (495) 555-01-38", "lapshina@example.com"),
        Staff("analyst", "Timur Ilyich Vereshchagin", "8 (812) 555-01-72", "tiv@example.com"),
    ),
    cover=(
        ("Protocol No.", "[[{protocol}]]"),
        ("Terms of the study", "from {first_enrolled} till {last_visit}"),
        ("Principal investigator", "[[Gleb Arkadyevich Sorokin]], Doctor of Medical Sciences"),
        ("Responsible executor", "{monitor}\ntel./fax {monitor_phone}, {monitor_email}"),
        ("Statistical processing", "Cand. Sci. {analyst}, {analyst_phone}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
