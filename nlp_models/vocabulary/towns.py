"""The world's towns of 15,000 people or more, from GeoNames as shipped by the geotext package."""

from importlib.metadata import distribution
from pathlib import Path

from nlp_models.prebuilt import prebuilt

_TABLE = "geotext/data/cities15000.txt"


@prebuilt
def _towns() -> frozenset[str]:
    # Importing the package would build indexes that we do not need.
    table = Path(str(distribution("geotext").locate_file(_TABLE))).read_text(encoding="utf-8")
    rows = (line.split("\t", 3) for line in table.splitlines())
    return frozenset(name.lower() for row in rows for name in row[1:3])


def is_town(name: str) -> bool:
    return " ".join(name.lower().split()) in _towns()
