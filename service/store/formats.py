"""The stored form of an extraction: JSON with named fields, for later releases to read."""

import json
import zlib
from collections.abc import Iterable
from typing import Any

from nlp_models import mentions as found
from nlp_models.mentions import Kind, Mention, Role
from nlp_models.survey import StudySize
from nlp_models.text import Box, Line, Span
from service.documents import Bookmark, Outline, Reading, Scan, View
from service.extraction import Document, Extraction
from service.marks import Area, Marks, Removal
from service.review import Concern, Note

VERSION = 1
_VALUES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (found.Age, found.Measure, found.CalendarDate, found.StudyDay, found.Event)
}


def dump_extraction(extraction: Extraction) -> bytes:
    stored = {
        "version": VERSION,
        "mentions": dump_mentions(extraction.mentions),
        "notes": extraction.notes,
        "areas": extraction.marks.areas,
        "removals": extraction.marks.removals,
        "study_size": extraction.study_size,
        "rare_indication": extraction.rare_indication,
        "documents": [
            {
                "name": document.name,
                "outline": document.outline._asdict(),
                "scanned_lines": document.reading.lines,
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
    return Extraction(
        documents=[_document(document) for document in stored["documents"]],
        mentions=load_mentions(stored["mentions"]),
        notes=load_notes(stored["notes"]),
        marks=Marks(
            [load_area(area) for area in stored["areas"]], [Removal(*r) for r in stored["removals"]]
        ),
        study_size=stored["study_size"] and StudySize(*stored["study_size"]),
        rare_indication=stored["rare_indication"],
    )


def load_notes(stored: Iterable[Any]) -> list[Note]:
    return [Note(Concern(concern), document, page) for concern, document, page in stored]


def load_area(stored: Any) -> Area:
    document, page, box, confidential, reason = stored
    return Area(document, page, Box(*box), confidential, reason)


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
            "value": (type(m.value).__name__, *m.value) if isinstance(m.value, tuple) else m.value,
        }
        for m in mentions
    ]
    return {
        "fields": Mention._fields,
        "rows": [list(row.values()) for row in rows],
        "lines": list(lines),
    }


def load_mentions(stored: dict[str, Any]) -> list[Mention]:
    lines = [_line(line) for line in stored["lines"]]
    result = []
    for values in stored["rows"]:
        row = dict(zip(stored["fields"], values, strict=True))
        value, lead, age = row["value"], row["lead"], row["implied_age"]
        row["kind"], row["role"] = Kind(row["kind"]), row["role"] and Role(row["role"])
        for name in ("spans", "unit"):  # an extraction may have been stored without units
            row[name] = tuple([Span(lines[line], *extent) for line, *extent in row.get(name, ())])
        row["lead"] = lead and Span(lines[lead[0]], *lead[1:])
        row["value"] = _VALUES[value[0]](*value[1:]) if isinstance(value, list) else value
        row["implied_age"] = age and found.Age(*age)
        result.append(Mention(**row))
    return result


def _line(stored: list[Any]) -> Line:
    line = Line(*stored)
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
