"""Widens a box to its whole phrase, since "Johns PPD" and "benign PPD hyperplasia" hide nothing."""

from nlp_models.accounting.words import is_abbreviation, is_clinical
from nlp_models.rules.atoms import compiled
from nlp_models.vocabulary import listed

_REACH = 60
_NAME_BEFORE = r"(?<! [\w.] ) (?P<it> {Word} | {Initial} | (?:St|Mt) \. ) (?: \s (?: & | {particle} ) )? [ -]"
_NAME_AFTER = r"(?: \x27s )? (?: \s (?: & | of | {particle} ) )? [ -] (?P<it> {Word} | (?-i: \p{Lu} ) \b (?! [-/] ) )"
_NUMBER_BEFORE = r"{start} \d{1,5} (?:st|nd|rd|th)? (?: \s of )? \s"
_NUMBER_AFTER = r"\.? \s \d{1,4} (?:st|nd|rd|th)? (?: ,? \s \x27? \d{2,4} )? {end} (?! \s? {unit} )"
_TERM_BEFORE = r"(?<! [\w/'.-] ) (?P<it> \p{L}+ (?: - \p{L}+ )* ) [ -]"
_TERM_AFTER = r"""(?: \x27s )? [ -] (?: by \s (?= \w+ing \b ) | of \s (?:the\s)? (?: left \s | right \s )? (?= finger | toe | leg | arm | foot | hand ) )?
    (?P<it> \p{L}+ (?: - \p{L}+ )* ) (?! [\w:/'] )"""
_VERB = r"\w* (?: ed | ing | ly | (?<! [siu] ) s )"
_NOUN = r"(?: injurie | wound | burn | feature | thought | cyst ) s | \w* (?: poison | liv | ski | surf | hunt | fish | sail | hang | cycl | rid | div | drown ) ing | attempted | \w+ - \w+"
_CLAUSE_BEFORE = r"(?: \b (?: when | after | as | while | in ) \s )? (?: \b (?:his|her|the|an?) \s (?: [\p{L}-]+ \s ){0,2} )? (?: \b (?:was|been|being) \s )?"
_CLAUSE_AFTER = r"(?: (?! \s (?: and | but | which | who | resulting | causing | sustaining | leading ) \b | \s on \s (?: \d | {month_word} | day \b | study ) | [,;:(] ) {sentence} ){0,120}"
_MOST_BEFORE, _MOST_AFTER = 3, 2


def whole_name(text: str, start: int, end: int, taken: bytearray) -> tuple[int, int]:
    """With the capitalised words, initials and house or day numbers that stand next to it."""
    if not text[start].isupper():
        return start, end
    while word := compiled(_NAME_BEFORE, True).match(text, max(0, start - _REACH), start):
        opening = compiled("{sentence_start}", True).match(text, max(0, word.start() - 9), word.start())
        if any(taken[word.start() : start]) or not _is_part_of_name(word["it"], bool(opening)):
            break
        start = word.start()
    while word := compiled(_NAME_AFTER).match(text, end):
        if any(taken[end : word.end()]) or not _is_part_of_name(word["it"], opening=False):
            break
        end = word.end()
    if compiled(r"{month_word} | .* \s {street}").fullmatch(text[start:end]):
        before = compiled(_NUMBER_BEFORE, True).match(text, max(0, start - _REACH), start)
        after = compiled(_NUMBER_AFTER).match(text, end)
        start = before.start() if before and not any(taken[before.start() : start]) else start
        end = after.end() if after and not any(taken[end : after.end()]) else end
    return start, end


def _is_part_of_name(word: str, opening: bool) -> bool:
    lower = word.lower()
    if lower in listed("first-names") and word.istitle() and lower not in listed("frequent"):
        return True
    if any(lower in listed(name) for name in ("function_word", "counter", "habitual")):
        return len(word) == 1 and not opening
    known = (is_clinical(word) and lower not in listed("english")) or is_abbreviation(word) or compiled("{title} | {degree}").fullmatch(word)
    return not known and not (lower in listed("common") and (opening or word.isupper()))


def whole_term(text: str, start: int, end: int) -> tuple[int, int]:
    """The noun phrase around a clinical term."""
    for _ in range(_MOST_BEFORE):
        word = compiled(_TERM_BEFORE, True).match(text, max(0, start - _REACH), start)
        if not word or not _is_part_of_term(word["it"]):
            break
        start = word.start()
    for _ in range(_MOST_AFTER):
        if not ((word := compiled(_TERM_AFTER).match(text, end)) and _is_part_of_term(word["it"])):
            break
        end = word.end()
    return start, end


def _is_part_of_term(word: str) -> bool:
    lower = word.lower()
    if lower in listed("function_word") or lower in listed("phrase_bound") or lower.endswith("old"):
        return False
    if any(p in listed("medicines") for p in lower.split("-")):
        return False
    return not compiled(_VERB).fullmatch(lower) or compiled(_NOUN).fullmatch(lower) is not None


def whole_clause(text: str, start: int, end: int) -> tuple[int, int]:
    """The words that tell how something happened, as far as its date or its consequences."""
    before = compiled(_CLAUSE_BEFORE, True).match(text, max(0, start - _REACH), start)
    after = compiled(_CLAUSE_AFTER).match(text, end)
    start = before.start() if before and compiled("{vehicle}").match(text, start) else start
    return start, end + len(after[0].rstrip()) if after else end
