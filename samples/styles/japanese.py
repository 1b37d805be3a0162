"""A Japanese sponsor in translation: year-first dates, ruled tables and surnames in capitals."""

from samples.content.cohort import Subject
from samples.content.medicine import INFECTIONS, INJURY, RESPIRATORY, Diagnosis, Lab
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

_TABLE = TableStyle(Font("Times-Roman", 9, 11), Font("Times-Bold", 9, 11), 2.5, None, grid=True)
_LOOK = Style(
    side_margin=70,
    top_margin=96,
    rule_colour="#000000",
    running=Font("Times-Roman", 9, 11),
    body=TextStyle(Font("Times-Roman", 11, 16), 5, breaks="hyphens"),
    lead=Font("Times-BoldItalic", 11, 16),
    title=TextStyle(Font("Times-Bold", 18, 36), 60, "centre"),
    subtitle=TextStyle(Font("Times-Roman", 13, 20), 6, "centre"),
    caption=TextStyle(Font("Times-Bold", 10, 16), 8, "centre"),
    headings=(
        *(TextStyle(Font("Times-Bold", 12, 16), 14, indent=44),) * 2,
        TextStyle(Font("Times-Bold", 11, 16), 18),
    ),
    summary=_TABLE,
    key_values=_TABLE,
    ruled_listing=_TABLE,
)

_KL6 = Lab("KL-6", "U/mL", 900, 2800)
_ALBUMIN = Lab("albumin", "g/dL", 2.4, 3.6, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("interstitial lung disease", RESPIRATORY,
                  "[[Ground-glass opacity]] was observed in both lungs ([[Hugh-Jones grade IV]]).",
                  _KL6, "steroid pulse therapy", can_kill=True),
        Diagnosis("cerebral haemorrhage", "Nervous system disorders",
                  "Consciousness level was [[Japan Coma Scale II-20]].",
                  _ALBUMIN, "Perdipine injection", can_kill=True),
        Diagnosis("ileus", "Gastrointestinal disorders",
                  "[[Abdominal distension]] was noted; [[Blumberg's sign]] was absent.",
                  _ALBUMIN, "Daikenchuto 7.5 g/day"),
        Diagnosis("herpes zoster", INFECTIONS,
                  "[[Vesicles on the left trunk]] appeared, without [[Ramsay Hunt syndrome]].",
                  _ALBUMIN, "Valtrex 3000 mg/day"),
        Diagnosis("pneumothorax", RESPIRATORY, "A [[20 Fr chest drain]] was inserted.",
                  _KL6, "Loxonin 180 mg/day"),
        Diagnosis("traffic accident", INJURY, "No abnormality was found on head CT.",
                  _ALBUMIN, "Calonal 1500 mg/day", sensitive=True),
        Diagnosis("traumatic amputation", INJURY, "{His} general condition was maintained.",
                  _ALBUMIN, "cefazolin 2 g/day", sensitive=True),
        Diagnosis("suicidal behaviour", "Psychiatric disorders", "A specialist was consulted.",
                  _ALBUMIN, "fluid replacement", sensitive=True),
    ),
    history=(
        ("constipation", "Magmitt"), ("dyslipidaemia", "Livalo"), ("chronic gastritis", "Mucosta"),
        ("Basedow's disease", "Mercazole"), ("cataract", "Kary Uni"), ("pollinosis", "Allegra"),
        ("diabetes mellitus", "Januvia"),
    ),
    sensitive_history=("haemophilia A", "alcoholism", "bone marrow transplant"),
    races=("White", "Black", "Asian", "American Indian"),
    doctors=("Kenji HOSHIGAWA", "Yumiko TERAKADO", "Renée DUFRESNOY", "Paul ASHGROVE"),
    occupations=("taxi driver", "rice farmer", "pharmacist"),
    relatedness=("ruled out", "not ruled out"),
    record_number="D{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Case {id_long}", 2),
    Facts((
        ("Patient ID code", "{id}"), ("Dose group", "{arm}"),
        ("Gender, age", "{Sex}, {age} yrs"), ("Height / weight", "{height} cm / {weight} kg"),
        ("Medical institution", "{hospital}"), ("Drug number", "{record}"),
    ), 2),
    Listing("Reported events", "event", (
        Cell("Event (PT)", 20, "{Event}"),
        Cell("Date of onset", 11, "{onset}"),
        Cell("Date of outcome", 12, "{end}"),
        Cell("Outcome", 9, "{Outcome}"),
        Cell("Causality", 11, "{Relation}"),
    ), "ruled listing"),
    Prose((
        say("{Race} {sex}, {age} years old at the time of informed consent ({consent}).",
            "The patient was a {noun} in {his} {decade} residing in {the_country}."),
        say("Complications were {history} (of which {condition} from around {since_month})."),
        say("Concomitant drugs were {medicines}."),
        say("Family history: {parent} (gastric cancer, age {parent_age}).", every=3),
        say("Occupation: {occupation}.", every=4),
        say("[[Drug dependence: none]].", "[[Syphilis and HIV tests were negative]].", every=3),
        say("Administration of {treatment} was started on {first_dose}."),
    ), lead="Background:"),
    Prose((
        say("On {onset} (Day {onset_day} of administration), {event} occurred and the patient was "
            "admitted.", "{onset}: The patient visited the hospital, and {event} was diagnosed."),
        say("{course}"),
        say("On the following day ({tested_no_year}), {lab} was {result}; {remedy} was started."),
        say("Recovery was confirmed on {end}.",
            "{He} was an inpatient during {range_start}-{end_no_year}.", when="recovered"),
        say("Death was confirmed at 04:20 on {end}.", when="fatal"),
        say("The course was explained to {his} {relative} (aged {relative_age}).", every=3),
    ), lead="Clinical course:", per_event=True),
    Prose((
        say("A causal relationship was {relation}.",
            "According to the subinvestigator ({doctor}), a causal relationship was {relation}."),
        say("No such event was seen in {other_id} ({other_sex}, {other_age} yrs), who received "
            "the same lot.", every=4),
        say("Administration to {id} was discontinued.", when="withdrawn"),
    ), lead="Comment:"),
)  # fmt: skip

