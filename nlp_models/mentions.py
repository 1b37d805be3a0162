"""What the recognisers find."""

from datetime import date
from enum import StrEnum, auto
from typing import NamedTuple

from nlp_models.kinds import Kind
from nlp_models.text import Box, Span


class Role(StrEnum):
    """What a date marks, or in what capacity a person is named."""

    FIRST_DOSE = auto()
    RANDOMISATION = auto()
    CONSENT = auto()
    TREATMENT_START = auto()  # the study's treatment was given, perhaps not for the first time
    BIRTH = auto()
    HISTORY = auto()  # from before the study
    PUBLIC = auto()  # a date of the study itself, such as its cut-off
    DEATH = auto()
    FIRST_OR_LAST = auto()  # words that make the subject the study's first or last
    # What an interval measures. With no role, it is a step from the day that was named before it.
    DURATION = auto()  # its first day may be counted in
    COUNTED = auto()  # from a day that is named, such as a dose or an admission
    RESTATED = auto()  # the date beside it, on another clock
    FOLLOW_UP = auto()  # from the start to the last news of a living subject
    SURVIVAL = auto()  # from the start to the death, if the subject died
    DEATH_DAY = auto()  # to the death, from a day that the protocol fixes
    TO_DEATH = auto()  # between the death and any other day
    STAFF = auto()
    PRINCIPAL = auto()  # a principal investigator or a signatory of the report
    IMPLIED = auto()  # a pronoun or a sex-specific term, as opposed to a statement
    SUMMARY = auto()  # a result of the study, which only a person may alter
    SOLE = auto()  # such a result, and one of very few in its organ class
    EXTREME = auto()  # such a result that is a minimum or a maximum


class Age(NamedTuple):
    """In completed months. `unit` is the printed one; None if no number can take its place."""

    low: int
    high: int
    unit: str | None = None


class Measure(NamedTuple):
    metric: float
    factor: float | None = 1.0  # metric units in one printed unit; None if there are two units


class Range(NamedTuple):
    """With both ends. Ages are in completed months, and sizes in metric units."""

    low: float
    high: float


class CalendarDate(NamedTuple):
    """`form` is the printed format, with str.format fields (see `values.date.print_date`)."""

    year: int | None
    month: int | None
    day: int | None
    form: str = ""
    printed_day: int | None = None  # the study day that stands beside it

    @property
    def complete(self) -> date | None:
        if self.year is None or self.month is None or self.day is None:
            return None
        return date(self.year, self.month, self.day)


class StudyDay(NamedTuple):
    day: int
    beside_date: bool = False


class Event(NamedTuple):
    term: str
    group: str
    organ_class: str | None  # None where naming it would make no sense or give the term away


MentionValue = str | Age | Measure | CalendarDate | StudyDay | Event | Range | None


class Hit(NamedTuple):
    """A recogniser's result, as offsets into a passage."""

    kind: Kind
    start: int
    end: int
    reason: str
    confidence: float
    value: MentionValue = None
    role: Role | None = None
    doubtful: bool = False
    implied_sex: str | None = None
    implied_age: Age | None = None
    repeat: tuple[tuple[int, int], ...] = ()


class Mention(NamedTuple):
    kind: Kind
    text: str
    spans: tuple[Span, ...]
    subject: str | None
    reason: str
    confidence: float
    value: MentionValue = None
    role: Role | None = None
    doubtful: bool = False  # a person should look at it
    implied_sex: str | None = None
    implied_age: Age | None = None
    lead: Span | None = None  # "a", "an" or "on" before it, which may have to agree
    number: int = 0  # its place among all the mentions, once that is known
    unit: tuple[Span, ...] = ()  # "months", "weeks" or "days" after an age, which tell of an infant
    repeat: tuple[
        Span, ...
    ] = ()  # "(Day 8)" beside a date, which the date's study day would repeat
    about: tuple[str, ...] = ()  # the subjects that a shared statement or a summary tells of
    cover: tuple[Box, ...] = ()  # in user space: drawn tick boxes, which go if the words do

    @property
    def document(self) -> int:
        return self.spans[0].line.document

    @property
    def page(self) -> int:
        return self.spans[0].line.page


ANONYMOUS = "unnamed subject "
