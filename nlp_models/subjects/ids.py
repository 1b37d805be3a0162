"""Decides once for the package which codes are subjects' IDs, from all their uses."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from nlp_models.passages import Passage, Shape
from nlp_models.rules import engine
from nlp_models.rules.atoms import Pattern, compiled
from nlp_models.subjects.forms import (
    PART,
    format_of,
    is_bare_number,
    is_distinctive,
    one_line,
    parts_of,
    shape_of,
)
from nlp_models.subjects.roster import Roster, Use

_TOKEN = re.compile(r"(?<![^\W_])(?=[\w./–-]{0,40}\d)[^\W_]+(?:[-–/._][^\W_]+)*")
_MAY_HOLD = re.compile(r"\d{3}|[^\W_][-/_]\d|[^\W\d]\d")
_CERTAIN = 100
_MANY_CODES, _MANY_USES, _MOST_WEIGHED = 10, 8, 60
_ALIKE = 3  # codes of one format, after which their letters may be any


class Announced(NamedTuple):
    """A use of a code that speaks for its being an ID."""

    passage: Passage
    start: int
    end: int
    weight: float
    reason: str
    site: str = ""  # of a number that is unique only within its site

    @property
    def code(self) -> str:
        printed = one_line(self.passage.text[self.start : self.end])
        return f"{self.site}-{printed}" if self.site and is_bare_number(printed) else printed


class Id(NamedTuple):
    start: int
    end: int
    subject: str
    reason: str


_Use = tuple[Passage, int, int]


class Ids:
    def __init__(
        self,
        passages: Sequence[Passage],
        announced: Iterable[Announced],
        roster: Roster,
        patterns: Sequence[Pattern],
    ) -> None:
        """`patterns` are the user's."""
        listed = [row.id for row in roster.listed]
        calls = [*announced, *(call for p in passages for call in _by_pattern(p, patterns))]
        codes = [call.code for call in calls]
        uses = _Forms([*codes, *listed]).uses(passages)
        accepted = _accepted(calls, uses, listed)
        calls = [call for call in calls if call.code in accepted]
        self._found: dict[Passage, list[Id]] = defaultdict(list)
        rejected = set(codes) - accepted
        others = [
            (code, use)
            for code, own in _Forms([*(c.code for c in calls), *listed]).uses(passages).items()
            for use in own
            if code not in rejected and _stands_for_a_subject(*use, known=code in accepted)
        ]
        found = [*(Use(*c[:3], c.code) for c in calls), *(Use(*use, c) for c, use in others)]
        reasons = [call.reason for call in calls]
        reasons += ["a subject's ID, or a code of its shape"] * len(others)
        subjects = roster.subjects(found)
        longest_first = sorted(range(len(calls)), key=lambda at: calls[at].start - calls[at].end)
        for at in (*longest_first, *range(len(calls), len(found))):
            self._add(found[at][:3], subjects[at], reasons[at])

    def of(self, passage: Passage) -> list[Id]:
        return sorted(self._found.get(passage, ()))

    def _add(self, use: _Use, subject: str, reason: str) -> None:
        passage, start, end = use
        own = self._found[passage]
        if all(end <= other.start or other.end <= start for other in own[-_MOST_WEIGHED:]):
            own.append(Id(start, end, subject, reason))


def announcements(passage: Passage, following: str = "") -> Iterator[Announced]:
    """`following` is the text below a title."""
    text = f"{passage.text}\n{following}" if following else passage.text
    for start, end, rule, _, weight in engine.find("subject_id", text):
        if end <= len(passage.text):
            yield Announced(passage, start, end, weight, rule.name)


def _by_pattern(passage: Passage, patterns: Sequence[Pattern]) -> Iterator[Announced]:
    for found in (f for pattern in patterns for f in pattern.finditer(passage.text, timeout=60)):
        if parts_of(found[0]):
            yield Announced(passage, *found.span(), _CERTAIN, "it matches the policy's pattern")


