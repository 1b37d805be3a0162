"""Finds every mention in a package of documents."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import regex

from nlp_models.analyzer import DEFAULT_MODEL, load_analyzer
from nlp_models.attribution import UNKNOWN, Attributed, attribute
from nlp_models.layout import read_passages
from nlp_models.mentions import Hit, Kind, Mention, Role
from nlp_models.overlaps import settle
from nlp_models.recognizers import contacts, names
from nlp_models.recognizers.context import Context
from nlp_models.subject_ids import SubjectIds
from nlp_models.survey import (
    StudySize,
    Survey,
    foreign_pages,
    lower_case_words,
    stated_study_size,
    take_survey,
)
from nlp_models.text import Line, Shape
from nlp_models.vocabulary import Terms

_LEAD = regex.compile(r"(?r)(?<![\w/-])(?:[Aa]n?|[Oo]n)(?=\s$)")
_ANYONES = frozenset([Kind.NAME, Kind.EMAIL, Kind.PHONE, Kind.CUSTOM, Kind.CCI, Kind.HARMLESS])


@dataclass(frozen=True)
class Hints:
    """What the user knows that the documents may not say."""

    subject_ids: Sequence[str] = ()
    products: Sequence[str] = ()
    id_patterns: Sequence[str] = ()
    always_redact: Sequence[str] = ()
    always_keep: Sequence[str] = ()
    confidential: Sequence[str] = ()
    model: str = DEFAULT_MODEL


@dataclass(frozen=True)
class Found:
    mentions: list[Mention]
    study_size: StudySize | None = None
    foreign_pages: list[tuple[int, int]] = field(default_factory=list)
    rare_indication: bool = False


def find(
    lines: Sequence[Line],
    hints: Hints = Hints(),
    progress: Callable[[Line], None] = lambda line: None,
) -> Found:
    """`lines` are in order of document and page."""
    words = lower_case_words(lines)
    passages = read_passages(lines, words)
    patterns = [regex.compile(pattern) for pattern in hints.id_patterns]
    attributed = attribute(passages, SubjectIds(passages, hints.subject_ids, patterns))
    about_study = [item.passage for item in attributed if not item.has_owner]
    survey = take_survey(passages, about_study, words, hints.products)
    contexts = list(_contexts(attributed, survey, hints))
    hits = []
    for item, context in zip(attributed, contexts, strict=True):
        hits.append(_recognise(item, context, hints))
        if item.passage.shape is not Shape.APART:
            progress(item.passage.first_line)
    everywhere = _terms_to_find_everywhere(contexts, hits, hints)
    mentions = [
        _mention(item, hit)
        for item, own in zip(attributed, hits, strict=True)
        for hit in settle(item.passage.text, _with_terms(item.passage.text, own, everywhere))
    ]
    mentions.sort(key=lambda m: (m.document, m.page))
    foreign = sorted(set(foreign_pages(passages)))
    return Found(mentions, stated_study_size(about_study), foreign, survey.rare_indication)


def _contexts(attributed: Sequence[Attributed], survey: Survey, hints: Hints) -> Iterator[Context]:
    entities, before = load_analyzer(hints.model).entities, ""
    for item in attributed:
        yield Context(item.passage, survey, item.has_owner, entities, before)
        before = (
            item.passage.text
            if len(item.passage.text) < 60 and "\t" not in item.passage.text
            else ""
        )


def _recognise(item: Attributed, context: Context, hints: Hints) -> list[Hit]:
    text = item.passage.text
    hits = [
        Hit(Kind.SUBJECT_ID, f.start, f.end, f.reason, f.confidence, f.subject) for f in item.ids
    ]
    cued = names.CUE.search(f"{context.before[-40:]} {text}") or contacts.CUE.search(text)
    if item.has_owner or cued:
        found = load_analyzer(hints.model).analyze(context)
        hits += [hit for hit in found if hit.kind in _ANYONES or item.owner_at(hit.start)]
    return hits


def _terms_to_find_everywhere(
    contexts: Sequence[Context], hits: Sequence[list[Hit]], hints: Hints
) -> Terms[Hit] | None:
    """The user's terms, and each name found anywhere, since it may recur without its title."""
    given = [
        (Kind.CUSTOM, hints.always_redact, "on the list of terms to redact"),
        (Kind.CCI, hints.confidential, "marked as commercially confidential"),
        (Kind.HARMLESS, hints.always_keep, "on the list of terms to keep"),
    ]
    entries = [(t, Hit(kind, 0, 0, why, 1.0, t)) for kind, listed, why in given for t in listed]
    people = [
        (context, hit)
        for context, own in zip(contexts, hits, strict=True)
        for hit in own
        if hit.kind is Kind.NAME and hit.confidence >= 0.7
    ]
    for context, hit in sorted(people, key=lambda pair: pair[1].role is not Role.PRINCIPAL):
        name = context.text[hit.start : hit.end].lower()
        parts = [w for w in name.split() if len(w) > 3 and context.could_be_name(w)]
        parts = parts if hit.confidence >= 0.8 else []
        again = hit._replace(reason="a name found elsewhere in the package", confidence=0.6)
        entries += [(form, again) for form in ([name] if " " in name else []) + parts]
    return Terms(entries) if entries else None


def _with_terms(text: str, hits: list[Hit], terms: Terms[Hit] | None) -> Iterable[Hit]:
    for start, end, model in terms.find(text) if terms else ():
        if model.kind is Kind.HARMLESS:
            hits = [h for h in hits if h.kind is Kind.SUBJECT_ID or h.start < start or h.end > end]
        elif model.kind is not Kind.NAME or names.is_used_as_name(text, start, end):
            hits = [*hits, model._replace(start=start, end=end)]
    return hits


def _mention(item: Attributed, hit: Hit) -> Mention:
    passage = item.passage
    owner = item.owner_at(hit.start)
    if hit.kind is Kind.SUBJECT_ID and isinstance(hit.value, str):
        owner = hit.value
    lead = _LEAD.search(passage.text, max(0, hit.start - 5), hit.start)
    unowned = owner == UNKNOWN
    return Mention(
        kind=hit.kind,
        text=" ".join(passage.text[hit.start : hit.end].split()),
        spans=passage.spans(hit.start, hit.end),
        subject=None if unowned else owner,
        reason=f"{hit.reason}, with no clear owner" if unowned else hit.reason,
        confidence=hit.confidence,
        value=hit.value,
        role=hit.role,
        doubtful=hit.doubtful or (unowned and hit.kind not in (Kind.STUDY_DAY, Kind.DEATH)),
        implied_sex=hit.implied_sex,
        implied_age=hit.implied_age,
        lead=passage.spans(*lead.span())[0] if lead else None,
        in_cell=passage.shape is Shape.CELL,
    )
