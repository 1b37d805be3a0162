"""Learns a report's subject IDs from their labelled uses, and then finds them everywhere."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from nlp_models.dates import is_date
from nlp_models.id_forms import (
    NINES,
    PART,
    format_of,
    is_distinctive,
    merge_forms,
    one_line,
    parts_of,
    shape_of,
)
from nlp_models.id_labels import OTHER_NUMBER, QUANTITY, id_in_cell, implied_ids, labelled_ids
from nlp_models.id_titles import titled_ids
from nlp_models.layout.headings import is_contents_entry
from nlp_models.text import REGEX_SECONDS, Passage, Pattern, Shape, compiled, matches

_TOKEN = compiled(r"(?<![A-Za-z0-9])(?=[\w./–-]*\d)[A-Za-z0-9]+(?:[-–/_.][A-Za-z0-9]+)*")
_SPACED = compiled(r"(?<![\w./-])\d{2,}(?:\ \d{3,})+(?![\w%])")
_DECIMAL = re.compile(r"[0-9]{1,5}\.[0-9]{1,5}")  # not distinctive, and no part of it is
_VALUE_BEFORE = compiled(r"(?r)(?:\b(?:of|was|were|is|to|at|in|since|Day|Site|No\.?)|[=<>:/])\s?$")
_STUDY_CODE = compiled(r"(?m)^(?:Study|Protocol)(?:\s(?:No\.|[Nn]umber))?:?\s([A-Z][A-Z\d-]+)$")
_NUMBERED = compiled(r"(?r)(?:(?:^|[.(]\s?)(?:No\.\s?|#)|\b[Nn]os\.\s(?:\d+(?:,|\sand)\s)*)$")
_ALLOCATED = compiled(
    r"(?ri)\b(?:case|random\w*|rand\.|allocation|screening|enrol+ment|inclusion)(?:\s(?:number|no\.?|id|#))?\s?[:=]?\s?$"
)
_PHONE_BEFORE = compiled(r"(?ri)(?:\(\d{3}\)|\+\d[\d ]*|\b(?:tel|phone|fax)\b[.:\d ]*)\s?$")
_PREFIX = compiled(r"(?:(?:[A-Z]*\d[A-Z\d]*|(?!ID|NO|PT|PID|SAE)[A-Z]{2,3})[-/_])+")
_MOST_PARTS = 6


class Found(NamedTuple):
    start: int
    end: int
    subject: str
    reason: str
    confidence: float


class SubjectIds:
    """`subject` of a find is one printed form that stands for all the forms of that ID."""

    def __init__(
        self,
        passages: Sequence[Passage],
        listed: Iterable[str] = (),
        patterns: Sequence[Pattern] = (),
    ) -> None:
        self._patterns = patterns
        self._labelled = {p.text: own for p in passages if (own := list(labelled_ids(p.text)))}
        labelled = [(text[a:b], weak) for text, own in self._labelled.items() for a, b, weak in own]
        printed = [text for text, weak in labelled if not weak]
        printed += [p.record.subject for p in passages if p.record and p.record.subject]
        printed += [found[0] for p in passages for found in self._given(p.text)]
        printed += implied_ids((p.text for p in passages if p.record is None), bool(printed))
        known, named = set(map(one_line, printed)), {text for text, _ in labelled}
        for text, (start, end) in titled_ids(passages, known, len(named)).items():
            if not any(
                first < end and start < last for first, last, _ in self._labelled.get(text, ())
            ):
                self._labelled.setdefault(text, []).insert(0, (start, end, False))
                printed.append(text[start:end])
        self._takes_ordinals = all(len(text) < 3 for text in printed)
        printed += [text for text, _ in labelled] if self._takes_ordinals else []
        self._spaced = any(map(_SPACED.fullmatch, printed))
        printed = list(dict.fromkeys(one_line(text) for text in printed))
        self._printed = set(printed)
        self._study_codes = {m[1] for p in passages for m in matches(_STUDY_CODE, p.text)}
        self._study_codes -= self._printed
        self._dotted = any(map(_DECIMAL.fullmatch, printed))
        self._plain_shapes = {text.translate(NINES) for text in printed}
        self._in_report = {parts_of(text)[-1] for text in printed if parts_of(text)}
        composed = _composed(passages)  # never printed, so any other form makes a better name
        seen = [text for text in printed if text not in composed]
        self._subject_of = merge_forms(seen, [*composed, *listed])
        self._shapes = {shape_of(text) for text in printed if is_distinctive(text)}
        # Letters that vary, as a country's code does, may take further values.
        self._formats = {form for form, n in Counter(map(format_of, self._shapes)).items() if n > 1}
        self._sites = {parts_of(text)[:-1] for text in [*printed, *listed]}

    def subject(self, printed: str) -> str:
        printed = one_line(printed)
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
        """In one of the passages that the IDs were learned from."""
        text = passage.text
        found = list(self._certain(passage))
        for spaced in matches(_SPACED, text) if self._spaced else ():
            if one_line(spaced[0]) in self._printed and not _overlaps(found, spaced):
                found.append(
                    Found(*spaced.span(), self.subject(spaced[0]), "a known subject's ID", 0.8)
                )
        for token in matches(_TOKEN, text):
            if len(token[0]) <= 2 or (not self._dotted and _DECIMAL.fullmatch(token[0])):
                continue
            if token[0] in self._study_codes and token[0][0].isalpha():
                continue  # even if it ends as some subject's ID does
            if not _overlaps(found, token):
                found += self._unlabelled(passage, token)
        return sorted(found)

    def _given(self, text: str) -> Iterator[regex.Match[str]]:
        for pattern in self._patterns:
            yield from pattern.finditer(text, timeout=REGEX_SECONDS)

    def _certain(self, passage: Passage) -> Iterator[Found]:
        text, record = passage.text, passage.record
        if record and "subject" in passage.fields and (extent := id_in_cell(text, passage.fields)):
            subject = self.subject(record.subject or text[extent[0] : extent[1]])
            yield Found(*extent, subject, "stands in a listing's subject column", 0.99)
            return
        taken = set()
        for start, end, ordinal in self._labelled.get(text, ()):
            if self._takes_ordinals or not ordinal:
                taken.add(start)
                yield Found(start, end, self.subject(text[start:end]), "labelled as an ID", 0.99)
        for match in self._given(text):
            if match[0] and match.start() not in taken:
                yield Found(*match.span(), self.subject(match[0]), "fits a given ID pattern", 0.99)

    def _unlabelled(self, passage: Passage, token: regex.Match[str]) -> Iterator[Found]:
        """Known IDs, even inside a longer token such as a file name, and IDs of a known shape."""
        text = passage.text
        parts = list(PART.finditer(text, *token.span()))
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
        other_number = whole and OTHER_NUMBER.search(text, 0, start)
        if not is_distinctive(printed):
            return self._plain_reason(passage, start, end) if whole and not other_number else None
        if other_number and printed not in self._printed:
            return None
        if known and (len(parts) == 1 or parts_of(known)[-1].endswith(parts[-1])):
            return "a known subject's ID", 0.95
        if not whole or QUANTITY.match(text, end):
            return None
        if shape_of(printed) not in self._shapes and format_of(printed) not in self._formats:
            return None
        if _PHONE_BEFORE.search(text, 0, start) or regex.fullmatch(
            r"(?:19|20)\d\d\W(?:19|20)\d\d", printed
        ):
            return None
        marked = len(parts) > 2 or not printed.replace("-", "").replace("/", "").isdigit()
        if (marked and not is_date(printed)) or (len(parts) > 1 and parts[:-1] in self._sites):
            return "has the shape of this report's IDs", 0.8
        if (
            len(parts) == 2
            and len(printed) >= 7 - printed.startswith("0")
            and _looks_coded(parts, passage, start)
        ):
            return "has the shape of this report's IDs", 0.6
        return None

    def _plain_reason(self, passage: Passage, start: int, end: int) -> tuple[str, float] | None:
        """For a string that could as well be a count, a ratio or a decimal."""
        printed = passage.text[start:end]
        parts = parts_of(printed)
        if len(parts) == 1:
            known = parts[0] in self._subject_of and parts[0] in self._in_report
            alone = known and _stands_alone(passage, start, end)
            return ("the short form of a subject's ID", 0.7) if alone else None
        if QUANTITY.match(passage.text, end):
            return None
        if printed in self._printed:
            return "a known subject's ID", 0.8
        alike = printed.translate(NINES) in self._plain_shapes and parts[:-1] in self._sites
        if alike and passage.shape is Shape.ROW and _stands_alone(passage, start, end):
            return "has the shape of this report's IDs", 0.6
        return None


def _overlaps(found: Iterable[Found], token: regex.Match[str]) -> bool:
    return any(f.start < token.end() and token.start() < f.end for f in found)


def _composed(passages: Iterable[Passage]) -> dict[str, None]:
    """The IDs that a listing's reader put together from a site's column and a subject's."""
    cells = ((p.record.subject, p.text) for p in passages if p.record and "subject" in p.fields)
    return dict.fromkeys(own for own, text in cells if own and own.endswith(f"-{text}"))


