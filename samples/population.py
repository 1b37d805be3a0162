"""The population file, shaped like a CDISC ADSL data set."""

import csv
from pathlib import Path

from samples.content.cohort import Cohort, Person


def write_population(path: Path, cohort: Cohort, protocol: str) -> None:
    rows = [
        _row(protocol, s.person, s.arm, s.first_dose.isoformat(), died=s.died)
        for s in cohort.subjects
    ] + [
        _row(protocol, person, "Screen Failure", "", died=False)
        for person in cohort.screen_failures
    ]
    rows.sort(key=lambda row: row["SUBJID"])
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def _row(protocol: str, person: Person, arm: str, first_dose: str, *, died: bool) -> dict[str, str]:
    return {
        "STUDYID": protocol,
        "USUBJID": f"{protocol}-{person.id}",
        "SUBJID": person.id,
        "SITEID": person.site.id,
        "ARM": arm,
        "AGE": str(person.age),
        "AGEU": "YEARS",
        "SEX": person.sex,
        "RACE": person.race.term,
        "ETHNIC": person.ethnicity,
        "COUNTRY": person.site.country.code,
        "HEIGHTBL": str(person.height),
        "WEIGHTBL": f"{person.weight:.1f}",
        "BMIBL": f"{person.bmi:.1f}",
        "TRTSDT": first_dose,
        "DTHFL": "Y" if died else "",
    }
