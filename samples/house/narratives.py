"""Narratives, and mentions of single subjects in running text, from their description."""

from collections.abc import Iterator, Sequence
from random import Random

from samples.document import Block, Heading, KeyValues, NewPage, Paragraph
from samples.house.dossier import Dossier
from samples.house.listings import listing_blocks
from samples.house.spec import Facts, House, Listing, Prose, Sentence, Title, When
from samples.text import Fields, fill, join


def narratives(rng: Random, cases: Sequence[Dossier], house: House) -> Iterator[Block]:
    for number, dossier in enumerate(cases, start=1):
        fields = _fields(dossier, -1)
        if house.page_per_narrative and number > 1:
            yield NewPage()
        for part in house.narrative:
            match part:
                case Title():
                    yield Heading(part.level, "", fill(part.text, fields))
                case Facts():
                    pairs = tuple((key, fill(value, fields)) for key, value in part.pairs)
                    yield KeyValues(pairs, part.per_row)
                case Listing():
                    yield from listing_blocks(part, [dossier])
                case Prose():
                    yield from _paragraphs(rng, part, dossier, number)


def cases_in_text(
    rng: Random, cases: Sequence[Dossier], sentences: Sequence[Sentence]
) -> Iterator[Block]:
    """One paragraph in which each sentence is about another subject."""
    left = list(cases)
    said = []
    for sentence in sentences:
        if dossier := next((d for d in left if _applies(sentence.when, d, -1)), None):
            left.remove(dossier)
            said.append(fill(rng.choice(sentence.templates), _fields(dossier, -1)))
    if said:
        yield Paragraph(join(said))


def _paragraphs(rng: Random, prose: Prose, dossier: Dossier, number: int) -> Iterator[Block]:
    for event in range(-len(dossier.events) if prose.per_event else -1, 0):
        fields = _fields(dossier, event)
        # Position and event shift the turn, so optional sentences neither bunch nor repeat.
        said = [
            fill(rng.choice(sentence.templates), fields)
            for position, sentence in enumerate(prose.sentences, start=event + 1)
            if (number + position) % sentence.every == 0 and _applies(sentence.when, dossier, event)
        ]
        if said:
            yield Paragraph(join(said), lead=fill(prose.lead, fields) if prose.lead else ())


def _fields(dossier: Dossier, event: int) -> Fields:
    return {**dossier.fields, **dossier.events[event]}


def _applies(when: When, dossier: Dossier, event: int) -> bool:
    """`event` counts from the end: -1 is the subject's last."""
    case = dossier.subject.case
    assert case is not None
    last = event == -1
    return {
        "always": True,
        "fatal": last and case.fatal,
        "recovered": not (last and case.fatal),
        "withdrawn": last and case.withdrawn,
    }[when]
