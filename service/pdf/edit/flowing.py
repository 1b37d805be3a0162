"""Puts pieces on lines. The result depends on the pieces and the room, not on the old breaks."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, groupby
from typing import NamedTuple

from nlp_models.text import Line
from nlp_models.vocabulary import listed
from service.model.edits import Look
from service.model.geometry import Matrix
from service.pdf.edit.glyphs import INVISIBLE
from service.pdf.edit.pieces import Piece
from service.pdf.edit.room import Alignment, Room

_NARROWEST = 0.68
_MOST_STRETCH = 2.5  # of the spaces' own width
_CONDENSING = 0.98  # at each try


class SetLine(NamedTuple):
    row: Line
    pieces: Sequence[Piece]
    place: Matrix  # from the line's start on its baseline to the frame

    @property
    def right(self) -> float:
        return self.place.e + self.place.a * _shown_width(self.pieces)


def set_row(row: Line, pieces: Sequence[Piece], room: Room) -> Iterator[SetLine]:
    """A gap lies under a box that does not move, so the words on either side keep to theirs."""
    gaps = [at for at, piece in enumerate(pieces) if piece.look is Look.GAP]
    start, left = 0, room.left if not gaps else row.left
    for at in gaps:
        before = Room(left, max(left + 1, pieces[at].left), left, Alignment.LEFT, False)
        yield _fitted(row, pieces[start:at], before)
        start, left = at + 1, pieces[at].right
    if gaps:
        room = Room(left, max(room.right, row.right, left + 1), left, Alignment.LEFT, False)
    yield _fitted(row, pieces[start:], room)


def flow(
    rows: Sequence[Line], pieces: Sequence[Piece], rooms: Sequence[Room], right: float
) -> Iterator[SetLine]:
    """Lines are filled to `right`, then to their rooms' ends, and only then condensed."""
    words = _words(pieces)
    tries = (
        (right if n < 0 else max(right, *(r.right for r in rooms)), _CONDENSING ** max(0, n))
        for n in count(-1)
    )
    for edge, across in tries:
        rooms_now = [room._replace(right=min(room.right, edge)) for room in rooms]
        lines = list(_broken(words, [(room.right - room.left) / across for room in rooms_now]))
        if len(lines) <= len(rows):
            break
    for n, line in enumerate(lines):
        is_last = n == len(lines) - 1
        room = rooms_now[n]
        room = room._replace(justified=rooms[-1].justified if is_last else room.justified)
        yield _fitted(rows[n], line, room, across, _MOST_STRETCH if is_last else 4 * _MOST_STRETCH)


def run_on(
    pieces: list[Piece], following: Sequence[Piece], spaced: bool, space: Callable[[Piece], Piece]
) -> None:
    """Adds the next line's pieces, as if there had been no break."""
    if not pieces or not following:
        pieces += following
        return
    last, first = pieces[-1], following[0]
    if _ends_in_hyphen(pieces) and last.right > last.left:
        if not last.is_new and _is_one_word(last.text, first.text):
            width = last.width - last.codes[-1].width * last.ink.shape.a - sum(last.gaps[-1:])
            pieces[-1] = last._replace(codes=last.codes[:-1], width=width, gaps=last.gaps[:-1])
    elif spaced and not last.is_space and not first.is_space:
        shared = tuple(band for band in last.bands if band in first.bands)
        pieces.append(space(first if last.look.is_box else last)._replace(bands=shared))
    pieces += following


def _ends_in_hyphen(pieces: Sequence[Piece]) -> bool:
    """Not a dash that stands alone."""
    last = pieces[-1]
    attached = len(last.text) > 1 or (len(pieces) > 1 and not pieces[-2].is_space)
    return bool(last.codes) and last.text[-1:] in ("-", "\xad", "\u2010") and attached


def _is_one_word(before: str, after: str) -> bool:
    """Whether the hyphen only marked the break."""
    start = before[:-1].rpartition("-")[2].lstrip("([").lower()
    end = "".join(next(groupby(after, str.isalpha))[1]) if after[:1].islower() else ""
    if before[-1] == "\xad" or not (start.isalpha() and end):
        return before[-1] == "\xad"
    known = [
        any(word in listed(name) for name in ("english", "clinical", "medicines"))
        for word in (start + end, start, end)
    ]
    return known[0] or not (known[1] and known[2])


def _words(pieces: Sequence[Piece]) -> list[tuple[list[Piece], list[Piece], float, float]]:
    """Each with the spaces before it, and the widths of both."""
    words, spaces = [], list[Piece]()
    for is_space, same in groupby(pieces, lambda piece: piece.is_space):
        own = list(same)
        if is_space:
            spaces = own[:1]
        else:
            words.append((spaces, own, _width(spaces), _width(own)))
    return words


def _broken(
    words: Sequence[tuple[list[Piece], list[Piece], float, float]], widths: Sequence[float]
) -> Iterator[list[Piece]]:
    line, used, at = list[Piece](), 0.0, 0
    for spaces, word, before, width in words:
        if line and used + before + width > widths[min(at, len(widths) - 1)] + 0.01:
            yield line
            line, at = [], at + 1
        used = used + before + width if line else width
        line += [*spaces, *word] if line else word
    yield line


def _fitted(
    row: Line,
    pieces: Sequence[Piece],
    room: Room,
    across: float = 1,
    most_stretch: float = _MOST_STRETCH,
) -> SetLine:
    natural, available = _shown_width(pieces), (room.right - room.left) / across
    spaces = sum(piece.width for piece in pieces if piece.is_space)
    if room.justified and spaces > 0 and natural < available <= natural + most_stretch * spaces:
        stretch = 1 + (available - natural) / spaces
        pieces = [p._replace(width=p.width * stretch) if p.is_space else p for p in pieces]
        natural = available
    across *= min(1.0, available / natural) if natural > 0 else 1.0
    width = natural * across
    left = min(max(room.left, room.anchor - room.alignment.value * width), room.right - width)
    down = min(1.0, across / _NARROWEST)
    return SetLine(row, pieces, Matrix(across, 0, 0, down, left, row.baseline))


def _width(pieces: Sequence[Piece]) -> float:
    return sum(piece.width for piece in pieces)


def _shown_width(pieces: Sequence[Piece]) -> float:
    """Without an end that was cut off, and stays hidden."""
    end = len(pieces)
    while end and pieces[end - 1].ink.mode == INVISIBLE:
        end -= 1
    return _width(pieces[: end or None])
