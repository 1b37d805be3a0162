"""The risk of a plain table, for `csr-redact risk` and `POST /risk`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from pydantic import ValidationError

from risk import triggers
from risk.classes import Census, ClassSize
from risk.metrics import Risk
from risk.records import Band, Member, Value, category
from risk.release import Release, Verdict
from risk.utility import drivers
from service.errors import BadInputError
from service.model.summary import DriverFigures, Measures, RecordRisk, ReleaseContext, TableRisk
from service.policy.loading import faults
from service.policy.schema import ReleaseSettings
from service.policy.tables import NO_SETTINGS, TableSettings
from service.population import cells, unread
from service.population.columns import column_name, meaning_of
from service.population.identities import identities
from service.population.roster import Entry, Roster, read_roster
from service.population.tables import IDS, MAP_A_COLUMN, Row, Table, TableFile

_SPELLINGS: dict[str, Callable[[str], Value]] = {
    "sex": cells.sex,
    "race": cells.race,
    "ethnic": cells.ethnicity,
    "country": cells.country,
}
# A blank cell is a value of its own: it matches only other blanks, and those are visible too.
_BLANK = category("")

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


class _Study(NamedTuple):
    sizes: dict[Entry, ClassSize]
    census: Census
    verdict: Verdict
    classes: int


def table_risk(
    file: TableFile,
    quasi: Sequence[str],
    reference: TableFile | None,
    release: Release,
    settings: TableSettings = NO_SETTINGS,
    pool: bool = False,
) -> TableRisk:
    names = list(dict.fromkeys(filter(None, map(column_name, quasi))))
    if not names:
        raise BadInputError(
            "no-quasi-identifiers",
            "No quasi-identifier was named.",
            "Name the columns, as in SEX,AGE.",
        )
    roster = read_roster([file], settings, names)
    if not (records := _records(roster, names)):
        raise BadInputError(
            "empty-table", f"{file.name} has no rows to assess.", "Check that it is the right file."
        )
    warnings = roster.warnings
    wider = _reference(reference, names, settings, warnings) if reference else []
    people = identities(roster.entries, warnings)
    studies = [
        _count({entry: records[entry] for entry in entries}, people, wider, release)
        for entries in _apart(list(records), pool, warnings)
    ]
    worst = max(studies, key=lambda study: getattr(study.verdict.risk, release.measure))
    verdict = _worst([study.verdict for study in studies])
    sizes = {entry: size for study in studies for entry, size in study.sizes.items()}
    counted = {
        entry: size.widest if verdict.model == "journalist" else size.in_study
        for entry, size in sizes.items()
    }
    if reference and (uncovered := sum(not size.in_reference for size in sizes.values())):
        warnings.append(
            f"The reference lacks the class of {uncovered} records, which keep their risk "
            "within the table."
        )
    groups = {name: {name} for name in names}
    ranked = drivers(worst.census, [records[entry] for entry in worst.sizes], groups)
    return TableRisk(
        **dict(Measures.judged(release, verdict)),
        records=len(records),
        classes=sum(study.classes for study in studies),
        quasi_identifiers=names,
        reference_size=sum(member.reference_count for member in wider) if reference else None,
        threshold=release.threshold,
        sufficient=verdict.sufficient,
        release=ReleaseContext.of(release, verdict),
        drivers=[DriverFigures(**driver._asdict()) for driver in ranked],
        warnings=[*warnings, *_warnings(roster, records, settings, release)],
        per_record=[
            RecordRisk(row=number, class_size=size, risk=release.attempt_probability / size)
            for _, number, size in sorted(
                (roster.listing.index(table), row.number, size)
                for entry, size in counted.items()
                for table, row in entry.rows
                if table in roster.listing
            )
        ],
    )


def _records(roster: Roster, names: list[str]) -> dict[Entry, dict[str, Value]]:
    keys = {name: {t: key for t in roster.tables if (key := _key(t, name))} for name in names}
    if missing := [name for name in names if not keys[name]]:
        columns = dict.fromkeys(column for table in roster.listing for column in table.columns)
        cause = f"{roster.listing[0].file.name} has no column {', '.join(missing)}."
        remedy = f"Its columns are {', '.join(columns)}. Name one, or use {MAP_A_COLUMN}."
        raise BadInputError("missing-column", cause, remedy)
    return {
        entry: {name: _value(entry, keys[name]) for name in names}
        for entry in roster.entries
        if not entry.sign.is_failure
    }


def _key(table: Table, name: str) -> str | None:
    """Under what a row holds it: the column of that name, or else the one that means the same."""
    if name in table.columns:
        return name
    meaning = meaning_of(name, {})
    return meaning.name if meaning and table.has(meaning.name) else None


def _value(entry: Entry, keys: dict[Table, str]) -> Value:
    """A subject whose rows differ is known by all of their values together."""
    stated: dict[Table, set[Value]] = defaultdict(set)
    for table, row in entry.rows:
        if table in keys and not cells.is_missing(row.cells.get(keys[table], "")):
            stated[table].add(_cell(table, row, keys[table]))
    values = next(iter(stated.values()), {_BLANK})
    spelt = (repr(value) if isinstance(value, Band) else repr(sorted(value)) for value in values)
    return values.pop() if len(values) == 1 else category(" ".join(sorted(spelt)))


def _cell(table: Table, row: Row, key: str) -> Value:
    own = table.meanings.get(key)
    name = own.name.removesuffix("gr") if own else key  # an age group is an age
    unit = row.cells.get(f"{name}u", "")
    if own and table.sources.get(name) != key:  # a second column, which may have its own unit
        unit = own.unit or (unit if own.name == name else "")
    return _parsed(name, row.cells[key], unit)


def _parsed(name: str, text: str, unit: str) -> Value:
    """Nothing is rounded, since the table is judged as it stands, and a code needs no meaning."""
    with suppress(ValueError):
        if name in _SPELLINGS:
            return _SPELLINGS[name](text)
        ends, factor = cells.quantity(name if name in cells.UNITS else "", text, unit)
        return Band(ends.low * factor, ends.high * factor)
    return category(text.upper())


def _reference(
    file: TableFile, names: list[str], settings: TableSettings, warnings: list[str]
) -> list[Member]:
    roster = read_roster([file], settings, names, as_reference=True)
    records, people = _records(roster, names), identities(roster.entries, roster.warnings)
    warnings += roster.warnings
    return [
        Member({name: value for name, value in records[entry].items() if value != _BLANK}, 0, n)
        for entry in {people[entry]: entry for entry in records}.values()
        if (n := entry.count)
    ]


def _apart(entries: list[Entry], pool: bool, warnings: list[str]) -> list[list[Entry]]:
    """Sheets with no IDs may repeat each other's people, so they are kept apart like studies."""
    groups: dict[object, list[Entry]] = defaultdict(list)
    for entry in entries:
        sheet = entry.rows[0][0]
        groups[entry.study, None if sheet.has(*IDS) or sheet.site else sheet].append(entry)
    if len(groups) > 1:
        what = "studies" if len({entry.study for entry in entries}) > 1 else "sheets"
        how = (
            "were pooled."
            if pool
            else "were counted apart, and each figure is the worst of theirs. --pool joins them."
        )
        warnings.append(f"{len(groups)} {what} {how}")
    return [entries] if pool else list(groups.values())


