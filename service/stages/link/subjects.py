"""One subject's record: its values, its row in the population file, and its Day 1."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from nlp_models.kinds import KINDS, Kind
from nlp_models.mentions import (
    ANONYMOUS,
    Age,
    Event,
    Measure,
    Mention,
    MentionValue,
    Range,
    Role,
)
from risk.attributes import ATTRIBUTES, BODY_MEASURES, MONTHS
from risk.records import Band, Value, category, covers
from service.model.concerns import Concern, Note
from service.population.datasets import PRESENT, Person
from service.population.events import Dictionary
from service.population.matching import Match
from service.stages.link.study_days import Anchor, anchor_of, dates_of
from service.stages.read.evidence import Evidence

_DATES = frozenset([Kind.DATE, Kind.BIRTH_DATE])
_ROUNDING = 0.55  # of a body measure printed without decimals
_AGEING = 5 * MONTHS  # how much older a subject may grow in the course of one package


@dataclass(eq=False)
class Subject:
    id: str
    mentions: list[Mention]
    published: list[Mention]  # those that are not on removed pages
    stated: frozenset[str] = frozenset()  # the attributes that published text gives
    notes: list[Note] = field(default_factory=list)
    values: dict[str, Value] = field(default_factory=dict)  # as the text states them
    contradictory: set[str] = field(default_factory=set)
    person: Person | None = None
    disagrees: bool = False
    anchor: Anchor | None = None
    pages: set[tuple[int, int]] = field(default_factory=set)  # of all the mentions
    study: str = ""  # in which the subject is counted
    study_rates: Sequence[str] = ()  # the doses by body size that its study gives everyone
    # Of someone who is in several studies: the record in each, by that study's documents.
    other_studies: dict[int, "Subject"] = field(default_factory=dict)

    @property
    def is_anonymous(self) -> bool:
        return self.id.startswith(ANONYMOUS)

    @property
    def day_one(self) -> date | None:
        return self.anchor and self.anchor.day_one

    @cached_property
    def printed_dates(self) -> str:
        """All that are published, in one order."""
        return " ".join(sorted({m.text for m in self.published if m.kind in _DATES}))

    @cached_property
    def personal_details(self) -> int:
        texts = {m.text.lower() for m in self.mentions if KINDS[m.kind].detail}
        return len(self.values.keys() & ATTRIBUTES[:5]) + len(texts)

    def dates(self, *roles: Role) -> list[date]:
        return dates_of(self.mentions, *roles)


class Place(NamedTuple):
    """Where a subject is counted."""

    study: str
    has_file: bool
    match: Match | None


def subject_of(
    key: str,
    mentions: list[Mention],
    shared: list[Mention],
    place: Place,
    removed: set[tuple[int, int]],
    evidence: Evidence,
) -> Subject:
    match, dictionary = place.match, evidence.dictionary
    published = (
        [m for m in mentions if (m.document, m.page) not in removed] if removed else mentions
    )
    subject = Subject(
        key, mentions, published, person=match.person if match else None, study=place.study
    )
    if place.has_file and not subject.is_anonymous and not (match and match.whole):
        first = min(published or mentions, key=lambda m: m.page == 0)
        subject.notes.append(
            _note(Concern.PARTIAL_ID if match else Concern.NOT_IN_POPULATION, first)
        )
    for name in ATTRIBUTES:
        subject.notes += _settle(subject, name)
    subject.values |= _events(mentions, dictionary)
    shown = {m.kind.value for m in published if m.value is not None} | _events(
        published, dictionary
    ).keys()
    shown |= _take_shared(subject, shared, dictionary)
    subject.stated = frozenset(subject.values.keys() & shown)
    on_file = subject.person.first_dose if subject.person and not subject.disagrees else None
    subject.anchor, subject.pages = anchor_of(mentions, on_file), pages_of(mentions)
    subject.study_rates = evidence.study_of(mentions[0].document).rates
    if len(evidence.studies) > 1:
        _divide_by_study(subject, on_file, evidence)
    return subject


def _take_shared(subject: Subject, shared: Sequence[Mention], dictionary: Dictionary) -> set[str]:
    """A heading may reach further than it means to, so it only fills gaps in the record."""
    given = _events(shared, dictionary)
    for mention in (mention for mention in shared if mention.kind in ATTRIBUTES):
        on_file = subject.person.values.get(mention.kind) if subject.person else None
        if (value := value_of(mention)) and (on_file is None or covers(value, on_file)):
            given.setdefault(mention.kind.value, value)
    subject.values = given | subject.values
    return set(given)


def _divide_by_study(subject: Subject, on_file: date | None, evidence: Evidence) -> None:
    """Someone who rolled over has a Day 1 in each study."""
    by_study = defaultdict(list)
    for mention in subject.mentions:
        by_study[evidence.study_of(mention.document).name].append(mention)
    for name, mentions in by_study.items() if len(by_study) > 1 else ():
        is_own = name == subject.study
        stay = Subject(
            subject.id, mentions, mentions, person=subject.person if is_own else None, study=name
        )
        stay.anchor = anchor_of(mentions, on_file if is_own else None)
        subject.other_studies |= dict.fromkeys({mention.document for mention in mentions}, stay)


def site_key(printed: str) -> str:
    return printed.upper().lstrip("0")


def pages_of(mentions: Iterable[Mention]) -> set[tuple[int, int]]:
    """Each as a document and a page."""
    return {(mention.document, mention.page) for mention in mentions}


def value_of(mention: Mention) -> Value | None:
    match mention.value:
        case Age(low, high, _):
            return Band(low, high)
        case Range(low, high):
            return Band(low, high)
        case Measure(metric, _):
            return Band(metric, metric)
        case str(text):
            return category(text)
    return None


def _note(concern: Concern, mention: Mention) -> Note:
    return Note(concern, mention.document, mention.page)


def _settle(subject: Subject, name: str) -> list[Note]:
    """Choose the subject's value of one attribute, and note what speaks against it."""
    stated = [(m, v) for m in subject.mentions if m.kind == name and (v := value_of(m)) is not None]
    if not stated:
        return []
    if explicit := [pair for pair in stated if pair[0].role is not Role.IMPLIED]:
        stated = sorted(explicit, key=lambda pair: _is_vague(pair[0].value))
    else:  # pronouns, some of which may be another person's
        usual = Counter(value for _, value in stated).most_common(1)[0][0]
        stated = [pair for pair in stated if pair[1] == usual][:1]
    on_file = subject.person.values.get(name) if subject.person else None
    agreeing = [pair for pair in stated if on_file is not None and _agree(name, pair[1], on_file)]
    mention, value = (agreeing or stated)[0]
    subject.values[name] = value
    notes = [
        _note(Concern.CONTRADICTORY, m) for m, other in stated if _contradict(name, value, other)
    ]
    if notes and on_file is None:
        subject.contradictory.add(name)
    if on_file is not None and not agreeing:
        # A weight may be that of a later visit, so it casts no doubt on the row.
        subject.disagrees |= name not in BODY_MEASURES
        notes.append(_note(Concern.DISAGREES, mention))
    return notes


def _is_vague(value: MentionValue) -> bool:
    return isinstance(value, Range) or (isinstance(value, Age) and not value.unit)


def _agree(name: str, stated: Value, on_file: Value) -> bool:
    if name in BODY_MEASURES and isinstance(stated, Band) and isinstance(on_file, Band):
        return on_file.low - _ROUNDING <= stated.low <= on_file.high + _ROUNDING
    return covers(stated, on_file) or covers(on_file, stated)


def _contradict(name: str, value: Value, other: Value) -> bool:
    if isinstance(value, Band) and isinstance(other, Band):
        return name == "age" and max(value.low - other.high, other.low - value.high) > _AGEING
    return value != other


def _events(mentions: Iterable[Mention], dictionary: Dictionary) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for mention in mentions:
        if isinstance(mention.value, Event):
            found |= {name: PRESENT for name, _ in dictionary.ladder(mention.text, mention.value)}
        if mention.kind is Kind.DEATH or mention.role is Role.DEATH:
            found["death"] = PRESENT
    return found
