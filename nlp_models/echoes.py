"""What was recognised in one place is also sought where it stands with nothing to explain it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import regex

from nlp_models.attribution import Attributed
from nlp_models.dates import UNIT
from nlp_models.id_forms import parts_of
from nlp_models.mentions import Age, Hit, Kind, Role
from nlp_models.narrative import UNKNOWN
from nlp_models.recognizers.lookalikes import is_used_as_name
from nlp_models.survey import Survey
from nlp_models.text import Shape, compiled
from nlp_models.vocabulary import Terms
from nlp_models.vocabulary.english import is_everyday

Hits = Mapping[int, Sequence[Hit]]

_UNMISTAKABLE = compiled(r"(?=(?:\D*\d){6})(?=.*[a-z]|(?!\d*000$)\d{6})\S+")
_MOST_PAGES = 6  # a number that is labelled on more is the study's, and stands in its headers
_OWN_KINDS = frozenset(
    [
        Kind.AGE,
        Kind.WEIGHT,
        Kind.HEIGHT,
        Kind.SITE,
        Kind.INITIALS,
        Kind.PLACE,
        Kind.RECORD_NUMBER,
        Kind.OCCUPATION,
    ]
)
_COUNTED_BEFORE = compiled(
    r"(?ri)(?:\b(?:days?|weeks?|cycle|visit|grade|score|rate|pulse|count|level|value|index|fraction|for|over"
    r"|within|after|to|than|(?-i:\p{Lu}[\p{Lu}\d-]+\p{L}?))\b(?:\s(?:of|was|is|at))?[\s:=(]*|[\d%][-–/:.,]|[<>≤≥×+±=])$"
)
_COUNTED_AFTER = compiled(rf"[-–/:.,]\d|\s?°|{UNIT}")
_FUNCTION_WORD = compiled(
    r"$|[^\s\w]|[\t\n]|\s(?:\W|(?:and|at|when|who|with|on|in|was|had|[Yy]\w{0,4}|full)\b)"
)
_SITE_PART = compiled(
    r"(?!\d+00$)\d{3,}|[A-Z]{1,2}\d{2,4}"
)  # a round number is more often an amount
_DURATION = compiled(r"[-\s]y\w*\s(?:ago|earlier|before|prior|previous|later|after|history)")


def people_and_numbers(
    attributed: Sequence[Attributed], hits: Hits, survey: Survey
) -> Iterator[tuple[str, Hit]]:
    """Names and record numbers, which may recur anywhere in the package."""
    found = [
        (attributed[number].passage, hit)
        for number, own in hits.items()
        for hit in own
        if hit.kind in (Kind.NAME, Kind.RECORD_NUMBER, Kind.EMAIL)
        and not any(f.start < hit.end and hit.start < f.end for f in attributed[number].ids)
    ]
    printed = (
        (passage.text[hit.start : hit.end], passage.first_line.page) for passage, hit in found
    )
    pages = Counter(text for text, _ in set(printed))
    for passage, hit in sorted(found, key=lambda pair: pair[1].role is not Role.PRINCIPAL):
        text = passage.text[hit.start : hit.end].lower()
        if hit.kind is Kind.RECORD_NUMBER:
            own = pages[passage.text[hit.start : hit.end]] <= _MOST_PAGES
            if own and passage.record is None and _UNMISTAKABLE.fullmatch(text):
                yield text, Hit(hit.kind, 0, 0, "a subject's record number, found elsewhere", 0.6)
            continue
        if hit.kind is Kind.EMAIL:
            words = regex.split(r"[._]", text.partition("@")[0])
            if len(words) > 1 and all(
                len(w) > 2 and w.isalpha() and not is_everyday(w) for w in words
            ):
                reason = "a name that an e-mail address spells out"
                yield " ".join(words), Hit(Kind.NAME, 0, 0, reason, 0.6, role=Role.STAFF)
            continue
        forms = [text] if " " in text or "\n" in text else []
        if hit.confidence >= 0.8:
            words = text.replace(",", " ").split()
            forms += [word for word in words if len(word) > 3 and survey.could_be_name(word)]
        again = hit._replace(reason="a name found elsewhere in the package", confidence=0.6)
        yield from ((form, again) for form in forms)


def with_terms(text: str, hits: list[Hit], terms: Terms[Hit] | None) -> list[Hit]:
    for start, end, model in terms.find(text) if terms else ():
        if model.kind is Kind.HARMLESS:
            hits = [h for h in hits if h.kind is Kind.SUBJECT_ID or h.start < start or h.end > end]
        elif model.kind is not Kind.NAME or is_used_as_name(text, start, end):
            hits = [*hits, model._replace(start=start, end=end)]
    return hits


class OwnValues:
    """Each subject's age, size, site, town and initials, sought again in that subject's text."""

    def __init__(self, attributed: Sequence[Attributed], hits: Hits) -> None:
        self._values: dict[str, dict[str, Hit]] = defaultdict(dict)
        for number, own in hits.items():
            item = attributed[number]
            for hit in own:
                if hit.kind in _OWN_KINDS and not hit.doubtful:
                    owner, printed = (
                        item.owner_at(hit.start),
                        item.passage.text[hit.start : hit.end],
                    )
                    if owner and owner != UNKNOWN and not _is_small(hit, printed):
                        self._values[owner].setdefault(printed, hit)
        for subject in {found.subject for item in attributed for found in item.ids}:
            *leading, _ = parts_of(subject) or ("",)
            if leading and _SITE_PART.fullmatch(site := leading[-1]):
                self._values[subject].setdefault(site, Hit(Kind.SITE, 0, 0, "", 0, site))

    def find(self, item: Attributed, taken: Sequence[Hit]) -> Iterator[Hit]:
        text, in_cell = item.passage.text, item.passage.shape is Shape.CELL
        for owner in filter(None, dict.fromkeys(item.owners)):
            for printed, hit in self._values.get(owner, {}).items():
                # In a listing, a number that equals the age is some result.
                if printed not in text or (in_cell and printed[0].isdigit()):
                    continue
                for start, end in _occurrences(text, printed):
                    free = not any(h.start < end and start < h.end for h in taken)
                    if free and item.owner_at(start) == owner and _is_unexplained(text, start, end):
                        reason = "repeats a value that is stated elsewhere of this subject"
                        yield hit._replace(start=start, end=end, reason=reason, confidence=0.6)


def _is_small(hit: Hit, printed: str) -> bool:
    """A child's age is too like any other count, and one initial like a grade."""
    child = isinstance(hit.value, Age) and hit.value.low < 16 * 12
    return child or len(printed.rstrip(".")) < 2


def _occurrences(text: str, printed: str) -> Iterator[tuple[int, int]]:
    start = text.find(printed)
    while start >= 0:
        end = start + len(printed)
        if not text[start - 1 : start].isalnum() and not text[end : end + 1].isalnum():
            yield start, end
        start = text.find(printed, end)


def _is_unexplained(text: str, start: int, end: int) -> bool:
    if not text[start].isdigit() or end - start > 5:
        return True
    if _COUNTED_BEFORE.search(text, 0, start) or _DURATION.match(text, end):
        return False
    in_years = regex.match(r"[-\s]?[Yy]", text[end : end + 2])
    return bool(
        _FUNCTION_WORD.match(text, end) and (in_years or not _COUNTED_AFTER.match(text, end))
    )
