"""Learns a report's subject IDs from their labelled uses, and then finds them everywhere."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from nlp_models.dates import UNIT, is_date
from nlp_models.labels import field_name, split_packed
from nlp_models.mentions import ANONYMOUS
from nlp_models.text import Passage, Pattern, Shape, matches

_ID = r"(?=[\w./–-]*\d)[A-Za-z0-9]+(?:[-–/_.](?:[A-Z0-9]+|[a-z]*\d[a-z\d]*)(?![a-z]))*"
_LABELLED = regex.compile(
    rf"""(?<![\p{{L}}\d])(?:(?P<noun>(?i:subject|patient|participant|volunteer|infant|child|subj\.?|ppt\.?)|Pt\.?|pt\.?|Pat\.)(?P<plural>[sS])?
        (?P<explicit>(?:[\s_-]?(?i:id(?:entifier|entification)?s?|i\.d\.|nos?\.?|nr\.?|n[°º]|numbers?|code
            |ref(?:erence|\.)?)(?![a-z])){{1,2}}|\s?\#)?
        |(?P<explicit>U?SUBJID|PID|PATID|E-?[Cc]ode))
        (?P<gap>[\s_]?[:=\#(]?\s?\#?)(?P<id>{_ID})(?![\w%])""",
    regex.VERBOSE,
)
# Where no label says "subject", these must do. Elsewhere they number reports and kits.
_LOOSELY_LABELLED = regex.compile(
    r"(?i:\b(?:case|narrative|screening|randomi[sz]ation|enrol+ment|allocation)"
    rf"(?:\s(?:id|no\.?|number|code|for))?\s?[:#]?\s?)(?P<id>{_ID})(?![\w%])"
)
_SEX = r"(?:[MF]|(?i:male|female|man|woman))\b"
_YEARS = r"\d{1,3}(?:[-\s]?(?:y(?:ea)?rs?|y/?o?)\b)?"
# Whatever is followed by a person's age and sex stands for that person.
_DESCRIBED = regex.compile(
    rf"(?r)(?<![\w./–-])(?P<id>{_ID})(?:\s?[(\[]|[,:]\s|\s[-–—]\s|\s(?:was|is)\s)"
    rf"(?:{_SEX}[,;/\s]\s?(?:aged?\s)?{_YEARS}(?=[,;)\]\s])|{_YEARS}[,;/\s]{{0,2}}{_SEX}"
    r"|(?:an?\s)?\d{1,3}[-\s](?:year|yr|month)s?[-\s]old)"
)
_LISTED = regex.compile(
    rf"(?:\s?\([^()]*\))?(?:,\s(?:and\s)?|\s(?:and|or|&)\s|;\s)\#?(?P<id>{_ID})(?!\w)"
)
_NEXT_PART = regex.compile(rf"\s/\s(?P<id>{_ID})(?!\w)")
_QUANTITY = regex.compile(
    rf"{UNIT}|[-\s](?:year|yr|y/?o|month|week|day|to\s\d|times|doses|of\b|subjects|patients)"
    r"|\s?\(\s?\d+(?:\.\d+)?\s?%"
)
_TOKEN = regex.compile(r"(?<![A-Za-z0-9])(?=[\w./–-]*\d)[A-Za-z0-9]+(?:[-–/_.][A-Za-z0-9]+)*")
_PART = re.compile(r"[A-Za-z0-9]+")
_DECIMAL = re.compile(r"[0-9]{1,5}\.[0-9]{1,5}")  # not distinctive, and no part of it is
_NINES = str.maketrans("012345678", "9" * 9)
_VALUE_BEFORE = regex.compile(
    r"(?r)(?:\b(?:of|was|were|is|to|at|in|since|Day|Site|No\.?)|[=<>:/])\s?$"
)
_PHONE_BEFORE = regex.compile(r"(?ri)(?:\(\d{3}\)|\+\d[\d ]*|\b(?:tel|phone|fax)\b[.:\d ]*)\s?$")
_PACKED_TAIL = regex.compile(r"/(?:\d{1,3}/[MF]|[MF]/\d{1,3})\b.*")
_MAY_IMPLY = regex.compile(r"\d{3}")
_OTHER_NUMBER = regex.compile(
    r"(?ri)\b(?:study|trial|protocol|table|listing|section|site|lot|kit)\W{1,2}$"
)
_LETTER = re.compile(r"[A-Z]")
_PREFIX = regex.compile(r"(?:[A-Z]*\d[A-Z\d]*[-/_])+")
_LETTERED = re.compile(r"[A-UW-Z][A-Z]*[0-9]{2,}\.[0-9]{3}")  # not a version, nor an ICD code
_MOST_PARTS = 6


class Found(NamedTuple):
    start: int
    end: int
    subject: str
    reason: str
    confidence: float


def parts_of(printed: str) -> tuple[str, ...]:
    return tuple(_PART.findall(printed.upper()))


def is_distinctive(printed: str) -> bool:
    """Too unusual a string to be a count, a dose or a laboratory value."""
    parts = parts_of(printed)
    length = sum(map(len, parts))
    if len(parts) == 1:
        return length >= (6 if parts[0].isdigit() else 4)
    return length >= 5 and not (len(parts) == 2 and "." in printed and not _LETTERED.match(printed))


def has_labelled_id(text: str) -> bool:
    return next(_labelled(text), None) is not None


def id_in_cell(text: str, fields: Sequence[str]) -> tuple[int, int] | None:
    """The extent of the ID in a cell of the subject column, with the site if that leads it."""
    names = [field_name(field) for field in fields]
    start, end = 0, len(text)
    if len(names) > 1:
        position = names.index("subject")
        if extents := split_packed(text, len(names)):
            start, end = extents[position]
            if position and names[position - 1] == "site" and _is_bare_number(text[start:end]):
                start = extents[position - 1][0]
        elif first := regex.search(_ID, _PACKED_TAIL.sub("", text)):
            start, end = first.span()
    found = regex.compile(rf"{_ID}(?:[\s-]+{_ID})*").search(text, start, end)
    return found.span() if found else None


def _labelled(text: str) -> Iterator[tuple[int, int, bool]]:
    """Each ID after a label, and whether it is only an ordinal such as "Patient 2"."""
    for found in matches(_LABELLED, text):
        start, end = found.span("id")
        printed = _PACKED_TAIL.sub("", found["id"])
        end = start + len(printed)
        if _QUANTITY.match(text, end) and not (is_distinctive(printed) and text[end] == " "):
            continue
        if not _is_plausible(found, printed):
            continue
        while (part := _NEXT_PART.match(text, end)) and _shape(part["id"]) != _shape(printed):
            if not is_distinctive(part["id"]) or is_date(part["id"]):
                break
            printed, end = part["id"], part.end()  # study, site and subject, set apart by slashes
        yield start, end, len(printed) < 3 and not found["explicit"]
        while (more := _LISTED.match(text, end)) and _shape(more["id"]) == _shape(printed):
            if _QUANTITY.match(text, more.end()) or not (found["plural"] or len(printed) > 4):
                break
            yield *more.span("id"), False
            end = more.end()


def _implied(passages: Sequence[Passage], labelled: Sequence[str]) -> Iterator[str]:
    """IDs that no label announces. With labelled ones, only a format that recurs is believed."""
    patterns = [_DESCRIBED] if labelled else [_DESCRIBED, _LOOSELY_LABELLED]
    found = {
        match["id"]: None
        for pattern in patterns
        for passage in passages
        if passage.record is None and _MAY_IMPLY.search(passage.text)
        for match in pattern.finditer(passage.text)
        if is_distinctive(match["id"])
        and sum(map(str.isdigit, match["id"])) >= 3
        and not is_date(match["id"])
        and not _OTHER_NUMBER.search(passage.text, 0, match.start("id"))
        and not (
            labelled and has_labelled_id(passage.text[max(0, match.start() - 80) : match.end()])
        )
    }
    formats = Counter(map(_format, found))
    return (text for text in found if not labelled or formats[_format(text)] > 1)


def _is_plausible(found: regex.Match[str], printed: str) -> bool:
    text, digits = found.string, sum(map(str.isdigit, printed))
    if regex.fullmatch(r"\d+\.\d{1,2}|\d+(?:st|nd|rd|th)|\d\d-\d\d|\d+-(?:day|week)\w*", printed):
        return bool(found["explicit"]) and "." not in printed
    if regex.search(r"\d\p{Ll}{2}", printed):
        return False
    if regex.fullmatch(r"[1-9]\d*\.\d+", printed) and (found["gap"] == "\t" or not found["noun"]):
        return False  # a statistic in a model's output
    dated = is_date(printed) and (len(parts_of(printed)) == 3 or printed[2:5].isalpha())
    if regex.match(r"\p{Lu}?\p{Ll}{3}", printed) or (dated and len(printed) > 8):
        return False
    if found["explicit"]:
        return True
    if is_distinctive(printed):
        return digits >= 3 and not (found["plural"] and _QUANTITY.match(text, found.end()))
    if found["plural"]:
        return digits >= 3 and _LISTED.match(text, found.end()) is not None and found["gap"] == " "
    capital = found["noun"][0].isupper()
    if digits < 3:
        return capital and found["gap"] == " " and printed.isdigit()
    return capital or found["gap"] == " "


def _shape(printed: str) -> str:
    return "-".join(parts_of(printed)).translate(_NINES)


def _format(printed: str) -> str:
    """The shape, whatever its letters are."""
    return _LETTER.sub("A", _shape(printed))


class SubjectIds:
    """`subject` of a find is one printed form that stands for all the forms of that ID."""

    def __init__(
        self,
        passages: Sequence[Passage],
        listed: Iterable[str] = (),
        patterns: Sequence[Pattern] = (),
    ) -> None:
        self._patterns = patterns
        labelled = [(p.text[a:b], weak) for p in passages for a, b, weak in _labelled(p.text)]
        printed = [text for text, weak in labelled if not weak]
        printed += [p.record.subject for p in passages if p.record and p.record.subject]
        printed += [
            m[0] for pattern in patterns for p in passages for m in matches(pattern, p.text)
        ]
        printed += _implied(passages, list(printed))
        self._takes_ordinals = not printed
        printed = printed or [text for text, _ in labelled]
        printed = list(dict.fromkeys("-".join(text.split()) for text in printed))
        self._in_report = {parts_of(text)[-1] for text in printed if parts_of(text)}
        self._subject_of = _merge_forms(printed, list(listed))
        self._shapes = {_shape(text) for text in printed if is_distinctive(text)}
        # Letters that vary, as a country's code does, may take further values.
        self._formats = {form for form, n in Counter(map(_format, self._shapes)).items() if n > 1}
        self._sites = {parts_of(text)[:-1] for text in [*printed, *listed]}

    def subject(self, printed: str) -> str:
        printed = "-".join(printed.split())
        parts = parts_of(printed)
        if (known := self._subject_of.get("".join(parts))) is not None:
            return known
        tails = (parts[skip:] for skip in range(1, len(parts)))
        shorter = (
            name
            for tail in tails
            if (name := self._subject_of.get("".join(tail)))
            and parts_of(name) == tail
            and is_distinctive(name)
        )
        return self._subject_of.setdefault("".join(parts), next(shorter, printed))

    def find(self, passage: Passage) -> list[Found]:
        text = passage.text
        found = list(self._certain(passage))
        for token in matches(_TOKEN, text):
            if len(token[0]) <= 2 or _DECIMAL.fullmatch(token[0]):
                continue
            if not any(f.start < token.end() and token.start() < f.end for f in found):
                found += self._unlabelled(passage, token)
        return sorted(found)

    def _certain(self, passage: Passage) -> Iterator[Found]:
        text, record = passage.text, passage.record
        if record and "subject" in passage.fields and (extent := id_in_cell(text, passage.fields)):
            subject = self.subject(record.subject or text[extent[0] : extent[1]])
            yield Found(*extent, subject, "stands in a listing's subject column", 0.99)
            return
        taken = set()
        for start, end, ordinal in _labelled(text):
            if self._takes_ordinals or not ordinal:
                taken.add(start)
                yield Found(start, end, self.subject(text[start:end]), "labelled as an ID", 0.99)
        for match in (m for pattern in self._patterns for m in matches(pattern, text)):
            if match[0] and match.start() not in taken:
                yield Found(*match.span(), self.subject(match[0]), "fits a given ID pattern", 0.99)

    def _unlabelled(self, passage: Passage, token: regex.Match[str]) -> Iterator[Found]:
        """Known IDs, even inside a longer token such as a file name, and IDs of a known shape."""
        text = passage.text
        parts = list(_PART.finditer(text, *token.span()))
        first, taken = 0, False
        while first < len(parts):
            for last in range(min(len(parts), first + _MOST_PARTS) - 1, first - 1, -1):
                start, end = parts[first].start(), parts[last].end()
                prefixed = (
                    end == token.end()
                    and not taken
                    and _PREFIX.fullmatch(text, token.start(), start)
                )
                whole = (start, end) == token.span() or bool(
                    prefixed and text[start - 1] == "/" and text[start].isalpha()
                )
                if reason := self._reason(passage, start, end, whole):
                    # The study's or site's code that leads an ID is part of it.
                    begin = token.start() if prefixed else start
                    yield Found(begin, end, self.subject(text[start:end]), *reason)
                    first, taken = last, True
                    break
            first += 1

    def _reason(
        self, passage: Passage, start: int, end: int, whole: bool
    ) -> tuple[str, float] | None:
        text = passage.text
        printed = text[start:end]
        parts = parts_of(printed)
        known = self._subject_of.get("".join(parts))
        if not is_distinctive(printed):
            bare = whole and known and len(parts) == 1 and parts[0] in self._in_report
            if bare and _stands_alone(passage, start, end):
                return "the short form of a subject's ID", 0.7
            return None
        if known and (len(parts) == 1 or parts_of(known)[-1].endswith(parts[-1])):
            return "a known subject's ID", 0.95
        if not whole or _QUANTITY.match(text, end):
            return None
        if _shape(printed) not in self._shapes and _format(printed) not in self._formats:
            return None
        if _PHONE_BEFORE.search(text, 0, start) or regex.fullmatch(
            r"(?:19|20)\d\d\W(?:19|20)\d\d", printed
        ):
            return None
        marked = len(parts) > 2 or not printed.replace("-", "").replace("/", "").isdigit()
        if (marked and not is_date(printed)) or (len(parts) > 1 and parts[:-1] in self._sites):
            return "has the shape of this report's IDs", 0.8
        if len(parts) == 2 and len(printed) >= 7 and _looks_coded(parts, passage, start):
            return "has the shape of this report's IDs", 0.6
        return None


def _looks_coded(parts: tuple[str, ...], passage: Passage, start: int) -> bool:
    """Two numbers that cannot be a range, or that open a row."""
    padded = any(part.startswith("0") for part in parts)
    opens_row = passage.shape is Shape.ROW and start == 0
    return padded or opens_row


def _stands_alone(passage: Passage, start: int, end: int) -> bool:
    """Whether a number that is also a subject's number is used as one here."""
    text = passage.text
    if passage.shape is Shape.ROW:
        return start == 0 and text[end : end + 1] == "\t" and "%" not in text
    if passage.record is not None:  # in a table whose header does not say whose rows they are
        return (
            passage.record[:2] == (None, None)
            and not passage.fields
            and end - start == len(text) > 3
        )
    if _QUANTITY.match(text, end):
        return False
    if end - start < 4 and text[start] != "0":
        return False
    year = regex.fullmatch(r"(?:19|20)\d\d", text[start:end])
    return not year and not _VALUE_BEFORE.search(text, 0, start)


def _merge_forms(printed: list[str], listed: list[str]) -> dict[str, str]:
    """Map every form of an ID, without its separators, to the first full form that was printed.

    A short form belongs to a longer one only if it ends exactly one subject's ID. Otherwise it
    may be any of several subjects, and stands for an unnamed one.
    """
    forms = sorted(dict.fromkeys(map(parts_of, [*printed, *listed])), key=len, reverse=True)
    owners: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    ambiguous = set()
    for parts in filter(None, forms):
        own = owners["".join(parts)]
        if len(own) > 1:
            ambiguous.add(parts)
        if len(own) != 1:
            own.clear()
            own.add(parts)
            for skip in range(1, len(parts)):
                owners["".join(parts[skip:])].add(parts)
    root_of = {form: next(iter(roots)) for form, roots in owners.items() if len(roots) == 1}
    name_of: dict[tuple[str, ...], str] = {}
    for text in [*sorted(printed, key=_is_bare_number), *listed]:
        if root := root_of.get("".join(parts_of(text))):
            name_of.setdefault(root, f"{ANONYMOUS}({text})" if root in ambiguous else text)
    return {form: name_of[root] for form, root in root_of.items()}


def _is_bare_number(printed: str) -> bool:
    return len(parts_of(printed)) == 1 and (printed.isdigit() or not is_distinctive(printed))
