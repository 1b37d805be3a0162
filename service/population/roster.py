"""The one reader of `assess` and `risk`: who is in the files, and which rows are whose."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from service.errors import BadInputError
from service.policy.tables import TableSettings
from service.population import cells
from service.population.interpreting import interpreted, is_long
from service.population.screening import Sign, signs_of
from service.population.tables import (
    DEMOGRAPHICS,
    IDS,
    MAP_A_COLUMN,
    MEASURES,
    Row,
    Table,
    TableFile,
    counted,
    read_tables,
)


@dataclass(eq=False)
class Entry:
    """A subject in one study, or one row of a table that has no IDs."""

    study: str = ""
    site: str = ""
    unique_id: str = ""
    short_id: str = ""
    count: int = 1
    sign: Sign = Sign.NOTHING
    rows: list[tuple[Table, Row]] = field(default_factory=list)  # subject-level tables first

    @property
    def ids(self) -> list[str]:
        site, short = self.site, self.short_id
        coded = re.fullmatch(r"\S*\d\S*|[A-Z]{1,5}", site) and not short.startswith(site)
        with_site = f"{site}-{short}" if short and coded else ""
        return [form for form in (self.unique_id, with_site, short) if form]

    def stating(self, name: str) -> list[tuple[Table, Row]]:
        """The rows that have a value under this column or meaning."""
        return [
            (table, row)
            for table, row in self.rows
            if (text := row.cells.get(name)) and not cells.is_missing(text)
        ]

    def first(self, name: str) -> str:
        return next((row.cells[name] for _, row in self.stating(name)), "")


@dataclass
class Roster:
    entries: list[Entry]
    tables: list[Table]
    listing: list[Table]  # those that say who there is; the others only add to them
    warnings: list[str]


def read_roster(
    files: Sequence[TableFile],
    settings: TableSettings,
    wanted: Collection[str] = (),
    *,
    as_reference: bool = False,
) -> Roster:
    """Tables are told apart by their columns, and joined on the subject's ID."""
    warnings: list[str] = []
    tables = [
        interpreted(table, settings, wanted, warnings)
        for file in _distinct(files)
        for table in read_tables(file, settings, wanted, warnings)
    ]
    listing, index = _listing_tables(tables, wanted, warnings), _Index()
    for _, sheets in groupby(listing, key=lambda table: table.file):
        for parts in _parts_of_one(list(sheets)):
            if parts[0].has(*IDS):
                _enter(parts, index, warnings)
            else:
                index.entries += _unnamed(parts, wanted, as_reference, warnings)
    for table in tables:
        if table not in listing:
            _join(table, index, warnings, any(t.file == table.file for t in listing))
    # A table without STUDYID can only be of the one study that the others name.
    if len(index.studies) == 1:
        for entry in index.entries:
            entry.study = next(iter(index.studies.values()))
    return Roster(index.entries, tables, listing, warnings)


def _distinct(files: Sequence[TableFile]) -> list[TableFile]:
    """A file that is given twice would count twice, if it has no IDs."""
    return list({hash(file.path.read_bytes()): file for file in files}.values())


def id_key(text: str) -> str:
    """A spreadsheet drops leading zeros, in one file perhaps and not in the next."""
    return text.upper().lstrip("0") or text[:1]


def study_key(text: str) -> str:
    return re.sub(r"[\W_]", "", text.upper())


def _listing_tables(
    tables: list[Table], wanted: Collection[str], warnings: list[str]
) -> list[Table]:
    describing = [
        table
        for table in tables
        if not table.is_supplement
        and (table.has(*DEMOGRAPHICS, *MEASURES) or table.column(*wanted))
    ]
    # Beside sheets of subjects, one with no IDs is a summary or a key to the codes.
    with_ids = {table.file for table in describing if table.has(*IDS)}
    describing = [table for table in describing if table.has(*IDS) or table.file not in with_ids]
    if subject_level := [table for table in describing if not is_long(table)]:
        return subject_level
    if long := [table for table in describing if table.has(*DEMOGRAPHICS) or wanted]:
        warnings.append(
            f"The subjects are those of {', '.join(table.name for table in long)}, which may lack "
            "some, as it is not a subject-level dataset."
        )
        return long
    if plain := next((t for t in tables if not is_long(t) and not t.is_supplement), None):
        raise BadInputError(
            "no-attributes",
            f"{plain.name} has none of the columns "
            f"{', '.join(wanted) or 'SEX, AGE, RACE, ETHNIC and COUNTRY'}.",
            f"Give a DM or ADSL dataset, or say what its columns hold with {MAP_A_COLUMN}.",
        )
    names = ", ".join(dict.fromkeys(table.file.name for table in tables))
    cause = f"No subject-level dataset is among {names}."
    raise BadInputError("no-subject-table", cause, "Give DM or ADSL as well.")


def _parts_of_one(sheets: list[Table]) -> list[list[Table]]:
    """Sheets that hold the same things, or are named after sites, are parts of one table."""
    parts: dict[object, list[Table]] = defaultdict(list)
    for table in sheets:
        held = frozenset(table.sources) & {*IDS, *DEMOGRAPHICS, *MEASURES}
        parts[held & {*IDS} if table.site else held, bool(table.site)].append(table)
    return list(parts.values())


