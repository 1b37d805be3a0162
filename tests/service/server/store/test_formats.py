import json
import zlib
from pathlib import Path

import pytest

from nlp_models.kinds import Kind
from nlp_models.mentions import Age, CalendarDate, Event, Measure, Mention, Role, StudyDay
from nlp_models.survey import StudySize
from nlp_models.text import Box, Line, Span
from service.errors import NewerFormatError
from service.model.concerns import Concern, Note
from service.model.documents import (
    Bookmark,
    Outline,
    PageRange,
    Picture,
    Reading,
    Scan,
    Split,
    View,
)
from service.model.draft import Effect, Leftovers
from service.model.extraction import Document, Extraction
from service.model.marks import Area, Marks, Removal
from service.server.store import formats
from service.server.store.requests import request_of
from tests.service.server.store import stored

BOX = Box(1, 2.5, 3, 4e9)
LINE = Line(0, 1, 2, "a lone \udc80 surrogate", 3, 4, 5, 6, True, 90, 0.25, BOX, True)
SPAN = Span(LINE, 2, 6)
VALUES = [None, "F", Age(1, 2, "m"), Measure(1.5, None), CalendarDate(2020, 5, None, "{d}", 3)]
VALUES += [StudyDay(4, True), Event("term", "group", None)]
MENTIONS = [
    Mention(
        Kind.AGE,
        "lone",
        (SPAN,),
        "7",
        "why",
        0.5,
        value,
        Role.DEATH,
        True,
        "F",
        Age(0, 9),
        SPAN,
        n,
        (SPAN,),
        (SPAN,),
    )
    for n, value in enumerate(VALUES)
]
NOTES = [Note(Concern.OCR, 0, 1)]
MARKS = Marks([Area(0, 1, BOX, True, "why")], [Removal(0, 1, 2, "what", "why")])
OUTLINE = Outline(2, [Bookmark(1, "title", 2)], True, (1,), (2,))
READING = Reading(
    [LINE],
    [LINE],
    {1: [BOX]},
    {1: Scan({2: [BOX]}, True)},
    [Picture(1, BOX)],
    {1: View(BOX, 90)},
    NOTES,
)
EXTRACTION = Extraction(
    [Document("r.pdf", OUTLINE, READING)], MENTIONS, NOTES, MARKS, StudySize(9, "nine", 0, 1), True
)
FILES = [
    EXTRACTION,
    READING,
    Leftovers(MENTIONS, MARKS.areas, NOTES),
    Split([OUTLINE], [PageRange(0, 1, 2)]),
    Effect("select", "text", (1,), "7", tuple(MENTIONS), *map(tuple, (*MARKS[:2], NOTES))),
]


def as_json(value):
    return json.loads(zlib.decompress(formats.dump(value)))


@pytest.mark.parametrize("value", FILES, ids=lambda value: type(value).__name__)
def test_it_comes_back_whole_whatever_the_order_of_its_fields(value):
    assert formats.load(type(value), formats.dump(value)) == value
    assert formats.load(type(value), json.dumps(as_json(value), sort_keys=True).encode()) == value


def test_every_field_of_a_class_is_stored():
    for kind, record in formats._RECORDS.items():
        assert set(kind.__annotations__) == set(record.__struct_fields__), kind


def test_version_3_keeps_its_fields():
    """A later release may add to the file, and has to read it."""
    assert (
        formats.load(Extraction, Path(__file__).with_name("version-3.json").read_bytes())
        == EXTRACTION
    )


@pytest.mark.parametrize("value", FILES, ids=lambda value: type(value).__name__)
def test_a_newer_version_is_refused(value):
    with pytest.raises(NewerFormatError, match="newer release"):
        formats.load(type(value), json.dumps(as_json(value) | {"version": 99}).encode())


def test_a_newer_request_or_sealing_is_refused(store):
    row = stored.only_row(store)
    row.request = store.confidential(row).seal("request", b'{"version": 2, "package": {}}')
    with pytest.raises(NewerFormatError):
        request_of(store, row)
    with pytest.raises(NewerFormatError):
        store.confidential(row).unseal("request", b"\x02" + row.request[1:])
