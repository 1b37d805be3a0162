"""Tells from a regex's own literals that it cannot match a text, which is quicker than to try.

The literals are derived and not listed by hand, so no change to a pattern can cost a match.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib import import_module
from typing import Any

import regex

# A text has to hold at least one of these, in any case.
Needed = frozenset[str]

_PARSER: Any = import_module("re._parser")
# What the standard parser lacks, each replaced by something that demands no literal.
_DIALECT = re.compile(r"(?P<any>\\[pP]\{\w+\}|\(\?P=\w+\))|(?P<group>\(\?P<\w+>)|\\.", re.DOTALL)
# The standard parser would misread sets within sets, POSIX classes and fuzzy matching.
_MISREAD = re.compile(r"\[\[|\[:\^?\w+:\]|(?<!\\[pP])\{[^}]*[deis][^}]*\}")
# Without regard to case these match ASCII letters, but `lower` does not make them such.
_FOLDED = str.maketrans("İıſ", "iis")


def may_match(pattern: regex.Pattern[str], text: str) -> bool:
    holds = _lowered(text).__contains__
    for needed in _requirements(pattern):  # noqa: SIM110 - a generator costs as much as the search
        if not any(map(holds, needed)):
            return False
    return True


@lru_cache(maxsize=4)
def _lowered(text: str) -> str:
    return (text if text.isascii() else text.translate(_FOLDED)).lower()


@cache
def _requirements(pattern: regex.Pattern[str]) -> list[Needed]:
    """The most telling first. There are none for a pattern that cannot be read."""
    if pattern.flags & (regex.V1 | regex.FULLCASE) or _MISREAD.search(pattern.pattern):
        return []
    source = _DIALECT.sub(
        lambda found: r"\w" if found["any"] else "(?:" if found["group"] else found[0],
        pattern.pattern,
    )
    try:
        tree = _PARSER.parse(source, re.VERBOSE if pattern.flags & regex.VERBOSE else 0)
    except (re.error, OverflowError):
        return []
    return sorted(set(_in_sequence(tree)), key=_rarity, reverse=True)[:3]


def _in_sequence(nodes: Iterable[tuple[Any, Any]]) -> Iterator[Needed]:
    literal = ""
    for operation, value in [*nodes, (None, None)]:
        if operation is _PARSER.LITERAL and value < 128:
            literal += chr(value).lower()
            continue
        if literal:
            yield frozenset([literal])
        literal = ""
        at_least_once = operation in (_PARSER.MAX_REPEAT, _PARSER.MIN_REPEAT) and value[0] > 0
        if at_least_once or operation in (_PARSER.SUBPATTERN, _PARSER.ASSERT):
            yield from _in_sequence(value[-1])
        elif operation is _PARSER.BRANCH:
            best = [max(_in_sequence(way), key=_rarity, default=Needed()) for way in value[1]]
            if all(best):
                yield Needed().union(*best)


def _rarity(needed: Needed) -> tuple[int, int]:
    return min(len(literal) + 3 * ("@" in literal) for literal in needed), -len(needed)
