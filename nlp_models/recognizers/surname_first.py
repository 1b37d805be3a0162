"""Names that begin with the surname, as in lists of staff and in forms."""

from collections.abc import Iterator

import regex

from nlp_models.mentions import Hit, Kind, Role
from nlp_models.recognizers.context import Context
from nlp_models.recognizers.staff import DEGREE, TITLE, is_label, role_beside
from nlp_models.text import Match, compiled, matches
from nlp_models.vocabulary import any_of, load, lookups
from nlp_models.vocabulary.english import is_personal_name

_STAFF = load("staff")
NAME_WORD = (
    rf"(?!{DEGREE}|{TITLE})(?:[od]'|al-|el-)?\p{{Lu}}\p{{L}}*(?:['-]\p{{L}}{{2,}})*"
    rf"(?<=\p{{L}}\p{{L}})(?![\d\p{{L}}])"
)
_SURNAME_FIRST = compiled(
    r"(?<=^|[\t\n]|[:;]\s|\bby\s)(?P<last>(?:"
    rf"(?i:{any_of(_STAFF['particles'])})\ ){{0,2}}{NAME_WORD}"
    rf"|{NAME_WORD}\ {NAME_WORD}(?=,\ {NAME_WORD}(?!\ \p{{Lu}}))),"
    rf"\ (?P<first>{NAME_WORD}(?:\ {NAME_WORD}(?!:))?)"
    rf"(?![\p{{L}}'-]|\ \p{{Lu}}(?!\p{{L}}*:|\.)|,\s(?!{DEGREE})|\sand\s)"
)
_INITIALS_LAST = compiled(
    rf"(?<![\w'/-])(?:(?i:{any_of(_STAFF['particles'])})\ ){{0,2}}(?P<last>{NAME_WORD})\ "
    r"(?:(?:\p{Lu}\p{Ll}?\.){2}"
    r"|(?P<bare>\p{Lu}{1,2})(?=[,;\t\n]|$|\ \())"
)
_CITED = compiled(r"\bet\sal|(?:19|20)\d\d[;.)]|\b\p{Lu}{1,3}\.\s\p{Lu}\p{Ll}*\s\p{Ll}")


def surnames_first(context: Context) -> Iterator[Hit]:
    """As in "Okafor, Ngozi"."""
    survey = context.survey
    for found in matches(_SURNAME_FIRST, context.text):
        role, labelled = role_beside(context, *found.span())
        words = [*found["last"].split()[-1:], *found["first"].split()]
        if any(map(is_label, words)) or not survey.could_be_name(words[0], expected=True):
            continue
        unusual = all(map(survey.could_be_name, words[1:])) and not is_region(found["first"])
        known = is_personal_name(words[1].lower()) or _is_listed(context.text, found)
        if labelled or (unusual and (role or known) and context.among_staff):
            role = role or Role.STAFF
            yield Hit(Kind.NAME, *found.span(), "a name, surname first", 0.9, role=role)


def initials_last(context: Context) -> Iterator[Hit]:
    """As in "Okafor N.C.", which is also how a paper's authors are cited."""
    text = context.text
    for found in matches(_INITIALS_LAST, text):
        last, bare = found["last"], found["bare"]
        if not context.survey.could_be_name(last) or is_label(last) or not last[-1].islower():
            continue
        role, _ = role_beside(context, *found.span())
        if context.about_subject:
            expected = role is not None or not bare
        else:
            expected = (role is not None or context.among_staff) and not _CITED.search(text)
        if expected and not regex.fullmatch(DEGREE, bare or ""):
            role = role or Role.STAFF
            yield Hit(Kind.NAME, *found.span(), "a surname with initials", 0.8, role=role)


def _is_listed(text: str, found: Match) -> bool:
    return text.endswith("; ", 0, found.start()) or text.startswith(";", found.end())


def is_region(name: str) -> bool:
    return bool(lookups.countries().whole(name) or lookups.subdivisions().whole(name))
