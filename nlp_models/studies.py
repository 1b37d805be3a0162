"""The studies of a package."""

from typing import NamedTuple

from nlp_models.mentions import Age
from nlp_models.survey import StudySize


class Tally(NamedTuple):
    """A summary table's count of the people who have one value."""

    attribute: str
    value: str | Age
    people: int
    among: int
    table: str
    document: int
    page: int


class Study(NamedTuple):
    name: str
    documents: tuple[int, ...]
    size: StudySize | None = None
    tallies: tuple[Tally, ...] = ()
    extends: str = ""  # the study from which its subjects roll over
