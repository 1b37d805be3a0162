"""Facts of the study. The drug, the sponsor, the disease and the people are all invented."""

from dataclasses import dataclass
from datetime import date

SPONSOR = "Quillon Marsh Therapeutics Ltd"
PROTOCOL = "QMT-482-301"
REGISTRY_NUMBER = "NCT99900482"
DRUG = "tavorelimod"
DOSE = "150 mg twice daily"
INDICATION = "progressive fibrosing airway syndrome"

ACTIVE = "Tavorelimod"
PLACEBO = "Placebo"
ARMS = (ACTIVE, PLACEBO)

FIRST_ENROLLED = date(2021, 3, 8)
ENROLMENT_DAYS = 410
LAST_VISIT = date(2023, 5, 26)
DATABASE_LOCK = date(2023, 7, 14)
REPORT_DATE = date(2023, 11, 17)

PRINCIPAL_INVESTIGATOR = "Miriam Oakeshott"
SIGNATORY = "Tobias Renwick"


@dataclass(frozen=True)
class Contact:
    role: str
    name: str
    phone: str
    email: str


# The numbers are in the ranges that Ofcom and the North American plan reserve for fiction.
CONTACTS = (
    Contact("Statistician", "Priya Castellane", "+44 20 7946 0318", "p.castellane@example.org"),
    Contact("Medical writer", "Owen Thackeray", "+1 617-555-0142", "o.thackeray@example.org"),
)
