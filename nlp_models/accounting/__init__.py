"""Accounts for every word of personal text: it is found, known to be safe, or left over."""

import re
from collections.abc import Iterator

from nlp_models.accounting.numbers import is_explained_number
from nlp_models.accounting.phrases import whole_name
from nlp_models.accounting.words import Setting, is_plain, is_safe_word
from nlp_models.vocabulary import listed

__all__ = ["Setting", "leftovers"]

_TOKEN = re.compile(r"[^\W_]+(?:(?:[-–/._:'·@|]|(?<=\d),(?=\d))[^\W_]+)*")
_ATOM = re.compile(r"\d\d?:\d\d(?::\d\d)?(?!\d)|\d+(?:[-–/._:·|,]\d+)*|[^\W\d_]+")
_PART = re.compile(r"[^/:]+")
_INITIALS = re.compile(r"[A-Z](?:[.-][A-Z]){1,3}")
_FREE = re.compile(b"\0+")


def leftovers(text: str, taken: bytearray, setting: Setting) -> list[tuple[int, int]]:
    """Whole phrases, in order. `taken` marks the characters that are already accounted for."""
    phrases: list[tuple[int, int]] = []
    for start, end in _unexplained(text, taken, setting):
        if phrases and end <= phrases[-1][1]:
            continue
        start, end = whole_name(text, start, end, taken)
        if phrases and text[phrases[-1][1] : start] in ("", " ", ", ", ". "):
            start = min(start, phrases.pop()[0])
        phrases.append((start, end))
    return phrases


def _unexplained(text: str, taken: bytearray, setting: Setting) -> Iterator[tuple[int, int]]:
    explained_to = None  # the end of the last number that was explained
    for free in _FREE.finditer(taken):
        for token in _TOKEN.finditer(text, *free.span()):
            if is_plain(token[0]):
                continue
            if not _is_safe(text, token.span(), setting, explained_to):
                yield token.span()
            elif any(map(str.isdecimal, token[0])):
                explained_to = token.end()


def _is_safe(
    text: str,
    token: tuple[int, int],
    setting: Setting,
    explained_to: int | None,
) -> bool:
    """As a whole, or else in every one of its words and numbers."""
    printed = text[slice(*token)]
    if _INITIALS.fullmatch(printed) and (printed.count("-") != 1 or text.startswith(".", token[1])):
        return printed in listed("dotted_shorthand")
    atoms = [atom.span() for atom in _ATOM.finditer(text, *token)]
    for part in _PART.finditer(text, *token) if len(atoms) > 1 else ():
        if (
            not part[0].isalpha()
            and setting.knows(part[0])
            and is_safe_word(text, *part.span(), setting)
        ):
            atoms = [atom for atom in atoms if not part.start() <= atom[0] < part.end()]
    for start, end in atoms:
        if text[start].isdecimal():
            if not is_explained_number(text, start, end, token, setting, explained_to):
                return False
            explained_to = end
        elif (
            end - start > 1
            and not is_plain(text[start:end])
            and not is_safe_word(text, start, end, setting)
        ):
            return False
    return True
