"""Capitalised medicines and conditions, which the language model takes for people and towns.

They outweigh only weak signs of a name or a place, never a title, a label or a familiar name.
"""

from nlp_models.labels import is_clinical_label
from nlp_models.recognizers.context import Context
from nlp_models.text import compiled
from nlp_models.vocabulary.clinical import is_clinical_term
from nlp_models.vocabulary.english import is_personal_name, personal_names

_TAKEN = compiled(
    r"\s(?:\(?\d[\d.]*\s?(?:[mµ]c?g|g\b|IU|units)|(?:tablet|capsule|cream|injection|drop|granule)s?\b"
    r"|(?:was|were)\s(?:started|administered|prescribed|infused|stopped)\b(?!\s(?:on\s\p{L}|an?\s))"
    r"|(?:was|were|had\sbeen)\s(?:given|taken|used|applied)(?=[,.;]|\s(?:as|for|with|on\s\d|intra|orally|together|daily)))"
)
# Earlier entries of the same list. None holds a word that could lead up to a person or a place.
_LIST = (
    r"(?:(?:(?!\b(?i:by|at|in|from|to|with|near|per|his|her|dr)\b)[^\t\n,;:.()]){1,40}"
    r"(?:[,;]\s(?:and\s)?|\s(?:and|\+)\s)){0,8}"
)
_ENTRIES = compiled(_LIST)
_LABELLED_ENTRIES = compiled(
    rf"(?r)(?:^|[\t\n]|[.;]\s)(?P<label>[\p{{L}} ()/-]{{2,40}})(?::\s|\t){_LIST}$"
)
_MEDICINE_LIST = compiled(
    rf"(?r)\b(?i:(?:med(?:ication|icine)?s|drugs|history)\s(?:were|included|comprise[sd])|use\sof)\s{_LIST}$"
)
_CLINICAL_FRAME = compiled(
    r"(?r)\b(?i:(?:history|diagnosis|episodes?|symptoms|signs|onset|bout|doses?|course)\sof"
    r"|(?:suffer|recover|switch)\w*\sfrom|(?:respond\w*|switched|allerg\w+|attributed(?:\s\w+){0,2}|secondary|due)\sto"
    r"|(?:complicated|relieved|controlled)\sby|(?:diagnosed|managed|dressed|controlled|hospitali[sz]ed)\swith|positive\s(?:for|to)"
    r"|(?:was|is|been|started|maintained|remained|put)\son|underwent|uses|used|developed|continued|discontinued|added|ordered)"
    rf"\s{_LIST}$"
)
_MEDICINES = compiled(
    r"(?ri)\b(?:med(?:ication|icine)?s?|drugs?|treat\w+|therapy|taking|took|receiv\w+|given|prescribed|use\sof)\b[^.]*$"
)


def is_clinical(context: Context, start: int, end: int) -> bool:
    """As `is_surely_clinical`, or by the words around it."""
    text = context.text
    if is_surely_clinical(context, start, end) or _TAKEN.match(text, end):
        return True
    words = text[start:end].lower().split()
    unlike_a_person = len(words) == 1 or words[0] not in personal_names("first")
    if unlike_a_person and _CLINICAL_FRAME.search(text, 0, start):
        return True
    return not any(map(is_personal_name, words)) and _MEDICINES.search(text, 0, start) is not None


def is_surely_clinical(context: Context, start: int, end: int) -> bool:
    """By the vocabulary, or because the package gives it as a medicine or a condition."""
    words = " ".join(context.text[start:end].lower().split())
    listed = words in context.survey.clinical_entries
    return listed or is_clinical_term(words) or is_clinical_entry(context, start)


def is_clinical_entry(context: Context, start: int) -> bool:
    """Whether an entry begins here, in a column or a list of medicines or conditions."""
    text = context.text
    if not context.about_subject:
        return False  # on a title page, "Drug safety" is followed by a person
    if context.passage.clinical:
        return _ENTRIES.fullmatch(text, 0, start) is not None
    label = _LABELLED_ENTRIES.search(text, 0, start)
    return bool(
        (label and is_clinical_label(label["label"])) or _MEDICINE_LIST.search(text, 0, start)
    )
