"""Decides, passage by passage, which subject the text is about."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from nlp_models import passage_kinds as kinds
from nlp_models.blocks import (
    describes_one_person,
    is_description,
    is_personal_block,
    is_row_of_a_person,
    late_ids,
)
from nlp_models.dates import has_date
from nlp_models.id_forms import parts_of
from nlp_models.layout.headings import is_report_section, section_number
from nlp_models.mentions import ANONYMOUS
from nlp_models.narrative import UNKNOWN, Narrative
from nlp_models.paragraphs import ONE_PERSON, Changes, owners_in
from nlp_models.recognizers.ages import introductions
from nlp_models.subject_ids import Found, SubjectIds
from nlp_models.text import Passage, Shape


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
        if own and kinds.is_title(passage) and not kinds.is_data_row(passage)
    }
    announced = dict(late_ids(passages, found))
    reader = _Reader(ids, headed, _named_rows(passages, found))
    return [
        reader.read(passage, found[number], announced.get(number))
        for number, passage in enumerate(passages)
    ]


def _named_rows(passages: Sequence[Passage], found: Sequence[list[Found]]) -> dict[int, str]:
    """Rows of a listing with no subject column, in which some cell is an ID all the same."""
    named: dict[int, str] = {}
    for passage, own in zip(passages, found, strict=True):
        row = passage.record and passage.record.anonymous
        if row and own and own[0].start <= 1 and not passage.text[own[0].end :].strip():
            named.setdefault(row, own[0].subject)
    return named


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
        if announced:
            changes: Changes = [(0, self._narrative.begin(announced, titled=True))]
        else:
            changes = self._changes(passage, found)
        starts, owners = zip(*changes, strict=True)
        return Attributed(passage, found, list(starts), list(owners))

    def _changes(self, passage: Passage, found: list[Found]) -> Changes:
        text = passage.text
        if passage.shape is Shape.CELL:
            return [(0, self._cell(passage, found))]
        if passage.shape is Shape.APART or kinds.lists_contents(text):
            return [(0, found[0].subject if found else None)]
        if passage.shape in (Shape.HEADING, Shape.CAPTION):
            return [(0, self._heading(passage, found))]
        if not found and self._narrative.open is None and (owner := self._unnamed(passage)):
            return [(0, owner)]
        if passage.shape is Shape.ROW and len(text) < 200:
            return [(0, self._row(passage, found))]
        if self._in_references and not found and kinds.cites(text):
            return [(0, None)]
        return owners_in(text, found, kinds.is_title(passage), self._narrative)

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

    def _unnamed(self, passage: Passage) -> str | None:
        """Personal facts outside any narrative, with no ID among them."""
        if is_description(passage):
            return self._narrative.begin(self._narrative.somebody_new())
        # A line such as "Site: 12" between a listing's rows is true of all those below it.
        heads_group = self._about_people and is_personal_block(passage)
        footnote = self._under_listing and kinds.is_note_on_a_person(passage.text)
        return UNKNOWN if heads_group or footnote else None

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
        named = self._narrative.open
        if named and not named.startswith(ANONYMOUS) and named not in self._narrative.ages:
            self._narrative.ages[named] = -1  # a header table under the narrative's ID
            self._anonymous_rows[record.anonymous] = named
        if record.anonymous not in self._anonymous_rows:
            self._anonymous_rows[record.anonymous] = self._narrative.somebody_new()
        return self._anonymous_rows[record.anonymous]

    def _heading(self, passage: Passage, found: list[Found]) -> str | None:
        text, number = passage.text, section_number(passage.text)
        if found:
            self._section, self._in_references = number, False
            return self._narrative.begin(found[0].subject, titled=True)
        if passage.shape is Shape.HEADING and is_description(passage):
            return self._narrative.open or UNKNOWN
        if passage.shape is Shape.CAPTION:
            caption, self._about_people = kinds.without_continuation(text), kinds.lists_people(text)
            continued = caption == self._caption and (self._about_people or self._narrative.titled)
            if kinds.is_of_the_report(text) and not continued:
                self._narrative.open = None
            self._caption = caption
        elif is_report_section(text) or (number and not self._is_within_narrative(number, text)):
            self._leave_section()
        self._in_references = kinds.heads_references(text)
        if self._narrative.open is None and introductions(text):
            return self._narrative.begin(self._narrative.somebody_new())
        return self._narrative.open

    def _is_within_narrative(self, number: str, text: str) -> bool:
        if self._section is not None and number.startswith(f"{self._section}."):
            return True
        return "." not in number and int(number) < 10 and kinds.heads_part_of_narrative(text)

    def _row(self, passage: Passage, found: list[Found]) -> str | None:
        if found:
            return self._narrative.begin(found[0].subject, titled=not kinds.is_data_row(passage))
        person = is_row_of_a_person(passage) or describes_one_person(passage.text)
        if person and (self._narrative.open is None or not self._narrative.titled):
            return self._narrative.begin(self._narrative.somebody_new())
        if kinds.is_summary_row(passage.text, in_narrative=self._narrative.open is not None):
            if kinds.heads_summary(passage.text):
                self._narrative.open = None  # the header of a summary table
            return None
        if self._narrative.open is None and (
            introductions(passage.text) or ONE_PERSON.search(passage.text)
        ):
            return self._narrative.begin(self._narrative.somebody_new())
        return self._unless_listed(passage) if "\t" in passage.text else self._narrative.open
