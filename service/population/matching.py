"""Finds a subject of the documents in the population file."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from nlp_models.subjects.forms import parts_of
from service.population.datasets import Person


class Match(NamedTuple):
    person: Person
    whole: bool  # False if only the last part of the ID agrees


def match_subjects(printed: Sequence[str], people: Sequence[Person]) -> dict[str, Match]:
    """A person is matched at most once, and never where an ID could mean two people."""
    whole: dict[str, set[int]] = defaultdict(set)
    endings: dict[str, set[int]] = defaultdict(set)
    for number, person in enumerate(people):
        for parts in map(parts_of, person.ids):
            for index, forms in (
                (whole, [parts]),
                (endings, [parts[n:] for n in range(len(parts))]),
            ):
                for form in forms:
                    index[_key(form)].add(number)

    def candidates(subject: str, skipped: int) -> set[int]:
        key = _key(parts_of(subject)[skipped:])
        return (whole.get(key) or endings.get(key, set())) if key else set()

    matches: dict[str, Match] = {}
    taken: set[int] = set()
    for skipped in range(max((len(parts_of(subject)) for subject in printed), default=0)):
        for subject in printed:
            found = candidates(subject, skipped)
            if subject not in matches and len(found) == 1 and not found & taken:
                person = people[min(found)]
                # A prefix that the file does not have, such as the study's, is no disagreement.
                shorter = (
                    max(len(parts_of(form)) for form in person.ids)
                    <= len(parts_of(subject)) - skipped
                )
                matches[subject] = Match(person, whole=not skipped or shorter)
                taken |= found
    return matches


def _key(parts: Sequence[str]) -> str:
    """A spreadsheet drops leading zeros."""
    return "".join(parts).lstrip("0") if parts else ""
