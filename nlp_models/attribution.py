"""Decides, passage by passage, which subject the text is about."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import regex

from nlp_models.blocks import is_description, is_personal_block, is_row_of_a_person, late_ids
from nlp_models.dates import has_date
from nlp_models.id_forms import parts_of
from nlp_models.layout.headings import is_contents_entry, is_report_section, section_number
from nlp_models.mentions import ANONYMOUS
from nlp_models.narrative import UNKNOWN, Narrative
from nlp_models.paragraphs import ONE_PERSON, Changes, owners_in
from nlp_models.recognizers.ages import introductions
from nlp_models.subject_ids import Found, SubjectIds
from nlp_models.text import Passage, Shape

_COUNT_CELL = regex.compile(r"\d\s?\(\s?<?\d+(?:\.\d+)?\s?%?\)|\(N\s?=|\bn\s\(%\)")
_CONTINUED = regex.compile(r"(?i)\W*(?:cont(?:inued|'d|\.)|page\s\d+(?:\sof\s\d+)?)\W*$")
_OF_PEOPLE = regex.compile(
    r"(?i)\b16\.2\b|^listing\b(?!.*(?:batch|lots?\b|amend|site|cent[er]|investigator|audit|ethic|range))|\blist(?:ing)?\b.*(?:adverse|death|discontinu|demograph|(?:subject|patient|participant))|\bby[-\s](?:subject|patient|participant)"
)
_FOREIGN_TABLE = regex.compile(
    r"(?i)^\D*\d+[.-]\d|^\w+\s[A-Z]\.?\d|\b(?:subjects|patients|participants)\b|^(?:annex|addendum)|^(?:listing|appendix)|summary|population|\bset\b|disposition|\bby\s(?:country|site|cent|region|treatment|arm|group)"
)
_ONE_STORY = regex.compile(r"(?<![/\w]|or\s)(?:S?[Hh]e|she)\s(?:was|had|\w+ed)\b")
_GROUP_SIZE = regex.compile(r"\(N\s?=")
_LONGEST_NOTE = 300
_REFERENCES = regex.compile(r"(?i)[\d.\s]*(?:references?(?:\slist)?|bibliography)")
_CITES = regex.compile(r"\bet\sal\b|\d;\s?\d+(?:\(\d+\))?:\s?\d|\bdoi\b")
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


def _lists_contents(passage: Passage) -> bool:
    """One entry of a table of contents, which names a narrative without beginning it."""
    text = passage.text
    return is_contents_entry(text) and text[-1].isdigit() and "\n" not in text


def _is_summary_row(text: str, *, in_narrative: bool) -> bool:
    """In a narrative, one number with another in brackets may be a year of birth and an age."""
    least = 2 if in_narrative and "%" not in text and "(N" not in text else 1
    return len(_COUNT_CELL.findall(text)) >= least and not has_date(text)


class _Reader:
    """Follows the report as a person would, remembering whose narrative is open."""

    def __init__(self, ids: SubjectIds, headed: set[str], named_rows: dict[int, str]) -> None:
        self._ids = ids
        self._narrative = Narrative(headed)
        self._row_owner: str | None = None
        self._listed: set[str] = set()  # the subjects of the present table
        self._under_listing = False
        self._named_rows = named_rows
        self._anonymous_rows: dict[int, str] = {}
        self._document = -1
        self._caption = ""
        self._about_people = False  # by its caption, the table lists individuals
        self._in_references = False  # where titles tell of other people's patients
        self._section: str | None = None  # the numbered heading that opened the narrative

    def read(self, passage: Passage, found: list[Found], announced: str | None) -> Attributed:
        """`announced` is the subject of a block that names its ID only further down."""
        if passage.first_line.document != self._document:
            self._document = passage.first_line.document
            self._leave_section()
        found = [self._resolved(passage, own) for own in found]
        if passage.shape not in (Shape.CELL, Shape.APART):
            self._row_owner, self._under_listing = None, bool(self._listed)
            self._listed.clear()
        match passage.shape:
            case _ if announced:
                changes: Changes = [(0, self._narrative.begin(announced, titled=True))]
            case Shape.CELL:
                changes = [(0, self._cell(passage, found))]
            case _ if passage.shape is Shape.APART or _lists_contents(passage):
                changes = [(0, found[0].subject if found else None)]
            case Shape.HEADING if not found and is_description(passage):
                changes = [(0, self._narrative.open or UNKNOWN)]
            case Shape.HEADING | Shape.CAPTION:
                changes = [(0, self._heading(passage, found))]
            case _ if self._narrative.open is None and not found and is_description(passage):
                changes = [(0, self._narrative.begin(self._narrative.somebody_new()))]
            case _ if self._heads_group(passage, found):
                changes = [(0, UNKNOWN)]
            case Shape.ROW if len(passage.text) < 200:
                changes = [(0, self._row(passage, found))]
            case _ if self._is_footnote(passage, found):
                changes = [(0, UNKNOWN)]
            case _ if self._in_references and not found and _CITES.search(passage.text):
                changes = [(0, None)]
            case _:
                changes = owners_in(passage.text, found, _is_title(passage), self._narrative)
        starts, owners = zip(*changes, strict=True)
        return Attributed(passage, found, list(starts), list(owners))

    def _resolved(self, passage: Passage, found: Found) -> Found:
        """A short number that several sites use means the subject whose narrative this is."""
        if found.subject.startswith(ANONYMOUS) and self._narrative.open:
            short = parts_of(passage.text[found.start : found.end])
            if parts_of(self._narrative.open)[-len(short) :] == short:
                return found._replace(subject=self._narrative.open)
        return found

    def _leave_section(self) -> None:
        self._narrative.close()
        self._caption, self._about_people, self._section = "", False, None
        self._in_references = False

    def _heads_group(self, passage: Passage, found: list[Found]) -> bool:
        """A line such as "Site: 12" between a listing's rows is true of all those below it."""
        listing = self._about_people and self._narrative.open is None and not found
        return listing and is_personal_block(passage)

    def _is_footnote(self, passage: Passage, found: list[Found]) -> bool:
        """Under a listing, a "she" is one of its subjects."""
        under = self._under_listing and self._narrative.open is None and not found
        return under and len(passage.text) < _LONGEST_NOTE and bool(_ONE_STORY.search(passage.text))

    def _unless_listed(self, passage: Passage) -> str | None:
        """A date in a listing is somebody's, even if the listing does not show whose."""
        listed = self._narrative.open is None and self._about_people and has_date(passage.text)
        return UNKNOWN if listed else self._narrative.open

    def _cell(self, passage: Passage, found: list[Found]) -> str | None:
        record = passage.record
        assert record is not None
        if printed := record.subject or self._named_rows.get(record.anonymous or 0):
            subject = self._ids.subject(printed) if record.subject else printed
            self._listed.add(subject)
            if len(self._listed) == 1 and not self._about_people:
                return self._narrative.begin(subject)  # a header table, unless more rows follow
            if subject != self._narrative.open:
                self._narrative.close()
            return subject
        if record.anonymous is None:
            self._row_owner = found[0].subject if found else self._row_owner
            return self._row_owner or self._unless_listed(passage)
        if (
            self._narrative.open
            and not self._narrative.open.startswith(ANONYMOUS)
            and self._narrative.open not in self._narrative.ages
        ):
            self._narrative.ages[
                self._narrative.open
            ] = -1  # a header table under the narrative's ID
            self._anonymous_rows[record.anonymous] = self._narrative.open
        if record.anonymous not in self._anonymous_rows:
            self._anonymous_rows[record.anonymous] = self._narrative.somebody_new()
        return self._anonymous_rows[record.anonymous]

    def _heading(self, passage: Passage, found: list[Found]) -> str | None:
        text, number = passage.text, section_number(passage.text)
        if found:
            self._section, self._in_references = number, False
            return self._narrative.begin(found[0].subject, titled=True)
        if passage.shape is Shape.CAPTION:
            caption, self._about_people = _CONTINUED.sub("", text), bool(_OF_PEOPLE.search(text))
            continued = caption == self._caption and (self._about_people or self._narrative.titled)
            if _FOREIGN_TABLE.search(text) and not continued:
                self._narrative.open = None
            self._caption = caption
        elif is_report_section(text) or (number and not self._is_within_narrative(number, text)):
            self._leave_section()
        self._in_references = _REFERENCES.fullmatch(text) is not None
        if self._narrative.open is None and introductions(text):
            return self._narrative.begin(self._narrative.somebody_new())
        return self._narrative.open

    def _is_within_narrative(self, number: str, text: str) -> bool:
        if self._section is not None and number.startswith(f"{self._section}."):
            return True
        return "." not in number and int(number) < 10 and _NARRATIVE_PART.search(text) is not None

    def _row(self, passage: Passage, found: list[Found]) -> str | None:
        if found:
            return self._narrative.begin(found[0].subject, titled=not _is_data_row(passage))
        if is_row_of_a_person(passage) and (
            self._narrative.open is None or not self._narrative.titled
        ):
            return self._narrative.begin(self._narrative.somebody_new())
        if _is_summary_row(passage.text, in_narrative=self._narrative.open is not None):
            if _GROUP_SIZE.search(passage.text):
                self._narrative.open = None  # the header of a summary table
            return None
        if self._narrative.open is None and (
            introductions(passage.text) or ONE_PERSON.search(passage.text)
        ):
            return self._narrative.begin(self._narrative.somebody_new())
        return self._unless_listed(passage) if "\t" in passage.text else self._narrative.open