_LISTINGS = (
    Listing("Appendix 16.2.4  List of patient background", "subject", (
        Cell("Patient ID code", 9, "{id_long}"),
        Cell("Group", 10, "{arm}"),
        Cell("Gender\nAge", 8, "{Sex}\n{age}"),
        Cell("Race", 13, "{race}"),
        Cell("Height (cm)\nWeight (kg)", 10, "{height}\n{weight}"),
        Cell("Consent", 10, "{consent}", "Date"),
        Cell("Initial dose", 10, "{first_dose}", "Date"),
    ), "ruled listing", landscape=False),
    Listing("Appendix 16.2.7  List of serious adverse events", "event", (
        Cell("Event (PT)", 22, "{Event}"),
        Cell("Onset", 9, "{onset_short}"),
        Cell("Disappearance", 10, "{end_short}"),
        Cell("Duration (days)", 9, "{duration}"),
        Cell("Severity", 9, "{Severity}"),
        Cell("Outcome", 9, "{Outcome}"),
    ), "ruled listing", by_line="{id}   ({Sex}, {age} yrs, {arm})"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "9.", "Study Plan", (
        "Outpatients [[aged 35 years or more, regardless of gender]], were targeted. Patients "
        "with [[a history of drug dependence]] were not enrolled. Smoking was expressed as the "
        "[[Brinkman index]], and intervals were obtained by the [[Clopper-Pearson method]] "
        "([[Yamashiro K, et al. 2014]]).",
    )),
    Chapter(0, "10.", "Study Patients", (
        "The number of [[randomised patients was {size}]], and the [[age (mean) was {mean_age} "
        "years]]. The key was opened on {database_lock}.",
    ), holds="tables"),
    Chapter(0, "12.", "Safety Evaluation", (
        "Serious adverse events were observed in [[{serious}]].",
    ), (
        say("Death occurred in {id} ({sex}, {age} yrs; {event}; date of death {end}).",
            when="fatal"),
        say("{Event} in {id} disappeared on {end}.", when="recovered"),
    ), page=NewPage()),
    Chapter(1, "12.3", "Details of Individual Cases", holds="narratives"),
    Chapter(0, "16.", "Appendices", holds="listings", page=NewPage()),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    return {"decade": identifier(Kind.AGE, f"{person.age // 10}0s", person.id)}


HOUSE = House(
    sponsor="Shirogane Seiyaku Co., Ltd.",
    protocol="SGS881",
    noun="patient",
    look=_LOOK,
    numbering=Numbering(
        "T{country}{centre:02}", "{site}-{at_site:02}", {"long": "{protocol}-{id}"}
    ),
    dates=Dates(
        "{yyyy}/{mm}/{dd}",
        {"no_year": "{m}/{d}", "month": "{Mon} {yyyy}", "short": "{yyyy}-{mm}-{dd}"},
        same_month="{m}/{d}",
    ),
    vocabulary=_VOCABULARY,
    header=(
        ("{Drug}", "{sponsor}"),
        ("5.3.5.1 Study {protocol}", ""),
        ("Version 1.0", "{report_date}"),
    ),
    folio="- {page} -",
    title="Phase III confirmatory study of {drug} in patients with {indication}",
    staff=(
        Staff("leader", "Takumi ARISAWADA", "+81-3-5555-0147", "arisawada.t@example.com"),
        Staff("auditor", "Noriko FUJIKANE", "+81-6-5555-0182", "fujikane.n@example.com"),
    ),
    cover=(
        ("Study number", "[[{protocol}]]"),
        ("Study period", "{first_enrolled} to {last_visit}"),
        ("Principal investigator", "[[Masaru OKUNOSE]]"),
        ("Person in charge", "{leader}, Clinical Development Dept.\nTEL: {leader_phone}"),
        ("Audit", "{auditor} ({auditor_email})"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
