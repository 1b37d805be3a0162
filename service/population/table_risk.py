"""The risk of a plain table, for `csr-redact risk` and `POST /risk`."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from pydantic import ValidationError

from risk import triggers
from risk.classes import Census
from risk.records import Member, Value, category
from risk.release import Release
from risk.utility import drivers
from service.errors import BadInputError
from service.model.summary import DriverFigures, Measures, RecordRisk, ReleaseContext, TableRisk
from service.policy.loading import faults
from service.policy.schema import ReleaseSettings
from service.population import cells
from service.population.datasets import (
    COUNT_COLUMNS,
    ID_COLUMNS,
    SHORT_ID_COLUMNS,
    is_screen_failure,
)
from service.population.tables import Table, TableFile, column_name, read_tables

_SPELLINGS: dict[str, Callable[[str], Value]] = {
    "SEX": cells.sex,
    "GENDER": cells.sex,
    "RACE": cells.race,
    "ETHNIC": cells.ethnicity,
    "COUNTRY": cells.country,
}


RELEASE_OPTIONS = (
    "context",
    "attempt",
    "deliberate",
    "breach",
    "prevalence",
    "adversaries",
    "threshold",
    "k",
    "allowed_share",
)


def release_for_table(options: Mapping[str, object]) -> Release:
    """None stands for an option's default. A lower probability implies a controlled release."""
    given = {name: value for name, value in options.items() if value is not None}
    if given.get("attempt", 1) != 1 or given.keys() & {"deliberate", "breach"}:
        given.setdefault("context", "controlled")
    if isinstance(listed := given.get("adversaries"), str):
        given["adversaries"] = [name.strip().lower() for name in listed.split(",")]
    try:
        return ReleaseSettings.model_validate({"allowed_share": 0} | given).release()
    except ValidationError as error:
        raise BadInputError(
            "bad-option", f"An option is not valid: {faults(error)}.", "Correct it."
        ) from None


def table_risk(
    file: TableFile, quasi: Sequence[str], reference: TableFile | None, release: Release
) -> TableRisk:
    names = list(dict.fromkeys(filter(None, map(column_name, quasi))))
    if not names:
        raise BadInputError(
            "no-quasi-identifiers",
            "No quasi-identifier was named.",
            "Name the columns, as in SEX,AGE.",
        )
    table = _read(file, names)
    rows = [row for row in table.rows if not is_screen_failure(row)]
    if not rows:
        raise BadInputError(
            "empty-table", f"{file.name} has no rows to assess.", "Check that it is the right file."
        )
    records = [_record(row.cells, names) for row in rows]
    members = [Member(record, stated=frozenset(record)) for record in records]
    wider = _reference(_read(reference, names), names) if reference else []
    census = Census([*members, *wider])
    # Within the table only equal records look alike; a reference's exact ages may fill a band.
    equal = Counter(tuple(record.items()) for record in records)
    by_class = {key: census.matching(dict(key))._replace(in_study=n) for key, n in equal.items()}
    sizes = [by_class[tuple(record.items())] for record in records]
    verdict = release.judge(sizes, has_reference=bool(wider))
    counted = [size.widest if verdict.model == "journalist" else size.in_study for size in sizes]
    return TableRisk(
        **dict(Measures.judged(release, verdict)),
        records=len(records),
        classes=len(by_class),
        quasi_identifiers=names,
        reference_size=sum(member.reference_count for member in wider) if reference else None,
        threshold=release.threshold,
        sufficient=verdict.sufficient,
        release=ReleaseContext.of(release, verdict),
        drivers=[
            DriverFigures(**d._asdict()) for d in drivers(census, records, {n: {n} for n in names})
        ],
        warnings=_warnings(
            table,
            members,
            names,
            release,
            uncovered=sum(not s.in_reference for s in sizes) if reference else 0,
        ),
        per_record=[
            RecordRisk(row=row.number, class_size=size, risk=release.attempt_probability / size)
            for row, size in zip(rows, counted, strict=True)
        ],
    )


def _read(file: TableFile, names: list[str]) -> Table:
    table = read_tables(file, names)[0]
    if missing := [name for name in names if name not in table.columns]:
        cause = f"{file.name} has no column {', '.join(missing)}."
        raise BadInputError("missing-column", cause, f"Its columns are {', '.join(table.columns)}.")
    return table


# A blank cell is a value of its own: it matches only other blanks, and those are visible too.
_BLANK = category("")


def _record(row: dict[str, str], names: list[str]) -> dict[str, Value]:
    return {name: _value(name, row[name]) for name in names}


def _value(name: str, text: str) -> Value:
    if cells.is_missing(text):
        return _BLANK
    with suppress(ValueError):
        return _SPELLINGS.get(name, cells.band)(text)
    return category(text.upper())


def _reference(table: Table, names: list[str]) -> list[Member]:
    counts = None
    if not table.column(*ID_COLUMNS, *SHORT_ID_COLUMNS):
        counts = table.column(*(name for name in COUNT_COLUMNS if name not in names))
    members = []
    for row in table.rows:
        try:
            count = cells.count(row.cells[counts]) if counts else 1
        except ValueError:
            raise table.fault(row, counts or "", "a whole number") from None
        known = {name: v for name, v in _record(row.cells, names).items() if v != _BLANK}
        if count and not is_screen_failure(row):
            members.append(Member(known, 0, count))
    return members


def _warnings(
    table: Table, members: list[Member], names: list[str], release: Release, uncovered: int
) -> list[str]:
    found = []
    if left_out := len(table.rows) - len(members):
        found.append(f"{left_out} screen failures were left out.")
    if blank := sum(_BLANK in member.values.values() for member in members):
        found.append(f"{blank} records have a blank, which matches no known value.")
    if uncovered:
        found.append(
            f"The reference lacks the class of {uncovered} records, which keep their risk "
            "within the table."
        )
    prevalence = release.prevalence
    signs = triggers.Signs(
        rare_disease=prevalence is not None and prevalence < triggers.RARE_PREVALENCE,
        extreme_values=triggers.count_extreme(members, names),
        knowable_events=sum(row.cells.get("DTHFL", "").upper() == "Y" for row in table.rows),
        rich_histories=len(members) if len(names) >= triggers.RICH else 0,
    )
    return found + triggers.warnings(signs)
