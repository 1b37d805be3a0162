"""Adverse events, medical history and medicines. A `course` is a template for `text.fill`."""

from dataclasses import dataclass

INFECTIONS = "Infections and infestations"
CARDIAC = "Cardiac disorders"
RESPIRATORY = "Respiratory, thoracic and mediastinal disorders"
INJURY = "Injury, poisoning and procedural complications"


@dataclass(frozen=True)
class Lab:
    name: str
    unit: str
    low: float
    high: float
    decimals: int = 0


CRP = Lab("C-reactive protein", "mg/L", 64, 240)
HAEMOGLOBIN = Lab("haemoglobin", "g/dL", 7.1, 10.4, 1)


@dataclass(frozen=True)
class Diagnosis:
    term: str
    organ_class: str
    course: str
    lab: Lab
    treatment: str
    can_kill: bool = False
    sensitive: bool = False


DIAGNOSES = (
    Diagnosis(
        "pneumonia", INFECTIONS,
        "{He} had had fever and a productive cough for three days, and a chest radiograph showed "
        "[[consolidation of the right lower lobe]].",
        CRP, "ceftriaxone 2 g once daily", can_kill=True,
    ),
    Diagnosis(
        "acute myocardial infarction", CARDIAC,
        "{He} described crushing chest pain at rest, and the electrocardiogram showed "
        "[[ST elevation in the anterior leads]].",
        Lab("troponin I", "ng/mL", 2.4, 38, 1), "ticagrelor 90 mg twice daily", can_kill=True,
    ),
    Diagnosis(
        "pulmonary embolism", RESPIRATORY,
        "Sudden breathlessness prompted computed tomography, which showed [[bilateral segmental "
        "filling defects]]; [[Doppler ultrasound]] of {his} legs was normal.",
        Lab("D-dimer", "mg/L", 2.1, 9.5, 1), "enoxaparin 80 mg twice daily", can_kill=True,
    ),
    Diagnosis(
        "sepsis", INFECTIONS,
        "{He} was febrile and drowsy, with a [[Glasgow Coma Scale score of 13]], and blood "
        "cultures grew [[Escherichia coli]].",
        Lab("lactate", "mmol/L", 3.1, 7.8, 1), "meropenem 1 g every 8 hours", can_kill=True,
    ),
    Diagnosis(
        "cardiac failure", CARDIAC,
        "{He} reported worsening orthopnoea and ankle swelling. Echocardiography showed an "
        "[[ejection fraction of 30%]].",
        Lab("NT-proBNP", "pg/mL", 2600, 9400), "furosemide 40 mg twice daily", can_kill=True,
    ),
    Diagnosis(
        "atrial fibrillation", CARDIAC,
        "{He} complained of palpitations, and [[Holter monitoring]] recorded a ventricular rate "
        "of up to [[148 beats per minute]].",
        Lab("potassium", "mmol/L", 3.0, 3.6, 1), "bisoprolol 5 mg once daily",
    ),
    Diagnosis(
        "acute kidney injury", "Renal and urinary disorders",
        "The event followed several days of poor fluid intake. A [[Foley catheter]] was placed, "
        "and ultrasound showed no obstruction.",
        Lab("creatinine", "mg/dL", 2.3, 4.9, 1), "intravenous saline at 125 mL/h",
    ),
    Diagnosis(
        "gastrointestinal haemorrhage", "Gastrointestinal disorders",
        "{He} had vomited blood twice. Endoscopy showed a [[Mallory-Weiss tear]], which was "
        "clipped.",
        HAEMOGLOBIN, "pantoprazole 40 mg twice daily",
    ),
    Diagnosis(
        "cholecystitis", "Hepatobiliary disorders",
        "{He} had pain in the right upper quadrant and a [[positive Murphy's sign]]. Ultrasound "
        "showed a thickened gallbladder wall.",
        Lab("alanine aminotransferase", "U/L", 74, 160), "cefuroxime 750 mg every 8 hours",
    ),
)  # fmt: skip

# Their courses are bland on purpose: any telling detail would be an unmarked identifier.
SENSITIVE_DIAGNOSES = (
    Diagnosis(
        "road traffic accident", INJURY,
        "{He} was conscious on arrival and reported no dizziness before the {event}.",
        HAEMOGLOBIN, "morphine 5 mg as needed", sensitive=True,
    ),
    Diagnosis(
        "suicide attempt", "Psychiatric disorders",
        "{His} vital signs were stable, and {he} was kept under close observation.",
        Lab("sodium", "mmol/L", 133, 141), "intravenous saline at 100 mL/h", sensitive=True,
    ),
    Diagnosis(
        "physical assault", INJURY,
        "Computed tomography showed no internal bleeding, and {he} did not need surgery.",
        HAEMOGLOBIN, "paracetamol 1 g every 6 hours", sensitive=True,
    ),
)  # fmt: skip

SENSITIVE_HISTORY = ("kidney transplant", "below-knee amputation", "alcohol dependence")

# Each condition with the medicine taken for it.
HISTORY = (
    ("hypertension", "amlodipine 5 mg daily"),
    ("type 2 diabetes mellitus", "metformin 500 mg twice daily"),
    ("hyperlipidaemia", "atorvastatin 20 mg daily"),
    ("gastro-oesophageal reflux disease", "omeprazole 20 mg daily"),
    ("osteoarthritis", "naproxen 250 mg as needed"),
    ("Hashimoto's thyroiditis", "levothyroxine 75 mcg daily"),
    ("Raynaud's phenomenon", "nifedipine 30 mg daily"),
    ("gout", "allopurinol 100 mg daily"),
    ("seasonal rhinitis", "cetirizine 10 mg daily"),
)

# Incidence on active treatment and on placebo.
COMMON_EVENTS = {
    "Diarrhoea": (0.27, 0.11),
    "Nausea": (0.19, 0.08),
    "Cough": (0.14, 0.17),
    "Nasopharyngitis": (0.13, 0.12),
    "Headache": (0.11, 0.09),
    "Fatigue": (0.10, 0.08),
    "Decreased appetite": (0.09, 0.03),
}
