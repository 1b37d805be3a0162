"""Removed values as a link, a file name or a destination spells them: encoded, or run together."""

import html
import unicodedata
from collections.abc import Collection, Iterator
from itertools import accumulate, pairwise
from urllib.parse import unquote

import regex

from nlp_models.kinds import KINDS, Kind
from nlp_models.subjects.forms import NINES, parts_of
from nlp_models.vocabulary import listed

SOUGHT = frozenset(kind for kind, row in KINDS.items() if row.direct) | {
    Kind.SUBJECT_ID,
    Kind.NAME,
    Kind.EMAIL,
    Kind.BIRTH_DATE,
    Kind.DATE,
    Kind.CCI,
    Kind.CUSTOM,
}
_PIECE = regex.compile(r"\d+|\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{L}")
_ACCENTS = regex.compile(r"[\p{M}\p{Cf}\0]")
_ESCAPED = regex.compile(r"(?:%u|\\u|_x)([0-9A-Fa-f]{4})_?")
_PERSON = frozenset(["subject", "subj", "subjid", "usubjid", "patient", "participant", "crf"])
_UNMISTAKABLE = 8  # characters; so long a value is not inside another word or number by chance
_SHORTEST = 3
_SHORTEST_PART = 4
_ENCODINGS = 3  # an address inside an address is escaped again


class Spellings:
    """Stricter than a search of prose, since a false hit costs only a link, and is reported."""

    def __init__(self, removed: Collection[tuple[str, str]]) -> None:
        """`removed` holds pairs of kind and text."""
        self._whole = {form for kind, text in removed for form in _forms(kind, text) if form}
        ids = (_pieces(text) for kind, text in removed if kind == Kind.SUBJECT_ID)
        self._kin = {
            _kin(own) for own in ids if len(own) > 1 and len("".join(own)) > _SHORTEST_PART
        }
        self._lengths = {len(own) for own in self._kin}
        self._longest = max(map(len, self._whole), default=0)
        self._by_start: dict[str, list[str]] = {}
        for form in self._whole:
            if len(form) >= _UNMISTAKABLE:
                self._by_start.setdefault(form[:_UNMISTAKABLE], []).append(form)

    def occur_in(self, address: str) -> bool:
        readings = map(_pieces, {address, decoded(address)})
        return any(self._occur_among(own) or self._has_other_id(own) for own in readings)

    def _has_other_id(self, pieces: list[str]) -> bool:
        """A link may lead to the form of a subject whom the text never mentions."""
        return any(
            word in _PERSON and number.isdecimal() and len(number) >= _SHORTEST
            for word, number in pairwise(pieces)
        ) or any(
            _kin(pieces[at : at + length]) in self._kin
            for length in self._lengths
            for at in range(len(pieces) - length + 1)
        )

    def _occur_among(self, pieces: list[str]) -> bool:
        joined, edges = "".join(pieces), [0, *accumulate(map(len, pieces))]
        for first, start in enumerate(edges):
            least = 1 if first and pieces[first - 1] in _PERSON else _SHORTEST
            for end in edges[first + 1 : first + 1 + self._longest]:
                if end - start >= least and joined[start:end] in self._whole:
                    return True
        return any(
            joined.startswith(form, at)
            for at in range(len(joined))
            for form in self._by_start.get(joined[at : at + _UNMISTAKABLE], ())
        )


def decoded(address: str) -> str:
    for _ in range(_ENCODINGS):
        address = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), html.unescape(address))
        try:
            address = unquote(address, errors="strict")
        except UnicodeDecodeError:
            address = unquote(address, "latin-1")
    return address


def _pieces(text: str) -> list[str]:
    """Numbers and words, also where only a capital parts them."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return [piece.casefold() for piece in _PIECE.findall(plain)]


def _kin(pieces: list[str]) -> tuple[str, ...]:
    """What the IDs of one study or site share: their opening, and the shape of the rest."""
    return pieces[0], *(piece.translate(NINES) for piece in pieces[1:])


def _forms(kind: str, text: str) -> Iterator[str]:
    pieces = _pieces(text)
    whole = "".join(pieces)
    if kind == Kind.SUBJECT_ID:
        parts = ["".join(_pieces(part)) for part in parts_of(text)]
        tails = ("".join(parts[skip:]) for skip in range(1, len(parts)))
        yield whole
        yield from (tail for tail in tails if len(tail) >= _SHORTEST_PART)
    elif kind in (Kind.CCI, Kind.CUSTOM):
        yield whole
    elif kind == Kind.NAME:
        rare = (p for p in pieces if len(p) >= _SHORTEST_PART and p not in listed("english"))
        yield from rare
        if len(pieces) > 1:
            yield from (whole, pieces[-1] + "".join(pieces[:-1]), pieces[0] + pieces[-1])
        elif len(whole) >= _SHORTEST_PART:
            yield whole
    elif len(whole) >= _UNMISTAKABLE - 1:  # not a bare year, or initials
        yield whole
