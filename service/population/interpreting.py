"""Gives each row its cells by meaning: codes replaced, units settled and long tables turned."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from nlp_models.values.date import order_evidence
from service.policy.tables import TableSettings
from service.population import cells
from service.population.columns import Meaning, column_name, given_meanings, meaning_of
from service.population.tables import IDS, MEASURES, Row, Table, counted

# The dates at which an age is taken, in order of preference.
_AGE_DATES = ("rfstdtc", "trtsdt", "rfxstdtc", "randdt", "rficdtc", "visit1dt", "dmdtc")
_WORDS = {"sex", "race", "ethnic", "country", "ageu", "heightu", "weightu", "status", "dthfl"}
_WORDS |= {"scrnfail", "enrlfl", "randfl", "ittfl", "fasfl", "saffl"}
_LABELLED_CODE = re.compile(r"\d+ ?[=:.)–-] ?(\D.*)|(\D.*?) ?(?:\(\d+\)|= ?\d+)")
_TERMS = ("aeterm", "aedecod", "mhterm", "mhdecod")
_TESTS = ("VSTESTCD", "PARAMCD")
_RESULTS = {"VSSTRESN": "VSSTRESU", "VSSTRESC": "VSSTRESU", "AVAL": "AVALU", "VSORRES": "VSORRESU"}
_ROUNDED_ID = re.compile(r"(?i)\d(?:[.,]\d+)?e\+\d+")


def is_long(table: Table) -> bool:
    """Whether it has a row for each event or measurement, and so may lack some subjects."""
    return table.has(*_TERMS) or table.column(*_TESTS) is not None


def interpreted(
    table: Table, settings: TableSettings, wanted: Collection[str], warnings: list[str]
) -> Table:
    if table.column("QNAM") and table.column("QVAL"):
        table = _turned(table, settings)
    for name in {meaning.name for meaning in table.meanings.values()}:
        table.sources[name] = table.columns_for(name)[0]
    _check_legible(table, wanted)
    _replace_codes(table, settings)
    for row in table.rows:
        row.cells.update({name: row.cells[column] for name, column in table.sources.items()})
    _tidy_ids(table)
    for name in cells.UNITS:
        _settle_unit(table, name, warnings)
    _add_vital_signs(table)
    _add_ages(table, warnings)
    return table


def _turned(table: Table, settings: TableSettings) -> Table:
    """A supplemental dataset, such as SUPPDM, with a column for each of its qualifiers."""
    keys = [c for c, own in table.meanings.items() if own.name in (*IDS, "studyid", "siteid")]
    own_rows = [row for row in table.rows if row.cells.get("RDOMAIN", "").upper() in ("DM", "")]
    names = {column_name(row.cells["QNAM"]): "" for row in own_rows}
    # A qualifier's name may be printed, so it must look like a variable's.
    names = {name: "" for name in names if re.fullmatch(r"[A-Z]\w{0,31}", name)}
    subjects: dict[tuple[str, ...], Row] = {}
    for row in own_rows:
        ids = {column: row.cells[column] for column in keys}
        turned = subjects.setdefault(tuple(ids.values()), Row(row.number, names | ids))
        if (name := column_name(row.cells["QNAM"])) in names:
            turned.cells[name] = row.cells["QVAL"]
    given, columns = given_meanings(settings), [*keys, *names]
    meanings = {column: found for column in columns if (found := meaning_of(column, given))}
    rows = list(subjects.values())
    return replace(table, columns=columns, rows=rows, meanings=meanings, is_supplement=True)


def _check_legible(table: Table, wanted: Collection[str]) -> None:
    used = [column for column in table.columns if column in table.meanings or column in wanted]
    if table.garbled and not all(row.cells[c].isascii() for row in table.rows for c in used):
        raise table.garbled


def _replace_codes(table: Table, settings: TableSettings) -> None:
    given: dict[str, dict[str, str]] = defaultdict(dict)
    for name, codes in settings.codes.items():
        column = table.column(column_name(name)) or table.sources.get(column_name(name).lower())
        given[column or ""] |= {_code(code): meaning for code, meaning in codes.items()}
    for column in table.columns:
        codes = given.get(column, {})
        is_worded = column in table.meanings and table.meanings[column].name in _WORDS
        for row in table.rows if codes or is_worded else ():
            text = row.cells[column]
            if _code(text) in codes:
                row.cells[column] = codes[_code(text)]
            elif is_worded and (labelled := _LABELLED_CODE.fullmatch(text)):
                row.cells[column] = labelled[1] or labelled[2]


def _code(text: str) -> str:
    """A spreadsheet writes 01 as 1, and a data frame as 1.0."""
    return re.sub(r"^0*(\d+)(?:\.0+)?$", r"\1", text.strip().upper())


def _tidy_ids(table: Table) -> None:
    for name in filter(table.has, IDS):
        if table.rows and not any(row.cells[name] for row in table.rows):
            del table.sources[name]
    for name in filter(table.has, (*IDS, "siteid", "prevsubj")):
        if rounded := next((r for r in table.rows if _ROUNDED_ID.fullmatch(r.cells[name])), None):
            remedy = "A spreadsheet has rounded it. Export the table again with the IDs as text."
            raise table.fault(rounded, table.sources[name], "a whole ID", remedy)
        if all(re.fullmatch(r"\d+\.0|", row.cells[name]) for row in table.rows):
            for row in table.rows:
                row.cells[name] = row.cells[name].removesuffix(".0")
    for row in table.rows if table.site and not table.has("siteid") else ():
        row.cells["siteid"] = table.site


def _settle_unit(table: Table, name: str, warnings: list[str]) -> None:
    """The unit in the column's name holds, else that in a column of units, else the usual one."""
    column = table.sources.get(name) or table.sources.get(f"{name}gr")
    if column is None:
        return
    key, known = f"{name}u", cells.UNITS[name]
    own = _unit(table.meanings[column].unit, known)
    source = table.sources.get(key) or _units_beside(table, column, known)
    if own in known or source is None:
        for row in table.rows:
            row.cells[key] = own if own in known else ""
        return
    table.meanings.setdefault(source, Meaning(key, 0))
    for row in table.rows:
        text = row.cells[source]
        row.cells[key] = "" if cells.is_missing(text) else _unit(text, known)
        if row.cells[key] not in ("", *known) and not cells.is_missing(row.cells[column]):
            expected = f"a unit of {name}"
            raise table.fault(row, source, expected, code_remedy(source, f"1={next(iter(known))}"))
    used = {known[unit]: unit for row in table.rows if (unit := row.cells[key]) in known}
    blank = [row for row in table.rows if row.cells[column] and not row.cells[key]]
    for row in blank:
        row.cells[key] = next(iter(used.values())) if len(used) == 1 else ""
        if len(used) > 1:
            row.cells.update(dict.fromkeys({column, table.meanings[column].name}, ""))
    if blank and len(used) > 1:
        rows = counted(len(blank), "row")
        warnings.append(f"In {table.name}, {column} is unknown in {rows} with no {source}.")


