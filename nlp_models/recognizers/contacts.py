"""Contact details, and the numbers that point to one person's records."""

from collections.abc import Iterator

import phonenumbers
import regex

from nlp_models.dates import UNIT, has_date, is_date
from nlp_models.mentions import Hit, Kind
from nlp_models.recognizers.context import Context
from nlp_models.text import compiled, matches

_EMAIL = compiled(
    r"(?<![\w.%+'-])[\w.%+'-]+\s?(?:@|\[at\]|\(at\))\s?[\w-]+(?:\.\n?[\w-]+)*\.\p{L}{2,}"
)
_DIGITS = (
    r"(?P<number>\+?\(?\d[\d\s()./–-]{5,22}\d(?:,?\s?(?i:x|extn?\.?|extension|poste)\s?\d{1,5})?)"
)
_LABELLED_PHONE = compiled(
    rf"(?i)\b(?:t[eé]l(?:[eé]phone|efono?)?|(?:direct|hot)\s?line|cell|phone|fon|tlf|tfno|m[oó]vil|gsm|(?:tele)?fax|facsimile|mobile|mob|(?-i:[Pp]h)|cell\sphone|pager|(?:called|reached|contacted)\s(?:\w+\s)?(?:at|on))"
    rf"(?:\.?\s?(?:no|number|#))?[.:\s]*(?:(?:at|on|is|was)\s)?{_DIGITS}"
)
_BARE_PHONE = compiled(
    r"(?<![\w.+/-])(?P<number>\+\d[\d ()./-]{7,20}\d"
    r"|(?:1[-. ])?(?:(?:\(\d{3}\)\s?|\d{3}[-./ ])\d{3}[-.]|[2-9]\d\d\ [2-9]\d\d\ )\d{4}"
    r"|(?:8\s)?\(\d{3,5}\)\s?\d{1,3}-\d\d-\d\d"
    r"|\(?0[1-9]\d{0,3}\)?(?:[-\ ]\d{6,8}|[-\ /]\d{3,5}[-\ ]\d{3,4}|(?:[ .]\d\d){4}))"
    r"(?:,?\s?(?i:x|extn?\.?|extension|poste)\s?\d{1,5})?(?![\w-])"
)
_GROUPED = compiled(r"(?<=\p{L}\)?,\s|\s/\s|\b[TMF][.:]?\s)\d{2,4}(?:[- ]\d{2,4}){2,4}(?![\w/%-])")
_URL = compiled(
    r"(?i)\b(?:https?://|www\.)[^\s<>\"]+(?<![.,;:)])|(?<![\w.])(?:\d{1,3}\.){3}\d{1,3}(?![\w.]\d)(?<=\bIP\b.{1,30})"
)
_CODE = (
    r"(?P<code>(?=[\w/.-]*\d)[A-Za-z0-9]+(?:[-/._](?!(?-i:[A-Z][a-z]{3}))[A-Za-z0-9]+)*"
    r"(?:\s\d{3,4}\b){0,3})"
)
_NUMBER_WORD = r"(?:numbers?|nos?\b\.?|nr\b\.?|n[°º.]|\#|IDs?\b|identifier|code)"
_RECORD = compiled(
    rf"""(?ix)(?:(?<![\w-])(?:kit|lot|batch|serial|barcode|(?:file|record|chart)(?=\s[A-Z]*-?\d{{3}})|(?:medication\s)?pack|vial|bottle|(?-i:SN|UHID|UR)|accession|MRN|SSN|NHS|S/N|AER|MCN|CIOMS|IMEI|VIN|passport|licen[cs]e\splate)s?\b(?:\s?\(?{_NUMBER_WORD})?
    |\b(?:device|sample|specimen|biopsy|bottle|vial|pack|medication|record|chart|hospital|case|report|SAE|safety|control|reference
        |random(?:i[sz]ation)?|screening|enrol+ment|allocation|insurance|medicare|medicaid|policy|plan|beneficiary|member|account|licen[cs]e|certificate
        |social\ssecurity|registration|national|identity|identification|implant|pacemaker|file|box|card|donor|room|bed)\s?{_NUMBER_WORD})
    [\s:,\#=(]*(?:(?:was|is)\s)?{_CODE}"""
)
_ANY_NUMBERED = compiled(
    r"(?i)\b(?!(?:study|trial|protocol|project|version|eudract|ind|catalogue|cat|model|product)\b)"
    rf"\p{{L}}+\.?[-\s](?:no\.|nr\.|n[°º]|number|ID\b|\#)[\s:,]*{_CODE}"
)
_MORE_CODES = compiled(rf"(?:,\s(?:and\s)?|\sand\s){_CODE}")
_COORDINATES = compiled(r"-?\d\d?\.\d{3,}\s?°?\s?[NS][,;]?\s-?\d{1,3}\.\d{3,}\s?°?\s?[EW]\b")
_SSN = compiled(r"(?<![\w-])\d{3}-\d\d-\d{4}(?![\w-])")
_STRAY_CODE = compiled(
    r"(?=[A-Z/\d-]{6})(?<![\w./,-])(?!NCT\d|ISRCTN|\d{4}-\d{6}-\d\d\b|N[MPCG]_|rs\d)(?:(?=(?:[A-Z-]*\d){6})[A-Z0-9]+(?:-[A-Z0-9]+)*|[A-Z]{2,5}/\d{5,}|\d{5,}/\d{2,4}|\d{2,4}/\d{5,})(?![\w/]|[.,]\d)"
)
_UNIT = compiled(UNIT)
_OF_STUDY = compiled(r"(?ri)\b(?:study|protocol|trial)\b[^.]{0,12}$")
_RANGE = compiled(r"\d+-\d+")
_LOCAL_LABEL = compiled(r"(?r)\([A-Z]{2,4}[\s:#]\s?$")  # each hospital has its own
CUE = compiled(
    r"(?i)@|\[at\]|\(at\)|\+\d|\d{3}[-. ]\d{4}|\)\s?\d{1,3}-\d\d-\d\d"
    r"|\b0\d{1,4}\)?(?:[- ]\d{6}|[-/ ]\d{3,5}[- ]\d{3}|(?:[ .]\d\d){4})"
    r"|\b(?:ph\b|mob|t[eé]l|direct\s?line|hot\s?line|cell\b|phone|fon\b|tlf|tfno|gsm|fax|facs|mobile|pager)"
)


