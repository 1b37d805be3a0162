"""CDISC Dataset-JSON 1.0 and 1.1, its NDJSON form, and plain lists of records."""

import json
import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

_START = re.compile(r'\s*(?:\[\s*)?\{\s*"')
_SPACE = re.compile(r"\s*")
_DATE_FORMAT = re.compile(r"(?i)(?:DATE|YYMMDD|DDMMYY|MMDDYY|[EB]8601DA|IS8601DA)\d*\.?")
_SAS_EPOCH = date(1960, 1, 1)


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def read_json(text: str) -> list[list[list[object]]]:
    """Each dataset as rows under their header. Raises ValueError if it is damaged or cut short."""
    try:
        first, *lines = _values(text)
        if isinstance(first, list):
            return [_from_records(first)]
        if "columns" in first:
            return [_dataset(first, first["columns"], [*first.get("rows", []), *lines])]
        if holder := first.get("clinicalData") or first.get("referenceData"):
            groups = holder["itemGroupData"].values()
            return [_dataset(group, group["items"], group["itemData"]) for group in groups]
        return [_from_records([first, *lines])]
    except (KeyError, TypeError, AttributeError, OverflowError, RecursionError):
        raise ValueError from None


def _values(text: str) -> Iterator[Any]:
    decoder, at = json.JSONDecoder(), 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        value, at = decoder.raw_decode(text, space.end())
        yield value


def _dataset(
    about: dict[str, Any], columns: list[dict[str, Any]], rows: list[list[object]]
) -> list[list[object]]:
    if int(about.get("records", len(rows))) != len(rows):
        raise ValueError
    # Version 1.0 holds the dates of ADaM as SAS's numbers.
    dated = [_DATE_FORMAT.fullmatch(column.get("displayFormat") or "") for column in columns]
    found: list[list[object]] = [[column["name"] for column in columns]]
    for row in rows:
        if not isinstance(row, list):
            raise ValueError
        found.append(
            [
                _SAS_EPOCH + timedelta(cell) if is_date and isinstance(cell, int | float) else cell
                for cell, is_date in zip(row, dated, strict=True)
            ]
        )
    return found


def _from_records(records: list[dict[str, object]]) -> list[list[object]]:
    names = list(dict.fromkeys(name for record in records for name in record))
    return [[*names], *([record.get(name) for name in names] for record in records)]