def _unit(text: str, known: Collection[str]) -> str:
    """As in "month(s)", "years old" or "in cm"."""
    return next((word for word in column_name(text).split("_")[::-1] if word in known), text)


def _units_beside(table: Table, column: str, known: Collection[str]) -> str | None:
    """The next column, whatever its name, if it holds nothing but such units written out."""
    for other in table.columns[table.columns.index(column) + 1 :][:1]:
        units = {column_name(row.cells[other]) for row in table.rows} - {""}
        spelt = all(unit in known and len(unit) > 1 for unit in units)
        if units and spelt and other not in table.meanings:
            return other
    return None


def code_remedy(column: str, example: str) -> str:
    return (
        f"Correct it, or give its meaning, as in --code {column}:{example} or under "
        "`tables.codes` in the policy. An empty meaning stands for an unknown value."
    )


def _add_vital_signs(table: Table) -> None:
    """The flagged baseline of each measure, or else its first record."""
    test, result = table.column(*_TESTS), table.column(*_RESULTS)
    if test is None or result is None:
        return
    lacking, seen = [name for name in MEASURES if not table.has(name)], set()
    flag = table.column("ABLFL", "VSBLFL", "VSLOBXFL") or ""
    for row in sorted(table.rows, key=lambda row: not cells.flag(row.cells.get(flag, ""))):
        name = row.cells[test].lower()
        key = name, *(row.cells.get(part) for part in ("studyid", "siteid", *IDS))
        if name in lacking and key not in seen and not cells.is_missing(row.cells[result]):
            seen.add(key)
            stated = row.cells.get(_RESULTS[result]) or row.cells.get("PARAM", "")
            unit = column_name(stated).rpartition("_")[2]
            row.cells[name], table.sources[name] = row.cells[result], result
            row.cells[f"{name}u"] = unit if unit in cells.UNITS.get(name, ()) else ""


def _add_ages(table: Table, warnings: list[str]) -> None:
    """Where a row has no age: from its date of birth, or else its age group."""
    dates = [name for name in _AGE_DATES if table.has(name)] if table.has("brthdtc") else []
    order = order_evidence(row.cells[n] for row in table.rows for n in ("brthdtc", *dates) if dates)
    grouped = table.has("agegr") and not table.has("age")
    tally: Counter[bool] = Counter()
    for row in table.rows:
        if not cells.is_missing(row.cells.get("age", "")):
            continue
        if not cells.is_missing(born := row.cells.get("brthdtc", "")):
            found = cells.age_from(born, [row.cells[name] for name in dates], order)
            tally[found is not None] += bool(found) or any(row.cells[name] for name in dates)
            if found:
                row.cells["age"], row.cells["ageu"] = found
                continue
        if grouped:
            row.cells["age"] = row.cells["agegr"]
    if table.has("brthdtc") and not dates and not table.has("age", "agegr"):
        born = table.sources["brthdtc"]
        warnings.append(f"{table.name} has {born}, but no date such as RFSTDTC to take the age at.")
    elif tally[False]:
        born, rows = table.sources["brthdtc"], counted(tally[False], "row")
        warnings.append(f"In {table.name}, {born} gives no age in {rows}: a date is unclear.")
    if grouped or tally[True]:
        table.sources.setdefault("age", table.sources["agegr" if grouped else "brthdtc"])
