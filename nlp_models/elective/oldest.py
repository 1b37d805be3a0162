"""Very high ages in the study's results: the end of a range is one person's age."""

from collections.abc import Iterator, Sequence

import regex

from nlp_models.elective.claims import Claim
from nlp_models.elective.phrases import phrases
from nlp_models.kinds import Kind
from nlp_models.passages import Shape
from nlp_models.rules.atoms import compiled
from nlp_models.subjects.attribution import Attributed

_OF_AGE = (
    r"\W* (?: \w+ \s )? age \b (?! .* \b (?: months? | weeks? | days? | groups? ) \b | .* [<>≤≥] )"
)
_STATISTIC = r"\W* (?: n | {statistic} | std | q[13] | iqr | missing | \w*quartiles? | number ) \b"
_EXTREME = r"\b (?: max (?:imum)? | min (?:imum)? | range | median ) \b"
_NUMBER = regex.compile(r"(?<![\w.=])\d{2,3}(?:\.\d+)?(?![\w.]|\s?%)")
_LONGEST_LIFE = 125


def oldest_ages(items: Sequence[Attributed], oldest: int) -> Iterator[Claim]:
    results = [item for item in items if not item.has_owner]
    for claim in (*phrases(Kind.OLDEST_AGE, results), *_in_tables(results)):
        # An article belongs to the claim only where a box follows it.
        number = _NUMBER.search(claim.text)
        if number and oldest + 1 <= float(number[0]) <= _LONGEST_LIFE:
            yield claim._replace(start=claim.start + number.start())


def _in_tables(items: Sequence[Attributed]) -> Iterator[Claim]:
    """The rows of an age's statistics follow the row that names it."""
    of_age = False
    for item in (item for item in items if item.passage.shape is not Shape.APART):
        text = item.passage.text
        label = text.partition("\t")[0].rpartition("\n")[2]
        of_age = bool(
            compiled(_OF_AGE).match(label) or (of_age and compiled(_STATISTIC).match(label))
        )
        if of_age and "\t" in text and compiled(_EXTREME).search(text):
            for number in _NUMBER.finditer(text, text.index("\t")):
                yield Claim(item, *number.span(), "an age in a summary table")
