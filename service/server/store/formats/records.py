"""The fields of version 3 of the stored files.

They are written out here, apart from the classes that they are read into, so that no change to one
of those can change the format unnoticed. A new field needs a default. Any other change needs a new
version, and a step in `upgrades`.
"""

from msgspec import Struct

from nlp_models.kinds import Kind
from nlp_models.mentions import Role
from service.model.concerns import Concern


class Record(Struct, omit_defaults=True):
    pass


class Box(Record):
    left: float
    top: float
    right: float
    bottom: float


class Line(Record):
    document: int
    page: int
    number: int
    text: str
    left: float
    right: float
    baseline: float
    size: float
    bold: bool = False
    angle: int = 0
    depth: float = 0.5
    cell: Box | None = None
    scanned: bool = False


class Span(Record):
    line: int  # its place in the file's `lines`
    start: int
    end: int


class Age(Record, tag="age"):
    low: int
    high: int
    unit: str | None = None


class Measure(Record, tag="measure"):
    metric: float
    factor: float | None


class Range(Record, tag="range"):
    low: float
    high: float


class CalendarDate(Record, tag="date"):
    year: int | None
    month: int | None
    day: int | None
    form: str = ""
    printed_day: int | None = None


class StudyDay(Record, tag="study-day"):
    day: int
    beside_date: bool = False


class Event(Record, tag="event"):
    term: str
    group: str
    organ_class: str | None


class Mention(Record):
    kind: Kind
    text: str
    spans: tuple[Span, ...]
    subject: str | None
    reason: str
    confidence: float
    value: str | Age | Measure | CalendarDate | StudyDay | Event | Range | None = None
    role: Role | None = None
    doubtful: bool = False
    implied_sex: str | None = None
    implied_age: Age | None = None
    lead: Span | None = None
    number: int = 0
    unit: tuple[Span, ...] = ()
    repeat: tuple[Span, ...] = ()
    about: tuple[str, ...] = ()
    cover: tuple[Box, ...] = ()


class Note(Record):
    concern: Concern
    document: int
    page: int


class Area(Record):
    document: int
    page: int
    box: Box
    confidential: bool
    reason: str


class Removal(Record):
    document: int
    first: int
    last: int
    what: str
    reason: str


class Marks(Record):
    areas: list[Area]
    removals: list[Removal]
    proposed: tuple[Removal, ...] = ()


class StudySize(Record):
    size: int
    quote: str
    document: int
    page: int


class Tally(Record):
    attribute: str
    value: str | Range
    people: int
    among: int
    table: str
    document: int
    page: int
    summed: bool = False


class Study(Record):
    name: str
    documents: tuple[int, ...]
    size: StudySize | None = None
    tallies: tuple[Tally, ...] = ()
    extends: str = ""
    rates: tuple[str, ...] = ()


class Rows(Record, array_like=True):
    subject: int
    page: int
    top: float
    bottom: float


class Group(Record):
    subjects: tuple[str, ...]
    pages: tuple[int, ...]
    rows: tuple[Rows, ...] = ()
    angle: int = 0
    left: float | None = None


class Listing(Record):
    document: int
    groups: tuple[Group, ...]


class Bookmark(Record):
    level: int
    title: str
    page: int


class Outline(Record):
    pages: int
    bookmarks: list[Bookmark]
    repaired: bool
    signed_pages: tuple[int, ...]
    rebuilt_pages: tuple[int, ...]


class Scan(Record):
    words: dict[int, list[Box]]
    whole_page: bool


class View(Record):
    box: Box
    angle: int


class Picture(Record):
    page: int
    box: Box


class Option(Record):
    spans: list[Span]
    words: str
    ticked: bool | None


class Question(Record):
    options: list[Option]
    label: str = ""
    cover: tuple[Box, ...] = ()


class Reading(Record):
    lines: list[Line]
    covered_pixels: dict[int, list[Box]]
    scans: dict[int, Scan]
    views: dict[int, View]
    covered: list[Line] = []
    small_pictures: list[Picture] = []
    notes: list[Note] = []
    areas: list[Area] = []
    questions: list[Question] = []


class Document(Record):
    name: str
    outline: Outline
    reading: Reading


class Extraction(Record):
    documents: list[Document]
    mentions: list[Mention]
    notes: list[Note]
    marks: Marks
    study_size: StudySize | None
    rare_indication: bool
    studies: tuple[Study, ...] = ()
    listings: tuple[Listing, ...] = ()


class Leftovers(Record):
    mentions: list[Mention]
    areas: list[Area]
    notes: list[Note]


class Effect(Record):
    action: str
    description: str
    findings: tuple[int, ...] = ()
    subject: str | None = None
    mentions: tuple[Mention, ...] = ()
    areas: tuple[Area, ...] = ()
    removals: tuple[Removal, ...] = ()
    notes: tuple[Note, ...] = ()


class PageRange(Record):
    document: int
    first: int
    last: int


class Split(Record):
    outlines: list[Outline]
    ranges: list[PageRange]
