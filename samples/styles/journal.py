"""An academic sponsor that writes like a journal: two columns, run-in headings, flowing prose."""

from reportlab.lib.pagesizes import LETTER

from samples.content.cohort import Subject
from samples.content.medicine import CARDIAC, INFECTIONS, INJURY, RESPIRATORY, Diagnosis, Lab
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
    Vocabulary,
    say,
)
from samples.text import Fields
from samples.typeset.style import Font, Style, TableStyle, TextStyle

_RED = "#7a1f2b"
_TABLE = TableStyle(Font("Times-Roman", 9, 11), Font("Times-Bold", 9, 11), 2, None, grid=False)
_LOOK = Style(
    paper=LETTER,
    side_margin=54,
    running=Font("Times-Italic", 8.5, 10.5),
    body=TextStyle(Font("Times-Roman", 10, 12.5), 6, "justify", breaks="syllables"),
    lead=Font("Times-Bold", 10, 12.5),
    title=TextStyle(Font("Times-Bold", 22, 40, _RED), 40, "centre"),
    subtitle=TextStyle(Font("Times-Italic", 14, 20), 6, "centre"),
    caption=TextStyle(Font("Times-Bold", 9.5, 16, _RED), 12),
    headings=(TextStyle(Font("Times-Bold", 12, 15, _RED), 12),),
    summary=_TABLE,
    key_values=_TABLE,
    unruled_listing=_TABLE,
)

_SODIUM = Lab("serum sodium", "mEq/L", 127, 138)
_PLATELETS = Lab("the platelet count", "per microliter", 91000, 160000)
_VOCABULARY = Vocabulary(
    diagnoses=(
        Diagnosis("aspiration pneumonia", RESPIRATORY,
                  "Imaging revealed [[patchy bibasilar opacities]], and [[Cheyne-Stokes "
                  "respiration]] was noted overnight.",
                  Lab("procalcitonin", "ng/mL", 2, 14, 1), "ampicillin-sulbactam (Unasyn)",
                  can_kill=True),
        Diagnosis("ventricular tachycardia", CARDIAC,
                  "A [[Swan-Ganz catheter]] showed [[elevated filling pressures]].",
                  Lab("magnesium", "mg/dL", 1.1, 1.7, 1), "amiodarone (Cordarone)", can_kill=True),
        Diagnosis("syncope", "Nervous system disorders",
                  "Tracings showed [[Mobitz type I block]], and the [[Romberg test]] was normal.",
                  _SODIUM, "intravenous fluids"),
        Diagnosis("appendicitis", INFECTIONS,
                  "{He} had been unwell for [[forty-eight hours]] and was tender at [[McBurney's "
                  "point]].", _PLATELETS, "ertapenem (Invanz)"),
        Diagnosis("colitis", "Gastrointestinal disorders",
                  "Stool was positive for [[Clostridioides difficile toxin]].",
                  _SODIUM, "fidaxomicin (Dificid)"),
        Diagnosis("near-drowning", INJURY, "{He} was alert when first examined.",
                  _SODIUM, "supplemental oxygen", sensitive=True),
        Diagnosis("self-inflicted injury", "Psychiatric disorders", "No operation was needed.",
                  _PLATELETS, "acetaminophen (Tylenol)", sensitive=True),
        Diagnosis("cocaine intoxication", INJURY, "{He} was observed overnight.",
                  _SODIUM, "lorazepam (Ativan)", sensitive=True),
    ),
    history=(
        ("migraine", "Imitrex"), ("osteoporosis", "Fosamax"), ("glaucoma", "Xalatan"),
        ("Bell's palsy", "prednisone"), ("psoriasis", "Dovonex"),
        ("a Baker cyst", "Celebrex"), ("chronic back pain", "Lyrica"),
    ),
    sensitive_history=("cystic fibrosis", "heart transplantation", "schizophrenia"),
    races=("white", "African American", "Asian", "Native American"),
    doctors=("Abigail Thornquist", "O'Halloran", "Chidi Nwachukwu-Bell", "Ramaswamy"),
    occupations=("high school principal", "commercial fisherman", "court reporter"),
    relatedness=("unrelated", "possibly related"),
    record_number="S21-{}",
)  # fmt: skip

_NARRATIVE = (
    Prose((
        say("{a_capital} {age_words}-year-old {race} {noun} with {history} joined the trial on "
            "{consent} and was assigned to {treatment}.",
            "This participant, a {noun} of {age_words}, lived in {city} and had {history}. {He} "
            "began taking {treatment} on {first_dose}.",
            "At enrollment in {consent_month}, this {race} {noun} was {age} years of age. {He} "
            "had {history}, and received {treatment} from {first_dose} onward."),
        say("{He} had lived with {condition} since {since_year}.", every=3),
        say("A former {occupation}, {he} shared a home with {his} {relative_age}-year-old "
            "{relative}.", every=3),
        say("{His} other medications were {medicines}."),
        say("{He} had [[never attempted suicide]] and had [[no history of injection drug use]].",
            every=4),
    ), lead="Participant {id}."),
    Prose((
        say("On {onset}, {he} was brought to the emergency department with {event}.",
            "{Event} developed on {onset_weekday}, {onset_day} days into the trial."),
        say("{course}"),
        say("By {tested_no_year}, {lab} was {result}, and {he} was receiving {remedy}."),
        say("Dr. {doctor} at {hospital} reviewed the specimen (accession no. {record}).", every=4),
        say("{He} remained in the hospital from {range_start} to {end_no_year} and did well.",
            "Symptoms had cleared by {end_abbreviated}.", when="recovered"),
        say("{He} died on {end}, with {his} {relative} present.",
            "Care was redirected toward comfort, and {he} died on {end_no_year}.", when="fatal"),
        say("Unlike participant {other_id}, {other_a} {other_age}-year-old {other_noun} seen by "
            "the same monitor, {he} had missed several doses.", every=5),
        say("We judged the event to be {relation} to the intervention.",
            "By the criteria of [[Ostrander and Whitcombe (2016)]], the event was {relation}."),
        say("Participant {id} chose not to continue.", when="withdrawn"),
    ), per_event=True),
)  # fmt: skip

