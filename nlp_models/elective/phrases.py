"""Phrases and labelled fields that are simply boxed."""

from collections.abc import Iterator, Sequence

import regex

from nlp_models.elective.claims import Claim, Ledger, found_in, rule_for_label
from nlp_models.kinds import Kind
from nlp_models.passages import Shape
from nlp_models.rules.labels import is_empty_value
from nlp_models.subjects.attribution import Attributed

# "An" before a box would narrow down what is under it.
_ARTICLE = regex.compile(r"(?r)\b[Aa]n?\s")
_PART = regex.compile(r"(?s)(?:^|\s/\s)((?:(?!\s/\s).)*)")
_NAME_REACH = 100  # characters
_PASSAGES_BEFORE, _PASSAGES_AFTER = 1, 2  # around a name, that may hold its bearer's title


def phrases(kind: Kind, items: Sequence[Attributed]) -> Iterator[Claim]:
    for item in items:
        if field := _field(kind, item):
            yield field
        yield from _in_text(kind, item)


def investigator_ids(items: Sequence[Attributed]) -> Iterator[Claim]:
    taken_for = Kind.SITE, Kind.RECORD_NUMBER
    return (claim._replace(replaces=taken_for) for claim in phrases(Kind.INVESTIGATOR_ID, items))


def verbatim_text(items: Sequence[Attributed]) -> Iterator[Claim]:
    """Of a field such as "Preferred term / Reported term", the coded part stays."""
    for item in items:
        if field := _field(Kind.VERBATIM, item):
            labels, parts = item.field.label.split("/"), list(_PART.finditer(item.passage.text))
            if len(labels) == len(parts) > 1:
                for label, part in zip(labels, parts, strict=True):
                    if rule_for_label(Kind.VERBATIM, label):
                        yield Claim(item, *part.span(1), field.reason, replaces=[Kind.VERBATIM])
            else:
                yield field
        yield from _in_text(Kind.VERBATIM, item)


def job_titles(items: Sequence[Attributed], ledger: Ledger) -> Iterator[Claim]:
    """A title with no name beside it is a function in the study, and nobody's data."""

    def names_someone(item: Attributed, start: int, end: int) -> bool:
        found = ledger.within(item.passage.spans(max(0, start), end)).values()
        return any(mention.kind is Kind.NAME for mention in found)

    for number, item in enumerate(items):
        for claim in phrases(Kind.JOB_TITLE, [item]):
            around = items[max(0, number - _PASSAGES_AFTER) : number + _PASSAGES_BEFORE + 1]
            short = (own for own in around if len(own.passage.text) < _NAME_REACH)
            if names_someone(item, claim.start - _NAME_REACH, claim.end + _NAME_REACH) or (
                len(item.passage.text) < 2 * _NAME_REACH
                and any(names_someone(own, 0, _NAME_REACH) for own in short)
            ):
                yield claim


def _field(kind: Kind, item: Attributed) -> Claim | None:
    rule = rule_for_label(kind, item.field.label)
    is_value = not item.field.is_label and item.passage.shape is not Shape.LABEL
    if rule and is_value and (rule.anywhere or item.has_owner):
        return None if is_empty_value(item.passage.text) else Claim.whole(item, rule.name)
    return None


def _in_text(kind: Kind, item: Attributed) -> Iterator[Claim]:
    text = item.passage.text
    for start, end, rule, *_ in found_in(kind, text, item.has_owner):
        if rule.anywhere or item.owner_at(start):
            article = _ARTICLE.match(text, max(0, start - 4), start)
            yield Claim(item, article.start() if article else start, end, rule.name)
