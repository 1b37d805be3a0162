"""An American academic network."""

from reportlab.lib.pagesizes import LETTER

from samples.content.cohort import Subject
from samples.content.medicine import (
    CARDIAC,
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
from samples.text import Fields, Kind, identifier
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_LOOK = Style(
    paper=LETTER,
    side_margin=72,
    running=Font("Times-Italic", 9, 11),
    body=TextStyle(Font("Times-Roman", 12, 14.5), 9),
    lead=Font("Times-BoldItalic", 12, 14.5),
    title=TextStyle(Font("Times-Bold", 22, 40), 60, "centre"),
    subtitle=TextStyle(Font("Times-Roman", 12, 20), 8, "centre"),
    headings=(
        TextStyle(Font("Times-Bold", 13, 17), 20, indent=32),
        TextStyle(Font("Times-Bold", 12, 15), 18),
    ),
    key_values=TableStyle(
        Font("Times-Roman", 10.5, 12.5), Font("Times-Bold", 10.5, 12.5), 1.5, None, grid=False
    ),
    unruled_listing=TableStyle(
        Font("Courier", 7.5, 9), Font("Courier", 7.5, 9), 1.5, None, grid=False, dashes=True
    ),
)

_BUN = Lab("BUN", "mg/dL", 26, 68)
_HEMATOCRIT = Lab("hematocrit", "%", 24, 36, 1)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("hypoxic respiratory failure", RESPIRATORY,
                  "{He} failed [[BiPAP at 12/5]] and was intubated ([[APACHE II score 24]]).",
                  _BUN, "Solu-Medrol 125 mg IV", can_kill=True),
        Diagnosis("NSTEMI", CARDIAC,
                  "Catheterization showed [[90% stenosis of the LAD]], [[Killip class III]].",
                  _HEMATOCRIT, "Brilinta 180 mg PO", can_kill=True),
        Diagnosis("C. difficile colitis", INFECTIONS,
                  "{He} endorsed [[8 to 10 loose stools a day]].", _BUN, "Dificid 200 mg BID"),
        Diagnosis("syncope", "Nervous system disorders",
                  "Orthostatics were positive and [[Romberg testing]] was negative.",
                  _BUN, "a normal saline bolus"),
        Diagnosis("small bowel obstruction", "Gastrointestinal disorders",
                  "A [[Salem sump]] was placed and {he} was made NPO.", _HEMATOCRIT,
                  "Zofran 4 mg IV"),
        Diagnosis("gunshot wound", INJURY, "{He} was alert and oriented on arrival.",
                  _HEMATOCRIT, "Ancef 2 g IV", sensitive=True),
        Diagnosis("methamphetamine addiction", "Psychiatric disorders", "The exam was nonfocal.",
                  _BUN, "IV fluids", sensitive=True),
        Diagnosis("motorcycle collision", INJURY, "Head CT was negative.",
                  _HEMATOCRIT, "Dilaudid 0.5 mg IV", sensitive=True),
    ),
    history=(
        ("HTN", "lisinopril"), ("GERD", "Prilosec"), ("Graves' disease", "methimazole"),
        ("CKD stage 3", "Farxiga"), ("low back pain", "Flexeril"), ("Bell's palsy", "Lacri-Lube"),
    ),
    sensitive_history=("HIV disease", "left above-knee amputation", "hemophilia A"),
    races=("White", "African American", "Asian", "Alaska Native"),
    doctors=("LaTonya Breckwell", "Hollis T. Vandermark", "Minh-Chau Luong", "Ezra Stoltzman"),
    occupations=("mail carrier", "corrections officer", "long-haul trucker", "school custodian"),
    relatedness=("not associated", "associated"),
    record_number="EAE{}",
)  # fmt: skip

_NARRATIVE = (
    Title("PID {id}: {Event}", 1),
    Facts((
        ("Expedited report #:", "{record}"), ("Clinical site:", "CRS {site}, {city}"),
        ("Sex at birth:", "{Sex}"), ("Age at entry:", "{age}"),
        ("Race:", "{Race}"), ("Ethnicity:", "{Ethnicity}"),
    ), per_row=2),
    Prose((
        say("The volunteer is {a} {age} y/o {race} {noun} ({pounds} lbs) who enrolled on "
            "{consent} and began {treatment} on {first_dose}.",
            "This {age} year old {sex}, weighing {pounds} pounds, was started on {treatment} on "
            "{first_dose_words}."),
        say("PMH is significant for {history}. Home meds: {medicines}."),
        say("{He} is a retired {occupation} and lives with {his} {relative}.", every=2),
        say("{He} [[denies tobacco, alcohol or illicit drug use]].", every=5),
    ), lead="History."),
    Prose((
        say("On {onset_weekday}, {he} was brought by EMS to {hospital} with {event}.",
            "The site learned that {he} had been admitted on {onset} for {event}."),
        say("{course}"),
        say("Labs on {tested_brief} were notable for a {lab} of {result}; {he} received {remedy}."),
        say("{He} was discharged home on {end}.",
            "By {end_words} {he} was back at baseline.", when="recovered"),
        say("Care was withdrawn and {he} was pronounced dead on {end}. The site confirmed this "
            "from an obituary published in {city}.", when="fatal"),
        say("{He} remains on study, off study product.", when="withdrawn"),
    ), lead="Hospital course.", per_event=True),
    Prose((
        say("The site clinician, {doctor}, PA-C, considered the event {relation} with study "
            "product.", "Records were reviewed by {doctor}, MD, who found the event {relation} "
            "with study product."),
        say("A specimen first logged under PID {other_id} was relabeled.", every=5),
    ), lead="Attribution."),
)  # fmt: skip

