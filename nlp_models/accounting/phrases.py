"""Widens a box to its whole phrase, since "Johns PPD" and "benign PPD hyperplasia" hide nothing."""

from nlp_models.accounting.words import is_abbreviation, is_clinical
from nlp_models.rules.atoms import compiled
from nlp_models.vocabulary import listed

_REACH = 60
_MOST_BEFORE, _MOST_AFTER = 3, 2


def whole_name(text: str, start: int, end: int, taken: bytearray) -> tuple[int, int]:
    """With the capitalised words, initials and house or day numbers that stand next to it."""
    if not text[start].isupper():
        return start, end
    while word := compiled("{name_before}", True).match(text, max(0, start - _REACH), start):
        opening = compiled("{sentence_start}", True).match(
            text, max(0, word.start() - 9), word.start()
        )
        if any(taken[word.start() : start]) or not _is_part_of_name(word["it"], bool(opening)):
            break
        start = word.start()
    particles = compiled("{particles}", True).match(text, max(0, start - _REACH), start)
    start = particles.start() if particles and not any(taken[particles.start() : start]) else start
    while word := compiled("{name_after}").match(text, end):
        if any(taken[end : word.end()]) or not _is_part_of_name(word["it"], opening=False):
            break
        end = word.end()
    if compiled(r"{month_word} | .* \s {street}").fullmatch(text[start:end]):
        before = compiled("{number_before}", True).match(text, max(0, start - _REACH), start)
        after = compiled("{number_after}").match(text, end)
        start = before.start() if before and not any(taken[before.start() : start]) else start
        end = after.end() if after and not any(taken[end : after.end()]) else end
    return start, end


def _is_part_of_name(word: str, opening: bool) -> bool:
    lower = word.lower()
    if lower in listed("first-names") and word.istitle() and lower not in listed("frequent"):
        return True
    if len(word) == 1:
        return not opening
    if any(lower in listed(name) for name in ("function_word", "counter", "habitual")):
        return False
    known = (
        (is_clinical(word) and lower not in listed("english"))
        or is_abbreviation(word)
        or compiled("{title} | {degree}").fullmatch(word)
    )
    return not known and not (lower in listed("common") and (opening or word.isupper()))


def whole_term(text: str, start: int, end: int) -> tuple[int, int]:
    """The noun phrase around a clinical term."""
    for _ in range(_MOST_BEFORE):
        word = compiled("{term_before}", True).match(text, max(0, start - _REACH), start)
        if not word or not _is_part_of_term(word["it"]):
            break
        start = word.start()
    for _ in range(_MOST_AFTER):
        if not (
            (word := compiled("{term_after}").match(text, end)) and _is_part_of_term(word["it"])
        ):
            break
        end = word.end()
    return start, end


def _is_part_of_term(word: str) -> bool:
    lower = word.lower()
    if lower in listed("modifier"):
        return True
    if lower in listed("function_word") or lower in listed("phrase_bound") or lower.endswith("old"):
        return False
    if any(p in listed("medicines") for p in lower.split("-")):
        return False
    return (
        not compiled("{verb_like}").fullmatch(lower)
        or compiled("{noun_all_the_same}").fullmatch(lower) is not None
    )


def whole_clause(text: str, start: int, end: int) -> tuple[int, int]:
    """The words that tell how something happened, as far as its date or its consequences."""
    before = compiled("{clause_before}", True).match(text, max(0, start - _REACH), start)
    after = compiled("{clause_after}").match(text, end)
    start = before.start() if before and compiled("{vehicle}").match(text, start) else start
    return start, end + len(after[0].rstrip()) if after else end
