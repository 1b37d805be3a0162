"""Stretches of text that an elective rule wants, and which of their characters are still free."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from nlp_models.kinds import Kind
from nlp_models.mentions import Mention, Role
from nlp_models.rules import engine
from nlp_models.subjects.attribution import Attributed
from nlp_models.subjects.narrative import UNKNOWN
from nlp_models.text import Line, Span

_CONFIDENCE = 0.85
_LEFT_TO_A_PERSON = (Role.SUMMARY, Role.SOLE, Role.EXTREME)  # these change nothing by themselves


class Claim(NamedTuple):
    item: Attributed
    start: int
    end: int
    reason: str
    value: str | None = None
    replaces: Collection[Kind] = ()  # mentions of these kinds give way to it

    @classmethod
    def whole(cls, item: Attributed, reason: str) -> "Claim":
        return cls(item, 0, len(item.passage.text), reason)

    @property
    def text(self) -> str:
        return self.item.passage.text[self.start : self.end]

    @property
    def spans(self) -> tuple[Span, ...]:
        return self.item.passage.spans(self.start, self.end)


@lru_cache(maxsize=16384)  # the cells of listings repeat
def found_in(kind: Kind, text: str, personal: bool = True) -> tuple[engine.Found, ...]:
    return tuple(engine.find(f"elective/{kind}", text, personal=personal))


@lru_cache(maxsize=4096)
def rule_for_label(kind: Kind, label: str) -> engine.Rule | None:
    found = engine.find(f"elective/{kind}", " ".join(label.split()), labelled=True)
    return next((own.rule for own in found), None)


class Ledger:
    """The mentions so far, by the lines that they stand on."""

    def __init__(self, mentions: Sequence[Mention]) -> None:
        self._mentions: list[Mention | None] = []
        self._on: dict[Line, list[tuple[Span, int]]] = defaultdict(list)
        for mention in mentions:
            self._add(mention)

    def mentions(self) -> list[Mention]:
        return [mention for mention in self._mentions if mention]

    def within(self, spans: Sequence[Span]) -> dict[int, Mention]:
        """Those that share a character with the spans, by their places."""
        return {
            place: mention
            for span in spans
            for own, place in self._on.get(span.line, ())
            if own.start < span.end and span.start < own.end and (mention := self._mentions[place])
        }

    def widen(self, place: int, claim: Claim) -> None:
        if mention := self._mentions[place]:
            self._mentions[place] = mention._replace(text=claim.text, spans=claim.spans)

    def enter(self, kind: Kind, claim: Claim) -> None:
        """One mention for each stretch of the claim that no other mention has."""
        spans, taken = claim.spans, set[tuple[Line, int]]()
        for place, mention in self.within(spans).items():
            if mention.kind in claim.replaces:
                self._mentions[place] = None
            elif mention.kind is Kind.TELLTALE and claim.value is None:
                continue  # most such details stay, so the box has to cover them too
            elif mention.role not in _LEFT_TO_A_PERSON:
                taken |= {(own.line, at) for own in mention.spans for at in range(*own[1:])}
        owner = claim.item.owner_at(claim.start)
        subject = None if owner == UNKNOWN else owner
        for free in _free(spans, taken):
            text = " ".join(" ".join(span.text for span in free).split())
            if any(map(str.isalnum, text)):
                self._add(
                    Mention(kind, text, free, subject, claim.reason, _CONFIDENCE, claim.value)
                )

    def _add(self, mention: Mention) -> None:
        for span in mention.spans:
            self._on[span.line].append((span, len(self._mentions)))
        self._mentions.append(mention)


def _free(spans: Sequence[Span], taken: set[tuple[Line, int]]) -> Iterator[tuple[Span, ...]]:
    printed = (
        (line, at)
        for line, start, end in spans
        for at in range(start, end)
        if line.text[at].strip()
    )
    for is_taken, run in groupby(printed, taken.__contains__):
        if not is_taken:
            by_line = (list(own) for _, own in groupby(run, lambda place: place[0]))
            yield tuple(Span(own[0][0], own[0][1], own[-1][1] + 1) for own in by_line)