def _accepted(
    calls: list[Announced], uses: dict[str, list[_Use]], listed: Sequence[str]
) -> set[str]:
    by_code: dict[str, list[Announced]] = defaultdict(list)
    for call in calls:
        by_code[call.code].append(call)
    formats = Counter(_outline(code) for code in {*by_code, *listed})
    labelled = {code for code, own in by_code.items() if max(c.weight for c in own) >= 3}
    longest = max((len(code) for code in (*labelled, *listed)), default=0)
    known = _Forms([*labelled, *listed])
    scale, accepted = engine.scale("subject_id"), set()
    for code, own in by_code.items():
        # A plain number is printed for many other reasons, which say nothing against it.
        others = () if code.isdecimal() else uses.get(code, ())
        every = [*dict.fromkeys([*(call[:3] for call in own), *others])]
        fellows, best = formats[_outline(code)], max(call.weight for call in own)
        of_another = known.is_related(code)
        rivalled = _MANY_CODES * len(labelled) > fellows and code not in labelled and not of_another
        facts = {
            "shared_shape": fellows > 1 or of_another,
            "unrivalled": not rivalled,
            "few_fellows": fellows < _ALIKE,
            "odd_shape": not of_another
            and (
                (len(code) < 3 and longest > 3)
                or (_MANY_CODES * fellows < formats.total() and all(c.start > 12 for c in own))
            ),
            "seldom_announced": fellows == 1 and len(every) > _MANY_USES * len(own) and best < 4,
        }
        weights = (
            scale.weigh(p.text, start, end, facts | {"in_furniture": _is_furniture(p, fellows)})
            for p, start, end in every[:_MOST_WEIGHED]
        )
        if best + fmean(weights) >= scale.threshold and not (best < 2 and rivalled):
            accepted.add(code)
    return accepted


def _is_furniture(passage: Passage, fellows: int) -> bool:
    return passage.shape is Shape.APART and passage.first_line.page > 0 and fellows == 1


def _outline(code: str) -> str:
    return format_of(code) if code.isdecimal() else re.sub(r"9+", "9", format_of(code))


def _stands_for_a_subject(passage: Passage, start: int, end: int, known: bool) -> bool:
    """A short number is one only in running text, where nothing else explains it."""
    text = passage.text
    if engine.scale("subject_id").weigh(text, start, end, {"few_fellows": not known}) < 0:
        return False
    return is_distinctive(text[start:end]) or passage.shape is Shape.PARAGRAPH


class _Forms:
    """Finds known codes with any separators, their short forms, and other codes of their shapes."""

    def __init__(self, codes: Sequence[str]) -> None:
        forms = {parts_of(code) for code in codes} - {()}
        self._tails = {parts[n:] for parts in forms for n in range(1, len(parts))}
        self._known = {p for p in forms | self._tails if sum(map(len, p)) > 3}
        distinctive = {"-".join(p) for p in forms if is_distinctive("-".join(p))}
        self._shapes = {shape_of(code) for code in distinctive if not code.isdecimal()}
        counts = Counter(format_of(code) for code in distinctive if not code.isdecimal())
        self._formats = {own for own, count in counts.items() if count >= _ALIKE}
        self._lengths = sorted({len(parts) for parts in self._known}, reverse=True)

    def is_related(self, code: str) -> bool:
        """Whether it is a shorter or a longer form of one of them, or has their format."""
        parts = parts_of(code)
        longer = any(parts[n:] in self._known for n in range(1, len(parts)))
        return parts in self._tails or longer or format_of(code) in self._formats

    def uses(self, passages: Sequence[Passage]) -> dict[str, list[_Use]]:
        found: dict[str, list[_Use]] = defaultdict(list)
        extents: dict[str, list[tuple[int, int]]] = {}
        for passage in passages if self._known else ():
            for token in _TOKEN.finditer(passage.text) if _MAY_HOLD.search(passage.text) else ():
                if token[0] not in extents:
                    extents[token[0]] = list(self._within(token[0]))
                for start, end in extents[token[0]]:
                    use = passage, token.start() + start, token.start() + end
                    found[token[0][start:end]].append(use)
        return found

    def _within(self, token: str) -> Iterator[tuple[int, int]]:
        parts, done = list(PART.finditer(token)), 0
        if (
            compiled(r"\d+ \. \d{1,3} | {date_like} \d*").fullmatch(token)
            and parts_of(token) not in self._known
        ):
            return
        for first in range(len(parts)):
            for last in (first + n for n in self._lengths if done <= first <= len(parts) - n):
                code = token[parts[first].start() : parts[last - 1].end()]
                whole = last - first == len(parts)
                known = parts_of(code) in self._known and (whole or is_distinctive(code))
                alike = shape_of(code) in self._shapes or format_of(code) in self._formats
                if known or (alike and last == len(parts) and is_distinctive(code)):
                    lead = token[parts[done].start() : parts[first].start()]
                    # What a study or a site puts before it is part of it; a file's name is not.
                    yield (
                        parts[first if lead != lead.upper() else done].start(),
                        parts[last - 1].end(),
                    )
                    done = last
                    break
