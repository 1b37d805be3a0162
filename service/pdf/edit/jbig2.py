"""Writes a bilevel image as JBIG2 (ITU-T T.88): one generic region, without loss."""

import struct
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

_PAGE_INFORMATION, _GENERIC_REGION = 48, 38
_LOSSLESS, _TEMPLATE_0_PREDICTED = 0x01, 0x08
_USUAL_ADAPTIVE_PIXELS = struct.pack("8b", 3, -1, -3, -1, 2, -2, -2, -2)
# With those, a pixel's context is these neighbours in reading order: (rows up, columns right).
_NEIGHBOURS = [
    (up, right)
    for up, first, last in ((2, -2, 2), (1, -3, 3), (0, -4, -1))
    for right in range(first, last + 1)
]
_REPEAT_CONTEXT = 0x9B25  # codes where rows start or stop repeating the one above (Figure 8)
_BAND = 128  # rows at a time, to bound memory

# Table E.1, by state: the rarer bit's share of the interval, and the state after either bit.
# fmt: off
_SHARE = (
    0x5601, 0x3401, 0x1801, 0x0AC1, 0x0521, 0x0221, 0x5601, 0x5401, 0x4801, 0x3801, 0x3001, 0x2401,
    0x1C01, 0x1601, 0x5601, 0x5401, 0x5101, 0x4801, 0x3801, 0x3401, 0x3001, 0x2801, 0x2401, 0x2201,
    0x1C01, 0x1801, 0x1601, 0x1401, 0x1201, 0x1101, 0x0AC1, 0x09C1, 0x08A1, 0x0521, 0x0441, 0x02A1,
    0x0221, 0x0141, 0x0111, 0x0085, 0x0049, 0x0025, 0x0015, 0x0009, 0x0005, 0x0001,
)
_AFTER_LIKELY = (1, 2, 3, 4, 5, 38, *range(7, 14), 29, *range(15, 46), 45)
_AFTER_RARE = (1, 6, 9, 12, 29, 33, 6, 14, 14, 14, 17, 18, 20, 21, 14, 14, 15, 16, 17, 18, 19,
               *range(19, 44))
# fmt: on
_SWAPPING = (0, 6, 14)  # states in which the rarer bit becomes the likely one
_HALF = 0x8000


def as_jbig2(black: NDArray[np.bool_]) -> bytes:
    """The stream that PDF's JBIG2Decode reads, which gives 0 for black."""
    height, width = black.shape
    size = struct.pack(">4I", width, height, 0, 0)  # the zeros: no resolution, or no offset
    coder = _Coder()
    for decisions, counts in _runs(black):
        coder.code(decisions, counts)
    region = size + bytes([0, _TEMPLATE_0_PREDICTED]) + _USUAL_ADAPTIVE_PIXELS + coder.finish()
    page = size + bytes([_LOSSLESS, 0, 0])
    return _segment(0, _PAGE_INFORMATION, page) + _segment(1, _GENERIC_REGION, region)


def _segment(number: int, kind: int, body: bytes) -> bytes:
    return struct.pack(">IBBBI", number, kind, 0, 1, len(body)) + body


def _runs(black: NDArray[np.bool_]) -> Iterator[tuple[list[int], list[int]]]:
    """Decisions (a context, then the bit), and how many times in a row each is made."""
    height, width = black.shape
    padded = np.pad(black, ((2, 0), (4, 3)))
    repeats = (padded[2:] == padded[1:-1]).all(axis=1)
    switches = np.diff(repeats, prepend=False)
    for top in range(0, height, _BAND):
        end = min(height, top + _BAND)
        rows = np.zeros((end - top, 1 + width), np.int32)
        rows[:, 0] = _REPEAT_CONTEXT << 1 | switches[top:end].astype(np.int32)
        pixels = rows[:, 1:]
        for up, right in [*_NEIGHBOURS, (0, 0)]:
            pixels <<= 1
            pixels |= padded[top + 2 - up : end + 2 - up, 4 + right : 4 + right + width]
        coded = np.ones(rows.shape, bool)
        coded[repeats[top:end], 1:] = False
        decisions = rows[coded]
        starts = np.flatnonzero(np.diff(decisions, prepend=-1))
        yield decisions[starts].tolist(), np.diff(starts, append=len(decisions)).tolist()


class _Coder:
    """The MQ arithmetic coder of Annex E."""

    def __init__(self) -> None:
        self._states, self._likely = bytearray(1 << 16), bytearray(1 << 16)  # by context
        self._interval, self._base, self._free_bits = _HALF, 0, 12
        self._bytes = bytearray(1)  # the first is not part of the code

    def code(self, decisions: list[int], counts: list[int]) -> None:
        states, likely, interval, base = self._states, self._likely, self._interval, self._base
        for decision, count in zip(decisions, counts, strict=True):
            context, bit = decision >> 1, decision & 1
            while count:
                state = states[context]
                share, is_likely = _SHARE[state], bit == likely[context]
                if is_likely:
                    # Nothing is learnt or written while half the interval is left.
                    quiet = (interval - _HALF) // share
                    if quiet >= count:
                        interval -= count * share
                        base += count * share
                        break
                    interval -= quiet * share
                    base += quiet * share
                    count -= quiet
                    states[context] = _AFTER_LIKELY[state]
                else:
                    states[context] = _AFTER_RARE[state]
                    likely[context] ^= state in _SWAPPING
                count -= 1
                interval -= share
                if is_likely == (interval >= share):  # the likely bit takes the larger part
                    base += share
                else:
                    interval = share
                doublings = 16 - interval.bit_length()
                interval <<= doublings
                base = self._shifted(base, doublings)
        self._interval, self._base = interval, base

    def finish(self) -> bytes:
        base = self._base | 0xFFFF
        if base >= self._base + self._interval:
            base -= _HALF
        for _ in range(2):
            base = self._shifted(base, self._free_bits)
        return bytes(self._bytes[1:]).removesuffix(b"\xff") + b"\xff\xac"

    def _shifted(self, base: int, bits: int) -> int:
        """Writes each byte that leaves the register."""
        written = self._bytes
        while bits >= self._free_bits:
            base <<= self._free_bits
            bits -= self._free_bits
            if written[-1] != 0xFF:
                written[-1] += base >> 27
                base &= (1 << 27) - 1
            self._free_bits = 7 if written[-1] == 0xFF else 8  # a spare bit takes the carry
            byte, base = divmod(base, 1 << 27 - self._free_bits)
            written.append(byte)
        self._free_bits -= bits
        return base << bits