_LISTINGS = (
    Listing("Table S1. Characteristics of Each Participant at Entry", "subject", (
        Cell("Participant", 9, "{id}"),
        Cell("Sex/Age, y", 9, "{sex_code}/{age}"),
        Cell("Race", 14, "{Race}"),
        Cell("BMI", 6, "{bmi}"),
        Cell("Group", 10, "{arm}"),
        Cell("Enrolled", 11, "{consent_abbreviated}"),
        Cell("Status", 17, "{disposition}"),
    ), "unruled listing", landscape=False),
    Listing("Table S2. Serious Adverse Events", "event", (
        Cell("No.", 6, "{id}", once=True),
        Cell("Age (Sex)", 8, "{age} ({sex_code})", once=True),
        Cell("Event", 19, "{Event}"),
        Cell("Onset", 9, "{onset_iso}"),
        Cell("End", 9, "{end_iso}"),
        Cell("Attribution", 13, "{Relation}"),
    ), "unruled listing", landscape=False),
)  # fmt: skip

_CHAPTERS = (
    Chapter(0, "", "Background", (
        "Since the description by [[Harrowgate and Lindell in 1987]], {indication} has been "
        "regarded as a disease of [[men older than 60 years]]. It overlaps with [[Raynaud "
        "phenomenon]] and [[Wegener granulomatosis]] ([[Okonkwo-Reyes et al., 2018]]).",
    ), page=NewPage(columns=2)),
    Chapter(0, "", "Methods", (
        "We enrolled [[adults thirty-five years of age or older]] and excluded [[persons with "
        "HIV infection]]. Outcomes included the [[St. George's Respiratory Questionnaire]] and "
        "the [[Beck Depression Inventory]], with [[Bonferroni correction]].",
    )),
    Chapter(0, "", "Results", (
        "From {first_enrolled}, [[{size} participants underwent randomization]]; [[{women}% were "
        "women]]. Serious adverse events occurred in [[{serious}]].",
    ), (
        say("One death was that of {a} {age_words}-year-old {noun} (participant {id}) who had "
            "{event}.", when="fatal"),
        say("Participant {id}, aged {age}, recovered from {event} in {end_month}.",
            when="recovered"),
    )),
    Chapter(0, "", "Accounts of Serious Adverse Events", holds="narratives"),
    Chapter(0, "", "References", (
        "1. [[Harrowgate PL, Lindell M]]. Fibrosis of the small airways. [[Ann Airway Med "
        "1987;12:44-51]].",
        "2. [[Ostrander J, Whitcombe AE]]. Attributing harm in trials. [[Trial Methods Q. 2016 "
        "Mar;9(1):17-25]].",
    )),
    Chapter(0, "", "Tables", holds="tables", page=NewPage()),
    Chapter(0, "", "Supplementary Appendix", holds="listings", page=NewPage()),
)  # fmt: skip


def _more_fields(subject: Subject) -> Fields:
    return {"a_capital": "An" if 80 <= subject.person.age <= 89 else "A"}


HOUSE = House(
    sponsor="Tamarack Airway Trials Consortium",
    protocol="TATC-19",
    noun="participant",
    look=_LOOK,
    numbering=Numbering("{country}{centre:02}", "3{in_study:04}"),
    dates=Dates(
        "{Month} {d}, {yyyy}",
        {
            "no_year": "{Month} {d}",
            "abbreviated": "{Mon} {d}, {yyyy}",
            "weekday": "{Weekday}, {Month} {d}",
            "month": "{Month} {yyyy}",
            "year": "{yyyy}",
            "iso": "{yyyy}-{mm}-{dd}",
        },
        same_month="{Month} {d}",
    ),
    vocabulary=_VOCABULARY,
    header=(("{Drug} for Airway Fibrosis", "{sponsor}"),),
    folio="{page}",
    title="{Drug} for {indication}: a randomized trial",
    staff=(Staff("coordinator", "Noël Brightwater", "608-555-0119", "nbrightwater@example.edu"),),
    cover=(
        ("Principal Investigator", "[[Eleanor Vasquez-Pruitt]], M.D., M.P.H."),
        ("Registration", "[[NCT99900719]]"),
        ("Submitted", "{report_date}"),
        ("Correspondence", "Write to {coordinator}, R.N., at {coordinator_email} or call "
                           "{coordinator_phone}."),
    ),
    chapters=_CHAPTERS,
    narrative=_NARRATIVE,
    listings=_LISTINGS,
    more_fields=_more_fields,
)  # fmt: skip
