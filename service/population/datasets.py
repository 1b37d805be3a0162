"""SDTM and ADaM datasets as people: the study's own subjects, or a reference population."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, partial

from nlp_models.values.date import order_evidence
from risk.records import Band, Value, category
from service.errors import BadInputError
from service.policy.tables import NO_SETTINGS, TableSettings
from service.population import cells
from service.population.events import Coding, Dictionary
from service.population.tables import Row, Table, TableFile, read_tables

ID_COLUMNS = ("USUBJID", "UNIQUE_SUBJECT_IDENTIFIER", "UNIQUE_SUBJECT_ID")
SHORT_ID_COLUMNS = ("SUBJID", "SUBJECT_ID", "SUBJECT", "SUBJECTID", "PATIENT_ID", "PATID", "ID")
COUNT_COLUMNS = ("COUNT", "N", "FREQ", "FREQUENCY", "POPULATION", "POPULATION_GROUP_SIZE", "SIZE")
_COLUMNS = {
    "sex": ("SEX", "GENDER"),
    "age": ("AGE", "AGE_YEARS", "AGE_GROUP", "AGE_BAND", "AGEGR1"),
    "race": ("RACE",),
    "ethnicity": ("ETHNIC", "ETHNICITY"),
    "country": ("COUNTRY",),
    "height": ("HEIGHTBL", "HEIGHT", "HEIGHT_CM", "BLHEIGHT", "HTBL"),
    "weight": ("WEIGHTBL", "WEIGHT", "WEIGHT_KG", "BLWEIGHT", "WTBL"),
    "bmi": ("BMIBL", "BMI", "BMI_KG_M2", "BLBMI"),
}
_PLAUSIBLE = {"height": (20, 260), "weight": (0.3, 450), "bmi": (5, 130)}
_EXPECTED = {
    "sex": "F or M",
    "age": "an age",
    "race": "a race in words",
    "ethnicity": "a CDISC ethnicity",
    "country": "a country's name or ISO code",
    "height": "a height in cm",
    "weight": "a weight in kg",
    "bmi": "a BMI",
}
_ANCHORS = ("TRTSDT", "RFXSTDTC", "RFSTDTC", "RANDDT", "RFICDTC")
_VISITS = ("RFICDTC", "VISIT1DT", "DMDTC", "RANDDT", "RFSTDTC", "TRTSDT")
_ARMS = ("ARM", "ACTARM", "TRT01P", "TRT01A")
_SCREEN_FAILURE = re.compile(r"(?i)scr(?:ee)?n[\s_-]*fail|^not[\s_]*ass(?:i?gn|igned)")
_UNITS = {"LB": 0.45359237, "IN": 2.54, "M": 100.0}
_KNOWN = [*ID_COLUMNS[:1], "SUBJID", *(names[0] for names in _COLUMNS.values())]
_KNOWN += [*ID_COLUMNS, *SHORT_ID_COLUMNS, *(name for names in _COLUMNS.values() for name in names)]
PRESENT = category("yes")


@dataclass
class Person:
    ids: list[str] = field(default_factory=list)  # USUBJID first, if there is one
    study: str = ""
    count: int = 1
    values: dict[str, Value] = field(default_factory=dict)
    terms: set[str] = field(default_factory=set)  # adverse events and medical history
    first_dose: date | None = None
    first_visit: date | None = None
    screen_failure: bool = False
    site: str = ""
    identity: str = ""  # the same in each study that the person took part in


@dataclass
class Population:
    people: list[Person]
    screen_failures: int
    products: set[str]
    left_out: list[Person] = field(default_factory=list)  # the screen failures
    warnings: list[str] = field(default_factory=list)  # they are published

    @property
    def size(self) -> int:
        return sum(person.count for person in self.people)


def read_population(
    files: Sequence[TableFile],
    dictionary: Dictionary,
    settings: TableSettings = NO_SETTINGS,
    *,
    as_reference: bool = False,
) -> Population:
    """Tables are told apart by their columns, and joined on the subject's ID."""
    tables = [table for file in files for table in read_tables(file, list(dict.fromkeys(_KNOWN)))]
    subject_tables = [table for table in tables if not _domain(table)]
    if not subject_tables:
        cause = f"No subject-level dataset is among {', '.join(file.name for file in files)}."
        raise BadInputError("no-subject-table", cause, "Give DM or ADSL as well.")
    people: dict[object, Person] = {}
    for table in subject_tables:
        _check_joins(table, people)
        _read_subjects(table, people, as_reference)
    for table in tables:
        if (domain := _domain(table)) == "VS":
            _read_vital_signs(table, people)
        elif domain:
            _read_terms(table, domain, people, dictionary)
    counted = [person for person in people.values() if not person.screen_failure]
    if not any(person.count for person in counted):
        cause = f"{subject_tables[0].name} has no subjects besides screen failures."
        raise BadInputError("empty-population", cause, "Give the study's DM or ADSL dataset.")
    arms = {r.cells.get(c, "") for t in subject_tables for r in t.rows for c in _ARMS}
    products = {arm.split()[0] for arm in arms if arm and not _SCREEN_FAILURE.search(arm)}
    return Population(counted, len(people) - len(counted), products)