def _count(
    records: dict[Entry, dict[str, Value]],
    people: dict[Entry, str],
    wider: list[Member],
    release: Release,
) -> _Study:
    # Within the table only equal records look alike; a reference's exact ages may fill a band.
    equal: dict[tuple[tuple[str, Value], ...], set[str]] = defaultdict(set)
    for entry, record in records.items():
        equal[tuple(record.items())].add(people[entry])
    census = Census([*(Member(dict(key), len(own)) for key, own in equal.items()), *wider])
    by_class = {k: census.matching(dict(k))._replace(in_study=len(v)) for k, v in equal.items()}
    sizes = {entry: by_class[tuple(record.items())] for entry, record in records.items()}
    return _Study(sizes, census, release.judge(list(sizes.values()), bool(wider)), len(equal))


def _worst(verdicts: list[Verdict]) -> Verdict:
    def highest(risks: list[Risk]) -> Risk:
        return Risk(max(risk.max for risk in risks), max(risk.average for risk in risks))

    return replace(
        verdicts[0],
        risk=highest([verdict.risk for verdict in verdicts]),
        prosecutor=highest([verdict.prosecutor for verdict in verdicts]),
        journalist=highest([verdict.journalist for verdict in verdicts]),
        marketer=max(verdict.marketer for verdict in verdicts),
        smallest_class=min(verdict.smallest_class for verdict in verdicts),
        share_below_k=max(verdict.share_below_k for verdict in verdicts),
        judged_share_below_k=max(verdict.judged_share_below_k for verdict in verdicts),
        sufficient=all(verdict.sufficient for verdict in verdicts),
    )


def _warnings(
    roster: Roster,
    records: dict[Entry, dict[str, Value]],
    settings: TableSettings,
    release: Release,
) -> Iterator[str]:
    names = list(next(iter(records.values())))
    ignored = {*names, *map(column_name, settings.columns)}
    yield from unread.unread_columns(roster, ignored, ("ageu", "studyid", "prevsubj", "scrnfail"))
    yield from unread.unused_settings(roster, settings)
    if left_out := len(roster.entries) - len(records):
        yield f"{left_out} screen failures were left out."
    yield from unread.doubts_of_entry(roster)
    if blank := sum(_BLANK in record.values() for record in records.values()):
        yield f"{blank} records have a blank, which matches no known value."
    members = [Member(record, stated=frozenset(record)) for record in records.values()]
    prevalence = release.prevalence
    signs = triggers.Signs(
        rare_disease=prevalence is not None and prevalence < triggers.RARE_PREVALENCE,
        extreme_values=triggers.count_extreme(members, names),
        knowable_events=sum(bool(cells.flag(entry.first("dthfl"))) for entry in records),
        rich_histories=len(members) if len(names) >= triggers.RICH else 0,
    )
    yield from triggers.warnings(signs)
