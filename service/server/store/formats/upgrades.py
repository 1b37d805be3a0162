"""Brings what earlier releases stored to the fields of `records`.

Version 1 stored most things by position, and version 2 some. Only an extraction told its version.
"""

from collections.abc import Iterable
from typing import Any

from service.server.store.formats import records

_POSITIONS = {
    "box": "left top right bottom",
    "line": "document page number text left right baseline size bold angle depth cell scanned",
    "span": "line start end",
    "age": "low high unit",
    "measure": "metric factor",
    "date": "year month day form printed_day",
    "study-day": "day beside_date",
    "event": "term group organ_class",
    "note": "concern document page",
    "area": "document page box confidential reason",
    "removal": "document first last what reason",
    "study size": "size quote document page",
    "bookmark": "level title page",
    "view": "box angle",
}
_VALUE_TYPES = {"CalendarDate": "date", "StudyDay": "study-day"}
_NO_MENTIONS: dict[str, Any] = {"lines": [], "rows": []}


def from_versions_1_and_2(record: type[records.Record], old: dict[str, Any]) -> dict[str, Any]:
    """An extraction, a writing's leftovers, or a decision's effect."""
    table = old.get("mentions", _NO_MENTIONS)
    new = old | {"mentions": [_mention(table["fields"], row) for row in table["rows"]]}
    for name in ("note", "area", "removal"):
        listed = [old[name]] if name in old else old.get(f"{name}s", [])
        new[f"{name}s"] = [_named(name, item) for item in listed]
    if "finding" in old:
        new["findings"] = [old["finding"]]
    if record is records.Extraction:
        new["marks"] = {"areas": new["areas"], "removals": new["removals"]}
        new["study_size"] = _named("study size", old["study_size"])
        new["documents"] = list(map(_document, old["documents"]))
    return {"content": new, "lines": [_named("line", line) for line in table["lines"]]}


def _named(what: str, old: Any) -> Any:
    if old is None:
        return None
    new = dict(zip(_POSITIONS[what].split(), old, strict=True)) if isinstance(old, list) else old
    return new | {name: _named("box", new[name]) for name in ("box", "cell") if name in new}


def _mention(fields: list[str], row: list[Any]) -> dict[str, Any]:
    new = dict(zip(fields, row, strict=True))
    for name in ("spans", "unit", "repeat"):
        new[name] = [_named("span", span) for span in new.get(name, ())]
    new["lead"], new["implied_age"] = _named("span", new["lead"]), _named("age", new["implied_age"])
    if isinstance(value := new["value"], list | dict):
        [(kind, own)] = value.items() if isinstance(value, dict) else [(value[0], value[1:])]
        kind = _VALUE_TYPES.get(kind, kind.lower())
        new["value"] = {"type": kind, **_named(kind, own)}
    return new


def _document(old: dict[str, Any]) -> dict[str, Any]:
    def boxes(pairs: Iterable[Any]) -> dict[int, list[Any]]:
        return {key: [_named("box", box) for box in own] for key, own in pairs}

    bookmarks = [_named("bookmark", bookmark) for bookmark in old["outline"]["bookmarks"]]
    scans = {page: {"words": boxes(own), "whole_page": whole} for page, own, whole in old["scans"]}
    return {
        "name": old["name"],
        "outline": old["outline"] | {"bookmarks": bookmarks},
        "reading": {
            "lines": [_named("line", line) for line in old["scanned_lines"]],
            "covered_pixels": boxes(old["covered_pixels"]),
            "scans": scans,
            "views": {page: _named("view", view) for page, view in old["views"]},
        },
    }