def _domain(table: Table) -> str | None:
    markers = {"AE": ("AETERM", "AEDECOD"), "MH": ("MHTERM", "MHDECOD"), "VS": ("VSTESTCD",)}
    return next((domain for domain, names in markers.items() if table.column(*names)), None)


def _key(table: Table, row: Row) -> object:
    if unique := row.cells.get(table.column(*ID_COLUMNS) or ""):
        return unique.upper()
    if short := row.cells.get(table.column(*SHORT_ID_COLUMNS) or ""):
        # A spreadsheet drops leading zeros, in one file perhaps and not in the next.
        site = row.cells.get("SITEID", "").lstrip("0")
        return row.cells.get("STUDYID", ""), site, short.upper().lstrip("0")
    return None


def _check_joins(table: Table, people: dict[object, Person]) -> None:
    """A second table of the same people, with other IDs, would double every class."""
    keys = {_key(table, row) for row in table.rows} - {None}
    if not keys or not people or not keys.isdisjoint(people):
        return
    studies = {row.cells.get("STUDYID", "").upper() for row in table.rows}
    earlier = {person.study.upper() for person in people.values()}
    if "" in studies | earlier or studies & earlier:
        raise BadInputError(
            "unjoined-table",
            f"{table.name} shares no subject with the tables before it, so people could be "
            "counted twice.",
            "Give every table the same ID columns, or give each study its own STUDYID.",
        )


def _read_subjects(table: Table, people: dict[object, Person], as_reference: bool) -> None:
    has_ids = table.column(*ID_COLUMNS, *SHORT_ID_COLUMNS) is not None
    counts = None if has_ids else table.column(*COUNT_COLUMNS)
    if not any(table.column(*names) for names in _COLUMNS.values()):
        cause = f"{table.name} has none of the columns SEX, AGE, RACE, ETHNIC and COUNTRY."
        raise BadInputError("no-attributes", cause, "Give a DM or ADSL dataset.")
    if not has_ids and not as_reference:
        cause = f"{table.name} has no USUBJID or SUBJID column, so its subjects cannot be matched."
        raise BadInputError("no-subject-ids", cause, "Add one, or give the file as the reference.")
    read_values, read_dates = _value_reader(table), _date_reader(table)
    seen: dict[object, Row] = {}
    for row in table.rows:
        key = _key(table, row) if has_ids else (table.name, row.number)
        if key is None:
            raise table.fault(
                row, table.column(*ID_COLUMNS, *SHORT_ID_COLUMNS) or "", "a subject's ID"
            )
        if seen.setdefault(key, row).cells != row.cells:
            cause = (
                f"In {table.name}, rows {seen[key].number} and {row.number} have the same "
                "subject ID."
            )
            raise BadInputError(
                "repeated-subject", cause, "Give a dataset with one row for each subject."
            )
        person = people.setdefault(key, Person(study=row.cells.get("STUDYID", "")))
        person.ids = person.ids or _ids(table, row)
        person.values = read_values(row) | person.values
        if counts:
            try:
                person.count = cells.count(row.cells[counts])
            except ValueError:
                raise table.fault(row, counts, "a whole number") from None
        if not as_reference:
            person.first_dose = person.first_dose or next(iter(read_dates(row, _ANCHORS)), None)
            person.first_visit = person.first_visit or min(read_dates(row, _VISITS), default=None)
        person.screen_failure |= is_screen_failure(row)


def is_screen_failure(row: Row) -> bool:
    arms = (row.cells.get(column, "") for column in (*_ARMS, "ARMCD", "ARMNRS"))
    never_entered = row.cells.get("RANDFL") == "N" and row.cells.get("SAFFL", "N") == "N"
    return never_entered or any(map(_SCREEN_FAILURE.search, arms))


