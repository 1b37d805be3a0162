"""A Korean sponsor."""

from samples.content.medicine import HAEMOGLOBIN, INFECTIONS, INJURY, Diagnosis, Lab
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

_TEAL = "#0b5d63"
_GRID = TableStyle(Font("Helvetica", 8, 10), Font("Helvetica-Bold", 8, 10), 3, "#dcecec", grid=True)
_LOOK = Style(
    side_margin=58,
    body=TextStyle(Font("Helvetica", 9.5, 15), 5),
    lead=Font("Helvetica-Bold", 9.5, 15),
    title=TextStyle(Font("Helvetica-Bold", 26, 46, _TEAL), 80, "centre"),
    headings=(
        TextStyle(Font("Helvetica-Bold", 13, 18, _TEAL), 18, indent=36),
        TextStyle(Font("Helvetica-Bold", 10, 14, _TEAL), 16, indent=24),
    ),
    key_values=_GRID,
    ruled_listing=_GRID,
)

_WBC = Lab("WBC", "/µL", 11800, 21000)
_AST = Lab("AST", "IU/L", 48, 210)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("cerebral infarction", "Nervous system disorders",
                  "Brain MRI showed a [[left MCA territory]] lesion ([[NIHSS 17]]).",
                  _WBC, "Actilyse Inj.", can_kill=True),
        Diagnosis("liver abscess", INFECTIONS,
                  "A [[pigtail catheter]] was inserted and [[Klebsiella pneumoniae]] was cultured.",
                  _AST, "Flasinyl Inj. 500 mg", can_kill=True),
        Diagnosis("acute cholangitis", "Hepatobiliary disorders",
                  "It was [[Tokyo grade II]], and ERCP was performed.", _AST, "Tabaxin Inj. 4.5 g"),
        Diagnosis("herpes zoster", INFECTIONS,
                  "{He} complained of pain ([[NRS 7]]) along the [[T6 dermatome]].",
                  _WBC, "Famvir Tab. 250 mg"),
        Diagnosis("gastric polyp", "Gastrointestinal disorders",
                  "A [[Yamada type III]] lesion was removed by endoscopy.", HAEMOGLOBIN,
                  "Mucosta Tab. 100 mg"),
        Diagnosis("pedestrian traffic accident", INJURY, "{His} mental status was alert.",
                  HAEMOGLOBIN, "Tridol Inj. 50 mg", sensitive=True),
        Diagnosis("alcohol use disorder", "Psychiatric disorders", "Vital signs were stable.",
                  _AST, "normal saline 1 L", sensitive=True),
        Diagnosis("traumatic finger amputation", INJURY, "No complication was observed.",
                  _WBC, "cefazolin 1 g", sensitive=True),
    ),
    history=(
        ("hypertension", "Kanarb Tab."), ("diabetes mellitus", "Zemiglo Tab."),
        ("chronic gastritis", "Stillen Tab."), ("Baker's cyst", "Airtal Tab."),
        ("dry eye", "Hyalein eye drops"), ("spinal stenosis", "Opalmon Tab."),
    ),
    sensitive_history=("moyamoya disease", "corneal transplant", "cleft palate"),
    races=("White", "Black", "Asian", "American Indian"),
    doctors=("Seo Yun-jae", "Min-Kyung Pyo", "HWANG Do Hyeon", "J.W. Maeng"),
    occupations=("taxi driver", "restaurant owner", "security guard", "rice farmer"),
    relatedness=("unlikely related", "possibly related"),
    record_number="HBR-SAE-{}",
)  # fmt: skip

_NARRATIVE = (
    Title("Screening No. {id} ({Event})", 1, "{n})"),
    Facts((
        ("Screening No.", "{id}"), ("Subject initial", "{initials}"),
        ("Sex/Age", "{sex_code}/{age}"), ("Birth (Y.M)", "{birth_month}"),
        ("Institution", "{hospital}"), ("Ht/Wt", "{height} cm/{weight} kg"),
        ("IP start", "{first_dose}"), ("Group", "{Arm}"),
    ), per_row=2),
    Prose((
        say("The subject is {a} {age}-year-old {sex} with underlying {history}.",
            "This {sex} subject ({age} years old) had past history of {history}."),
        say("Written consent was obtained on {consent}, and {medicines} were being taken."),
        say("{His} job is {occupation}.", every=3),
    ), lead="[Background]"),
    Prose((
        say("On {onset}, {he} visited the ER and was admitted for {event}.",
            "On {onset_words} (D{onset_day}), {event} occurred and {he} was hospitalized."),
        say("{course}"),
        say("In the test on {tested_brief}, {lab} was {result}, so {remedy} was administered."),
        say("According to the guardian ({relative}, {relative_age} years old), {he} first went "
            "to a local clinic in {city}.", every=3),
        say("{He} was discharged in improved condition (admission period: {onset} ~ {end}).",
            "Recovery was confirmed at the outpatient visit on {end}.", when="recovered"),
        say("Despite CPR, the subject expired on {end}.", when="fatal"),
        say("{id} was dropped out from the trial.", when="withdrawn"),
    ), lead="[Progress]", per_event=True),
    Prose((
        say("The sub-investigator ({doctor}) judged the SAE as {relation} to the IP.",
            "It was judged as {relation} to the IP and reported to the IRB (No. {record})."),
    ), lead="[Opinion]"),
)  # fmt: skip

