"""SAS transport files and SAS datasets, as rows of values."""

import io
import re
from collections.abc import Callable, Iterator
from typing import Any

import pyreadstat

_LIBRARY = b"HEADER RECORD*******LIB"
_SAS = b"\xc2\xea\x81\x60\xb3\x14\x11\xcf"
_MEMBER = re.compile(rb"HEADER RECORD\*{7}MEMB(?:ER|V8)  HEADER RECORD!{7}")
_OBSERVATIONS = re.compile(rb"HEADER RECORD\*{7}OBS(?:  |V8)   HEADER RECORD!{7}(.{32})", re.DOTALL)
_RECORD = 80
# It maps each byte to one character, so the caller can settle the true encoding afterwards.
BYTES_AS_TEXT = "LATIN1"


def is_transport(data: bytes) -> bool:
    return data.startswith(_LIBRARY)


def is_sas_dataset(data: bytes) -> bool:
    return _SAS in data[:32]


def read_transport(data: bytes) -> Iterator[list[list[object]]]:
    """Each dataset of the file. Raises ValueError if one is damaged or cut short."""
    starts = [found.start() for found in _MEMBER.finditer(data)]
    if len(data) % _RECORD or not starts:
        raise ValueError
    for start, end in zip(starts, [*starts[1:], len(data)], strict=True):
        member = data[: starts[0]] + data[start:end]
        rows, width = _read(pyreadstat.read_xport, member, BYTES_AS_TEXT)
        if (header := _OBSERVATIONS.search(member)) is None:
            raise ValueError
        # Only blanks may follow the last row, up to the end of its record. Version 8 also counts.
        rest = member[header.end() + (len(rows) - 1) * width :]
        stated = header[1].split()[0] if b"V8" in header[0] and header[1].strip() else b""
        cut_in_blanks = len(rest) % max(1, width) >= _RECORD
        if rest.strip(b" \0") or cut_in_blanks or int(stated or 0) >= len(rows):
            raise ValueError
        yield rows


def read_sas_dataset(data: bytes, encoding: str | None) -> list[list[object]]:
    """With no encoding, the one that the file declares."""
    return _read(pyreadstat.read_sas7bdat, data, encoding)[0]


def _read(
    read: Callable[..., Any], data: bytes, encoding: str | None
) -> tuple[list[list[object]], int]:
    try:
        columns, about = read(io.BytesIO(data), encoding=encoding, output_format="dict")
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, OverflowError):
        raise ValueError from None
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    return rows, sum(about.variable_storage_width.values())
