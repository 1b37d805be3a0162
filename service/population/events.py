"""Events as attributes of a record, and their place in the user's own MedDRA hierarchy."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from nlp_models.mentions import Event
from nlp_models.vocabulary import lookups
from service.errors import BadInputError
from service.model.decoding import decode
from service.population.tables import TableFile

PREFIX = "event:"
_HIERARCHY_FIELDS, _PRIMARY = 12, 11


class Coding(NamedTuple):
    hlt: str
    hlgt: str
    soc: str


@dataclass
class Dictionary:
    codings: dict[str, Coding] = field(default_factory=dict)

    def add(self, terms: Iterable[str], coding: Coding) -> None:
        for term in terms:
            if term and any(coding):
                self.codings.setdefault(term.lower(), coding)

    def coding(self, text: str, event: Event | None = None) -> Coding | None:
        return self.codings.get(text.lower()) or (
            self.codings.get(event.term.lower()) if event else None
        )

    def ladder(self, text: str, event: Event | None) -> list[tuple[str, str | None]]:
        """The attributes that an event sets, finest first, with the words that would show each."""
        steps: list[tuple[str, str | None]] = [(PREFIX + event.term, None)] if event else []
        if coding := self.coding(text, event):
            named = (("HLT", coding.hlt), ("HLGT", coding.hlgt))
            steps += [(f"{PREFIX}{level} {name.lower()}", name) for level, name in named if name]
        return steps


@lru_cache(maxsize=65536)
def event_in(term: str) -> Event | None:
    return next((event for _, _, (event, _) in lookups.events().find(term)), None)


def read_meddra(files: Iterable[TableFile], dictionary: Dictionary) -> None:
    """Reads mdhier.asc, and llt.asc if it is given, from a MedDRA distribution."""
    by_code: dict[str, Coding] = {}
    lowest_terms: list[list[str]] = []
    names = []
    for file in files:
        names.append(file.name)
        for row in (
            line.split("$") for line in decode(file.path.read_bytes(), file.name).splitlines()
        ):
            if len(row) >= _HIERARCHY_FIELDS and row[1].isdigit() and row[_PRIMARY] == "Y":
                by_code[row[0]] = Coding(*row[5:8])
                dictionary.add([row[4]], by_code[row[0]])
            elif len(row) > 2 and row[2].isdigit() and not row[1].isdigit():
                lowest_terms.append(row)
    if names and not by_code:
        raise BadInputError(
            "bad-meddra",
            f"No MedDRA hierarchy was found in {', '.join(names)}.",
            "Give mdhier.asc, or the MedAscii folder that holds it.",
        )
    for _, name, code, *_ in lowest_terms:
        if code in by_code:
            dictionary.add([name], by_code[code])
