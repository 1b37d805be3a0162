"""A Chinese sponsor in translation: random numbers, dotted dates and three-line tables."""

from samples.content.medicine import INFECTIONS, INJURY, RESPIRATORY, Diagnosis, Lab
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

_THREE_LINE = TableStyle(Font("Times-Roman", 9, 12), Font("Times-Bold", 9, 12), 3, None, False)
_LOOK = Style(
    side_margin=76,
    rule_colour="#000000",
    running=Font("Times-Roman", 9, 11),
    body=TextStyle(Font("Times-Roman", 10.5, 18), 5, "justify"),
    lead=Font("Times-Roman", 10.5, 18),
    title=TextStyle(Font("Times-Bold", 22, 42), 60, "centre"),
    subtitle=TextStyle(Font("Times-Roman", 14, 22), 10, "centre"),
    caption=TextStyle(Font("Times-Bold", 10, 18), 10, "centre"),
    headings=(TextStyle(Font("Times-Bold", 11, 18), 12, indent=40),) * 3,
    summary=_THREE_LINE,
    key_values=_THREE_LINE,
    unruled_listing=_THREE_LINE,
)

_CRP = Lab("hs-CRP", "mg/L", 18, 140, 2)
_DIMER = Lab("D-dimer", "mg/L FEU", 1, 7, 2)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("type II respiratory failure", RESPIRATORY,
                  "Physical examination: [[T 37.8°C, R 30 times/min]], [[Velcro rales]] in both "
                  "lungs.", _CRP, "doxofylline injection", can_kill=True),
        Diagnosis("cerebral infarction", "Nervous system disorders",
                  "The left [[Babinski sign]] was (+), and {his} [[NIHSS score was 14 points]].",
                  _DIMER, "butylphthalide injection", can_kill=True),
        Diagnosis("lung infection", INFECTIONS,
                  "The chief complaint was [[cough for 1 year, aggravated for 5 days]].",
                  _CRP, "Sulperazon"),
        Diagnosis("colon polyp", "Gastrointestinal disorders",
                  "{He} underwent resection of a [[Yamada type II]] lesion.",
                  _DIMER, "Kangfuxin solution"),
        Diagnosis("rib fracture", INJURY, "Chest CT was completed, and {he} was told to rest.",
                  _DIMER, "Yunnan Baiyao capsules"),
        Diagnosis("carbon monoxide poisoning", INJURY, "{He} was given grade I nursing care.",
                  _CRP, "fluid replacement", sensitive=True),
        Diagnosis("secondary syphilis", INFECTIONS, "A specialist consultation was requested.",
                  _CRP, "ceftriaxone sodium", sensitive=True),
        Diagnosis("schizophrenia", "Psychiatric disorders", "{His} vital signs were stable.",
                  _DIMER, "supportive treatment", sensitive=True),
    ),
    history=(
        ("hypertension grade 2", "levamlodipine besylate"), ("hyperuricemia", "febuxostat"),
        ("fatty liver", "silibinin capsules"), ("chronic atrophic gastritis", "rebamipide"),
        ("coronary heart disease", "Compound Danshen Dripping Pills"),
        ("Sjögren's syndrome", "hydroxychloroquine"),
    ),
    sensitive_history=("Wilson's disease", "condyloma acuminatum", "bipolar disorder"),
    races=("White", "Black", "Asian", "American Indian"),
    doctors=("Zhao Wenqiu", "Ouyang Lifen", "Xu Haoran", "He Jianping"),
    occupations=("farmer", "textile worker", "middle school teacher"),
    relatedness=("possibly unrelated", "possibly related"),
    record_number="ZY{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Random No. {id} (name abbreviation: {initials})", 2, "({n})"),
    Prose((
        say("Subject {id}, {sex}, {age} years old, {race}, height {height} cm, body weight "
            "{weight} kg, signed the ICF on {consent}.",
            "{Sex}, born in {birth_month}, {age} years old, {nationality}, was screened "
            "successfully in Center {site} on {consent}."),
        say("Occupation: {occupation}; place of residence: {city}.", every=3),
        say("The first administration of {treatment} was on {first_dose}."),
    ), lead="1) General information:"),
    Prose((
        say("{Condition} ({since_month} to present).", "Previously diagnosed with {history}."),
        say("Combined medication: {medicines}."),
        say("{He} [[denied the history of hepatitis, tuberculosis and blood transfusion]].",
            every=2),
    ), lead="2) Past history:"),
    Prose((
        say("On {onset}, the subject went to {hospital} and was hospitalized (inpatient No.: "
            "{record}), with the admission diagnosis of {event}.",
            "On {onset_words} (D{onset_day}), the subject developed {event} without obvious "
            "inducement and was admitted to our hospital."),
        say("{course}"),
        say("Auxiliary examination ({tested}): {lab} {result}. Symptomatic treatment such as "
            "{remedy} was given."),
        say("The study doctor {doctor} was informed by the subject's {relative}.", every=3),
        say("The subject improved and was discharged (hospitalization period: {onset}~{end}).",
            "At the telephone follow-up on {end_words}, {he} had no discomfort and the SAE ended.",
            when="recovered"),
        say("At 04:20 on {end}, rescue was ineffective and clinical death was declared.",
            when="fatal"),
        say("The subject withdrew from the trial in advance.", when="withdrawn"),
        say("The investigator judged it as {relation} to the test drug."),
        say("It was submitted to the ethics committee in the same batch as {other_id}.", every=5),
    ), lead="3) Occurrence and handling of SAE:", per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Attached Table 1 List of demographic information (FAS)", "subject", (
        Cell("Center No.", 7, "{site}"),
        Cell("Random No.", 9, "{id}"),
        Cell("Name abbr.", 8, "{initials}"),
        Cell("Group", 11, "{arm}"),
        Cell("Gender", 8, "{Sex}"),
        Cell("Birth date", 10, "{birth}"),
        Cell("Age (years old)", 9, "{age}", align="centre"),
        Cell("Body height (cm)", 9, "{height}", align="centre"),
        Cell("Body weight (kg)", 9, "{weight}", align="centre"),
        Cell("ICF signing time", 10, "{consent}"),
    ), "unruled listing"),
    Listing("Attached Table 2 Detailed list of serious adverse events (SS)", "event", (
        Cell("Group", 9, "{arm}", once=True),
        Cell("Random No.", 9, "{id}"),
        Cell("Gender/age", 10, "{Sex}/{age}"),
        Cell("Name of SAE", 19, "{Event}"),
        Cell("Start and end time", 18, "{onset}~{end}"),
        Cell("Correlation with test drug", 14, "{Relation}"),
        Cell("Prognosis", 8, "{Outcome}"),
    ), "unruled listing"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "6", "Trial Design", (
        "Inclusion criteria: [[age 35 years old or above, gender not limited]]. Those with "
        "[[a history of mental illness or drug abuse]] were excluded. Creatinine clearance used "
        "the [[Cockcroft-Gault formula]], and groups were compared by [[Wilcoxon rank sum test]].",
    )),
    Chapter(0, "7", "Distribution of Subjects", (
        "A total of [[{size} cases were randomly enrolled]] in this trial, with an [[average age "
        "of {mean_age} years old]].",
    ), holds="tables"),
    Chapter(0, "9", "Safety Analysis", (
        "During the trial, SAEs occurred in [[{serious}]].",
    ), (
        say("Among them, 1 case (random No. {id}, {sex}, {age} years old) died of {event} on "
            "{end}.", when="fatal"),
        say("Subject {id} of Center {site} had {event} on {onset}, and the outcome was recovery.",
            when="recovered"),
    ), page=NewPage()),
    Chapter(1, "9.4", "Case Description of Serious Adverse Events", holds="narratives"),
    Chapter(0, "12", "Attached Tables", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip

HOUSE = House(
    sponsor="Jiangsu Lanqiao Pharmaceutical Co., Ltd.",
    protocol="LQ0629-III-01",
    noun="subject",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "R{in_study:04}"),
    dates=Dates("{yyyy}.{mm}.{dd}", {"words": "{Month} {dd}, {yyyy}", "month": "{yyyy}.{mm}"}),
    vocabulary=_VOCABULARY,
    header=(("{Drug} Tablets Summary Report", "Version/date: V1.0/{report_date}"),),
    folio="- {page} / {pages} -",
    title="A multi-center phase III clinical trial of {drug} in the treatment of {indication}",
    staff=(
        Staff("contact", "Tang Yuexin", "0518-5550 0136", "tangyuexin@example.com"),
        Staff("statistician", "Lu Zhiheng", "+86-25-55500182", "luzh@example.com"),
    ),
    cover=(
        ("Protocol No.", "[[{protocol}]]"),
        ("Trial start and end date", "{first_enrolled} to {last_visit}"),
        ("Leading site investigator", "Professor [[Shen Guoliang]]"),
        ("Contact person of applicant", "{contact}"),
        ("Contact information", "{contact_phone}; {contact_email}"),
        ("Person in charge of statistics", "{statistician} ({statistician_phone})"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