def _looks_coded(parts: tuple[str, ...], passage: Passage, start: int) -> bool:
    """Two numbers that cannot be a range, or that open a row."""
    padded = any(part.startswith("0") for part in parts)
    opens_row = passage.shape is Shape.ROW and start == 0
    falls = all(map(str.isdigit, parts)) and int(parts[0]) > int(parts[1])
    return padded or opens_row or (falls and passage.text[start + len(parts[0])] == "-")


def _stands_alone(passage: Passage, start: int, end: int) -> bool:
    """Whether a number that is also a subject's number is used as one here."""
    text = passage.text
    worded = is_contents_entry(text) or _ALLOCATED.search(text, 0, start)
    if passage.shape is Shape.ROW and not worded:
        return start == 0 and text[end : end + 1] == "\t" and "%" not in text
    if passage.record is not None:  # in a table whose header does not say whose rows they are
        return (
            passage.record[:2] == (None, None)
            and not passage.fields
            and end - start == len(text) > 3
        )
    if QUANTITY.match(text, end):
        return False
    if _NUMBERED.search(text, 0, start) or (end - start > 3 and _ALLOCATED.search(text, 0, start)):
        return True
    if end - start < 4 and text[start] != "0":
        return False
    year = regex.fullmatch(r"(?:19|20)\d\d", text[start:end])
    return not year and not _VALUE_BEFORE.search(text, 0, start)
