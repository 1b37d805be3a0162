"""Rules find things, and signs weigh them. docs/rules.md describes the files that hold both."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import regex

from nlp_models.rules.atoms import Match, Pattern, compiled, matches, rule_file
from nlp_models.vocabulary import Terms, listed, lookups, lower_words, terms

_REACH = 140  # characters on either side; a bound keeps the time in step with the text's length
_DIGIT = regex.compile(r"\d")
_TOKEN = regex.compile(r"[^\W_]+")
_ANY_DIGIT = "0"


@lru_cache(maxsize=64)
def _cue_text(text: str) -> str:
    lower = " ".join(text.lower().split())
    return f"{lower} {_DIGIT.sub(_ANY_DIGIT, lower)}"


@cache
def _at_words(source: str) -> Pattern:
    """No match begins within a word, and stepping over words is quicker than trying each letter."""
    return compiled(rf"(?: {source} ) | \p{{L}}+ (*SKIP) (*FAIL)")


def _precedes(pattern: str, text: str, start: int) -> bool:
    return compiled(pattern, True).match(text, max(0, start - _REACH), start) is not None


def _key(text: str) -> str:
    return " ".join(text.lower().split())


@dataclass(frozen=True, eq=False, kw_only=True)
class Condition:
    """What must stand, or must not stand, around and in a stretch of text."""

    name: str
    cues: str = ""
    before: str = ""
    after: str = ""
    whole: str = ""
    within: str = ""
    unless_before: str = ""
    unless_after: str = ""
    unless_whole: str = ""
    among: str = ""
    unless_among: str = ""

    @cached_property
    def _cues(self) -> list[str]:
        return terms(self.cues)

    def is_cued(self, text: str) -> bool:
        return not self._cues or any(map(_cue_text(text).__contains__, self._cues))

    def holds(self, text: str, start: int, end: int) -> bool:
        last = end + _REACH
        return not (
            (self.among and _key(text[start:end]) not in listed(self.among))
            or (self.unless_among and _key(text[start:end]) in listed(self.unless_among))
            or (self.whole and not compiled(self.whole).fullmatch(text[start:end]))
            or (self.within and not _at_words(self.within).search(text[start:end]))
            or (self.before and not _precedes(self.before, text, start))
            or (self.after and not compiled(self.after).match(text, end, last))
            or (self.unless_whole and compiled(self.unless_whole).fullmatch(text[start:end]))
            or (self.unless_before and _precedes(self.unless_before, text, start))
            or (self.unless_after and compiled(self.unless_after).match(text, end, last))
        )


class Found(NamedTuple):
    start: int
    end: int
    rule: "Rule"
    match: Match | None = None  # of a pattern
    value: Any = None  # of a term


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule(Condition):
    pattern: str = ""
    word: str = ""
    vocabulary: str = ""
    labelled: bool = False
    anywhere: bool = False
    value: Any = None
    role: str = ""
    extent: str = ""
    confidence: float = 0.85
    finds: Mapping[str, str | list[str]] = field(default_factory=dict)
    leaves: list[str] = field(default_factory=list)

    def find(self, text: str) -> Iterator[Found]:
        return (found for found in self._candidates(text) if self.holds(text, *found[:2]))

    def _candidates(self, text: str) -> Iterator[Found]:
        if self.pattern:
            for match in matches(_at_words(self.pattern), text):
                for extent in match.spans("it" if "it" in match.re.groupindex else 0):
                    yield Found(*extent, self, match, self.value)
        elif self.vocabulary:
            vocabulary: Terms[Any] = lookups.named(self.vocabulary)
            yield from (Found(a, b, self, None, value) for a, b, value in vocabulary.find(text))
        elif any(map(self._is_word, lower_words(text))):
            words = (word for word in _TOKEN.finditer(text) if self._is_word(word[0].lower()))
            yield from (Found(*word.span(), self, None, self.value) for word in words)

    @cached_property
    def _is_word(self) -> Callable[[str], bool]:
        return lru_cache(maxsize=32768)(lambda word: bool(compiled(self.word).fullmatch(word)))


@cache
def rules(name: str) -> list[Rule]:
    """The vetoes under `[every]` are added to each rule's own."""
    file = rule_file(name)
    shared = file.get("every", {})
    return [
        Rule(**own | {key: "|".join(filter(None, (own.get(key), shared[key]))) for key in shared})
        for own in file["rule"]
    ]


def find(
    name: str, text: str, *, labelled: bool = False, gated: bool = True, personal: bool = True
) -> Iterator[Found]:
    for rule in (rule for rule in rules(name) if personal or rule.anywhere):
        if rule.labelled == labelled and (rule.is_cued(text) or not gated):
            yield from rule.find(text)


@dataclass(frozen=True, eq=False, kw_only=True)
class Sign(Condition):
    weight: float = 1
    fact: str = ""
    costly: bool = False
    role: str = ""
    shows: list[str] = field(default_factory=list)


Facts = Mapping[str, bool | Callable[[], bool]]
_NONE: Facts = {}


@dataclass(frozen=True)
class Scale:
    """Several signs, weighed against one threshold."""

    signs: list[Sign]
    threshold: float

    def shown(self, text: str, start: int, end: int, facts: Facts = _NONE) -> Iterator[Sign]:
        """The signs that hold, apart from the costly ones."""
        return (s for s in self.signs if not s.costly and _shows(s, text, start, end, facts))

    def weigh(self, text: str, start: int, end: int, facts: Facts = _NONE) -> float:
        """A costly sign is looked at only where it could tip the scale."""
        score = sum(sign.weight for sign in self.shown(text, start, end, facts))
        for sign in (sign for sign in self.signs if sign.costly):
            tips = (score >= self.threshold) != (score + sign.weight >= self.threshold)
            score += sign.weight if tips and _shows(sign, text, start, end, facts) else 0
        return score

    def passes(self, text: str, start: int, end: int, facts: Facts = _NONE) -> bool:
        return self.weigh(text, start, end, facts) >= self.threshold


def _shows(sign: Sign, text: str, start: int, end: int, facts: Facts) -> bool:
    fact = facts.get(sign.fact, False) if sign.fact else True
    if not fact or not sign.is_cued(text) or not sign.holds(text, start, end):
        return False
    return fact() if callable(fact) else True


@cache
def scale(name: str) -> Scale:
    file = rule_file(f"signs/{name}")
    return Scale([Sign(**sign) for sign in file["sign"]], file.get("threshold", 0))
