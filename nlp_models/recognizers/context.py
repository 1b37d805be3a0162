"""What a recogniser may consult besides the text."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from nlp_models.dates import Order
from nlp_models.survey import Survey
from nlp_models.text import Passage, sentences


class Entity(NamedTuple):
    label: str
    start: int
    end: int


@dataclass
class Context:
    passage: Passage
    survey: Survey
    about_subject: bool
    recognise_entities: Callable[[str], list[Entity]]
    before: str = ""  # what may give a name's role: a short line above, or its table's header
    among_staff: bool = False

    def __post_init__(self) -> None:
        self._entities: dict[int, list[Entity]] = {}

    @property
    def text(self) -> str:
        return self.passage.text

    @property
    def date_order(self) -> Order | None:
        return self.survey.date_orders.get(self.passage.first_line.document)

    @cached_property
    def sentences(self) -> list[tuple[int, int]]:
        return sentences(self.text)

    def sentence_at(self, offset: int) -> tuple[int, int]:
        return next((s for s in self.sentences if offset < s[1]), self.sentences[-1])

    def entity_at(self, start: int, end: int) -> Entity | None:
        """What the neural model makes of these words. It reads only the sentences asked about."""
        first, last = self.sentence_at(start)
        if first not in self._entities:
            found = self.recognise_entities(self.text[first:last])
            self._entities[first] = [Entity(e.label, e.start + first, e.end + first) for e in found]
        return next((e for e in self._entities[first] if e.start < end and start < e.end), None)
