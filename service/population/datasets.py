"""SDTM and ADaM datasets as people: the study's own subjects, or a reference population."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import NamedTuple

from nlp_models.values.date import Order, order_evidence
from risk.records import Band, Value, category
from service.errors import BadInputError
from service.policy.tables import NO_SETTINGS, TableSettings
from service.population import cells, unread
from service.population.columns import column_name
from service.population.events import Coding, Dictionary
from service.population.identities import identities
from service.population.interpreting import code_remedy, is_long
from service.population.roster import Entry, Roster, read_roster
from service.population.screening import is_no_treatment
from service.population.tables import IDS, MAP_A_COLUMN, MEASURES, Row, Table, TableFile


class _Attribute(NamedTuple):
    name: str
    read: Callable[[str, str], Value]  # a cell and its unit
    expected: str
    example: str = "999="


_ATTRIBUTES = {
    "sex": _Attribute("sex", lambda text, _: cells.sex(text), "F or M", "1=M,2=F"),
    "age": _Attribute("age", cells.age, "an age"),
    "race": _Attribute("race", lambda text, _: cells.race(text), "a race in words", "1=WHITE"),
    "ethnic": _Attribute(
        "ethnicity", lambda text, _: cells.ethnicity(text), "a CDISC ethnicity", "1=HISPANIC"
    ),
    "country": _Attribute(
        "country", lambda text, _: cells.country(text), "a country's name or ISO code", "1=FRA"
    ),
    "height": _Attribute("height", cells.height, "a height in cm"),
    "weight": _Attribute("weight", cells.weight, "a weight in kg"),
    "bmi": _Attribute("bmi", cells.bmi, "a BMI"),
}
_ANCHORS = ("trtsdt", "rfxstdtc", "rfstdtc", "randdt", "rficdtc")
_VISITS = ("rficdtc", "visit1dt", "dmdtc", "randdt", "rfstdtc", "trtsdt")
_RELEVANT = (*_ATTRIBUTES, "ageu", "brthdtc", "studyid", "siteid", "prevsubj", "scrnfail")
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
    """One person for each subject of each study. A reference has each person only once."""
    roster = read_roster(files, settings, as_reference=as_reference)
    if not as_reference and (bare := next((t for t in roster.listing if not t.has(*IDS)), None)):
        cause = f"{bare.name} has no USUBJID or SUBJID column, so its subjects cannot be matched."
        remedy = f"Add one, point to it with {MAP_A_COLUMN}, or give the file as the reference."
        raise BadInputError("no-subject-ids", cause, remedy)
    reader, warnings = _Reader(roster), roster.warnings
    people = []
    for entry, identity in identities(roster.entries, warnings).items():
        if not entry.ids and (table := entry.rows[0][0]).has(*IDS):
            column = next(table.sources[name] for name in IDS if table.has(name))
            raise table.fault(entry.rows[0][1], column, "a subject's ID", "Give every row its ID.")
        person = Person(entry.ids, entry.study, entry.count, reader.values(entry))
        person.site, person.identity = entry.site, identity
        person.screen_failure, person.terms = entry.sign.is_failure, _terms(entry, dictionary)
        if not as_reference:
            person.first_dose = next(iter(reader.dates(entry, _ANCHORS)), None)
            person.first_visit = min(reader.dates(entry, _VISITS), default=None)
        people.append(person)
    counted = [person for person in people if not person.screen_failure]
    if as_reference:  # its studies are always pooled
        counted = list({person.identity: person for person in counted}.values())
    if not any(person.count for person in counted):
        besides = " besides screen failures" if people else ""
        cause = f"{roster.listing[0].name} has no subjects{besides}."
        raise BadInputError("empty-population", cause, "Give the study's DM or ADSL dataset.")
    warnings += unread.unread_columns(roster, set(map(column_name, settings.columns)), _RELEVANT)
    warnings += [unread.unread_cells(*place, len(rows)) for place, rows in reader.unread.items()]
    warnings += unread.doubts_of_entry(roster)
    warnings += () if as_reference else unread.unused_settings(roster, settings)
    left_out = [person for person in people if person.screen_failure]
    return Population(counted, len(left_out), _products(roster), left_out, warnings)


def _products(roster: Roster) -> set[str]:
    """Under a name such as TREATMENT there may be anything, and a product is never redacted."""
    names = ("ARM", "ACTARM", "TRT01P", "TRT01A")
    arms = {
        row.cells[column]
        for table in roster.listing
        for column in table.columns_for("arm")
        if column in names or table.meanings[column].is_standard
        for row in table.rows
    }
    return {arm.split()[0] for arm in arms if arm and not is_no_treatment(arm)}


def _terms(entry: Entry, dictionary: Dictionary) -> set[str]:
    found = set()
    for table, row in entry.rows:
        for domain in ("AE", "MH"):
            term, decoded = f"{domain.lower()}term", f"{domain.lower()}decod"
            if table.has(term, decoded):
                llt, hlt, hlgt, soc, system = (
                    row.cells.get(domain + name, "")
                    for name in ("LLT", "HLT", "HLGT", "SOC", "BODSYS")
                )
                term, decoded = row.cells.get(term, ""), row.cells.get(decoded, "")
                dictionary.add([decoded, llt, term], Coding(hlt, hlgt, soc or system))
                found.add(decoded or term)
    return found


class _Reader:
    """Where two tables give the same thing, the earlier one wins."""

    def __init__(self, roster: Roster) -> None:
        self.unread: dict[tuple[str, str], set[int]] = {}  # the rows, by table and column
        self._listing = roster.listing
        self._has_vital_signs = any(is_long(t) and t.has(*MEASURES) for t in roster.tables)
        self._parse = cache(lambda meaning, text, unit: _ATTRIBUTES[meaning].read(text, unit))
        self._day, self._order = cache(cells.day), cache(_order_in)

    def values(self, entry: Entry) -> dict[str, Value]:
        values: dict[str, Value] = {}
        for meaning, attribute in _ATTRIBUTES.items():
            if (value := self._value(entry, meaning)) is not None:
                values[attribute.name] = value
        if further := _further_races(entry):
            races = further | {own for own in [values.get("race")] if own}
            values["race"] = races.pop() if len(races) == 1 else category("MULTIPLE")
        height, weight = values.get("height"), values.get("weight")
        if self._has_vital_signs and isinstance(height, Band) and isinstance(weight, Band):
            bmi = round(weight.low / (max(1, height.low) / 100) ** 2, 1)
            values.setdefault("bmi", Band(bmi, bmi))
        died = any(cells.flag(row.cells["dthfl"]) for _, row in entry.stating("dthfl"))
        return values | ({"death": PRESENT} if died or entry.first("dthdtc") else {})

    def _value(self, entry: Entry, meaning: str) -> Value | None:
        first: tuple[Table, Row, Value] | None = None
        for table, row in entry.stating(meaning):
            if first and table is not first[0]:
                break
            if (value := self._cell(table, row, meaning)) is None:
                continue
            first = first or (table, row, value)
            if value != first[2] and meaning not in MEASURES and table in self._listing:
                raise BadInputError(
                    "repeated-subject",
                    f"In {table.name}, rows {first[1].number} and {row.number} have the same "
                    f"subject ID, but differ in {table.sources[meaning]}.",
                    "Give a dataset with one row for each subject, or add the site or the study.",
                )
        return first and first[2]

    def _cell(self, table: Table, row: Row, meaning: str) -> Value | None:
        text, column = row.cells[meaning], table.sources[meaning]
        try:
            return self._parse(meaning, text, row.cells.get(f"{meaning}u", ""))
        except ValueError:
            # Many countries have ethnicities of their own, of which CDISC's two say nothing.
            is_other_ethnicity = meaning == "ethnic" and re.search(r"[^\W\d]{3}", text)
            if self._must_be_read(table, column) and not is_other_ethnicity:
                _, _, expected, example = _ATTRIBUTES[meaning]
                raise table.fault(row, column, expected, code_remedy(column, example)) from None
        self.unread.setdefault((table.name, column), set()).add(row.number)
        return None

    def _must_be_read(self, table: Table, column: str) -> bool:
        own = table.meanings.get(column)  # a vital sign's result has none
        return own is None or (own.is_standard and table in self._listing)

    def dates(self, entry: Entry, wanted: Iterable[str]) -> list[date]:
        days = []
        for name in wanted:
            for table, row in entry.stating(name):
                if is_long(table) and table not in self._listing:
                    continue
                try:
                    days.append(self._day(row.cells[name], self._order(table)))
                except ValueError:
                    if self._must_be_read(table, column := table.sources[name]):
                        expected = "a date with a clear order, such as 2021-03-04"
                        raise table.fault(row, column, expected) from None
                    self.unread.setdefault((table.name, column), set()).add(row.number)
        return [day for day in days if day]


def _order_in(table: Table) -> Order | None:
    names = [name for name in {*_ANCHORS, *_VISITS, "brthdtc"} if table.has(name)]
    return order_evidence(row.cells[name] for row in table.rows for name in names)


def _further_races(entry: Entry) -> set[Value]:
    """SUPPDM lists each race of someone who has several as RACE1, RACE2 and so on."""
    rows = [row for table, row in entry.rows if table.is_supplement]
    texts = {row.cells.get(f"RACE{number}", "") for row in rows for number in range(1, 10)}
    return {cells.race(t) for t in texts if re.search(r"[^\W\d]{4}", t) and not cells.is_missing(t)}
