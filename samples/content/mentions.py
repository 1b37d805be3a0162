"""The ways a subject's details are printed, each carrying its mark."""

from datetime import date

from samples.content.cohort import Person
from samples.content.demography import SEX_WORDS
from samples.content.medicine import Diagnosis
from samples.text import Kind, Text, as_text, identifier, kept

# Spelt out because strftime follows the locale.
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def long_date(day: date) -> str:
    return f"{day.day:02} {MONTHS[day.month - 1]} {day.year}"


def short_date(day: date) -> str:
    return f"{day.day:02}-{MONTHS[day.month - 1][:3]}-{day.year}"


def sas_date(day: date) -> str:
    return short_date(day).replace("-", "").upper()


def study_day(day: date, first_dose: date) -> int:
    return (day - first_dose).days + 1


def event_term(diagnosis: Diagnosis, person: Person, *, capital: bool = False) -> Text:
    term = diagnosis.term.capitalize() if capital else diagnosis.term
    return identifier(Kind.EVENT, term, person.id) if diagnosis.sensitive else kept(term)


def person_fields(person: Person) -> dict[str, Text]:
    """Template fields. As a field name, `he` stands for either pronoun and `He` for its capital."""
    country = person.site.country
    words = SEX_WORDS[person.sex]
    printed = {
        "id": (Kind.SUBJECT_ID, person.id),
        "age": (Kind.AGE, str(person.age)),
        "sex_code": (Kind.SEX, person.sex),
        **{name: (Kind.SEX, word) for name, word in words.items()},
        **{name.title(): (Kind.SEX, word.title()) for name, word in words.items()},
        "race": (Kind.RACE, person.race.prose),
        "race_code": (Kind.RACE, person.race.code),
        "country": (Kind.COUNTRY, country.name),
        "country_code": (Kind.COUNTRY, country.code),
        "height": (Kind.HEIGHT, str(person.height)),
        "weight": (Kind.WEIGHT, f"{person.weight:.1f}"),
        "site": (Kind.SITE, person.site.id),
        "hospital": (Kind.PLACE, person.site.hospital),
        "city": (Kind.PLACE, person.site.city),
    }
    fields = {name: identifier(kind, text, person.id) for name, (kind, text) in printed.items()}
    article = "an" if 80 <= person.age <= 89 else "a"
    fields["a"], fields["A"] = as_text(article), as_text(article.title())
    fields["the_country"] = as_text(country.article) + fields["country"]
    return fields
