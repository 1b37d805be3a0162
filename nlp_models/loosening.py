"""Turns one of our patterns into a looser one for RE2, which matches wherever the original could.

RE2 has no look-arounds, and reads the text as ASCII, with a stand-in for any other character.
"""

import re
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Any

import regex

from nlp_models.prebuilt import prebuilt

_Node = tuple[Any, Any]

_PARSER: Any = import_module("re._parser")
_ASCII = frozenset(map(chr, range(128)))
# Two stand-ins keep the boundaries of words where they were.
_FOR_LETTER, _FOR_SIGN = "_", "\x7f"
_STAND_INS = frozenset([_FOR_LETTER, _FOR_SIGN])
_BEYOND_ASCII = regex.compile(r"[^\0-\x7f](?<=(\w)?)")
# The standard parser lacks Unicode properties, so each passes through it as a private character.
_PROPERTIES = {
    chr(0xE000 + number): f"\\{sign}{{{name}}}"
    for number, (sign, name) in enumerate((s, n) for s in "pP" for n in ("L", "Lu", "Ll"))
}
_DIALECT = re.compile(r"\\[pP]\{\w+\}|\(\?P<\w+>|\(\?P=\w+\)|\(\?[a-z]*r[a-z]*\)|\\.", re.DOTALL)
# It would misread sets within sets, POSIX classes and fuzzy matching.
_MISREAD = re.compile(r"\[\[|\[:\^?\w+:\]|(?<!\\[pP])\{[^}]*[deis][^}]*\}")
_CATEGORIES = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w"}
_EDGES = {"AT_BOUNDARY": r"\b", "AT_BEGINNING": "(?m:^)", "AT_END": "(?m:$)"}
_MOST_REPEATS = 4  # longer runs are not counted, which keeps the automaton small


def as_ascii(text: str) -> bytes:
    if not text.isascii():
        text = _BEYOND_ASCII.sub(lambda found: _FOR_LETTER if found[1] else _FOR_SIGN, text)
    return text.encode()


def loosened(pattern: regex.Pattern[str]) -> bytes:
    """For a pattern that cannot be read, the copy matches everything."""
    return _loosened(pattern.pattern, int(pattern.flags))


@prebuilt
def _loosened(source: str, flags: int) -> bytes:
    try:
        any_case = bool(flags & regex.IGNORECASE)
        return _sequence(_parsed(source, flags), any_case, True, True).encode()
    except (re.error, NotImplementedError):
        return b""


def _parsed(source: str, flags: int) -> Sequence[_Node]:
    if flags & (regex.V1 | regex.FULLCASE) or _MISREAD.search(source):
        raise NotImplementedError
    source = _DIALECT.sub(_in_standard_syntax, source)
    return list(_PARSER.parse(source, re.VERBOSE if flags & regex.VERBOSE else 0))


def _in_standard_syntax(found: re.Match[str]) -> str:
    text = found[0]
    if text.startswith("(?P"):
        return "(?:" if text[3] == "<" else r"(?:[\s\S]*)"
    if text.startswith("(?"):  # the direction of a search does not change whether it succeeds
        return "" if text == "(?r)" else text.replace("r", "")
    return next((private for private, name in _PROPERTIES.items() if name == text), text)


def _sequence(nodes: Sequence[_Node], any_case: bool, first: bool, last: bool) -> str:
    """A look-around at the very start or end is matched as text. Any other is dropped."""
    nodes = list(nodes)
    wide = [n for n, (op, _) in enumerate(nodes) if op.name not in ("AT", "ASSERT", "ASSERT_NOT")]
    start, end = (wide[0], wide[-1] + 1) if wide else (len(nodes), len(nodes))
    before = _look_around(nodes[:start], -1) if first else None
    after = _look_around(nodes[end:], 1) if last else None
    parts = [
        _node(
            node,
            any_case,
            first and not before and n == start == 0,
            last and not after and n == len(nodes) - 1,
        )
        for n, node in enumerate(nodes)
    ]
    if before:
        parts.insert(0, _sequence(before, any_case, True, False))
    if after:
        parts.append(_sequence(after, any_case, False, True))
    return "".join(parts)


def _look_around(nodes: Sequence[_Node], direction: int) -> Sequence[_Node] | None:
    wanted = (value[1] for op, value in nodes if op.name == "ASSERT" and value[0] == direction)
    return next(wanted, None)


def _node(node: _Node, any_case: bool, first: bool, last: bool) -> str:
    operation, value = node
    match operation.name:
        case "LITERAL" | "IN" | "NOT_LITERAL" | "ANY":
            return _one_character(
                operation.name, tuple(value) if operation.name == "IN" else value, any_case
            )
        case "AT":
            return _EDGES.get(value.name, "")
        case "ASSERT" | "ASSERT_NOT":
            return ""
        case "BRANCH":
            return f"(?:{'|'.join(_sequence(way, any_case, first, last) for way in value[1])})"
        case "SUBPATTERN":
            _, added, removed, inner = value
            any_case = bool(any_case or added & re.IGNORECASE) and not removed & re.IGNORECASE
            return f"(?:{_sequence(inner, any_case, first, last)})"
        case "MAX_REPEAT" | "MIN_REPEAT":
            least, most, inner = value
            count = f"{min(least, _MOST_REPEATS)},{most if most <= _MOST_REPEATS else ''}"
            return f"(?:{_sequence(inner, any_case, False, False)}){{{count}}}"
    raise NotImplementedError


@cache
def _one_character(operation: str, value: Any, any_case: bool) -> str:
    if operation == "LITERAL" and value < 128:
        allowed = {chr(value), chr(value).swapcase()} if any_case else {chr(value)}
        if any_case and chr(value).lower() in "iks":  # as İ, K and ſ do
            allowed.add(_FOR_LETTER)
    elif operation in ("LITERAL", "IN"):
        items = value if operation == "IN" else [(_PARSER.LITERAL, value)]
        own = regex.compile(f"[{''.join(map(_set_item, items))}]", regex.IGNORECASE * any_case)
        allowed = set(filter(own.match, _ASCII)) | _STAND_INS
    else:
        allowed = set(_ASCII)
    return "[" + "".join(rf"\x{ord(character):02x}" for character in sorted(allowed)) + "]"


def _set_item(item: _Node) -> str:
    operation, value = item
    match operation.name:
        case "NEGATE":
            return "^"
        case "LITERAL":
            return _PROPERTIES.get(chr(value)) or rf"\U{value:08x}"
        case "RANGE":
            return rf"\U{value[0]:08x}-\U{value[1]:08x}"
    escape = _CATEGORIES[value.name.rpartition("_")[2]]
    return escape.upper() if "NOT" in value.name else escape
