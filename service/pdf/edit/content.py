"""The syntax of content streams."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

_REGULAR = rb"[^\s\0()<>\[\]{}/%]"
_TOKEN = re.compile(
    rb"[\s\0]*(?:(?P<number>[-+.\d]+)|(?P<name>/%s*)|(?P<operator>%s+)"
    rb"|(?P<string>\((?:[^()\\]|\\.)*\))|(?P<nested>\()|(?P<mark><<|>>|[\[\]{}])"
    rb"|(?P<hex><[^>]*>)|%%[^\r\n]*|[)>])" % (_REGULAR, _REGULAR),
    re.DOTALL,
)
_IN_STRING = re.compile(rb"\\.|[()]", re.DOTALL)
_ESCAPE = re.compile(rb"\\([0-7]{1,3}|\r\n|.)", re.DOTALL)
_ESCAPES = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f"}
_ESCAPES |= dict.fromkeys([b"\n", b"\r", b"\r\n"], b"")
# Image data may hold "EI" by chance, so what follows has to look like content again.
_IMAGE_END = re.compile(rb"EI(?=\s[\t\r\n -~]{8}|\s[\t\r\n -~]*\Z|\Z)")
_IN_ASCII_85 = re.compile(rb"(?:(?!\sID\s).)*?/A(?:SCII)?85.*?~\s*>", re.DOTALL)

# Names are str; strings are bytes. Brackets are dropped, since no operator nests what we read.
Operand = float | str | bytes


class Operation(NamedTuple):
    operator: bytes
    operands: Sequence[Operand]
    source: bytes
    numbers: Sequence[float] = ()  # those among the operands


def operations(stream: bytes) -> Iterator[Operation]:
    at = 0
    while at < len(stream):
        operation, at = _next_operation(stream, at)
        if operation is not None:
            yield operation


def _next_operation(stream: bytes, at: int) -> tuple[Operation | None, int]:
    """And where it ends."""
    operands: list[Operand] = []
    start = at
    while token := _TOKEN.match(stream, at):
        at, kind = token.end(), token.lastgroup
        if kind == "number":
            operands.append(_number(token[kind]))
        elif kind == "operator" and token[kind] not in (b"true", b"false", b"null"):
            if token[kind] == b"BI":
                at = _image_end(stream, at)
            numbers = [x for x in operands if isinstance(x, float)]
            return Operation(token[kind], operands, stream[start:at].strip(), numbers), at
        elif kind == "name":
            operands.append(decode_name(token[kind][1:]))
        elif kind == "string":
            operands.append(_unescaped(token[kind][1:-1]))
        elif kind == "nested":
            at = _string_end(stream, at)
            operands.append(_unescaped(stream[token.end() : at - 1]))
        elif kind == "hex":
            digits = re.sub(rb"[^0-9A-Fa-f]", b"", token[kind]).decode()
            operands.append(bytes.fromhex(digits + "0" * (len(digits) % 2)))
        elif kind is None and not operands:
            start = at  # a comment can hold anything, so it is not passed on
    return None, len(stream)


def _image_end(stream: bytes, at: int) -> int:
    """ASCII85 looks like content throughout, but has an end of its own."""
    coded = _IN_ASCII_85.match(stream, at)
    end = _IMAGE_END.search(stream, coded.end() if coded else at)
    return end.end() if end else len(stream)


def decode_name(name: bytes) -> str:
    plain = re.sub(rb"#([0-9A-Fa-f]{2})", lambda code: bytes.fromhex(code[1].decode()), name)
    return plain.decode("utf-8", "surrogateescape")


def _number(token: bytes) -> float:
    try:
        return float(token)
    except ValueError:
        return 0.0


def _string_end(stream: bytes, at: int) -> int:
    depth = 1
    for mark in _IN_STRING.finditer(stream, at):
        depth += {b"(": 1, b")": -1}.get(mark[0], 0)
        if not depth:
            return mark.end()
    return len(stream)


def _unescaped(string: bytes) -> bytes:
    def character(escape: re.Match[bytes]) -> bytes:
        if escape[1][:1] in b"01234567":
            return bytes([int(escape[1], 8) & 0xFF])
        return _ESCAPES.get(escape[1], escape[1])

    return _ESCAPE.sub(character, string) if b"\\" in string else string


@lru_cache(maxsize=256)
def encode_name(name: str) -> str:
    raw = name.encode("utf-8", "surrogateescape")
    return "/" + re.sub(rb"[^\w.+-]", lambda byte: b"#%02x" % byte[0][0], raw).decode()