class _Index:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.studies: dict[str, str] = {}  # as each was first spelt
        self._by_id: dict[tuple[str, str], list[Entry]] = defaultdict(list)

    def study_of(self, row: Row) -> str:
        """Empty if no table so far has named it."""
        return self.studies.get(study_key(_part(row, "studyid")), "")

    def find(self, row: Row, study: str) -> list[Entry]:
        """A part of the ID that either side lacks is no disagreement."""
        unique, short, site = (id_key(_part(row, name)) for name in (*IDS, "siteid"))
        found = self._by_id.get(("usubjid", unique)) or [
            entry
            for entry in self._by_id.get(("subjid", short), ())
            if not (unique and entry.unique_id) and (not site or id_key(entry.site) in ("", site))
        ]
        return [entry for entry in found if not study or entry.study in ("", study)]

    def add(self, entry: Entry, row: Row, study: str) -> None:
        for name, known in zip(IDS, (entry.unique_id, entry.short_id), strict=True):
            if not known and _part(row, name):
                self._by_id[name, id_key(row.cells[name])].append(entry)
        entry.study, entry.site = entry.study or study, entry.site or _part(row, "siteid")
        entry.unique_id = entry.unique_id or _part(row, "usubjid")
        entry.short_id = entry.short_id or _part(row, "subjid")


def _part(row: Row, name: str) -> str:
    text = row.cells.get(name, "")
    return "" if text.upper() in (".", "N/A", "NA", "NAN", "NULL") else text


def _enter(parts: list[Table], index: _Index, warnings: list[str]) -> None:
    earlier = set(index.entries)
    earlier_studies = {entry.study for entry in earlier}
    rows: Counter[Entry] = Counter()
    for table in parts:
        for row, sign in signs_of(table):
            if named := _part(row, "studyid"):
                index.studies.setdefault(study_key(named), named)
            study = index.study_of(row)
            if not (found := index.find(row, study)):
                index.entries.append(entry := Entry())
                found = [entry]
            if len(found) > 1 and not _part(row, "usubjid"):
                cause = f"In {table.name}, row {row.number} could be any of {len(found)} subjects."
                raise BadInputError(
                    "unjoined-table", cause, "Give every table the same ID columns."
                )
            for entry in found:
                index.add(entry, row, study)
                entry.rows.append((table, row))
                entry.sign = max(entry.sign, sign)
                rows[entry] += 1
    _check_joins(parts[0], rows.keys(), earlier, earlier_studies)
    name = parts[0].file.name if len(parts) > 1 else parts[0].name
    if len(parts) > 1:
        warnings.append(f"{len(parts)} sheets of {name} were read as one table.")
    if repeated := sum(count > 1 for count in rows.values()):
        column = next(parts[0].sources[name] for name in IDS if parts[0].has(name))
        warnings.append(
            f"In {name}, {column} repeats: {counted(repeated, 'subject')} with several rows, "
            "each counted once."
        )


def _check_joins(
    table: Table, own: Collection[Entry], earlier: set[Entry], earlier_studies: set[str]
) -> None:
    """A second table of the same people, with other IDs, would double every class."""
    if not own or not earlier or not earlier.isdisjoint(own):
        return
    studies = {entry.study for entry in own}
    if "" in studies | earlier_studies or studies & earlier_studies:
        raise BadInputError(
            "unjoined-table",
            f"{table.name} shares no subject with the tables before it, so people could be "
            "counted twice.",
            "Give every table the same ID columns, or give each study its own STUDYID.",
        )


def _unnamed(
    parts: list[Table], wanted: Collection[str], as_reference: bool, warnings: list[str]
) -> Iterator[Entry]:
    if as_reference and not parts[0].site:
        for table in parts[1:]:
            warnings.append(f"{table.name} was not read: it has no IDs, and may repeat people.")
        parts = parts[:1]
    for table in parts:
        counts = [c for c in table.columns_for("count") if as_reference and c not in wanted]
        for row, sign in signs_of(table):
            try:
                count = cells.count(row.cells[counts[0]]) if counts else 1
            except ValueError:
                raise table.fault(row, counts[0], "a whole number") from None
            study, site = _part(row, "studyid"), _part(row, "siteid")
            yield Entry(study, site, count=count, sign=sign, rows=[(table, row)])


def _join(table: Table, index: _Index, warnings: list[str], is_extra_sheet: bool) -> None:
    joined = 0
    signs = ((row, Sign.NOTHING) for row in table.rows) if is_long(table) else signs_of(table)
    for row, sign in signs:
        study = index.study_of(row)
        of_other_study = index.studies and _part(row, "studyid") and not study
        found = index.find(row, study)
        # Only a unique ID can be trusted across studies and sites.
        if found and (_part(row, "usubjid") or (len(found) == 1 and not of_other_study)):
            joined += 1
            for entry in found:
                entry.rows.append((table, row))
                entry.sign = max(entry.sign, sign)
    if table.rows and not joined and not is_extra_sheet:
        cause = f"No subject of {table.name} is in the subject-level dataset."
        remedy = "Give datasets of one study, each with USUBJID."
        raise BadInputError("unjoined-table", cause, remedy)
    if lost := len(table.rows) - joined:
        warnings.append(f"In {table.name}, no one subject was found for {counted(lost, 'row')}.")
