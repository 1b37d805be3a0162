"""Turns the patterns of rule files, with their {atoms}, into regular expressions."""

import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import groupby
from typing import Any

import regex

from nlp_models.vocabulary import load, terms

Pattern = regex.Pattern[str]
Match = regex.Match[str]
# A search that runs this long raises TimeoutError and fails the job; it never skips a match.
REGEX_SECONDS = 60
_SHORT = 2000  # characters; watching the clock costs more than such a search
_ATOM = regex.compile(r"(?<!\\[pP])\{([A-Za-z_]+)\}")


@cache
def rule_file(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


@cache
def compiled(source: str, backwards: bool = False) -> Pattern:
    """White space in a pattern means nothing, and letter case is ignored outside (?-i:...)."""
    flags = regex.VERBOSE | regex.IGNORECASE | (regex.REVERSE if backwards else 0)
    return regex.compile(_expanded(source), flags)


def matches(pattern: Pattern, text: str) -> Iterator[Match]:
    return pattern.finditer(text, timeout=REGEX_SECONDS if len(text) > _SHORT else None)


def _expanded(source: str) -> str:
    return _ATOM.sub(lambda atom: _atom(atom[1]), source)


@cache
def _atom(name: str) -> str:
    """A named pattern, or any one of a list in words.toml as a whole word."""
    if source := rule_file("atoms").get(name) or rule_file("patterns").get(name):
        return f"(?:{_expanded(source)})"
    return rf"(?:(?<!\p{{L}}){_any_of(sorted(terms(load('words')[name])))}(?!\p{{L}}))"


def _any_of(words: list[str]) -> str:
    """Words with one beginning share a branch, since branches are tried one by one."""
    branches = [
        (r"\s" if first == " " else regex.escape(first)) + _any_of([word[1:] for word in own])
        for first, own in groupby(filter(None, words), lambda word: word[0])
    ]
    if len(branches) < 2 and not (branches and "" in words):
        return "".join(branches)
    return f"(?:{'|'.join(branches)}){'?' * ('' in words)}"
