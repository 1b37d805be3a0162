"""Where each subject's rows stand in a listing."""

from collections.abc import Sequence
from typing import NamedTuple

from nlp_models.subjects.attribution import Attributed


class Group(NamedTuple):
    """The rows under one heading within a listing, such as a treatment's."""

    subjects: tuple[str, ...]  # in their printed order
    pages: tuple[int, ...]


class Listing(NamedTuple):
    document: int
    groups: tuple[Group, ...]


def read_listings(attributed: Sequence[Attributed]) -> list[Listing]:
    return []
