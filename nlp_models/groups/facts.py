"""Results of the study that are about so few people that a reader could tie them to a subject.

Each becomes a mention that is `about` those subjects. It is `doubtful` unless the tie is certain.
Whether it tells more than their own text does is known only once that has been rewritten.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from nlp_models.groups.summary_tables import Cell, Row, Trait, bound, whole_trait
from nlp_models.groups.traits import events, traits
from nlp_models.kinds import Kind
from nlp_models.layout.headings import is_contents_entry
from nlp_models.mentions import Age, Event, Measure, Mention, MentionValue, Range, Role
from nlp_models.passages import Passage, Shape, sentences
from nlp_models.rules.atoms import compiled
from nlp_models.subjects.attribution import Attributed
from nlp_models.subjects.narrative import UNKNOWN
from nlp_models.vocabulary import Terms, listed, lower_words

SMALL = 12  # people
_FEW = r"""\b (?: (?! twelve | \w+teen | \w+ty | hundred ) {number_in_words} | single | only
  | both | other | [1-9] | 1[01] ) \b (?! [.,]\d | \s? {unit} )"""
_HAPPENED = r"""\b (?: died | deaths? | occurred | reported | had | experienced | developed
  | was | were | cases? ) \b"""
_PLANNED = r"""\b (?: will | shall | must | should | (?:was|were) \s to | exclu\w+
  | criteri\w+ | eligib\w+ | et \s al | if ) \b"""
_DIED = r"\b (?: died | deaths? | fatal ) \b"
_EXTREME = r"""\b (?: oldest | eldest | (?P<least> youngest ) ) \b {sentence}{0,40}? (?P<it>
    \d{1,3} ) \b
  | \b ages? \b {sentence}{0,40}? rang\w+ {sentence}{0,12}? \d+ \s? (?: [-–] | to
    | and ) \s? (?P<it> \d{1,3} ) \b"""


def summary_facts(
    items: Sequence[Attributed], rows: Sequence[Row], mentions: Sequence[Mention]
) -> list[Mention]:
    """Of one study."""
    had, valued = _Events(mentions), _by_value(mentions)
    ordinary = [item.passage for item in items if not item.has_owner]
    dead = _subjects(m for m in mentions if m.kind is Kind.DEATH or m.role is Role.DEATH)
    return [
        *_rare_events_in_tables(rows, had),
        *(fact for row in rows for fact in _extremes(row, valued)),
        *_tied_by_labels(rows, items),
        *(fact for own in ordinary for fact in _in_sentences(own, had, valued, dead)),
    ]


class _Events:
    """Who had which rare event. Tables and narratives word one event differently."""

    def __init__(self, mentions: Iterable[Mention]) -> None:
        self._subjects: dict[Event, dict[str, None]] = defaultdict(dict)
        printed = []
        for mention in mentions:
            if isinstance(mention.value, Event) and mention.subject and not mention.role:
                self._subjects[mention.value][mention.subject] = None
                printed.append((mention.text.lower(), mention.value))
        self._printed = Terms(printed)

    def named_in(self, text: str) -> Iterator[tuple[int, int, Event, tuple[str, ...]]]:
        if not self._subjects:
            return
        found = {(h.start, h.end): h.value for h in events(text) if isinstance(h.value, Event)}
        found = found or {(start, end): event for start, end, event in self._printed.find(text)}
        for (start, end), named in found.items():
            alike = [event for event in self._subjects if event.term == named.term] or [
                event for event in self._subjects if event.group == named.group == "accident"
            ]
            if alike:
                yield start, end, alike[0], tuple(self._subjects[alike[0]])


def _fact(
    passage: Passage,
    extent: Sequence[int],
    trait: tuple[Kind, MentionValue],
    about: Iterable[str],
    reason: str,
    *,
    certain: bool = False,
) -> Mention:
    start, end = extent
    kind, value = trait
    return Mention(
        kind,
        " ".join(passage.text[start:end].split()),
        passage.spans(start, end),
        None,
        reason,
        0.8 if certain else 0.6,
        value,
        Role.SUMMARY,
        doubtful=not certain,
        about=tuple(about),
    )


def _extreme(
    passage: Passage, extent: Sequence[int], trait: Trait, about: Iterable[str]
) -> Mention:
    return _fact(passage, extent, trait, about, "a minimum or a maximum")._replace(
        role=Role.EXTREME
    )


def _subjects(mentions: Iterable[Mention]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(m.subject for m in mentions if m.subject))


def _is_small(counts: Sequence[Cell]) -> bool:
    return any(0 < cell.number < SMALL for cell in counts)


def _rare_events_in_tables(rows: Sequence[Row], had: _Events) -> Iterator[Mention]:
    for at, row in enumerate(rows):
        for start, end, event, about in (
            had.named_in(row.passage.text) if _is_small(row.counts) else ()
        ):
            fact = _fact(row.passage, (start, end), (Kind.EVENT, event), about, "a small cell")
            stem = lower_words(event.organ_class or " ")[:1]
            above = (own for own in rows[at::-1] if own.table == row.table and stem)
            organ = next((own for own in above if own.label.lower().startswith(stem[0][:5])), row)
            few = sum(cell.number for cell in organ.counts) < SMALL
            yield fact._replace(role=Role.SOLE) if few else fact


def _by_value(mentions: Iterable[Mention]) -> dict[tuple[Kind, float], dict[str, None]]:
    """Subjects by their age in years, or by a measure."""
    found: dict[tuple[Kind, float], dict[str, None]] = defaultdict(dict)
    for mention in mentions:
        if mention.subject and isinstance(value := mention.value, Age | Measure):
            number = value.low // 12 if isinstance(value, Age) else value.metric
            found[mention.kind, number][mention.subject] = None
    return dict(found)


def _bounds(row: Row) -> Iterator[tuple[int, Cell, Range]]:
    for is_least, cells in ((True, row.minima), (False, row.maxima)):
        yield from ((column, cell, bound(row, cell, is_least)) for column, cell in enumerate(cells))


def _extremes(row: Row, valued: dict[tuple[Kind, float], dict[str, None]]) -> Iterator[Mention]:
    for column, cell, told in _bounds(row):
        assert row.section is not None
        small = column < len(row.columns) and row.columns[column].size < SMALL
        if not small and (about := valued.get((row.section, cell.number))):
            yield _extreme(row.passage, cell[:2], (row.section, told), about)


def _tied_by_labels(rows: Sequence[Row], items: Sequence[Attributed]) -> Iterator[Mention]:
    """A subject's text names a small group, or an event that only one sex or age group had."""
    largest: dict[str, int] = defaultdict(int)
    for label, size in {column for row in rows for column in row.columns}:
        largest[label] = max(size, largest[label])
    ties: dict[str, list[tuple[Row, Cell, Trait, bool]]] = defaultdict(list)
    for row in (row for row in rows if row.columns):
        told = [(n, cell, (row.section, own)) for n, cell, own in _bounds(row) if row.section]
        filled = [n for n, cell in enumerate(row.counts) if cell.number]
        whole = (n for n in filled if row.counts[n].number == row.columns[n].size)
        for n, cell, trait in (*told, *((n, row.counts[n], row.trait) for n in whole if row.trait)):
            if n < len(row.columns) and largest[label := row.columns[n].label] < SMALL:
                ties[label.lower()].append((row, cell, trait, True))
        groups = {n: own for n in filled if (own := _group_of(row.columns[n].label))}
        if len(set(groups.values())) == 1 and not row.trait and _is_small(row.counts):
            others = (c.label for n, c in enumerate(row.columns) if n not in filled)
            if any(map(_group_of, others)):
                ties[row.label.lower()].append(
                    (row, row.counts[min(groups)], groups[min(groups)], False)
                )
    labels = Terms((label, label) for label in ties if label not in listed("statistic"))
    naming: dict[str, dict[str, None]] = defaultdict(dict)
    for item in items if ties else ():
        for start, _, label in labels.find(item.passage.text) if item.has_owner else ():
            if (owner := item.owner_at(start)) and owner != UNKNOWN:
                naming[label][owner] = None
    for label, about in naming.items():
        for row, cell, trait, certain in ties[label]:
            reason = "it is true of everyone in a small group" if certain else "a small cell"
            yield _fact(row.passage, cell[:2], trait, about, reason, certain=certain)


