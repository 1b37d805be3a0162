"""Countries by United Nations subregion and continent."""

import csv
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

_ADJUSTED_CONTINENTS = {"America": "the Americas"}


@cache
def regions() -> dict[str, tuple[str, str]]:
    """Continent and subregion by ISO alpha-3 code."""
    # Importing country_converter would import pandas; its table is all that we need.
    table = distribution("country_converter").locate_file("country_converter/country_data.tsv")
    rows = csv.DictReader(Path(str(table)).read_text(encoding="utf-8").splitlines(), delimiter="\t")
    return {
        row["ISO3"]: (
            _ADJUSTED_CONTINENTS.get(row["continent"], row["continent"]),
            row["UNregion"] or row["continent"],
        )
        for row in rows
        if row["ISO3"] and not row["obsolete"]
    }
