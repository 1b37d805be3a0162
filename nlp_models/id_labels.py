"""The places where a report says that a code is a subject's ID."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import regex

from nlp_models.dates import UNIT, is_date
from nlp_models.id_forms import format_of, is_bare_number, is_distinctive, parts_of, shape_of
from nlp_models.labels import field_name, split_packed
from nlp_models.text import Pattern, compiled, matches

ID = r"(?=[\w./–-]*\d)[A-Za-z0-9]+(?:[-–/_.](?:[A-Z0-9]+|[a-z]*\d[a-z\d]*)(?![a-z]))*"
_LABELLED = compiled(
    rf"""(?<!\p{{L}}|\b(?i:in|out)-|\d(?=\p{{Ll}}))(?:(?P<noun>
        (?i:subject|patient|participant|volunteer|vaccinee|proband|infant|child
            |subj\.?|ppt\.?)|Pt\.?|pt\.?|Pat\.|Vol\.(?=\s?\#)
            |(?:PT|PAT)\.?(?=\s?[=\#]|\ NO|\ \d+-\d{{3}})|AN(?=\ ?\d{{4}}))(?P<plural>[sS])?
        (?P<explicit>(?:[\s_-]?(?i:id(?:entifier|entification)?s?|i\.d\.|nos?\.?|nr\.?|n[°º]|numbers?|code
            |ref(?:erence|\.)?)
            (?![a-z]|(?<=\p{{Lu}})\p{{Lu}})){{1,2}}|\s?\#|(?==))?
        |(?P<explicit>U?SUBJID|UPN|PID|PATID|E-?[Cc]ode))
        (?P<gap>[\s_]?[:=\#(\[]?\s?\#?)
        (?P<id>(?:[A-Z]{{3}}\ (?=\d{{3,}}\ \d{{3}}))?{ID})(?![\w%])""",
    regex.VERBOSE,
)
# Where no label says "subject", these must do. Elsewhere they number reports and kits.
_LOOSELY_LABELLED = compiled(
    r"(?i:\b(?:case|narrative|screening|randomi[sz]ation|enrol+ment|allocation)"
    rf"(?:\s(?:id|no\.?|number|code|for))?\s?[:#]?\s?)(?P<id>{ID})(?![\w%])"
)
_SEX = r"(?:[MF]|(?i:male|female|man|woman))\b"
_YEARS = r"\d{1,3}(?:[-\s]?(?:y(?:ea)?rs?|y/?o?)\b)?"
# Whatever is followed by a person's age and sex stands for that person.
_DESCRIBED = compiled(
    rf"(?r)(?<![\w./–-])(?P<id>{ID})(?:\s?[(\[]|[,:]\s|\s[-–—]\s|\)?\s(?:was|is)\s)"
    rf"(?:{_SEX}[,;/\s]\s?(?:aged?\s)?{_YEARS}(?=[,;)\]\s])|{_YEARS}[,;/\s]{{0,2}}{_SEX}"
    r"|(?:an?\s)?\d{1,3}[-\s](?:year|yr|month)s?[-\s]old)"
)
_LISTED = compiled(
    rf"(?:\s?\([^()]*\))?(?:,\s(?:and\s)?|\s(?:and|or|&)\s|;\s)\#?(?P<id>{ID})(?!\w)"
)
_NEXT_PART = compiled(rf"(?:\s/\s|(?P<space>\ (?:[A-Z]{{2,3}}\ )?))(?P<id>{ID})(?!\w)")
_NUMBER_PART = compiled(r"(?!(?:19|20)\d\d$)\d{3,}(?:\.\d{3,})?")
QUANTITY = compiled(
    rf"{UNIT}|[-\s](?:year|yr|y/?o|month|week|day|to\s\d|times|doses|of\b(?!\s(?:site|cent))|subjects|patients)"
    r"|\s?\(\s?\d+(?:\.\d+)?\s?%"
)
_AMOUNT = compiled(r"\d+\.\d{1,2}|\d+(?:st|nd|rd|th)|\d\d-\d\d|\d+-(?:day|week)\w*")
_DECIMAL = compiled(r"[1-9]\d*\.\d+")
_WORDY = compiled(r"\d\p{Ll}{2}|^\p{Lu}?\p{Ll}{3}|^TRT\d\d")  # the last is a column's name
_PACKED_TAIL = compiled(r"/(?:\d{1,3}/[MF]|[MF]/\d{1,3})\b.*")
_MAY_IMPLY = compiled(r"\d{3}")
OTHER_NUMBER = compiled(
    r"(?ri)\b(?:study|trial|protocol|table|listing|section|lot|kit"
    r"|(?:site|cent(?:er|re)|investigator|treatment)(?:\s(?:no|number|id))?)\W{1,3}$"
)


def has_labelled_id(text: str) -> bool:
    return next(labelled_ids(text), None) is not None


def id_in_cell(text: str, fields: Sequence[str]) -> tuple[int, int] | None:
    """The extent of the ID in a cell of the subject column, with the site if that leads it."""
    names = [field_name(field) for field in fields]
    start, end = 0, len(text)
    if len(names) > 1:
        position = names.index("subject")
        if extents := split_packed(text, len(names)):
            start, end = extents[position]
            if position and names[position - 1] == "site" and is_bare_number(text[start:end]):
                start = extents[position - 1][0]
        elif first := regex.search(ID, _PACKED_TAIL.sub("", text)):
            start, end = first.span()
    found = compiled(rf"{ID}(?:(?:[\s-]+|/\s){ID})*").search(text, start, end)
    return found.span() if found else None


def labelled_ids(text: str) -> Iterator[tuple[int, int, bool]]:
    """Each ID after a label, and whether it is only an ordinal such as "Patient 2"."""
    for found in matches(_LABELLED, text):
        start, end = found.span("id")
        printed = _PACKED_TAIL.sub("", found["id"])
        end = start + len(printed)
        if QUANTITY.match(text, end) and not (is_distinctive(printed) and text[end] == " "):
            continue
        if not _is_plausible(found, printed):
            continue
        while (part := _NEXT_PART.match(text, end)) and _is_further_part(part, printed, found):
            printed, end = part["id"], part.end()
        yield start, end, len(printed) < 3 and found["explicit"] is None
        while (more := _LISTED.match(text, end)) and shape_of(more["id"]) == shape_of(printed):
            plural = found["plural"] or (found["explicit"] or "").rstrip(".").endswith("s")
            if QUANTITY.match(text, more.end()) or not (plural or len(printed) > 4):
                break
            yield *more.span("id"), len(printed) < 3 and found["explicit"] is None
            end = more.end()


def _is_further_part(part: regex.Match[str], before: str, label: regex.Match[str]) -> bool:
    """Study, country, site and subject may be set apart by slashes or by spaces."""
    printed = part["id"]
    if is_date(printed):
        return False
    if not part["space"]:
        return is_distinctive(printed) and shape_of(printed) != shape_of(before)
    if not _NUMBER_PART.fullmatch(printed) or QUANTITY.match(part.string, part.end()):
        return False
    if label["explicit"] and not label["plural"] and before.isdigit() and len(before) > 2:
        return True
    return len(before) > 3 and len(printed) > 3 and shape_of(printed) != shape_of(before)


def implied_ids(texts: Iterable[str], any_labelled: bool) -> list[str]:
    """IDs that no label announces. With better ones, only a format that recurs is believed."""
    texts = list(filter(_MAY_IMPLY.search, texts))
    described = _implied_by(_DESCRIBED, texts, any_labelled)
    formats = Counter(map(format_of, described))
    recurring = [text for text in described if formats[format_of(text)] > 1]
    if any_labelled:
        return recurring
    loose = _implied_by(_LOOSELY_LABELLED, texts, any_labelled)
    return described + [text for text in loose if not recurring or format_of(text) in formats]


def _implied_by(pattern: Pattern, texts: Sequence[str], any_labelled: bool) -> list[str]:
    found = (
        match["id"]
        for text in texts
        for match in matches(pattern, text)
        if is_distinctive(match["id"])
        and sum(map(str.isdigit, match["id"])) >= 3
        and not is_date(match["id"])
        and not OTHER_NUMBER.search(text, 0, match.start("id"))
        and not (any_labelled and has_labelled_id(text[max(0, match.start() - 80) : match.end()]))
    )
    return list(dict.fromkeys(found))


def announced_ids(texts: Sequence[str]) -> list[str]:
    """A first look, line by line. It need not be complete."""
    texts = list(filter(_MAY_IMPLY.search, texts))
    labelled = [text[a:b] for text in texts for a, b, ordinal in labelled_ids(text) if not ordinal]
    return labelled or implied_ids(texts, any_labelled=False)


def _is_plausible(found: regex.Match[str], printed: str) -> bool:
    text, digits = found.string, sum(map(str.isdigit, printed))
    if _AMOUNT.fullmatch(printed):
        return bool(found["explicit"]) and ("." not in printed or printed.index(".") > 2)
    if _WORDY.search(printed):
        return False
    if _DECIMAL.fullmatch(printed) and (found["gap"] == "\t" or not found["noun"]):
        return False  # a statistic in a model's output
    dated = is_date(printed) and (len(parts_of(printed)) == 3 or printed[2:5].isalpha())
    if dated and len(printed) > 8:
        return False
    if found["explicit"] is not None:
        return True
    if is_distinctive(printed):
        return digits >= 3 and not (found["plural"] and QUANTITY.match(text, found.end()))
    if found["plural"]:
        listed = _LISTED.match(text, found.end()) is not None and found["gap"] == " "
        return listed and (digits >= 3 or (found["noun"][0].isupper() and printed.isdigit()))
    capital = found["noun"][0].isupper()
    if digits < 3:
        return capital and found["gap"] == " " and printed.isdigit()
    return capital or found["gap"] == " "
