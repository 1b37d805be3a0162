"""Text that knows which of its parts identify someone and which must survive anonymisation."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum, auto


class Kind(StrEnum):
    SUBJECT_ID = auto()
    AGE = auto()
    SEX = auto()
    RACE = auto()
    ETHNICITY = auto()
    COUNTRY = auto()
    HEIGHT = auto()
    WEIGHT = auto()
    BMI = auto()
    DATE = auto()
    NAME = auto()
    EMAIL = auto()
    PHONE = auto()
    SITE = auto()
    PLACE = auto()
    RELATIVE = auto()
    OCCUPATION = auto()
    RECORD_NUMBER = auto()
    EVENT = auto()


@dataclass(frozen=True, slots=True)
class Identifier:
    kind: Kind
    subject: str | None


@dataclass(frozen=True, slots=True)
class Kept:
    """Marks a phrase that anonymisation must leave alone."""


@dataclass(frozen=True, slots=True)
class Segment:
    text: str
    mark: Identifier | Kept | None = None


Text = tuple[Segment, ...]
Fields = Mapping[str, Text | str]

_FIELD = re.compile(r"\{(\w+)\}")
_KEPT = re.compile(r"\[\[(.+?)\]\]")


def as_text(value: Text | str) -> Text:
    return (Segment(value),) if isinstance(value, str) else value


def identifier(kind: Kind, text: str, subject: str | None = None) -> Text:
    return (Segment(text, Identifier(kind, subject)),)


def kept(text: str) -> Text:
    return (Segment(text, Kept()),)


def plain(text: Text) -> str:
    return "".join(segment.text for segment in text)


def join(parts: Iterable[Text], separator: str = " ") -> Text:
    return tuple(segment for part in parts for segment in (Segment(separator), *part))[1:]


def series(parts: Iterable[Text]) -> Text:
    """Join as in "a, b and c"."""
    *others, last = parts
    return join([join(others, ", "), last], " and ") if others else last


def fill(template: str, fields: Fields) -> Text:
    """Put in each `{field}` with its marks, and mark each `[[phrase]]` as kept."""
    segments: list[Segment] = []
    for index, part in enumerate(_KEPT.split(template)):
        text = _substitute(part, fields)
        if index % 2 and any(isinstance(segment.mark, Identifier) for segment in text):
            raise ValueError(f"the kept phrase {part!r} holds an identifier")
        segments += kept(plain(text)) if index % 2 else text
    return tuple(segments)


def _substitute(template: str, fields: Fields) -> Text:
    return tuple(
        segment
        for index, part in enumerate(_FIELD.split(template))
        for segment in as_text(fields[part] if index % 2 else part)
    )
