"""Settles overlapping hits so that every character has at most one, and none is left exposed."""

from collections.abc import Iterable

import regex

from nlp_models.kinds import KINDS, Kind
from nlp_models.mentions import Hit

_FIRST = (Kind.SUBJECT_ID, Kind.CUSTOM, Kind.CCI)
_LAST = {Kind.UNEXPLAINED: 2, Kind.TELLTALE: 3, Kind.VERBATIM: 4}
_WHOLE_ONLY = (Kind.HARMLESS, Kind.STUDY_DAY, Kind.DEATH, Kind.TELLTALE)
_FREE = regex.compile(b"\0+")
_WORDS = regex.compile(r"[^\W_](?:.*[^\W_])?", regex.DOTALL)


def settle(text: str, hits: Iterable[Hit]) -> list[Hit]:
    """IDs and the user's terms win, then longer hits. What a loser has left over is redacted."""
    taken = bytearray(len(text))
    settled = []
    for hit in sorted(hits, key=_precedence):
        claimed = bytes(taken[hit.start : hit.end])
        if not any(claimed):
            settled.append(hit)
        elif hit.kind in _WHOLE_ONLY:
            continue
        else:
            for free in _FREE.finditer(claimed):
                rest = _WORDS.search(text, hit.start + free.start(), hit.start + free.end())
                if rest and rest[0].lower() not in ("the", "of", "and"):
                    settled.append(
                        hit._replace(start=rest.start(), end=rest.end(), value=None, repeat=())
                    )
        taken[hit.start : hit.end] = b"\1" * (hit.end - hit.start)
    return sorted(settled, key=lambda hit: hit.start)


def _precedence(hit: Hit) -> tuple[int, int, int, bool, float, str]:
    # A telltale or a verbatim term may be kept, so the identifiers inside it have to win.
    tier = 0 if hit.kind in _FIRST else _LAST.get(hit.kind, 1)
    rank = KINDS[hit.kind].precedence
    return tier, hit.start - hit.end, rank, hit.role is None, -hit.confidence, hit.reason
