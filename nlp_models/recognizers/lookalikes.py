"""Capitalised words that are neither a person nor a place: eponyms, firms and citations."""

from functools import cache

from nlp_models.text import compiled
from nlp_models.vocabulary import load, terms
from nlp_models.vocabulary.icd import eponyms

CITATION = compiled(
    r",?\s\(?(?:19|20)\d\d\b|\s[A-Z]{1,3}[,.]\s(?:\p{Lu}|et\b)|\set\sal|(?:\s(?:and|&)\s\p{Lu}\p{L}+)?,?\s\((?:19|20)\d\d\)"
)
# The authors of a rating scale are credited as those of a paper are cited.
CREDIT = compiled(
    r"(?ri)(?:©|\bcopyright|\bpermission\s(?:of|from)|\b(?:scale|instrument|inventory|questionnaire)"
    r"\s(?:was\s)?developed\sby)(?:(?!\p{Ll}{4}\.\s)[^\n\t]){0,80}$"
)
# A bracketed list after a product, as in "(Acme, Leeds, UK)".
_SUPPLIER = compiled(
    r"\((?=[^()]*[,;])(?![^()]*(?i:site|old|male|subject|patient|hospital|centre|center))[^()]*$"
)
_FOLLOWING = compiled(
    r"(?:'s?)?(?:(?:[-–]|\ and\ (?=\S+\ (?:stage|sc[ao]|crit|sign)))\p{Lu}\p{L}+(?:'s)?)*"
    r"(?:\ |\n(?=\p{Ll})"
    r"|,\s(?=(?i:inc|ltd|llc|gmbh|ag|corp|co)\b))(\p{L}+)(?:\ (\p{L}+))?"
)
_DISEASE = compiled(r"\p{Ll}{3,}(?:a?emia|itis|oma|osis|pathy|plasia|trophy|lgia|ectomy|plasty)")
_EPONYM_BEFORE = compiled(
    r"(?r)\b(?:Morbus|(?:circle|ligament|ampulla|sphincter|pouch|loop|islets?|bundle|foramen|tetralogy|angle|triangle|method)\sof"
    r"|(?:operation|procedure|repair|resection|stage|grade|classification)\s(?:\w+\s)?according\sto)\s$"
)
_COMPANY = compiled(r"\s(?:and|&)\sCo(?:mpany)?\b")


@cache
def _not_a_person() -> frozenset[str]:
    return frozenset(terms(load("staff")["not_a_person"]))


def is_eponym(text: str, start: int, end: int) -> bool:
    """Whether these words name a disease, a method, a product or a body."""
    following = _FOLLOWING.match(text[end : end + 60])
    words = text[start:end].split()[1:]
    if (
        _COMPANY.match(text, end)
        or _EPONYM_BEFORE.search(text, 0, start)
        or text.startswith("Morbus ", start)
    ):
        return True
    if following:
        words += [following[1], following[2] or ""] if following[1][0].isupper() else [following[1]]
    return any(word.lower() in _not_a_person() or _DISEASE.fullmatch(word) for word in words)


def is_used_as_name(text: str, start: int, end: int) -> bool:
    """Whether a known person's name means that person here."""
    if " " in text[start:end]:
        return True
    hyphenated = "-" in (text[start - 1 : start], text[end : end + 1])
    eponymous = text[start:end].lower() in eponyms() and text.startswith("'", end)
    other_use = hyphenated or eponymous or is_eponym(text, start, end) or CITATION.match(text, end)
    return text[start].isupper() and not other_use


def in_suppliers_bracket(text: str, start: int) -> bool:
    bracket = text.rfind("(", 0, start)
    return bracket > text.rfind(")", 0, start) and bool(_SUPPLIER.match(text, bracket, start))
