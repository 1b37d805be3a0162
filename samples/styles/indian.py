"""An Indian sponsor: screening numbers with initials, day-first dates, and boxed annexures."""

from samples.content.medicine import CARDIAC, INFECTIONS, INJURY, Diagnosis, Lab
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

_BOXED = TableStyle(Font("Times-Roman", 9.5, 12), Font("Times-Bold", 9.5, 12), 3, "#d9d9d9", True)
_LOOK = Style(
    side_margin=62,
    rule_colour="#000000",
    running=Font("Times-Bold", 9, 11),
    body=TextStyle(Font("Times-Roman", 11.5, 17), 8, "justify"),
    lead=Font("Times-Bold", 11.5, 17),
    title=TextStyle(Font("Times-Bold", 20, 38), 24, "centre"),
    subtitle=TextStyle(Font("Times-Bold", 12, 19), 6, "centre"),
    caption=TextStyle(Font("Times-Bold", 10.5, 17), 10, "centre"),
    headings=(TextStyle(Font("Times-Bold", 12, 17), 16, indent=50),) * 3,
    summary=_BOXED,
    key_values=_BOXED,
    ruled_listing=_BOXED,
)

_TLC = Lab("total leucocyte count", "cells/cumm", 12400, 23800)
_SGPT = Lab("SGPT", "IU/L", 58, 190)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("cardiorespiratory arrest", CARDIAC,
                  "{He} was ventilated by [[Ambu bag]] and shifted to the ICU.",
                  _SGPT, "Inj. Adrenaline 1 mg", can_kill=True),
        Diagnosis("diabetic ketoacidosis", "Metabolism and nutrition disorders",
                  "[[Kussmaul breathing]] was present and a [[Ryle's tube]] was passed.",
                  _TLC, "Inj. Actrapid", can_kill=True),
        Diagnosis("enteric fever", INFECTIONS,
                  "{He} had [[fever since 6 days]] and the [[Widal test]] was positive.",
                  _TLC, "Inj. Monocef 1 gm BD"),
        Diagnosis("ureteric calculus", "Renal and urinary disorders",
                  "USG showed a [[9 mm stone]], for which [[DJ stenting]] was done.",
                  _TLC, "Tab. Urimax 0.4 mg HS"),
        Diagnosis("acute gastritis", "Gastrointestinal disorders",
                  "On examination [[pulse was 96/min]] and [[Murphy's sign]] was negative.",
                  _SGPT, "Inj. Pan 40 mg OD"),
        Diagnosis("snake bite", INJURY, "{His} vitals were stable.",
                  _TLC, "IV fluids", sensitive=True),
        Diagnosis("organophosphate poisoning", INJURY, "{He} was conscious and oriented.",
                  _SGPT, "Inj. Atropine", sensitive=True),
        Diagnosis("fall from a train", INJURY, "Dressing was done daily.",
                  _TLC, "Tab. Dolo 650 mg SOS", sensitive=True),
    ),
    history=(
        ("systemic hypertension", "Tab. Telma"), ("type II diabetes", "Tab. Glycomet"),
        ("bronchial asthma", "Foracort inhaler"), ("cervical spondylosis", "Tab. Zerodol"),
        ("hypothyroidism", "Tab. Thyronorm"), ("acid peptic disease", "Cap. Omez"),
    ),
    sensitive_history=("leprosy", "thalassaemia major", "alcohol dependence syndrome"),
    races=("Caucasian", "African", "Asian", "Amerindian"),
    doctors=("S. R. Venkataraghavan", "Meenal Deshpandey", "Farhan Qazilbash", "K. Lalthanmawia"),
    occupations=("tailor", "shopkeeper", "railway clerk"),
    relatedness=("unlikely", "probable"),
    record_number="IP/{}",
)  # fmt: skip

