"""A Nordic sponsor: enrolment codes, study days before dates, and unruled listings."""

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

_TEAL = "#0b5563"
_OPEN = TableStyle(Font("Times-Roman", 9.5, 12), Font("Times-Bold", 9.5, 12), 2, None, grid=False)
_LOOK = Style(
    side_margin=68,
    top_margin=96,
    running=Font("Times-Roman", 9, 11),
    body=TextStyle(Font("Times-Roman", 12, 14.5), 10, breaks="hyphens"),
    title=TextStyle(Font("Helvetica-Bold", 17, 34, _TEAL), 80, "centre"),
    subtitle=TextStyle(Font("Helvetica-Bold", 12, 18), 6, "centre"),
    caption=TextStyle(Font("Times-Bold", 10.5, 16), 10),
    headings=(
        TextStyle(Font("Helvetica-Bold", 13, 17, _TEAL), 20, indent=48),
        TextStyle(Font("Helvetica-Bold", 11.5, 15, _TEAL), 14, indent=48),
        TextStyle(Font("Times-Bold", 12, 15), 12),
        TextStyle(Font("Times-BoldItalic", 11.5, 15), 10),
    ),
    summary=_OPEN,
    key_values=_OPEN,
    unruled_listing=_OPEN,
)

_BILIRUBIN = Lab("total bilirubin", "µmol/L", 24, 68)
_LDH = Lab("lactate dehydrogenase", "U/L", 290, 780)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("pneumonitis", RESPIRATORY,
                  "Lavage was negative for [[Pneumocystis jirovecii]], and {his} [[ECOG "
                  "performance status fell to 3]].", _LDH, "methylprednisolone", can_kill=True),
        Diagnosis("hepatic failure", "Hepatobiliary disorders",
                  "{He} was jaundiced ([[Child-Pugh class C]], [[West Haven grade 2]]).",
                  _BILIRUBIN, "lactulose and rifaximin", can_kill=True),
        Diagnosis("pericarditis", CARDIAC,
                  "Chest pain had been [[present for 2 weeks]]; [[Beck's triad]] was absent.",
                  _LDH, "colchicine"),
        Diagnosis("influenza", INFECTIONS,
                  "A swab was positive for [[influenza A (H3N2)]].", _LDH, "Tamiflu"),
        Diagnosis("vertigo", "Ear and labyrinth disorders",
                  "The [[Dix-Hallpike test]] was positive and the [[Epley manoeuvre]] helped.",
                  _BILIRUBIN, "Stemetil"),
        Diagnosis("electrocution", INJURY, "Cardiac monitoring was uneventful.",
                  _LDH, "crystalloids", sensitive=True),
        Diagnosis("alcohol poisoning", INJURY, "{He} did not need airway support.",
                  _BILIRUBIN, "Pabrinex", sensitive=True),
        Diagnosis("major depression", "Psychiatric disorders", "{He} agreed to inpatient care.",
                  _BILIRUBIN, "mirtazapine", sensitive=True),
    ),
    history=(
        ("Gilbert's syndrome", "ursodiol"), ("allergic rhinitis", "Nasonex"),
        ("osteopenia", "Calcichew"), ("Crohn's disease", "Pentasa"), ("dyspepsia", "Pariet"),
        ("restless legs syndrome", "Mirapexin"), ("hypertriglyceridaemia", "Lipanthyl"),
    ),
    sensitive_history=("Fabry disease", "gonorrhoea", "cannabis dependence"),
    races=("White", "Black or African American", "Asian", "American Indian or Alaska Native"),
    doctors=("Ingrid Solvang", "Tomasz Wieliczko", "Amara Oyelaran", "Jean-Loup Carrère"),
    occupations=("dental hygienist", "forestry worker", "customs officer"),
    relatedness=("not causally related", "causally related"),
    record_number="{}",
)  # fmt: skip

