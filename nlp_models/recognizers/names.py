"""People's names, in any text. rules/signs/name.toml weighs the facts that are gathered here."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import regex

from nlp_models.accounting.words import is_abbreviation, is_clinical
from nlp_models.kinds import Kind
from nlp_models.mentions import Hit, Role
from nlp_models.recognizers.unit import Context
from nlp_models.rules import engine
from nlp_models.rules.atoms import compiled, matches
from nlp_models.rules.labels import is_clinical_label, names_people
from nlp_models.vocabulary import listed, lower_words

_PART = regex.compile(
    r"(?<![\w.@/-]|\p{L}')(?:\p{Lu}\.(?:-?\p{Lu}\.)*|\p{Lu}(?:[\p{L}]|['-](?=\p{L}\p{L}))*(?![\w@]))|(?<=\p{Lu}\.)\p{Lu}\p{L}+"
)
_GAP = r"\s? | \s (?: {particle} [\s-] )+"
_ADDRESS = regex.compile(r"([\p{L}._-]+)\d*@")
_CASELESS_WORD = r"[\p{Lo}--\p{Latin}][[\p{Lo}\p{Lm}\p{M}]--\p{Latin}]*"
_CASELESS = regex.compile(rf"(?V1){_CASELESS_WORD}(?:[\s・·]{_CASELESS_WORD})*")
CERTAIN = 0.9
_MOST_WORDS, _REACH, _SHORT = 5, 70, 100


def find_names(context: Context) -> Iterator[Hit]:
    unit, text = context.unit, context.unit.text
    spelt = (
        {word for local in _ADDRESS.findall(text) for word in lower_words(local)}
        if "@" in text
        else set()
    )
    listed_as = names_people(unit.label) and compiled("{surname_first}").match(text)
    first = [listed_as.span()] if listed_as else []
    for start, end in (*first, *(run for run in _runs(text) if not first or run[0] > first[0][1])):
        printed = regex.findall(r"\p{Lu}\p{Ll}\p{L}*|\p{Lu}{3,}\p{L}*", text[start:end])
        if not printed or (" " not in text[start:end] and not _may_be_alone(context, start)):
            continue
        facts = _facts(context, start, end, printed)
        facts["in_address"] = not spelt.isdisjoint(map(str.lower, printed))
        scale = engine.scale("name")
        if scale.passes(text, start, end, facts):
            signs = [sign.name for sign in scale.shown(text, start, end, facts) if sign.weight > 0]
            reason = f"a name: {', '.join(signs[:2]) or 'the language model takes it for a person'}"
            confidence = (
                CERTAIN if scale.weigh(text, start, end, facts) > 2 * scale.threshold else 0.7
            )
            yield Hit(Kind.NAME, start, end, reason, confidence, role=_role(context, start, end))
    yield from _in_lower_case(text, spelt)
    yield from () if text.isascii() else _without_capitals(context)


def _without_capitals(context: Context) -> Iterator[Hit]:
    """In Chinese or Arabic, say, nothing marks a name, and nothing here can clear a word."""
    for found in _CASELESS.finditer(context.unit.text):
        if _may_be_alone(context, found.start()):
            role = _role(context, *found.span())
            yield Hit(Kind.NAME, *found.span(), "a name in another script", 0.7, role=role)
        elif context.is_personal(found.start()):
            reason = "words in another script"
            yield Hit(Kind.UNEXPLAINED, *found.span(), reason, 0.5, found[0], doubtful=True)


def _facts(
    context: Context, start: int, end: int, printed: list[str]
) -> dict[str, bool | Callable[[], bool]]:
    unit, words = context.unit, [word.lower() for word in printed]
    firsts, lasts = listed("first-names"), listed("last-names")
    nameless = [word for word in words if word not in firsts and word not in lasts]
    label = unit.label.lower().rstrip(":")
    return {
        "labelled": (names_people(label) or label == "name")
        and (start < 4 or len(unit.text) < _SHORT),
        "among_staff": unit.among_staff,
        "first_name": words[0] in firsts
        or (words[-1] in firsts and words[-1] not in listed("english")),
        "surname": words[-1] in lasts and words[-1] not in listed("frequent"),
        "unknown_word": any(
            not _is_known(word) and word not in listed("proper") for word in nameless
        ),
        "everyday": all(word in listed("english") for word in words),
        "common_word": any(word in listed("common") for word in nameless),
        "clinical": any(_is_technical(word, context) for word in printed),
        "clinical_field": is_clinical_label(unit.label),
        "cited": unit.cited,
        "credited": not unit.personal
        and compiled("{credit}").search(unit.text, max(0, start - 200), end + 80) is not None,
        "entity": lambda: context.entity_at(start, end) == "PERSON",
    }


def _runs(text: str) -> Iterator[tuple[int, int]]:
    """Capitalised words and initials in a row. After a title, the first may be any word."""
    run: list[regex.Match[str]] = []
    for part in (*_PART.finditer(text), None):
        joined = bool(
            part
            and run
            and compiled(_GAP).fullmatch(text, run[-1].end(), part.start())
            and "\n" not in text[run[-1].end() : part.start()]
        )
        fits = part is not None and not _is_never(part[0])
        if (
            joined
            and part
            and part[0].isupper()
            and len(part[0]) > 2
            and _is_titled(text, run[0].start())
        ):
            fits = fits and part[0].lower() not in listed("common")
        if run and not (joined and fits and len(run) < _MOST_WORDS):
            yield run[0].start(), run[-1].end()
            run = []
        if part and (
            fits
            or (
                _is_titled(text, part.start())
                and not compiled(
                    "{title} | {role} | {function_word} | {service} | tel | mob | sci"
                ).fullmatch(part[0])
            )
        ):
            run.append(part)


@lru_cache(maxsize=8192)
def _is_never(word: str) -> bool:
    return len(word.rstrip(".")) > 1 and compiled("{never_a_name}").fullmatch(word) is not None


def _is_titled(text: str, start: int) -> bool:
    return (
        compiled(r"{title} \s? (?: {particle} \s )*", True).match(text, max(0, start - 24), start)
        is not None
    )


def _may_be_alone(context: Context, start: int) -> bool:
    """One word is a name only after a title or a relative, or where people are being named."""
    unit = context.unit
    introduced = compiled(r"(?: {title} | {relative} ,? | {role} : ) \s?", True)
    return (
        unit.among_staff
        or names_people(unit.label)
        or bool(introduced.match(unit.text, max(0, start - 30), start))
    )


def _is_known(word: str) -> bool:
    return word in listed("english") or is_clinical(word)


def _is_technical(word: str, context: Context) -> bool:
    lower = word.lower()
    if lower in listed("first-names") or lower in listed("last-names") or len(word) < 3:
        return False
    if lower in listed("eponyms") and f"{word}'s" in context.unit.text:
        return True
    odd_case = (
        not (word.istitle() or word.isupper() or word.islower())
        and word[-1].islower()
        and word[1].isupper()
    )
    return (
        is_clinical(word) or is_abbreviation(word) or odd_case or lower in context.survey.products
    )


def _role(context: Context, start: int, end: int) -> Role:
    """By the role before it on its line, else in its label, else after it."""
    unit = context.unit
    untitled = compiled("{title}").sub("", unit.text[max(0, start - _REACH) : start])
    before = regex.split(r"\p{Ll}{3}\.\s|;", untitled)[-1]
    after = compiled(r"(?: ,? \s {degree} \.? )* \s? [,(/–-] \s? [^,;.\n]{0,50}").match(
        unit.text, end
    )
    # The line above is no label if it names somebody else.
    label = (
        "" if compiled(r"{degree} | {title} \s | [,:\n] \s? \S").search(unit.label) else unit.label
    )
    for text in (before, label, after[0] if after else ""):
        roles = list(compiled(r"(?P<principal> {principal_role} ) | {role}").finditer(text))
        if roles:
            nearest = roles[-1] if text is before else roles[0]
            return Role.PRINCIPAL if nearest["principal"] else Role.STAFF
    return Role.STAFF


def _in_lower_case(text: str, spelt: set[str]) -> Iterator[Hit]:
    for found in matches(compiled("{lower_case_name}"), text):
        if not _is_known(word := lower_words(found["it"])[-1]) or (
            word in listed("last-names") and word not in listed("common")
        ):
            yield Hit(
                Kind.NAME,
                *found.span("it"),
                "a name in lower case, after a title",
                0.7,
                role=Role.STAFF,
            )
    for found in (
        regex.finditer(r"(?<![\w.])(\p{Ll}{3,}) (?=(\p{Ll}{3,})\b)", text) if len(spelt) > 1 else ()
    ):
        if {found[1], found[2]} <= spelt:
            yield Hit(
                Kind.NAME,
                found.start(),
                found.end(2),
                "a name that an address spells",
                0.7,
                role=Role.STAFF,
            )