def find_contacts(context: Context) -> Iterator[Hit]:
    text = context.text
    for found in matches(_EMAIL, text):
        yield Hit(Kind.EMAIL, *found.span(), "an e-mail address", 0.99)
    for found in matches(_LABELLED_PHONE, text):
        number = found["number"].partition("\t")[0].rstrip(" (.-")
        first_line = number.partition("\n")[0].rstrip(" (.-")
        number = first_line if sum(map(str.isdigit, first_line)) >= 7 else number
        if sum(map(str.isdigit, number)) >= 7 and not is_date(number):
            start = found.start("number")
            yield Hit(
                Kind.PHONE, start, start + len(number), "labelled as a telephone number", 0.95
            )
    for found in (
        matches(_GROUPED, text) if context.among_staff and not context.about_subject else ()
    ):
        if 9 <= sum(map(str.isdigit, found[0])) <= 12 and not has_date(found[0]):
            yield Hit(Kind.PHONE, *found.span(), "a number in a list of staff", 0.7)
    for found in matches(_BARE_PHONE, text):
        if _is_dialable(found["number"]):
            yield Hit(Kind.PHONE, *found.span(), "a telephone number", 0.85)


def find_record_numbers(context: Context) -> Iterator[Hit]:
    text = context.text
    for found in matches(_RECORD, text):
        code: regex.Match[str] | None = found
        while code and _is_code(code):
            yield Hit(Kind.RECORD_NUMBER, *code.span("code"), "a labelled number", 0.9)
            code = _MORE_CODES.match(text, code.end())
    for found in matches(_ANY_NUMBERED, text):
        code = found
        while code and _is_code(code) and sum(map(str.isdigit, code["code"])) >= 5:
            yield Hit(Kind.RECORD_NUMBER, *code.span("code"), "a labelled number", 0.7)
            code = _MORE_CODES.match(text, code.end())
    for found in matches(_COORDINATES, text):
        yield Hit(Kind.PLACE, *found.span(), "map coordinates", 0.85)
    for found in matches(_SSN, text):
        yield Hit(Kind.RECORD_NUMBER, *found.span(), "a social security number", 0.8)
    for found in matches(_URL, text):
        yield Hit(Kind.URL, *found.span(), "a web or network address", 0.9)
    for found in matches(_STRAY_CODE, text):
        if _is_stray(context, found):
            reason = "looks like an identifying number"
            yield Hit(Kind.UNPARSED, *found.span(), reason, 0.5, doubtful=True)


def _is_code(found: regex.Match[str]) -> bool:
    code = found["code"]
    quantity = _UNIT.match(found.string, found.end())
    return len(code) > 2 and not quantity and (code.isdigit() or not is_date(code))


def _is_stray(context: Context, found: regex.Match[str]) -> bool:
    text, code = context.text, found[0]
    if code.lower() in context.survey.products or has_date(code) or _UNIT.match(text, found.end()):
        return False
    if _OF_STUDY.search(text, 0, found.start()) or _RANGE.fullmatch(code):
        return False
    if _LOCAL_LABEL.search(text, 0, found.start()) and text.startswith(")", found.end()):
        return True
    if code.startswith("1/") or (code.endswith("000") and code[0].isdigit()):  # a titre or a rate
        return False
    return not code.isdigit() or len(code) >= 8 or code.startswith("0")


def _is_dialable(number: str) -> bool:
    if regex.search(r"\.\d{1,2}\b.*\s", number):  # signed decimals in a table
        return False
    if number.lstrip("(").startswith(("0", "8 (")):  # a national number; its country is not known
        return 10 <= sum(map(str.isdigit, number)) <= 12
    try:
        return bool(phonenumbers.is_possible_number(phonenumbers.parse(number, "US")))
    except phonenumbers.NumberParseException:
        return False