def _ids(table: Table, row: Row) -> list[str]:
    unique, short = (
        row.cells.get(table.column(*c) or "", "") for c in (ID_COLUMNS, SHORT_ID_COLUMNS)
    )
    site = row.cells.get("SITEID", "")
    with_site = f"{site}-{short}" if site and short and not short.startswith(site) else ""
    return [form for form in (unique, with_site, short) if form]


def _value_reader(table: Table) -> Callable[[Row], dict[str, Value]]:
    columns = {name: c for name, names in _COLUMNS.items() if (c := table.column(*names))}

    @cache
    def parse(name: str, text: str, unit: str) -> Value:
        if name == "age":
            return cells.age(text, unit)
        if name in _PLAUSIBLE:
            return cells.measure(text, 1, _PLAUSIBLE[name])
        words = {"sex": cells.sex, "race": cells.race, "ethnicity": cells.ethnicity}
        return words.get(name, cells.country)(text)

    def read(row: Row) -> dict[str, Value]:
        values: dict[str, Value] = {}
        for name, column in columns.items():
            if not cells.is_missing(row.cells[column]):
                try:
                    values[name] = parse(name, row.cells[column], row.cells.get("AGEU", ""))
                except ValueError:
                    raise table.fault(row, column, _EXPECTED[name]) from None
        flag = row.cells.get("DTHFL", "").upper()
        if flag in ("Y", "YES", "TRUE", "1") or not cells.is_missing(row.cells.get("DTHDTC", "")):
            values["death"] = PRESENT
        return values

    return read


def _date_reader(table: Table) -> Callable[[Row, Iterable[str]], list[date]]:
    columns = [column for column in {*_ANCHORS, *_VISITS} if column in table.columns]
    order = order_evidence(row.cells[column] for row in table.rows for column in columns)
    parse = cache(partial(cells.day, order=order))

    def read(row: Row, wanted: Iterable[str]) -> list[date]:
        days = []
        for column in wanted:
            try:
                text = row.cells.get(column, "")
                days.append(None if cells.is_missing(text) else parse(text))
            except ValueError:
                raise table.fault(
                    row, column, "a date with a clear order, such as 2021-03-04"
                ) from None
        return [day for day in days if day]

    return read


def _people_of(table: Table, people: dict[object, Person]) -> list[tuple[Row, Person]]:
    joined = [(row, people[key]) for row in table.rows if (key := _key(table, row)) in people]
    if table.rows and not joined:
        cause = f"No subject of {table.name} is in the subject-level dataset."
        raise BadInputError(
            "unjoined-table", cause, "Give datasets of one study, each with USUBJID."
        )
    return joined


def _read_terms(
    table: Table, domain: str, people: dict[object, Person], dictionary: Dictionary
) -> None:
    for row, person in _people_of(table, people):
        own = {
            name: row.cells.get(domain + name, "")
            for name in ("DECOD", "LLT", "TERM", "HLT", "HLGT", "SOC", "BODSYS")
        }
        coding = Coding(own["HLT"], own["HLGT"], own["SOC"] or own["BODSYS"])
        dictionary.add([own["DECOD"], own["LLT"], own["TERM"]], coding)
        person.terms.add(own["DECOD"] or own["TERM"])


def _read_vital_signs(table: Table, people: dict[object, Person]) -> None:
    """The flagged baseline of each measure, or else its first record."""
    joined = sorted(_people_of(table, people), key=lambda pair: pair[0].cells.get("VSBLFL") != "Y")
    result = table.column("VSSTRESN", "VSSTRESC", "VSORRES") or ""
    for row, person in joined:
        name, text = row.cells["VSTESTCD"].lower(), row.cells.get(result, "")
        if name in _PLAUSIBLE and name not in person.values and not cells.is_missing(text):
            unit = row.cells.get("VSORRESU" if result == "VSORRES" else "VSSTRESU", "").upper()
            try:
                person.values[name] = cells.measure(text, _UNITS.get(unit, 1), _PLAUSIBLE[name])
            except ValueError:
                raise table.fault(row, result, _EXPECTED[name]) from None
    for person in people.values():
        height, weight = person.values.get("height"), person.values.get("weight")
        if isinstance(height, Band) and isinstance(weight, Band) and "bmi" not in person.values:
            bmi = round(weight.low / (height.low / 100) ** 2, 1)
            person.values["bmi"] = Band(bmi, bmi)
