"""What a column holds, by its name or by the user's word. The names are in columns.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from service.errors import BadInputError
from service.policy.tables import TableSettings
from service.population.cells import UNITS


class Meaning(NamedTuple):
    """Of two columns that hold the same, the one that sorts first is used."""

    name: str  # in lower case, so that it never equals a column's own name
    rank: int
    unit: str = ""
    is_standard: bool = False


def column_name(text: str) -> str:
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", text).upper()).strip("_")


def given_meanings(settings: TableSettings) -> dict[str, Meaning | None]:
    given: dict[str, Meaning | None] = {}
    for column, text in settings.columns.items():
        name, _, unit = column_name(text).lower().partition("_")
        if unit and unit.upper() not in UNITS[name]:
            cause = f"The unit in {text!r} is not known."
            remedy = "Use years, months, weeks, days, cm, m, in, kg, g or lb."
            raise BadInputError("bad-option", cause, remedy)
        own = unit.upper() or _unit_in(column_name(column).split("_"), name)
        given[column_name(column)] = Meaning(name, -1, own, True) if name else None
    return given


def meaning_of(column: str, given: Mapping[str, Meaning | None]) -> Meaning | None:
    return given[column] if column in given else _usual_meaning(column)


def hinted(column: str) -> Iterator[str]:
    """What a column that was not understood may hold."""
    for name, entry in _vocabulary()["meanings"].items():
        if "hint" in entry and re.search(entry["hint"], column):
            yield name


@cache
def _vocabulary() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("columns.toml").read_text(encoding="utf-8"))


@cache
def _names(*kinds: str) -> dict[str, Meaning]:
    found: dict[str, Meaning] = {}
    for name, entry in _vocabulary()["meanings"].items():
        listed = [(k, c) for k in ("standard", "usual", "stems") for c in entry.get(k, "").split()]
        for rank, (kind, column) in enumerate(listed):
            if kind in kinds:
                found.setdefault(column, Meaning(name, rank, "", kind == "standard"))
    return found


@lru_cache(maxsize=4096)
def _usual_meaning(column: str) -> Meaning | None:
    words = column.split("_")
    if exact := _names("standard", "usual").get(column):
        return exact._replace(unit=_unit_in(words, exact.name))
    qualifiers = _vocabulary()["qualifiers"].split()
    for measure in ("", *UNITS):
        unit = _unit_in(words, measure)
        stem = _names("stems").get("_".join(w for w in words if w != unit and w not in qualifiers))
        # "Age (y)" is preferred to "Age (months)", which may be only the odd months.
        if stem and (not unit or stem.name.startswith(measure)):
            unit = _unit_in(words, measure or stem.name)
            unusual = bool(unit) and UNITS[measure or stem.name][unit] != 1
            return stem._replace(unit=unit, rank=stem.rank + 100 * unusual)
    for name, entry in _vocabulary()["meanings"].items():
        if "pattern" in entry and re.fullmatch(entry["pattern"], column, re.VERBOSE):
            return Meaning(name, 100)
    return None


def _unit_in(words: list[str], measure: str) -> str:
    """The "in" of "Height in cm" is no unit, and the last word tells."""
    units = [word for word in words[1:] if word in UNITS.get(measure, ())]
    return units[-1] if units and (units[-1] != "IN" or words[-1] == "IN") else ""
