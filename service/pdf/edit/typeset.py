"""Writes pieces as PDF operators."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby

from service.model.edits import Look
from service.model.geometry import number
from service.pdf.edit.glyphs import INVISIBLE
from service.pdf.edit.pieces import Band, Ink, Palette, Piece, advance, colour_of
from service.pdf.edit.slots import THIN
from service.pdf.edit.streams import Loans
from service.pdf.objects import numbers

# In ems.
_BOX_MARGIN, _ABOVE, _BELOW = 0.06, 0.78, 0.2
_FAINT = "<</ca 0.2>>"  # a tint that light text on a dark ground can be read against

Placed = Sequence[tuple[Piece, float]]


def drawing(pieces: Sequence[Piece], size: float, palette: Palette, loans: Loans) -> str:
    """From the origin, which is on the baseline. Highlights lie lowest, and text on top."""
    placed = _placed(pieces)
    bands = [(band, ends) for band, *ends in band_extents(pieces) if band.link is None]
    highlights, rules = (
        [_band(band, *ends) for band, ends in bands if (band.bottom - band.top < THIN) == thin]
        for thin in (False, True)
    )
    grounds = [
        _ground(piece, x, size, palette, loans)
        for piece, x in placed
        if piece.look not in (Look.PLAIN, Look.GAP) and piece.ink.mode != INVISIBLE
    ]
    riders = [own.drawing(x + dx, dy) for piece, x in placed for own, dx, dy in piece.riders]
    printed = [
        (piece, x + (piece.width - piece.advance) / 2 if piece.look.is_box else x)
        for piece, x in placed
        if piece.codes
    ]
    texts = []
    for blending, alike in groupby(printed, lambda own: own[0].ink.paint.blending):
        runs = (_run(ink, list(own), loans) for ink, own in groupby(alike, lambda t: t[0].ink))
        text = f"BT 0 Tc 0 Tw 100 Tz 0 Ts {' '.join(runs)} ET"
        texts.append(f"q {blending}{text} Q" if blending else text)
    return " ".join([*highlights, *grounds, *rules, *riders, *texts])


def band_extents(pieces: Sequence[Piece]) -> Iterator[tuple[Band, float, float]]:
    for band in dict.fromkeys(band for piece in pieces for band in piece.bands):
        ends: list[float] = []
        for piece, x in [*_placed(pieces), (None, 0)]:
            if piece and band in piece.bands:
                ends += x, x + max(piece.width, piece.advance)
            elif ends:
                yield band, min(ends), max(ends)
                ends = []


def _placed(pieces: Sequence[Piece]) -> Placed:
    return list(zip(pieces, accumulate((p.width for p in pieces), initial=0.0), strict=False))


def _band(band: Band, left: float, right: float) -> str:
    if band.ending in ("S", "s") and band.bottom - band.top < THIN:
        y = (band.top + band.bottom) / 2
        return f"q {band.look} {numbers((left, y))} m {numbers((right, y))} l S Q"
    rectangle = numbers((left, band.top, right - left, band.bottom - band.top))
    return f"q {band.look} {rectangle} re {band.ending} Q"


def _ground(piece: Piece, x: float, size: float, palette: Palette, loans: Loans) -> str:
    inset = _BOX_MARGIN * size if piece.look.is_box else 0
    rectangle = numbers(
        (x + inset, -_ABOVE * size, piece.width - 2 * inset, (_ABOVE + _BELOW) * size)
    )
    fill = f"{colour_of(palette.fill(piece.look))} rg {rectangle} re f"
    blending = piece.ink.paint.blending
    if piece.ink.is_light and not blending:
        blending = f"{loans.name('ExtGState', _FAINT)} gs "
    return f"q {blending}{fill} Q" if blending else fill


def _run(ink: Ink, placed: Placed, loans: Loans) -> str:
    pen = start = placed[0][1]
    items = ""
    for piece, x in placed:
        steps = (
            zip(([c] for c in piece.codes), piece.gaps, strict=True)
            if piece.gaps
            else [(piece.codes, 0.0)]
        )
        for codes, gap in steps:
            if abs(x - pen) > 0.001:
                items += f" {number(1000 * (pen - x) / ink.shape.a, 2)} "
            items += f"<{b''.join([code.code for code in codes]).hex()}>"
            pen = x + advance(ink, codes)
            x = pen + gap
    matrix, font = ink.shape._replace(e=round(start, 2)), loans.name("Font", ink.face.source)
    stroke = f"{ink.paint.stroke} {number(ink.pen_width)} w " if ink.mode in (1, 2) else ""
    return (
        f"{ink.paint.fill or ''} {stroke}{number(ink.mode)} Tr {font} 1 Tf {matrix} Tm "
        f"[{items.replace('><', '')}] TJ"
    )