_LISTINGS = (
    Listing("Appendix A-1: Enrollment Roster", "subject", (
        Cell("PID", 9, "{id}"),
        Cell("CRS", 6, "{site}"),
        Cell("Entry Dt", 10, "{consent}"),
        Cell("Birth Sex", 8, "{sex_code}"),
        Cell("Entry Age", 8, "{age}"),
        Cell("Race/Ethnicity", 36, "{Race}, {Ethnicity}"),
        Cell("Wt lb", 6, "{pounds}"),
        Cell("Off-Study Reason", 21, "{disposition}"),
    ), "unruled listing"),
    Listing("Appendix A-2: Expedited Adverse Events", "event", (
        Cell("PID", 9, "{id}"),
        Cell("EAE #", 10, "{record}"),
        Cell("Diagnosis", 28, "{EVENT}"),
        Cell("Rx Start", 10, "{first_dose}", "Dates"),
        Cell("Onset", 10, "{onset}", "Dates"),
        Cell("Closed", 10, "{end}", "Dates"),
        Cell("Status", 9, "{OUTCOME}"),
        Cell("Attribution", 15, "{RELATION}"),
    ), "unruled listing", note="PID = participant identifier; CRS = clinical research site."),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "1.0", "PROTOCOL TEAM ROSTER", (
        "Clinical Trials Specialist: {specialist}, MPH. Phone: {specialist_phone}. E-mail: "
        "{specialist_email}",
        "Data Manager: {data}, BS. Phone: {data_phone}. E-mail: {data_email}",
        "Field Representative: {nurse}, RN, BSN. Pager: {nurse_phone}",
    )),
    Chapter(0, "2.0", "ACCRUAL AND BASELINE", (
        "The study opened on {first_enrolled} and accrued [[{size} volunteers]] with a "
        "[[Karnofsky score of 70 or more]]. Interim looks used an [[O'Brien-Fleming boundary]].",
    ), holds="tables"),
    Chapter(0, "3.0", "SAFETY", (
        "Expedited reports were filed for [[{serious}]]. [[No pregnancies were reported]].",
    ), (
        say("The Board reviewed the death of {a} {age} y/o {noun} (PID {id}) on {end_words}.",
            when="fatal"),
        say("PID {id} came off study product in {onset_month} because of {event}.",
            when="withdrawn"),
    )),
    Chapter(0, "4.0", "CLINICAL SUMMARIES", holds="narratives", page=NewPage()),
    Chapter(0, "5.0", "APPENDIX A", holds="listings", page=NewPage(landscape=True)),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    person = subject.person
    return {"pounds": identifier(Kind.WEIGHT, f"{person.weight * 2.2046:.0f}", person.id)}


HOUSE = House(
    sponsor="Tallgrass Airway Trials Network",
    protocol="TATN 5318",
    noun="volunteer",
    look=_LOOK,
    numbering=Numbering("3{country}{centre:02}", "86{in_study:04}K"),
    dates=Dates(
        "{m}/{d}/{yy}",
        {
            "words": "{Month} {d}, {yyyy}",
            "weekday": "{Weekday}, {Month} {dth}",
            "brief": "{m}/{d}",
            "month": "{Month} of {yyyy}",
        },
    ),
    vocabulary=_VOCABULARY,
    header=(("{protocol} Final Study Report", "{report_date}"),),
    folio="{page}",
    title="{Drug} for {indication}",
    staff=(
        Staff("specialist", "Marguerite Oyelaran", "(301) 555-0164", "moyelaran@example.org"),
        Staff("data", "Cody R. Whitlatch", "716.555.0119 x204", "whitlatch@example.org"),
        Staff("nurse", "Dawn Little Elk", "605-555-0187", "dlittleelk@example.org"),
    ),
    cover=(
        ("Protocol:", "[[{protocol}]]"),
        ("IND number:", "[[IND 199,318]]"),
        ("Principal investigator:", "[[Warren J. Estabrooke]], MD"),
        ("Prepared by:", "{specialist} and {data}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)
