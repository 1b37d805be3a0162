"""Countries by United Nations subregion and continent."""

import tomllib
from functools import cache
from importlib.resources import files


@cache
def regions() -> dict[str, tuple[str, str]]:
    """Continent and subregion by ISO alpha-3 code."""
    table = tomllib.loads(files("risk").joinpath("regions.toml").read_text(encoding="utf-8"))
    return {
        code: (continent, subregion)
        for continent, subregions in table.items()
        for subregion, codes in subregions.items()
        for code in codes.split()
    }
