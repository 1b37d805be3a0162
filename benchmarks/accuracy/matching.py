"""Pair labels with findings. Neither has a position on the page, so text is counted."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from benchmarks.accuracy.kinds import truth_kind
from benchmarks.accuracy.records import Finding, Label
from benchmarks.accuracy.words import Words, letters_of


@dataclass(frozen=True)
class Matching:
    """`right` findings overlap a label; `stray` ones do not."""

    found: tuple[tuple[Label, Finding], ...] = ()
    missed: tuple[Label, ...] = ()
    right: tuple[Finding, ...] = ()
    stray: tuple[Finding, ...] = ()


@dataclass(frozen=True, eq=False)
class _Offer:
    """A finding, and which of its letters labels have already claimed."""

    finding: Finding
    words: Words
    claimed: set[int] = field(default_factory=set)


_Claim = Callable[[Label, Sequence[_Offer]], Finding | None]


def match(labels: Iterable[Label], findings: Iterable[Finding]) -> Matching:
    """The findings' subjects must already be in the truth's terms."""
    pages: defaultdict[int, tuple[list[Label], list[Finding]]] = defaultdict(lambda: ([], []))
    for label in labels:
        pages[label.page][0].append(label)
    for finding in findings:
        pages[finding.page][1].append(finding)
    parts = [_match_page(*pages[number]) for number in sorted(pages)]
    return Matching(
        tuple(pair for part in parts for pair in part.found),
        tuple(label for part in parts for label in part.missed),
        tuple(finding for part in parts for finding in part.right),
        tuple(finding for part in parts for finding in part.stray),
    )


def _match_page(labels: Sequence[Label], findings: Sequence[Finding]) -> Matching:
    offers = [_Offer(finding, Words.of(finding.text)) for finding in findings]
    # Longest first, so that the age 12 cannot take the "12" of a date from that date.
    left = sorted(labels, key=lambda label: -len(label.text))
    found = []
    for claim, same_kind, same_subject in _ROUNDS:
        waiting, left = left, []
        for label in waiting:
            suitable = [
                offer
                for offer in offers
                if (not same_subject or offer.finding.subject == label.subject)
                and (not same_kind or truth_kind(offer.finding) == label.kind)
            ]
            if finding := claim(label, suitable):
                found.append((label, finding))
            else:
                left.append(label)
    partly = [Words.of(label.text) for label in left]
    right = [o for o in offers if o.claimed or any(map(o.words.overlaps, partly))]
    stray = [o for o in offers if o not in right]
    return Matching(
        tuple(found), tuple(left), tuple(o.finding for o in right), tuple(o.finding for o in stray)
    )


def _whole(label: Label, offers: Sequence[_Offer]) -> Finding | None:
    letters = letters_of(label.text)
    return _inside(label, [offer for offer in offers if offer.words.letters == letters])


def _inside(label: Label, offers: Sequence[_Offer]) -> Finding | None:
    letters = letters_of(label.text)
    for offer in offers:
        for span in offer.words.find(letters):
            if offer.claimed.isdisjoint(span):
                offer.claimed.update(span)
                return offer.finding
    return None


def _in_pieces(label: Label, offers: Sequence[_Offer]) -> Finding | None:
    """Several findings that spell the label between them, as when it wraps in its cell."""
    rest = letters_of(label.text)
    pieces: list[_Offer] = []
    while rest:
        free = (o for o in offers if o.words.letters and not o.claimed and o not in pieces)
        fitting = [offer for offer in free if rest.startswith(offer.words.letters)]
        if not fitting:
            return None
        pieces.append(max(fitting, key=lambda offer: len(offer.words.letters)))
        rest = rest.removeprefix(pieces[-1].words.letters)
    for piece in pieces:
        piece.claimed.update(range(len(piece.words.letters)))
    return pieces[-1].finding if pieces else None


# The surest pairs are made first: how to claim, whether the kind must agree, whether the subject.
_ROUNDS: tuple[tuple[_Claim, bool, bool], ...] = (
    (_whole, True, True),
    (_inside, True, True),
    (_whole, True, False),
    (_whole, False, True),
    (_whole, False, False),
    (_inside, True, False),
    (_in_pieces, False, True),
    (_inside, False, True),
    (_inside, False, False),
    (_in_pieces, False, False),
)