_NARRATIVE = (
    NewPage(),
    Title("Narrative for {id_long}", 2),
    Facts((
        ("Enrolment code", "{id}"),
        ("Randomisation code", "{record}"),
        ("Centre (country)", "{site} ({country})"),
        ("Demographics", "{age} years, {sex}, {race}, {ethnicity}"),
        ("Study intervention", "{arm}, from {first_dose}"),
        ("Narrative category", "Serious adverse event: {Event}"),
    )),
    Title("Relevant history", 3),
    Prose((
        say("The participant, {a} {age}-year-old {race} {noun}, was screened on {consent}.",
            "At screening ({consent}) the participant was aged {age} years, with a body mass "
            "index of {bmi} kg/m2.",
            "{id} was a {sex} in the {age_band} years age group who enrolled in {the_country}."),
        say("Ongoing at study entry were {history}."),
        say("{He} stopped smoking [[12 years earlier]] ([[30 pack-years]]) and had worked as a "
            "{occupation}.", every=3),
        say("Screening for [[hepatitis B, hepatitis C and HIV was non-reactive]].", every=4),
    )),
    Listing("Prior and concomitant therapy", "condition", (
        Cell("Medication", 12, "{medicine}"),
        Cell("Reason for use", 16, "{Condition}"),
        Cell("Started", 10, "{since_partial}"),
    ), "unruled listing"),
    Title("Description of events", 3),
    Prose((
        say("On Day {onset_day} ({onset}), {he} was hospitalised for {event} of {severity} "
            "intensity.",
            "An SAE of {event} started on Day {onset_day} [{onset}] while {he} was receiving "
            "{treatment}."),
        say("{course}"),
        say("A local sample drawn at 08:45 on {tested} showed {lab} of {result}, and {he} was "
            "given {remedy}."),
        say("Care was transferred to {doctor}, MD, in {city}.",
            "{His} {relative} took {him} to {hospital} for further tests.", every=3),
        say("The SAE was considered resolved on Day {end_day} ({end}).",
            "{He} left hospital {duration} days later, on {end_no_year}.", when="recovered"),
        say("{His} condition worsened, and death followed on Day {end_day} ({end}).",
            when="fatal"),
        say("In the investigator's opinion it was {relation} to study intervention."),
        say("Study intervention was discontinued in {end_month}.", when="withdrawn"),
        say("See also the protocol deviation recorded for {other_id} at this centre.", every=5),
    ), per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Appendix 16.2.4.1 Demographic characteristics (full analysis set)", "subject", (
        Cell("Planned arm", 10, "{arm}"),
        Cell("Centre/\nE-code", 13, "{site}/{id}"),
        Cell("Age\n(years)", 6, "{age}", align="right"),
        Cell("Age group\n(years)", 8, "{age_band}", align="centre"),
        Cell("Sex", 4, "{sex_code}"),
        Cell("Race", 24, "{race}"),
        Cell("Ethnic group", 17, "{ethnicity}"),
        Cell("Country", 7, "{country_code}"),
        Cell("Date of\nrandomisation", 11, "{first_dose_iso}"),
    ), "unruled listing"),
    Listing("Appendix 16.2.7.3 Key participant information for SAEs (safety set)", "event", (
        Cell("Event as reported", 18, "{EVENT}"),
        Cell("Start date/\nstudy day", 14, "{onset_iso}T09:30/\n{onset_day}"),
        Cell("Stop date/\nstudy day", 11, "{end_iso}/\n{end_day}"),
        Cell("Maximum\nintensity", 9, "{Severity}"),
        Cell("Outcome", 9, "{Outcome}"),
        Cell("Investigator's assessment", 17, "{Relation}"),
    ), "unruled listing", by_line="E-code: {id}; Age/Sex/Race: {age}/{Sex}/{race}; Arm: {arm}"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "3", "STUDY DESIGN AND POPULATION", (
        "Participants had to be [[at least 35 years of age at the time of signing consent]]. "
        "[[Women of childbearing potential]] used contraception, and [[suicidal behaviour in the "
        "past 2 years]] on the [[Columbia scale]] was exclusionary. QT was corrected by "
        "[[Fridericia's formula]] and multiplicity by the [[Hochberg procedure]] ([[Lindqvist "
        "and Osei 2015]]).",
    )),
    Chapter(0, "4", "STUDY PARTICIPANTS", (
        "The full analysis set included [[all {size} randomised participants]]; their [[mean age "
        "was {mean_age} years]]. The data cut-off was {database_lock}.",
    ), holds="tables", page=NewPage()),
    Chapter(0, "5", "EVALUATION OF RESPONSE TO STUDY INTERVENTION", page=NewPage()),
    Chapter(1, "5.2", "Deaths and other SAEs", (
        "SAEs with onset during the treatment period were reported for [[{serious}]].",
    ), (
        say("One participant ({id}, {sex}, aged {age} years) had a fatal SAE of {event} on Day "
            "{end_day}.", when="fatal"),
        say("A {race} {noun} aged {age} ({id_long}) recovered from {event} on {end}.",
            when="recovered"),
    )),
    Chapter(1, "5.3", "Participant narratives", holds="narratives"),
    Chapter(0, "16", "PARTICIPANT DATA", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    lowest = person.age // 5 * 5
    return {"age_band": identifier(Kind.AGE, f"{lowest} to {lowest + 4}", person.id)}


HOUSE = House(
    sponsor="Norrevik Therapeutics AB",
    protocol="N5180C00014",
    noun="participant",
    look=_LOOK,
    numbering=Numbering(
        "7{country}{centre:02}", "E{site}{at_site:03}", {"long": "{protocol}/{id}"}
    ),
    dates=Dates(
        "{dd} {Mon} {yyyy}",
        {
            "iso": "{yyyy}-{mm}-{dd}",
            "partial": "{yyyy}-{mm}",
            "no_year": "{dd} {Month}",
            "month": "{Month} {yyyy}",
        },
    ),
    vocabulary=_VOCABULARY,
    header=(
        ("Clinical Study Report", "{sponsor}"),
        ("{Drug} - {protocol}", "Edition 1, {report_date}"),
    ),
    folio="{page} ({pages})",
    title="A 52-week, parallel-group, Phase III study of {drug} in adults with {indication}",
    staff=(
        Staff("physician", "Annelie Bergsträsser", "+46 31 390 06 14", "annelie.b@example.com"),
        Staff("writer", "Callum Okereke", "+44 (0)161 496 0254", "callum.okereke@example.com"),
    ),
    cover=(
        ("Study code", "[[{protocol}]]"),
        ("Study dates", "First enrolment: {first_enrolled}\nLast visit: {last_visit}"),
        ("International co-ordinating investigator", "[[Rosalind Achterberg]], MD, PhD"),
        ("Study physician", "{physician}, MD; {physician_phone}"),
        ("Document author", "{writer} <{writer_email}>"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
