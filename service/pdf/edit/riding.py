"""Ties a row's marks to its pieces, so that they go wherever the words go."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, groupby

from nlp_models.text import Box, Line
from service.model.edits import Look
from service.pdf.edit.pieces import Band, Piece
from service.pdf.edit.slots import Rider

# In ems.
_WORD_GAP, _WIDEST_SIGN = 0.15, 1.5


def assembled(
    row: Line,
    lines: Sequence[Sequence[Piece]],
    stacked: Sequence[Sequence[Piece]],
    riders: Sequence[Rider],
    links: Mapping[int, Box],
    space: Callable[[Piece], Piece],
) -> list[Piece]:
    """One row's pieces in order. `space` gives a space to follow a piece."""
    pieces = [piece for own in lines for piece in own]
    if not pieces or not (riders or links or stacked or len(lines) > 1):
        return pieces
    words = [piece for own in (pieces, *stacked) for piece in own if not piece.is_space]
    signs = [rider for rider in riders if not any(_lies_on(rider.box, word) for word in words)]
    # A space may be underlined by itself, and so may the rest of a value that wrapped.
    signs = [rider for rider in signs if _is_a_sign(rider, row, pieces)]
    if signs or stacked or len(lines) > 1:
        units = [word for own in lines for word in _words(own)]
        # A denominator begins left of its numerator's end, and must still follow it.
        places = list(accumulate((unit[0].left for unit in units), max))
        units += [[own._replace(text="") if own.is_space else own for own in s] for s in stacked]
        units += [[_room_for(box, pieces[0])] for box in _clusters(signs)]
        units = list(filter(None, units))
        places += [unit[0].left for unit in units[len(places) :]]
        order = sorted(range(len(units)), key=places.__getitem__)
        pieces = list(_joined([units[n] for n in order], row, space))
    bands = [(box, Band(*_heights(box, row), link=position)) for position, box in links.items()]
    for rider in riders:
        under = [n for n, piece in enumerate(pieces) if _bears(piece, rider, rider in signs)]
        is_long = rider.box.right - rider.box.left > _WIDEST_SIGN * row.size
        replaced = any(pieces[n].is_new for n in under)
        if rider not in signs and rider.matrix is None and (rider.is_bar or (replaced and is_long)):
            bands.append((rider.box, Band(*_heights(rider.box, row), rider.look, rider.ending)))
        elif under and not replaced:  # any other mark on a value could tell what it was
            bearer = pieces[under[0]]
            riding = (*bearer.riders, (rider, -bearer.left, -row.baseline))
            pieces[under[0]] = bearer._replace(riders=riding)
    return _with_bands(pieces, bands)


def _heights(box: Box, row: Line) -> tuple[float, float]:
    return round(box.top - row.baseline, 2), round(box.bottom - row.baseline, 2)


def _lies_on(box: Box, piece: Piece) -> bool:
    shared = min(box.right, piece.right) - max(box.left, piece.left)
    return shared >= 0.5 * min(box.right - box.left, piece.right - piece.left) and shared >= 0


def _is_a_sign(rider: Rider, row: Line, pieces: Sequence[Piece]) -> bool:
    box = rider.box
    if box.right < pieces[0].left + 1 and pieces[0].left > row.left + 1:
        return False
    return not rider.is_bar or box.right - box.left > 0.45 * row.size


def _bears(piece: Piece, rider: Rider, is_sign: bool) -> bool:
    if is_sign:
        return not piece.codes and piece.left <= rider.box.left <= rider.box.right <= piece.right
    return bool(piece.codes) and not piece.is_space and _lies_on(rider.box, piece)


def _words(pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    return (list(own) for is_space, own in groupby(pieces, lambda p: p.is_space) if not is_space)


def _clusters(signs: Sequence[Rider]) -> list[tuple[float, float]]:
    """A box and its tick are one sign."""
    extents: list[tuple[float, float]] = []
    for left, right in sorted((sign.box.left, sign.box.right) for sign in signs):
        if extents and left <= extents[-1][1]:
            left, right = extents[-1][0], max(right, extents.pop()[1])
        extents.append((left, right))
    return extents


def _room_for(extent: tuple[float, float], like: Piece) -> Piece:
    return Piece(like.ink, [], round(extent[1] - extent[0], 2), Look.PLAIN, *extent)


def _joined(
    units: Sequence[Sequence[Piece]], row: Line, space: Callable[[Piece], Piece]
) -> Iterator[Piece]:
    """A space where there was one. Otherwise the old distance, which may be a step back."""
    yield from units[0]
    last = units[0][-1]
    reach = last.right
    for unit in units[1:]:
        spaced = unit[0].left - reach > _WORD_GAP * row.size
        if step := round((reach if spaced else unit[0].left) - last.right, 1):
            yield Piece(last.ink, [], step, Look.PLAIN, reach, reach)
        if spaced:
            yield space(last)._replace(left=reach, right=unit[0].left)
        yield from unit
        last = unit[-1]
        reach = max(reach, last.right)


def _with_bands(pieces: list[Piece], bands: Sequence[tuple[Box, Band]]) -> list[Piece]:
    """A space has the bands of both its neighbours, if those also ran under it."""
    own = [
        tuple(dict.fromkeys(band for box, band in bands if _runs_along(box, piece)))
        for piece in pieces
    ]
    for n, piece in enumerate(pieces):
        if piece.is_space or not piece.codes:
            sides = own[n - 1] if n else (), own[n + 1] if n + 1 < len(own) else ()
            own[n] = tuple(band for band in own[n] if band in sides[0] and band in sides[1])
    return [piece._replace(bands=bands) for piece, bands in zip(pieces, own, strict=True)]


def _runs_along(box: Box, piece: Piece) -> bool:
    if piece.is_space or not piece.codes:
        return box.left - 1 <= (piece.left + piece.right) / 2 <= box.right + 1
    return _lies_on(box, piece)
