"""Which rows are put in the order of the new IDs."""

from nlp_models.listings import Group
from service.model.marks import Marks


def is_reordered(document: int, group: Group, marks: Marks) -> bool:
    return False
