"""Takes out of compressed image data all that decoding does not need. No pixel changes."""

import re
from collections.abc import Callable, Iterator

_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd8\xff]")  # those left out stand within a scan
_END_OF_IMAGE, _START_OF_SCAN, _JFIF, _ADOBE = 0xD9, 0xDA, 0xE0, 0xEE

_CODESTREAM, _END_OF_CODESTREAM = b"\xff\x4f", b"\xff\xd9"
_TILE_PART, _TILE_DATA = b"\xff\x90", b"\xff\x93"
_COMMENT, _TILE_LENGTHS = b"\xff\x64", b"\xff\x55"  # the lengths are optional, and may change
_DECODING_BOXES = {b"jP  ", b"ftyp", b"rreq", b"ihdr", b"bpcc", b"colr", b"pclr", b"cmap", b"cdef"}

_END_OF_FILE, _EXTENSION = 51, 62
_UNKNOWN_LENGTH = 0xFFFFFFFF


def _integer(data: bytes, at: int, size: int) -> int:
    return int.from_bytes(data[at : at + size])


def bare_jpeg(data: bytes) -> bytes:
    at = data.find(b"\xff\xd8")
    parts = [b"\xff\xd8"]
    while (marker := _MARKER.search(data, at)) and (kind := marker[0][1]) != _END_OF_IMAGE:
        at = marker.end() + _integer(data, marker.end(), 2)
        body = data[marker.end() + 2 : at]
        if kind == _START_OF_SCAN:
            following = _MARKER.search(data, at)
            at = following.start() if following else len(data)
        if kind < _JFIF:
            parts.append(data[marker.start() : at])
        # These two say how colours are coded. The first may go on with a thumbnail.
        elif kind == _JFIF and body.startswith(b"JFIF\0"):
            parts.append(b"\xff\xe0\x00\x10" + body[:12].ljust(14, b"\0"))
        elif kind == _ADOBE and body.startswith(b"Adobe"):
            parts.append(b"\xff\xee\x00\x0e" + body[:12].ljust(12, b"\0"))
    return b"".join([*parts, b"\xff\xd9"])


def bare_jpeg_2000(data: bytes) -> bytes:
    if data.startswith(_CODESTREAM):
        return _bare_codestream(data)
    parts = []
    for kind, body in _boxes(data):
        if kind == b"jp2c":
            parts.append(_box(kind, _bare_codestream(body)))
            break
        if kind == b"jp2h":
            parts.append(_box(kind, bare_jpeg_2000(body)))
        elif kind in _DECODING_BOXES:
            parts.append(_box(kind, body))
    return b"".join(parts)


def _boxes(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    at = 0
    while at + 8 <= len(data):
        length, header = _integer(data, at, 4), 8
        if length == 1:
            length, header = _integer(data, at + 8, 8), 16
        end = at + length if length >= header else len(data)
        yield data[at + 4 : at + 8], data[at + header : end]
        at = end


def _box(kind: bytes, body: bytes) -> bytes:
    return (len(body) + 8).to_bytes(4) + kind + body


def _bare_codestream(data: bytes) -> bytes:
    header, at = _bare_header(data, 2, _TILE_PART)
    parts = [_CODESTREAM, header]
    while data.startswith(_TILE_PART, at):
        header, start = _bare_header(data, at + 12, _TILE_DATA)
        if length := _integer(data, at + 6, 4):
            end = max(start, at + length)
        else:  # the last part need not give its length
            end = start + len(data[start:].partition(_END_OF_CODESTREAM)[0])
        body = header + data[start:end]
        parts += [data[at : at + 6], (12 + len(body)).to_bytes(4), data[at + 10 : at + 12], body]
        at = end
    return b"".join([*parts, _END_OF_CODESTREAM])


def _bare_header(data: bytes, at: int, until: bytes) -> tuple[bytes, int]:
    """And where it ends."""
    parts = []
    while at < len(data) and not data.startswith(until, at):
        end = at + 2 + _integer(data, at + 2, 2)
        if not data.startswith((_COMMENT, _TILE_LENGTHS), at):
            parts.append(data[at:end])
        at = end
    return b"".join(parts), at


def bare_jbig2(data: bytes) -> bytes:
    """Comments are extension segments (T.88, 7.4.14)."""
    parts, start = [], 0
    while start + 11 <= len(data):
        number, flags = _integer(data, start, 4), data[start + 4]
        referred, at = data[start + 5] >> 5, start + 6
        if referred == 7:
            referred = _integer(data, start + 5, 4) & 0x1FFFFFFF
            at = start + 9 + (referred + 8) // 8
        at += referred * (1 if number <= 256 else 2 if number <= 65536 else 4)
        at += 4 if flags & 0x40 else 1
        length, at = _integer(data, at, 4), at + 4
        if length == _UNKNOWN_LENGTH:  # a region that ends with a marker and its number of rows
            marker = b"\0\0" if _integer(data, at + 17, 1) & 1 else b"\xff\xac"
            length = 18 + len(data[at + 18 :].partition(marker)[0]) + 6
        if flags & 0x3F != _EXTENSION:
            parts.append(data[start : at + length])
        start = len(data) if flags & 0x3F == _END_OF_FILE else at + length
    return b"".join(parts)


BARE: dict[str, Callable[[bytes], bytes]] = {
    "DCTDecode": bare_jpeg,
    "JPXDecode": bare_jpeg_2000,
    "JBIG2Decode": bare_jbig2,
}
