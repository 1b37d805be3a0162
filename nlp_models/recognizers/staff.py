"""The titles, degrees and roles that stand beside a name, and show where names may be."""

import re
from functools import lru_cache

import regex

from nlp_models.labels import is_clinical_label
from nlp_models.mentions import Role
from nlp_models.recognizers.context import Context
from nlp_models.text import Match, compiled, occurs
from nlp_models.vocabulary import any_of, load
from nlp_models.vocabulary.english import never_names, personal_names

_STAFF = load("staff")
DEGREE = rf"(?:{_STAFF['degrees']})(?!\w)"
TITLE = (
    rf"(?:(?=\p{{Lu}})(?i:{any_of(_STAFF['titles'])})\b\.?(?:\s?(?:med|hab|rer\.\snat)\.)?"
    rf"|Dipl\.-\p{{L}}+\.|\b{any_of(_STAFF['short_titles'])}\.(?!\s?D\b))"
)
_ROLE = rf"\b(?:(?P<principal>{_STAFF['principal']})|{_STAFF['staff']})\b"
_FLAGS = regex.IGNORECASE | regex.VERBOSE
_ROLE_BEFORE = compiled(
    rf"(?r){_ROLE}(?:'s\sname|\(s\)|\)|\s(?:of|for|in)\s[\w\ ]{{1,30}}(?=[:\t]))?"
    r"(?P<gap>\s?[:\t\n,(–-]\s*|\s(?:was|is|were)\s|\s)$",
    _FLAGS,
)
_ROLE_AFTER = compiled(
    rf"(?:,?\s{DEGREE})*\s?[,(/\t\n–-]\s?(?:[\w']+\s){{0,2}}?{_ROLE}(?!\s?:)", _FLAGS
)
_SMALL_TITLES = compiled(r"(?r)(?:\b(?:prof|drs?|dr\shab)\.\s|\bA/Prof\.?\s)+$")
_ANY_ROLE = compiled(_ROLE, _FLAGS)
_STAFF_SIGN = compiled(
    rf"{TITLE}\s|\b{DEGREE}|@|(?ix:{_ROLE}|\b(?:tel|fax|personnel|staff|signature|approvals?|contributors)\b)"
)
_CUE = compiled(
    rf"{TITLE}|\b{DEGREE}|(?ix:{_ROLE}|\b(?:dr|prof)\b)|\b(?:by|with|from|to|[Tt]hanks?|contact)\s\p{{Lu}}[\p{{L}}.'-]+\s\p{{Lu}}"
)
_NUMBER = re.compile(r"[0-9]+")
_BEFORE_CAPITAL = compiled(r"\b\p{Lu}\p{L}+(?= \p{Lu})")
_LONGEST_ENTRY = 600


def may_hold_name(before: str, text: str) -> bool:
    """Study-level text needs a first name, a title, a role or a preposition to hold a name."""
    if any(word.lower() in personal_names("first") for word in _BEFORE_CAPITAL.findall(text)):
        return True
    return _has_cue(_NUMBER.sub("9", f"{before} {text}"))


@lru_cache(maxsize=4096)  # but for their numbers, the rows of tables recur
def _has_cue(text: str) -> bool:
    return occurs(_CUE, text)


def heads_roles(text: str) -> bool:
    """Whether this is the header of a table with a column for each role."""
    cells = [cell.removesuffix("(s)") for cell in text.split("\t")]
    return len(cells) > 1 and sum(is_label(cell) for cell in cells) > 1


def speaks_of_staff(text: str) -> bool:
    """Whether a short passage marks the lines around it as a list of people."""
    return len(text) < _LONGEST_ENTRY and _has_staff_sign(_NUMBER.sub("9", text))


@lru_cache(maxsize=4096)
def _has_staff_sign(text: str) -> bool:
    return occurs(_STAFF_SIGN, text)


@lru_cache(maxsize=4096)
def is_label(word: str) -> bool:
    return word.lower() in never_names() or _ANY_ROLE.fullmatch(word) is not None


def role_beside(context: Context, start: int, end: int) -> tuple[Role | None, bool]:
    """The role printed beside a name, and whether it is set off as a label."""
    text = context.text
    before = _text_before(context, start)
    found = _role_before(before)
    labelled = found is not None and found["gap"].strip(" ") in (":", ":\t", ":\n", "\t", "\n")
    if _role_of_column(context, start) is Role.PRINCIPAL:
        return Role.PRINCIPAL, labelled
    if found is None or found[0].lower().startswith("name"):
        found = _ROLE_AFTER.match(text, end) or found
    if found is None:
        return _role_of_column(context, start), False
    # A search from the right stops at "Investigator" and misses the word before it.
    beside = before[max(0, found.start() - 30) :] if found.string is before else found[0]
    principal = regex.search(
        rf"(?:{_STAFF['principal']})(?:\(s\)|\sfor\sthe\ssponsor)?(?:\W+name)?\W*(?:(?:was|is|were)\s)?$",
        beside,
        _FLAGS,
    )
    return Role.PRINCIPAL if principal else Role.STAFF, labelled


def has_role_before(context: Context, start: int) -> bool:
    return _role_before(_text_before(context, start)) is not None


def _text_before(context: Context, start: int) -> str:
    own = start or "\t" in context.before
    before = context.text[max(0, start - 80) : start] if own else f"{context.before}\n"
    return _SMALL_TITLES.sub("", before)


def _role_before(text: str) -> Match | None:
    found = _ROLE_BEFORE.search(text)
    if found and found[0].lower().startswith("name"):  # as in "Drug name", which is no person's
        label = regex.split(r"[\t\n:;.]", text.rstrip(" \t\n:"))[-1]
        return None if is_clinical_label(label) else found
    return found


def _role_of_column(context: Context, start: int) -> Role | None:
    labels = context.before.split("\t")
    if len(labels) < 2 or len(labels) != context.text.count("\t") + 1:
        return None
    found = _ANY_ROLE.fullmatch(labels[context.text.count("\t", 0, start)].removesuffix("(s)"))
    return found and (Role.PRINCIPAL if found["principal"] else Role.STAFF)