_NARRATIVE = (
    Title("SAE of Subject ID # {id} ({initials})", 2, "12.3.2.{n}"),
    Facts((
        ("Screening No.", "{id}"), ("Subject Initials", "{initials}"),
        ("Gender", "{Sex}"), ("Age (completed yrs.)", "{age}"),
        ("Ht. (cms)", "{height}"), ("Wt. (kgs)", "{weight}"),
        ("Name of Site", "{hospital}"), ("Date of ICF", "{consent}"),
    ), 2),
    Prose((
        say("This {age} years {sex} subject, resident of {city}, was enrolled at Site "
            "No. {site} and was dispensed {treatment} on {first_dose}.",
            "The said subject, {sex}, aged about {age} yrs., was randomized on {first_dose_words} "
            "to receive {treatment}.",
            "Subject {id_short} of this site ({age} Y/{sex_code}, D.O.B. {birth}) was on "
            "{treatment} w.e.f. {first_dose}."),
        say("{He} was a known case of {history} since {since_month}.",
            "{He} gave h/o {history}."),
        say("{He} was on {medicines} for the same."),
        say("{He} is a {occupation} by occupation.", every=3),
        say("There was [[no h/o tuberculosis or any addiction]].", every=4),
    ), lead="Brief history:"),
    Prose((
        say("On {onset} at around 1130 hrs, {he} reported to the casualty and was diagnosed to "
            "have {event}.",
            "The site came to know telephonically that {he} got admitted on {onset_words} for "
            "{event}."),
        say("{course}"),
        say("As per the report dated {tested_short}, {lab} was {result}, hence {remedy} was "
            "advised."),
        say("{He} was under the care of Dr. {doctor} (Indoor No. {record}).", every=2),
        say("{He} was discharged in stable condition on {end}.",
            "The SAE got resolved on {end_words} without sequelae.", when="recovered"),
        say("{He} was declared dead on {end} at 0215 hrs. Compensation was paid to the nominee "
            "({relative}, {relative_age} yrs.).", when="fatal"),
        say("Causality as per the [[WHO-UMC scale]] was {relation}."),
        say("The subject was dropped out from the study.", when="withdrawn"),
        say("The Ethics Committee was intimated along with the SAE of Subject ID # {other_id}.",
            every=5),
    ), lead="Details of the event:", per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Annexure I: Individual Demographic Data", "subject", (
        Cell("Screening No.", 11, "{id}"),
        Cell("Sub. Initials", 8, "{initials}"),
        Cell("Age (Yrs.)", 7, "{age}", align="centre"),
        Cell("Gender (M/F)", 8, "{sex_code}", align="centre"),
        Cell("Ht. (cms)", 7, "{height}", "Anthropometry", align="centre"),
        Cell("Wt. (kgs)", 7, "{weight}", "Anthropometry", align="centre"),
        Cell("BMI", 7, "{bmi}", "Anthropometry", align="centre"),
        Cell("Race", 11, "{race}"),
        Cell("Dosing Date", 11, "{first_dose}"),
    ), "ruled listing", landscape=False),
    Listing("Annexure II: Subject-wise Details of SAEs", "event", (
        Cell("Screening No. (Initials)", 13, "{id} ({initials})", once=True),
        Cell("Age / Gender", 11, "{age} Y / {Sex}", once=True),
        Cell("Site Location", 9, "{city}", once=True),
        Cell("SAE Term", 18, "{Event}"),
        Cell("Occurrence", 10, "{onset}\n1130 hrs", "Date & Time of"),
        Cell("Resolution / Death", 10, "{end}", "Date & Time of"),
        Cell("Relation to IP", 9, "{Relation}"),
    ), "ruled listing"),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "9.0", "INVESTIGATIONAL PLAN", (
        "[[Subjects of either gender aged 35 years and above]] were screened. Those having "
        "[[positive HIV, HBsAg or VDRL tests]] or a [[positive Mantoux test]] were not included. "
        "The study was done as per the [[Declaration of Helsinki (Fortaleza, 2013)]], and means "
        "were compared using [[Student's t-test]].",
    )),
    Chapter(0, "10.0", "STUDY SUBJECTS", (
        "In all, [[{size} subjects were randomized]], of which [[{women}% were females]].",
    ), holds="tables"),
    Chapter(0, "12.0", "SAFETY EVALUATION", (
        "During the entire course of the study, SAEs were noted in [[{serious}]].",
    ), (
        say("Subject ID # {id} ({age} Y/{sex_code}) succumbed to {event} on {end}.", when="fatal"),
        say("One {sex} subject of {age} yrs. bearing Screening No. {id} had {event}.",
            when="recovered"),
    ), page=NewPage()),
    Chapter(1, "12.3.2", "Narration of Serious Adverse Events", holds="narratives"),
    Chapter(0, "16.0", "ANNEXURES", holds="listings", page=NewPage()),
)  # fmt: skip

HOUSE = House(
    sponsor="Suvarnam Lifesciences Pvt. Ltd.",
    protocol="SLS/CT/0316",
    noun="subject",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "{site}-S{at_site:03}", {"short": "S{tail}"}),
    dates=Dates(
        "{dd}-{mm}-{yyyy}",
        {"words": "{dth} {Mon}, {yyyy}", "short": "{dd}/{Mon}/{yy}", "month": "{Mon}. {yyyy}"},
    ),
    vocabulary=_VOCABULARY,
    header=(("Project No.: {protocol}", "Version No. 01, Dated {report_date}"),),
    folio="Page No. {page} of {pages}",
    title="A prospective, multicentric, comparative study of {drug} tablets in {indication}",
    staff=(
        Staff("quality", "Hetal B. Vaghasiya", "+91-79-5555 0163", "qa.hetal@example.com"),
        Staff("writer", "R. Senthilnathan", "+91 55550 10947", "senthil.r@example.com"),
    ),
    cover=(
        ("Project No.", "[[{protocol}]]"),
        ("Date of Initiation", "{first_enrolled}"),
        ("Principal Investigator", "Dr. [[Anirudh Kelkarni]], M.D. (Medicine)"),
        ("Head - QA", "Ms. {quality}, M.Pharm.\nTel. No.: {quality_phone}"),
        ("Report Compiled by", "Mr. {writer}\nMob.: {writer_phone}\nE-mail ID: {writer_email}"),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
)
