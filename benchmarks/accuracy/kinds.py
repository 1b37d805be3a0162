"""The systems' kinds of finding in terms of the truth's."""

from benchmarks.accuracy.records import Finding
from benchmarks.accuracy.words import letters_of
from samples.text import Kind

OTHER = "other"
# One of these names a person by itself. The rest do so only in combination.
DIRECT = frozenset(
    {Kind.SUBJECT_ID, Kind.NAME, Kind.DATE, Kind.RECORD_NUMBER, Kind.EMAIL, Kind.PHONE}
)
# These may stay when the subject's class is large enough.
QUASI = frozenset(
    {Kind.AGE, Kind.SEX, Kind.RACE, Kind.ETHNICITY, Kind.COUNTRY}
    | {Kind.HEIGHT, Kind.WEIGHT, Kind.BMI, Kind.EVENT}
)

_TRUTH_KINDS = {kind.value: kind for kind in Kind} | {
    "birth_date": Kind.DATE,
    "age_hint": Kind.AGE,
    "nationality": Kind.COUNTRY,
    "initials": Kind.NAME,
    "verbatim": Kind.EVENT,
    "PERSON": Kind.NAME,
    "DATE_TIME": Kind.DATE,
    "LOCATION": Kind.PLACE,
    "NRP": Kind.RACE,
    "EMAIL_ADDRESS": Kind.EMAIL,
    "PHONE_NUMBER": Kind.PHONE,
    "US_DRIVER_LICENSE": Kind.RECORD_NUMBER,
    "US_BANK_NUMBER": Kind.RECORD_NUMBER,
    "US_PASSPORT": Kind.RECORD_NUMBER,
    "US_SSN": Kind.RECORD_NUMBER,
    "MEDICAL_LICENSE": Kind.RECORD_NUMBER,
    "UK_NHS": Kind.RECORD_NUMBER,
}
# These give a withheld value away without stating it, so the truth does not label them.
_IMPLYING = frozenset({"study_day", "interval", "age_hint", "telltale", "death"})
_SEX_WORDS = frozenset({
    "m", "f", "male", "female", "males", "females", "man", "woman", "men", "women", "boy", "girl",
    "he", "she", "his", "her", "him", "hers", "himself", "herself", "mr", "mrs", "ms",
})  # fmt: skip


def truth_kind(finding: Finding) -> str:
    return _TRUTH_KINDS.get(finding.kind, OTHER)


def is_sex_specific_term(finding: Finding) -> bool:
    return finding.kind == Kind.SEX and letters_of(finding.text).lower() not in _SEX_WORDS


def needs_no_label(finding: Finding) -> bool:
    """Neither right nor wrong where the truth has nothing."""
    signatory = finding.kind == Kind.NAME and finding.action == "keep"
    return signatory or finding.kind in _IMPLYING or is_sex_specific_term(finding)
