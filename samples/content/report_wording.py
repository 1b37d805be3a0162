"""Templates for everything but the narratives, numbered as in ICH E3."""

from dataclasses import dataclass

TITLE = (
    "A Phase 3, Randomised, Double-Blind, Placebo-Controlled Study of {Drug} in Adults with "
    "{Indication}"
)
TITLE_PAGE = (
    ("Protocol number", "[[{protocol}]]"),
    ("Investigational product", "[[{Drug}]] tablets, {dose}"),
    ("Indication", "[[{Indication}]]"),
    ("Sponsor", "[[{sponsor}]]"),
    ("Registry number", "ClinicalTrials.gov [[{registry}]]"),
    ("Study initiation date", "[[{first_enrolled}]]"),
    ("Study completion date", "[[{last_visit}]]"),
    ("Date of report", "[[{report_date}]]"),
    ("Principal investigator", "Professor [[{investigator}]], MD"),
    ("Sponsor's signatory", "[[{signatory}]], MD, Chief Medical Officer"),
)
CONTACT = "{name}\nTelephone: {phone}\nE-mail: {email}"
COMPLIANCE = (
    "This study was conducted, and its essential documents are archived, in compliance with Good "
    "Clinical Practice."
)
NOTICE = "Sample document: the study and its people are invented"

SYNOPSIS = (
    ("Title of study", TITLE),
    ("Study period", "[[{first_enrolled}]] to [[{last_visit}]]"),
    (
        "Objectives",
        "To compare the effect of {drug} and placebo on the decline in lung function over 52 "
        "weeks, and to assess safety and tolerability.",
    ),
    (
        "Methodology",
        "Multicentre, parallel-group study with 1:1 allocation. Visits took place every 4 weeks "
        "until Week 12 and every 8 weeks thereafter.",
    ),
    ("Number of subjects", "A total of [[{size} subjects were randomised]] and treated."),
    (
        "Main criteria for inclusion",
        "[[Men and women aged 35 years or older]] with {indication} and a forced vital capacity "
        "(FVC) of at least 45% of predicted.",
    ),
    (
        "Main criteria for exclusion",
        "[[Age above 95 years]]; [[women who were pregnant or breastfeeding]]; [[known HIV "
        "infection]] or active hepatitis B; [[body weight below 35 kg]].",
    ),
    ("Test product", "{Drug} [[{dose}]] by mouth for 52 weeks, or matching placebo."),
    ("Primary endpoint", "Change from baseline in FVC at Week 52."),
    (
        "Efficacy results",
        "Mean change in FVC was [[{fvc_active} mL with {drug}]] and [[{fvc_placebo} mL with "
        "placebo]].",
    ),
    (
        "Safety results",
        "Serious adverse events were reported in [[{serious}]], and were fatal in [[{deaths}]].",
    ),
)


@dataclass(frozen=True)
class Section:
    number: str
    title: str
    paragraphs: tuple[str, ...] = ()
    bullets: tuple[str, ...] = ()


BODY = (
    Section("5", "Ethics", (
        "An independent ethics committee approved the protocol for each site. The study followed "
        "the [[Declaration of Helsinki]], and every subject gave written informed consent before "
        "any study procedure.",
    )),
    Section("7", "Introduction", (
        "In {indication}, scarring of the small airways causes breathlessness and a steady loss "
        "of lung function. The disease is [[more common in men than in women]] and is [[rarely "
        "diagnosed before the age of 40]]. It often accompanies [[Sjögren's syndrome]] or "
        "[[Crohn's disease]].",
        "{Drug} is an oral inhibitor of fibroblast activation. In a 12-week study it slowed the "
        "decline in forced vital capacity ([[Lindqvist et al., 2019]]), and the present study was "
        "designed to confirm that finding.",
    )),
    Section("9", "Investigational Plan"),
    Section("9.3", "Selection of Study Population", (
        "Subjects were eligible if they met all of the following criteria:",
    ), (
        "[[Male or female, aged 35 to 95 years]] at the time of consent.",
        "Diagnosis confirmed by computed tomography within the previous 5 years.",
        "For [[women of childbearing potential, a negative pregnancy test]] at screening.",
        "No [[history of HIV infection]], and no [[lung transplant]] performed or planned.",
    )),
    Section("9.7", "Statistical Methods", (
        "Missing values of the primary endpoint were imputed. Time to first exacerbation was "
        "described by the [[Kaplan-Meier method]] and compared in a [[Cox proportional hazards "
        "model]]. Proportions were compared with [[Fisher's exact test]], and breathlessness was "
        "rated on the [[Borg scale]]. The database was locked on [[{database_lock}]].",
    )),
    Section("10", "Study Subjects", (
        "In all, [[{size} subjects were randomised]], and [[{completed}]] completed the study "
        "(Table 14.1.1). The [[mean age was {mean_age} years]], and [[{women}% were women]] "
        "(Table 14.1.2).",
    )),
    Section("11", "Efficacy Evaluation", (
        "At Week 52, forced vital capacity had changed by a mean of [[{fvc_active} mL with "
        "{drug}]] and [[{fvc_placebo} mL with placebo]] (Table 14.2.1).",
    )),
    Section("12", "Safety Evaluation"),
    Section("12.2", "Adverse Events", (
        "Adverse events are summarised in Table 14.3.1. Most were mild or moderate. No subject "
        "met the criteria for [[Hy's law]], and none had a QT interval above 500 ms after "
        "correction by [[Fridericia's formula]].",
    )),
    Section("12.3", "Deaths and Other Serious Adverse Events", (
        "Serious adverse events were reported in [[{serious}]], and were fatal in [[{deaths}]]. "
        "Narratives are given in Section 14.3.3.",
    )),
)  # fmt: skip

DEATH_IN_TEXT = (
    "Subject {id}, {a} {age}-year-old {noun} in the {arm} group, died of {event} on {end}. The "
    "case was reviewed by the data monitoring committee."
)
EVENT_IN_TEXT = (
    "One {sex} subject in the {arm} group (Subject {id}) was admitted to hospital on Day "
    "{onset_day} after a report of {event}; {he} recovered."
)
NARRATIVES_INTRODUCTION = (
    "Deaths are described first, followed by the other serious adverse events. Study days are "
    "counted from the first dose of study drug."
)
NO_NARRATIVES = "There were no deaths and no serious adverse events."
REFERENCES = Section("15", "Reference List", (
    "[[Lindqvist R, Abernathy P, Osei K]]. {Drug} in {indication}: a dose-finding study. "
    "[[J Fibrot Airway Res. 2019;14(3):211-219]].",
))  # fmt: skip
