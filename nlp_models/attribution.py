"""Decides, sentence by sentence, which subject the text is about."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, pairwise

import regex

from nlp_models.blocks import is_row_of_a_person, late_ids
from nlp_models.dates import has_date
from nlp_models.layout.headings import is_report_section, section_number
from nlp_models.mentions import ANONYMOUS
from nlp_models.recognizers.ages import introductions
from nlp_models.subject_ids import Found, SubjectIds, parts_of
from nlp_models.text import Passage, Shape, sentences

# Text about one person, whose identity the report does not make clear.
UNKNOWN = "unknown subject"

_PERSON = r"(?:subject|patient|participant)"
_SINGULAR = regex.compile(rf"\b(?:[Tt]h(?:e|is)\s{_PERSON}(?!s)|[Ss]?[Hh]e|[Hh](?:is|er))\b")
_PRONOUN = regex.compile(r"\b(?:[Ss]?[Hh]e|[Hh](?:is|er))\b")
_AGGREGATE = regex.compile(
    rf"(?i)\b(?:{_PERSON}s|women|men|males|females|groups|arms|overall|incidence|median|mean\s(?!arterial|corp))\b"
    r"|\bn\s?=\s?\d|\d\s?\(\s?\d+(?:\.\d+)?%\)"
)
_COUNT_CELL = regex.compile(r"\d\s?\(\s?<?\d+(?:\.\d+)?\s?%?\)|\(N\s?=|\bn\s\(%\)")
_COMPARED = regex.compile(
    r"(?ri)\b(?:unlike|like|as\s(?:with|in|for)|similar(?:ly)?\sto|compared\s(?:with|to)|see(?:\salso)?"
    r"|cf\.?|than|same\s[\w ]+as|contrast\s(?:to|with)"
    r"|(?:narrative|kit|sample|\w*(?:ther|ster|and|ife|tner))\s(?:of|for)"
    rf"|(?:assigned\sto|intended\sfor|meant\sfor))[\s,(]+(?:the\snarrative\s\w+\s)?(?:{_PERSON}s?\s?)?(?:no\.?|id|#)?\s?$"
)
_LABEL_ONLY = regex.compile(
    rf"(?i)[\W\d]*(?:(?:narratives?|case|death|sae|unique|study|for|of|in|the|this|{_PERSON}|subj|pt"
    r"|u?subjid|id|identifier|no|number|volunteer)\W*)*"
)
_SOMEBODY = regex.compile(
    rf"(?i)\b(?:one|another|a\s(?:single|second|third|further)|the\s(?:first|second|third|other))\s(?:[\w-]+\s){{0,2}}?(?:{_PERSON}|woman|man)\b(?!s)"
)
_DESCRIBED = regex.compile(r"\d[-\s]?(?:year|yr|month)s?[-\s]old|\baged?\s\d|\b(?:fe)?male\b")
_ONE_PERSON = regex.compile(
    rf"(?i)\b(?:the|this)\s{_PERSON}\s(?:was|is)\san?\s(?:\w+\s){{0,2}}(?:man|woman|boy|girl|lady|gentleman)\b"
    r"|\b(?:fe)?male[,;]\s(?:aged?\s)?\d{1,3}\s?(?:y|yrs|years)\b(?!\s(?:or|and|to)\b)"
)
_STORY = regex.compile(rf"(?i)\b(?:s?he|th(?:e|is)\s{_PERSON})\s(?:was|had|\w+ed)\b")
_CONTINUED = regex.compile(r"(?i)\W*(?:cont(?:inued|'d|\.)|page\s\d+(?:\sof\s\d+)?)\W*$")
_OF_PEOPLE = regex.compile(
    rf"(?i)\b16\.2\b|\blist(?:ing)?\b.*(?:adverse|death|discontinu|demograph|{_PERSON})|\bby[-\s]{_PERSON}"
)
_ASIDE = regex.compile(r",\s(?:an?|aged)\s[^,;]*|\s\([^()]*\)")
_FOREIGN_TABLE = regex.compile(
    r"(?i)^\D*\d+[.-]\d|^\w+\s[A-Z]\d|^(?:listing|appendix)|summary|population|\bset\b"
)
_NARRATIVE_PART = regex.compile(
    r"(?i)history|medication|course|description|narrative$|assessment|comment|outcome|demograph"
    r"|treatment|laboratory|causality|details|follow-up|background|event$"
)


@dataclass(frozen=True, slots=True)
class Attributed:
    passage: Passage
    ids: list[Found]
    starts: list[int]
    owners: list[str | None]

    def owner_at(self, offset: int) -> str | None:
        return self.owners[bisect_right(self.starts, offset) - 1]

    @property
    def has_owner(self) -> bool:
        return any(self.owners)


def attribute(passages: Sequence[Passage], ids: SubjectIds) -> list[Attributed]:
    found = [ids.find(passage) for passage in passages]
    headed = {
        own[0].subject
        for passage, own in zip(passages, found, strict=True)
        if own and _is_title(passage) and not _is_data_row(passage)
    }
    announced = dict(late_ids(passages, found))
    reader = _Reader(ids, headed, _named_rows(passages, found))
    return [
        reader.read(passage, found[number], announced.get(number))
        for number, passage in enumerate(passages)
    ]


def _is_title(passage: Passage) -> bool:
    if passage.shape is not Shape.PARAGRAPH:
        return passage.shape in (Shape.HEADING, Shape.ROW)
    opening = passage.text.partition("\n")[0]
    unfinished = len(opening) < 100 and not opening.endswith(".")
    return len(opening) < 45 or unfinished or passage.first_line.bold


def _named_rows(passages: Sequence[Passage], found: Sequence[list[Found]]) -> dict[int, str]:
    """Rows of a listing with no subject column, in which some cell is an ID all the same."""
    named: dict[int, str] = {}
    for passage, own in zip(passages, found, strict=True):
        row = passage.record and passage.record.anonymous
        if row and own and own[0].start <= 1 and not passage.text[own[0].end :].strip():
            named.setdefault(row, own[0].subject)
    return named


def _is_data_row(passage: Passage) -> bool:
    return passage.shape is Shape.ROW and passage.text.count("\t") > 1 and has_date(passage.text)


class _Reader:
    """Follows the report as a person would, remembering whose narrative is open."""

    def __init__(self, ids: SubjectIds, headed: set[str], named_rows: dict[int, str]) -> None:
        self._ids = ids
        self._headed = headed  # subjects whose narratives open with a title of their own
        self._row_owner: str | None = None
        self._numbers = count(1)
        self._named_rows = named_rows
        self._anonymous_rows: dict[int, str] = {}
        self._ages: dict[str, int] = {}
        self._document = -1
        self._open: str | None = None  # owns the text until something closes it
        self._latest: str | None = None  # is meant by "the subject" after an interruption
        self._titled = False  # the open narrative began with a title
        self._caption = ""
        self._about_people = False  # by its caption, the table lists individuals
        self._section: str | None = None  # the numbered heading that opened the narrative

    def read(self, passage: Passage, found: list[Found], announced: str | None) -> Attributed:
        """`announced` is the subject of a block that names its ID only further down."""
        if passage.first_line.document != self._document:
            self._document = passage.first_line.document
            self._open = self._latest = self._section = None
        found = [self._resolved(passage, own) for own in found]
        if passage.shape not in (Shape.CELL, Shape.APART):
            self._row_owner = None
        match passage.shape:
            case _ if announced:
                changes: list[tuple[int, str | None]] = [(0, self._begin(announced, titled=True))]
            case Shape.CELL:
                changes = [(0, self._cell(passage, found))]
            case Shape.APART:
                changes = [(0, found[0].subject if found else None)]
            case Shape.HEADING | Shape.CAPTION:
                changes = [(0, self._heading(passage, found))]
            case Shape.ROW if len(passage.text) < 200:
                changes = [(0, self._row(passage, found))]
            case _:
                changes = self._paragraph(passage.text, found, _is_title(passage))
        starts, owners = zip(*changes, strict=True)
        return Attributed(passage, found, list(starts), list(owners))

    def _resolved(self, passage: Passage, found: Found) -> Found:
        """A short number that several sites use means the subject whose narrative this is."""
        if found.subject.startswith(ANONYMOUS) and self._open:
            short = parts_of(passage.text[found.start : found.end])
            if parts_of(self._open)[-len(short) :] == short:
                return found._replace(subject=self._open)
        return found

    def _begin(self, subject: str, *, titled: bool = False) -> str:
        self._titled = titled or (self._titled and subject == self._open)
        self._open = self._latest = subject
        return subject

    def _unless_listed(self, passage: Passage) -> str | None:
        """A date in a listing is somebody's, even if the listing does not show whose."""
        listed = self._open is None and self._about_people and has_date(passage.text)
        return UNKNOWN if listed else self._open

    def _somebody_new(self) -> str:
        return f"{ANONYMOUS}{next(self._numbers)}"

    def _cell(self, passage: Passage, found: list[Found]) -> str | None:
        record = passage.record
        assert record is not None
        if printed := record.subject or self._named_rows.get(record.anonymous or 0):
            subject = self._ids.subject(printed) if record.subject else printed
            if subject != self._open:
                self._open = self._latest = None
            return subject
        if record.anonymous is None:
            self._row_owner = found[0].subject if found else self._row_owner
            return self._row_owner or self._unless_listed(passage)
        if self._open and not self._open.startswith(ANONYMOUS) and self._open not in self._ages:
            self._ages[self._open] = -1  # a header table under the narrative's ID
            self._anonymous_rows[record.anonymous] = self._open
        if record.anonymous not in self._anonymous_rows:
            self._anonymous_rows[record.anonymous] = self._somebody_new()
        return self._anonymous_rows[record.anonymous]

    def _heading(self, passage: Passage, found: list[Found]) -> str | None:
        text, number = passage.text, section_number(passage.text)
        if found:
            self._section = number
            return self._begin(found[0].subject, titled=True)
        if passage.shape is Shape.CAPTION:
            caption, self._about_people = _CONTINUED.sub("", text), bool(_OF_PEOPLE.search(text))
            if _FOREIGN_TABLE.search(text) and not (
                caption == self._caption and self._about_people
            ):
                self._open = None
            self._caption = caption
        elif is_report_section(text) or (number and not self._is_within_narrative(number, text)):
            self._caption, self._about_people = "", False
            self._open = self._latest = self._section = None
        if self._open is None and introductions(text):
            return self._begin(self._somebody_new())
        return self._open

    def _is_within_narrative(self, number: str, text: str) -> bool:
        if self._section is not None and number.startswith(f"{self._section}."):
            return True
        return "." not in number and int(number) < 10 and _NARRATIVE_PART.search(text) is not None

    def _row(self, passage: Passage, found: list[Found]) -> str | None:
        if found:
            return self._begin(found[0].subject, titled=not _is_data_row(passage))
        if is_row_of_a_person(passage) and (self._open is None or not self._titled):
            return self._begin(self._somebody_new())
        if _COUNT_CELL.search(passage.text) and not has_date(passage.text):
            return None
        if self._open is None and (introductions(passage.text) or _ONE_PERSON.search(passage.text)):
            return self._begin(self._somebody_new())
        return self._unless_listed(passage) if _is_data_row(passage) else self._open

    def _paragraph(
        self, text: str, found: list[Found], titled: bool
    ) -> list[tuple[int, str | None]]:
        singular = _SINGULAR.search(text) is not None
        if self._open is None and singular and not found:
            self._open = self._latest
        aggregate = _AGGREGATE.search(text) is not None
        owner = None if aggregate and not singular else self._open
        in_passing = owner is None  # subjects named in study-level text do not open a narrative
        if owner is None and not found and not aggregate and not introductions(text):
            if _ONE_PERSON.search(text):
                owner = self._begin(self._somebody_new())
            elif singular and _STORY.search(text) and has_date(text):
                owner = UNKNOWN
        changes: list[tuple[int, str | None]] = []
        for start, end in sentences(text):
            sentence = text[start:end]
            named = [f for f in found if start <= f.start < end]
            named = [
                f for f in named if owner is None or not _COMPARED.search(text, start, f.start)
            ]
            if named and self._takes_over(
                text, start, end, named[0], None if in_passing else owner
            ):
                changes += _shares(text, start, named)
                leads = _LABEL_ONLY.fullmatch(text, start, named[0].start) is not None
                opens_line = start == 0 or text[start - 1] == "\n"
                guest = self._is_guest(
                    named[0].subject, leads and opens_line, titled and start == 0
                )
                if leads or not guest or owner is None:
                    owner = named[-1].subject
                if not guest:
                    self._latest = owner
                    if len({f.subject for f in named}) == 1 and (opens_line or not in_passing):
                        in_passing = False
                        self._begin(named[0].subject, titled=titled and start == 0)
                for _, age in introductions(sentence)[:1]:
                    self._ages.setdefault(named[0].subject, age)
                continue
            if owner and (asides := _asides(text, start, end, found, owner)):
                changes += asides
                continue
            if in_passing and _AGGREGATE.search(sentence) and not _SINGULAR.search(sentence):
                owner = None
            for offset, newcomer in self._unnamed(sentence, owner):
                changes.append((start + offset, newcomer))
                owner = newcomer
                if newcomer and newcomer != UNKNOWN and (start == 0 or not in_passing):
                    self._begin(newcomer)
        return changes

    def _is_guest(self, subject: str, leads_line: bool, titled: bool) -> bool:
        """Named inside a titled narrative of someone else, which goes on afterwards."""
        hosted = self._titled and subject != self._open and not titled
        return hosted and (subject in self._headed or not leads_line)

    def _takes_over(self, text: str, start: int, end: int, named: Found, owner: str | None) -> bool:
        """Inside a narrative, another subject must lead the sentence or be described in it."""
        if owner is None or named.subject == owner:
            return True
        if _LABEL_ONLY.fullmatch(text, start, named.start) or _SOMEBODY.search(
            text, start, named.start
        ):
            return True
        if _PRONOUN.search(text, start, named.start):
            return False
        if owner not in self._ages and start == 0:
            return True
        if _SINGULAR.search(text, start, named.start):
            return False
        return start == 0 or text[start - 1] == "\n" or bool(_DESCRIBED.search(text, start, end))

    def _unnamed(self, sentence: str, owner: str | None) -> list[tuple[int, str | None]]:
        """The owners of a sentence with no ID; each different age introduces another person."""
        changes: list[tuple[int, str | None]] = []
        for offset, age in introductions(sentence):
            if owner is None or owner == UNKNOWN or self._ages.get(owner, age) not in (age, -1):
                owner = self._somebody_new()
            self._ages[owner] = age
            changes.append((offset if changes else 0, owner))
        if changes:
            return changes
        somebody = _SOMEBODY.search(sentence)
        if somebody and (owner is None or somebody.start() == 0) and _is_specific(sentence):
            owner = self._somebody_new()
        elif owner is None and _SINGULAR.search(sentence) and has_date(sentence):
            owner = UNKNOWN
        return [(0, owner)]


