"""The stored form of an extraction: JSON with named fields, for later releases to read."""

import json
import zlib
from collections.abc import Iterable
from typing import Any, TypeVar

from nlp_models import mentions as found
from nlp_models.kinds import Kind
from nlp_models.mentions import Mention, Role
from nlp_models.survey import StudySize
from nlp_models.text import Box, Line, Span
from service.documents import Bookmark, Outline, Reading, Scan, View
from service.errors import ServiceError
from service.extraction import Document, Extraction
from service.leftovers import Leftovers
from service.marks import Area, Marks, Removal
from service.review import Concern, Note

T = TypeVar("T")
VERSION = 2
_VALUES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (found.Age, found.Measure, found.CalendarDate, found.StudyDay, found.Event)
}
# Version 1 stored these by position alone.
_FIELDS_IN_VERSION_1 = {
    "Line": "document page number text left right baseline size bold angle depth cell scanned",
    "Age": "low high unit",
    "Measure": "metric factor",
    "CalendarDate": "year month day form printed_day",
    "StudyDay": "day beside_date",
    "Event": "term group organ_class",
    "Note": "concern document page",
    "Area": "document page box confidential reason",
    "Removal": "document first last what reason",
    "StudySize": "size quote document page",
}


def dump_extraction(extraction: Extraction) -> bytes:
    stored = {
        "version": VERSION,
        "mentions": dump_mentions(extraction.mentions),
        "notes": [note._asdict() for note in extraction.notes],
        "areas": [area._asdict() for area in extraction.marks.areas],
        "removals": [removal._asdict() for removal in extraction.marks.removals],
        "study_size": extraction.study_size and extraction.study_size._asdict(),
        "rare_indication": extraction.rare_indication,
        "documents": [
            {
                "name": document.name,
                "outline": document.outline._asdict(),
                "scanned_lines": [line._asdict() for line in document.reading.lines],
                "covered_pixels": list(document.reading.covered_pixels.items()),
                "scans": [
                    (page, list(scan.words.items()), scan.whole_page)
                    for page, scan in document.reading.scans.items()
                ],
                "views": list(document.reading.views.items()),
            }
            for document in extraction.documents
        ],
    }
    return zlib.compress(json.dumps(stored).encode(), 1)


def load_extraction(data: bytes) -> Extraction:
    stored = json.loads(zlib.decompress(data))
    if stored["version"] > VERSION:
        raise ServiceError(
            "newer-format",
            "This assessment was stored by a newer release of csr-redact.",
            "Upgrade every node to that release.",
        )
    return Extraction(
        documents=[_document(document) for document in stored["documents"]],
        mentions=load_mentions(stored["mentions"]),
        notes=load_notes(stored["notes"]),
        marks=Marks(
            list(map(load_area, stored["areas"])), list(map(load_removal, stored["removals"]))
        ),
        study_size=stored["study_size"] and _record(StudySize, stored["study_size"]),
        rare_indication=stored["rare_indication"],
    )


def dump_leftovers(leftovers: Leftovers) -> bytes:
    stored = {
        "mentions": dump_mentions(leftovers.mentions),
        "areas": [area._asdict() for area in leftovers.areas],
        "notes": [note._asdict() for note in leftovers.notes],
    }
    return json.dumps(stored).encode()


def load_leftovers(data: bytes) -> Leftovers:
    stored = json.loads(data)
    areas = list(map(load_area, stored["areas"]))
    return Leftovers(load_mentions(stored["mentions"]), areas, load_notes(stored["notes"]))


def _record(kind: type[T], stored: dict[str, Any] | list[Any]) -> T:
    """A field that has since been dropped is ignored, and one that is new takes its default."""
    if isinstance(stored, list):
        stored = dict(zip(_FIELDS_IN_VERSION_1[kind.__name__].split(), stored, strict=True))
    fields = kind._fields  # type: ignore[attr-defined]
    return kind(**{name: value for name, value in stored.items() if name in fields})


def load_notes(stored: Iterable[Any]) -> list[Note]:
    notes = (_record(Note, note) for note in stored)
    return [note._replace(concern=Concern(note.concern)) for note in notes]


def load_area(stored: Any) -> Area:
    area = _record(Area, stored)
    return area._replace(box=Box(*area.box))


def load_removal(stored: Any) -> Removal:
    return _record(Removal, stored)


def dump_mentions(mentions: Iterable[Mention]) -> dict[str, Any]:
    """Mentions are rows under one list of field names, and refer to their lines by number."""
    lines: dict[Line, int] = {}

    def span(item: Span) -> tuple[int, int, int]:
        return lines.setdefault(item.line, len(lines)), item.start, item.end

    rows = [
        m._asdict()
        | {
            "spans": [span(item) for item in m.spans],
            "lead": m.lead and span(m.lead),
            "unit": [span(item) for item in m.unit],
            "repeat": [span(item) for item in m.repeat],
            "value": {type(m.value).__name__: m.value._asdict()}
            if isinstance(m.value, tuple)
            else m.value,
            "implied_age": m.implied_age and m.implied_age._asdict(),
        }
        for m in mentions
    ]
    return {
        "fields": Mention._fields,
        "rows": [list(row.values()) for row in rows],
        "line_fields": Line._fields,
        "lines": list(lines),
    }


def load_mentions(stored: dict[str, Any]) -> list[Mention]:
    fields = stored.get("line_fields") or _FIELDS_IN_VERSION_1["Line"].split()
    lines = [_line(dict(zip(fields, line, strict=True))) for line in stored["lines"]]
    result = []
    for values in stored["rows"]:
        row = dict(zip(stored["fields"], values, strict=True))
        lead, age = row["lead"], row["implied_age"]
        row["kind"], row["role"] = Kind(row["kind"]), row["role"] and Role(row["role"])
        for name in ("spans", "unit", "repeat"):  # an older extraction may lack the last two
            row[name] = tuple([Span(lines[line], *extent) for line, *extent in row.get(name, ())])
        row["lead"] = lead and Span(lines[lead[0]], *lead[1:])
        row["value"], row["implied_age"] = _value(row["value"]), age and _record(found.Age, age)
        result.append(_record(Mention, row))
    return result


def _value(stored: Any) -> Any:
    if isinstance(stored, list):  # as version 1 wrote it
        stored = {stored[0]: stored[1:]}
    if not isinstance(stored, dict):
        return stored
    [(kind, fields)] = stored.items()
    return _record(_VALUES[kind], fields)


def _line(stored: Any) -> Line:
    line = _record(Line, stored)
    return line._replace(cell=Box(*line.cell)) if line.cell else line


def _document(stored: dict[str, Any]) -> Document:
    def boxes(pairs: Iterable[Any]) -> dict[int, list[Box]]:
        return {key: [Box(*box) for box in own] for key, own in pairs}

    outline = Outline(**stored["outline"])
    reading = Reading(
        lines=[_line(line) for line in stored["scanned_lines"]],
        covered_pixels=boxes(stored["covered_pixels"]),
        scans={page: Scan(boxes(words), whole) for page, words, whole in stored["scans"]},
        views={page: View(Box(*box), angle) for page, (box, angle) in stored["views"]},
    )
    bookmarks = [Bookmark(*bookmark) for bookmark in outline.bookmarks]
    return Document(stored["name"], outline._replace(bookmarks=bookmarks), reading)
