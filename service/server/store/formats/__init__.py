"""Stored files: compressed JSON with a version, whose fields `records` names."""

import json
import zlib
from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import Any, TypeVar

import msgspec

from nlp_models import listings, mentions, studies, survey, text, ticks
from service.errors import NewerFormatError
from service.model import concerns, documents, draft, extraction, marks
from service.server.store.formats import records
from service.server.store.formats.upgrades import from_versions_1_and_2

T = TypeVar("T")

VERSION = 3

# Each class with its record. A record's fields are arguments and attributes of its class.
_RECORDS: dict[type, type[records.Record]] = {
    text.Box: records.Box,
    text.Line: records.Line,
    mentions.Age: records.Age,
    mentions.Measure: records.Measure,
    mentions.Range: records.Range,
    mentions.CalendarDate: records.CalendarDate,
    mentions.StudyDay: records.StudyDay,
    mentions.Event: records.Event,
    mentions.Mention: records.Mention,
    ticks.Option: records.Option,
    ticks.Question: records.Question,
    survey.StudySize: records.StudySize,
    studies.Tally: records.Tally,
    studies.Study: records.Study,
    listings.Rows: records.Rows,
    listings.Group: records.Group,
    listings.Listing: records.Listing,
    concerns.Note: records.Note,
    marks.Area: records.Area,
    marks.Removal: records.Removal,
    marks.Marks: records.Marks,
    documents.Bookmark: records.Bookmark,
    documents.Outline: records.Outline,
    documents.Scan: records.Scan,
    documents.View: records.View,
    documents.Picture: records.Picture,
    documents.Reading: records.Reading,
    documents.PageRange: records.PageRange,
    documents.Split: records.Split,
    extraction.Document: records.Document,
    extraction.Extraction: records.Extraction,
    draft.Leftovers: records.Leftovers,
    draft.Effect: records.Effect,
}
_CLASSES = {record: own for own, record in _RECORDS.items()}
_NESTED = frozenset([*_RECORDS, *_CLASSES, text.Span, records.Span, list, tuple, dict])


def dump(value: object) -> bytes:
    lines: dict[text.Line, int] = {}

    def span(own: text.Span) -> records.Span:
        return records.Span(lines.setdefault(own.line, len(lines)), own.start, own.end)

    content = _converted(value, _RECORDS, span)
    file = {"version": VERSION, "content": content, "lines": _converted([*lines], _RECORDS, span)}
    # By `json`, since msgspec would refuse the lone surrogates that a PDF's text can hold.
    return zlib.compress(json.dumps(msgspec.to_builtins(file, str_keys=True)).encode(), 1)


def load(kind: type[T], data: bytes) -> T:
    file = json.loads(data if data.startswith(b"{") else zlib.decompress(data))
    if (version := file.get("version", 1)) > VERSION:
        raise NewerFormatError
    if version < VERSION:
        file = from_versions_1_and_2(_RECORDS[kind], file)

    def span(own: records.Span) -> text.Span:
        return text.Span(lines[own.line], own.start, own.end)

    lines = _converted(msgspec.convert(file["lines"], list[records.Line]), _CLASSES, span)
    content = msgspec.convert(file["content"], _RECORDS[kind], str_keys=True)
    loaded: T = _converted(content, _CLASSES, span)
    return loaded


def _converted(value: Any, twins: Mapping[Any, Any], span: Callable[[Any], object]) -> Any:
    """Between our classes and their records, in the direction of `twins`."""

    def each(items: Iterable[Any]) -> list[Any]:
        return [one(item) if type(item) in _NESTED else item for item in items]

    def one(item: Any) -> Any:
        kind = type(item)
        if kind in twins:
            names = _RECORDS.get(kind, kind).__struct_fields__
            fields = each(attrgetter(*names)(item))
            return twins[kind](**dict(zip(names, fields, strict=True)))
        if kind is dict:
            return dict(zip(item, each(item.values()), strict=True))
        return kind(each(item)) if kind in (list, tuple) else span(item)

    return one(value)
