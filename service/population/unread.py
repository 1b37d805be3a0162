"""Names what looked relevant and was not understood. The words are published: no cell is quoted."""

from collections.abc import Callable, Collection, Iterator

from nlp_models.vocabulary import lookups
from service.policy.tables import TableSettings
from service.population import cells
from service.population.columns import column_name, hinted
from service.population.interpreting import is_long
from service.population.roster import Roster
from service.population.screening import FLAGS, Sign
from service.population.tables import MAP_A_COLUMN, Table, counted

# Where a name tells nothing, the values may.
_LOOKS: dict[str, Callable[[str], object]] = {
    "sex": lambda text: text.upper() in cells.SEXES,
    "race": lookups.people("race").whole,
    "country": lambda text: len(text) > 2 and lookups.country_code(text),
    "ageu": lambda text: len(text) > 2 and text.upper() in cells.UNITS["age"],
}
# A meaning is not missed where this one is there.
_INSTEAD = {"brthdtc": "age"}


def unread_columns(roster: Roster, ignored: Collection[str], of: Collection[str]) -> Iterator[str]:
    """The columns that may hold one of these meanings, if no other column gave it."""
    for file in dict.fromkeys(table.file for table in roster.tables):
        found: dict[str, str] = {}
        for table in roster.tables:
            if table.file == file and (table in roster.listing or not is_long(table)):
                missed = {name for name in of if not _is_given(name, table, roster)}
                for column in table.columns:
                    is_unread = column not in table.meanings and column not in ignored
                    guesses = _guesses(table, column) if is_unread and missed else ()
                    if name := next((name for name in guesses if name in missed), None):
                        found[column] = name.upper()
        if found:
            listed = ", ".join(f"{column} (perhaps {name})" for column, name in found.items())
            yield (
                f"In {file.name}, these columns were not understood: {listed}. Say what they hold "
                f"with {MAP_A_COLUMN}."
            )


def _is_given(name: str, table: Table, roster: Roster) -> bool:
    if name == "ageu":
        return not table.has("age") or any(row.cells.get("ageu") for row in table.rows)
    # Another study's table does not give this one's values.
    entries = (e for e in roster.entries if any(own is table for own, _ in e.rows))
    wanted = _INSTEAD.get(name, name)
    elsewhere = any(other.has(wanted) for other in roster.tables)
    return table.has(wanted) or (elsewhere and any(entry.first(wanted) for entry in entries))


def _guesses(table: Table, column: str) -> Iterator[str]:
    values = {text for row in table.rows if not cells.is_missing(text := row.cells[column])}
    if values:
        yield from hinted(column)
        yield from (name for name, fits in _LOOKS.items() if all(map(fits, values)))


def unused_settings(roster: Roster, settings: TableSettings) -> Iterator[str]:
    there = {name.upper() for table in roster.tables for name in (*table.columns, *table.sources)}
    named = dict.fromkeys(map(column_name, [*settings.columns, *settings.codes]))
    if absent := [name for name in named if name not in there]:
        yield f"The settings name {', '.join(absent)}, but no table has such a column."


def doubts_of_entry(roster: Roster) -> Iterator[str]:
    """Who was left out on weak evidence, and which flags could not be read."""
    for table in roster.tables:
        for name in filter(table.has, (*FLAGS, "scrnfail")):
            texts = (row.cells[name] for row in table.rows)
            if name == "scrnfail":  # words there are a reason for it
                texts = (text for text in texts if text.isdigit())
            if odd := sum(cells.flag(own) is None and not cells.is_missing(own) for own in texts):
                yield unread_cells(table.name, table.sources[name], odd)
    if blank := sum(entry.sign is Sign.BLANK for entry in roster.entries):
        yield (
            "Lack of the arm, start date or analysis flag that the others have was taken to mark "
            f"{counted(blank, 'screen failure')}."
        )


def unread_cells(table: str, column: str, count: int) -> str:
    return (
        f"In {table}, {column} was not understood in {counted(count, 'row')}, and is unknown "
        f"there. Give the meaning with --code {column}:CODE=MEANING or `tables.codes`."
    )