def _is_specific(sentence: str) -> bool:
    study_level = regex.search(
        r"(?i)\b(?:first|last)\s\w+\s(?:was\s)?(?:\w+\s)?(?:enrol|random|visit|complet|screen|dosed|sign|enter)",
        sentence,
    )
    return not study_level and (has_date(sentence) or bool(regex.search(r"\baged?\s\d", sentence)))


def _shares(text: str, start: int, named: list[Found]) -> list[tuple[int, str | None]]:
    """Divide a sentence among its subjects. An ID in brackets owns the words before it."""
    changes: list[tuple[int, str | None]] = [(start, named[0].subject)]
    for before, found in pairwise(named):
        between = text[before.end : found.start]
        closes = regex.match(r"[^(]*\)", between)
        reopens = regex.search(r"\([^)]*$", between)
        begins = before.end + closes.end() if closes and reopens else found.start
        changes.append((begins, found.subject))
    return changes


def _asides(
    text: str, start: int, end: int, found: list[Found], owner: str
) -> list[tuple[int, str | None]]:
    """In "Unlike subject 7, a man of 70, she was well" only the aside is the other subject's."""
    changes: list[tuple[int, str | None]] = []
    for other in found:
        aside = (
            start <= other.start < end
            and other.subject != owner
            and _ASIDE.match(text, other.end, end)
        )
        if aside:
            changes += [(other.start, other.subject), (aside.end(), owner)]
    return [(start, owner), *changes] if changes else []
