"""What the recognisers are given: a passage, and all else that their result depends on."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from nlp_models.kinds import Kind
from nlp_models.passages import Shape, sentences
from nlp_models.survey import Survey

Extent = tuple[int, int]
_REACH = 200  # characters on either side, in a sentence too long to give the model whole


class Unit(NamedTuple):
    """Equal units have equal hits."""

    text: str
    shape: Shape
    document: int
    personal: tuple[Extent, ...] = ()
    ids: tuple[Extent, ...] = ()
    label: str = ""
    kinds: tuple[Kind, ...] = ()
    printed_day: int | None = None
    among_staff: bool = False
    cited: bool = False


@dataclass
class Context:
    unit: Unit
    survey: Survey
    entities: Callable[[str], list[tuple[str, int, int]]]
    gated: bool = True

    @cached_property
    def sentences(self) -> list[Extent]:
        return sentences(self.unit.text)

    def sentence_at(self, offset: int) -> Extent:
        start, end = self.sentences[bisect_right(self.sentences, offset, key=lambda s: s[0]) - 1]
        return max(start, offset - _REACH), min(end, offset + _REACH)

    def in_sentence(self, start: int, end: int) -> tuple[str, int, int]:
        """Its sentence, led by the label of its field, and its place in that."""
        first, last = self.sentence_at(start)
        lead = f"{self.unit.label.rstrip(':')}: " if self.unit.label and first == 0 else ""
        shift = len(lead) - first
        return lead + self.unit.text[first : max(last, end)], start + shift, end + shift

    def is_personal(self, offset: int) -> bool:
        at = bisect_right(self.unit.personal, offset, key=lambda extent: extent[0])
        return at > 0 and offset < self.unit.personal[at - 1][1]

    def entity_at(self, start: int, end: int) -> str | None:
        first, last = self.sentence_at(start)
        found = self.entities(self.unit.text[first:last])
        return next((name for name, a, b in found if first + a < end and start < first + b), None)