def _group_of(label: str) -> Trait | None:
    return whole_trait(label.strip(" ,()"))


def _in_sentences(
    passage: Passage,
    had: _Events,
    valued: dict[tuple[Kind, float], dict[str, None]],
    dead: Sequence[str],
) -> Iterator[Mention]:
    text = passage.text
    if passage.shape not in (Shape.PARAGRAPH, Shape.CELL) or is_contents_entry(text):
        return
    for found in compiled(_EXTREME).finditer(text) if "ge" in text or "est" in text else ():
        if about := valued.get((Kind.AGE, years := int(found["it"]))):
            told = Range(12 * years, float("inf")) if found["least"] else Range(0, 12 * years + 11)
            yield _extreme(passage, found.span("it"), (Kind.AGE, told), about)
    if not any(had.named_in(text)) and not (dead and compiled(_DIED).search(text)):
        return
    reason = "a sentence about single cases"
    for start, end in sentences(text):
        own = text[start:end]
        counted = compiled(_FEW).search(own) and compiled(_HAPPENED).search(own)
        in_table = passage.shape is Shape.CELL and len(lower_words(text)) < 6
        if not (counted or in_table) or compiled(_PLANNED).search(own):
            continue
        for first, last, event, subjects in had.named_in(own):
            yield _fact(
                passage, (start + first, start + last), (Kind.EVENT, event), subjects, reason
            )
        for hit in traits(own) if dead and counted and compiled(_DIED).search(own) else ():
            if hit.value is not None and hit.kind is not Kind.SITE:
                extent = start + hit.start, start + hit.end
                yield _fact(passage, extent, (hit.kind, hit.value), dead, reason)
