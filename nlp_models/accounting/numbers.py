"""Whether a number is explained. rules/signs/number.toml weighs the facts gathered here."""

import re

from nlp_models.accounting.words import Setting, is_abbreviation, is_clinical, is_plain
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled
from nlp_models.vocabulary import listed

_REACH, _MOST_LINKS = 90, 6
_WORD = re.compile(r"[^\W_]+|[.;]\s")
_MOST_DIGITS_IN_A_MARKER = 6


def is_explained_number(
    text: str,
    start: int,
    end: int,
    token: tuple[int, int],
    setting: Setting,
    explained_to: int | None,
) -> bool:
    """`token` is the whole word that the number is part of."""
    name, links = _name_before(text, start)
    glued = start > token[0]
    # An abbreviation may as well label a record, so it explains no long number.
    shortened = (is_abbreviation(name) or name in setting.defined) and not (
        text[start:end].isdecimal() and end - start > 4
    )
    spelt_out = name.lower() in listed("measures") or is_clinical(name)
    of_test = bool(name) and (spelt_out or shortened)
    facts: engine.Facts = {
        "measured": of_test and not glued,
        "measured_field": setting.measured_field and not glued,
        "in_term": setting.clinical_field and glued and _is_in_term(text[start:end], name),
        "named": bool(links) and name.lower() in listed("common") and not _is_a_person(name),
        "marker": lambda: token != (start, end) and _is_marker(text, start, end, token, spelt_out),
        "continues": lambda: (
            explained_to is not None
            and start - explained_to < 20
            and compiled("{list_joint}").fullmatch(text[explained_to:start]) is not None
        ),
    }
    return engine.scale("number").passes(text, start, end, facts)


def _name_before(text: str, start: int) -> tuple[str, int]:
    """The word that the number could be the value of, and how many words link the two."""
    before = text[max(0, start - _REACH) : start]
    words = _WORD.findall(before)[::-1]
    for links, word in enumerate(words[:_MOST_LINKS]):
        if word.lower() not in listed("link") or (word.isupper() and len(word) > 1):
            linked = links or before.rstrip()[-1:] in (":", "=")
            return word if word[0].isalnum() else "", int(linked)
    return "", 0


def _is_a_person(word: str) -> bool:
    return bool(
        compiled(r"{subject_noun} | {sex_word} | {function_word} | {relative}").fullmatch(word)
    )


def _is_in_term(number: str, word: str) -> bool:
    """In a field of terms, as in "macrogol-3350". After other letters, it must be shorter."""
    longest = max(map(len, re.findall(r"\d+", number)))
    return longest <= 3 + (len(word) > 4 and is_plain(word.lower()))


def _is_marker(text: str, start: int, end: int, token: tuple[int, int], of_test: bool) -> bool:
    """The few digits in a name such as CD20, pT2N0 or q12h."""
    number, digits = text[start:end], sum(map(str.isdecimal, text[slice(*token)]))
    longest = max(map(len, re.findall(r"\d+", number)))
    enclosed = token[0] < start and end < token[1]
    return (
        digits <= _MOST_DIGITS_IN_A_MARKER
        and longest <= 2 + (of_test or enclosed)
        and len(number) <= 5
        and not re.fullmatch(r"0\d+", number)
    )