_LISTINGS = (
    Listing("Appendix Table 1. Demographic information by subject", "subject", (
        Cell("Inst.", 5, "{site}"),
        Cell("SN", 10, "{id}"),
        Cell("Initial", 6, "{initials}"),
        Cell("Gender", 7, "{Sex}"),
        Cell("Age\n(yrs)", 5, "{age}", align="centre"),
        Cell("Ht", 5, "{height}", "Body measurement"),
        Cell("Wt", 6, "{weight}", "Body measurement"),
        Cell("BMI", 6, "{bmi}", "Body measurement"),
        Cell("ICF date", 10, "{consent}"),
        Cell("Group", 10, "{arm}"),
    ), "ruled listing", note="SN, screening number; Inst., institution code.", landscape=False),
    Listing("Appendix Table 2. Details of serious adverse events", "event", (
        Cell("SN", 8, "{id}", once=True),
        Cell("Sex/Age", 6, "{sex_code}/{age}", once=True),
        Cell("PT", 18, "{Event}"),
        Cell("Period of occurrence", 16, "{onset} ~ {end}"),
        Cell("Intensity", 8, "{Severity}"),
        Cell("Causality", 11, "{Relation}"),
        Cell("Result", 7, "{Outcome}"),
    ), "ruled listing"),
    Listing("Appendix Table 3. Medical history of subjects with SAE", "condition", (
        Cell("SN", 10, "{id}", once=True),
        Cell("Disease name", 22, "{Condition}"),
        Cell("Diagnosed", 10, "{since_month}.UK"),
        Cell("Medication", 18, "{medicine}"),
    ), "ruled listing", note="UK, unknown.", landscape=False),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "I.", "Trial method", (
        "Adults [[35 years old or older]] were enrolled. Those with [[history of drug abuse "
        "within 1 year]] were excluded. Groups were compared by [[Wilcoxon rank sum test]].",
        "Monitoring was in charge of CRA {monitor} (Tel. {monitor_phone}), and the IP was "
        "managed by pharmacist {pharmacist}.",
    )),
    Chapter(0, "II.", "Trial subjects", (
        "Total [[{size} subjects]] were randomized and the [[mean age was {mean_age} years]].",
    ), holds="tables"),
    Chapter(0, "III.", "Safety result", (
        "SAE occurred in [[{serious}]], and death in [[{deaths}]].",
    ), (
        say("One death case was '{event}' in {id} ({sex_code}/{age}).", when="fatal"),
        say("'{Event}' of subject {id} was recovered on {end}.", when="recovered"),
    )),
    Chapter(0, "IV.", "Description of each SAE case", holds="narratives", page=NewPage()),
    Chapter(0, "V.", "Appendix", holds="listings", page=NewPage()),
)  # fmt: skip

HOUSE = House(
    sponsor="Hanbyeorin Pharm. Co., Ltd.",
    protocol="HBR_TVM_302",
    noun="subject",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "{site}-S{at_site:03}"),
    dates=Dates(
        "{yyyy}.{mm}.{dd}",
        {"words": "{Mon}. {d}, {yyyy}", "brief": "{mm}/{dd}", "month": "{yyyy}.{mm}"},
    ),
    vocabulary=_VOCABULARY,
    header=(("Protocol No. {protocol}", "CSR Ver. 1.0 ({report_date})"),),
    folio="- {page} -",
    title="Phase 3 trial of {drug} in patients with {indication}",
    staff=(
        Staff("monitor", "Ga-eun Seok", "010-5550-0173", "geseok@example.net"),
        Staff("pharmacist", "Byun Tae Woong", "02-555-0148", "twbyun@example.net"),
        Staff("manager", "Ha-rin Ok", "+82-31-555-0126", "harin.ok@example.net"),
    ),
    cover=(
        ("Protocol No.", "[[{protocol}]]"),
        ("Trial period", "{first_enrolled} ~ {last_visit}"),
        ("Coordinating investigator", "[[Sang-hoon Gil]], M.D., Ph.D."),
        ("Person in charge", "{manager} / Clinical Team 2"),
        ("Tel. / E-mail", "{manager_phone} / {manager_email}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
