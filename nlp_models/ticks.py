"""Tick boxes. Only the ticked option is true of the subject, and its place alone would tell it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import regex

from nlp_models.kinds import KINDS, Kind, Treatment
from nlp_models.mentions import Mention, Role
from nlp_models.rules import engine
from nlp_models.rules.labels import fields_of
from nlp_models.text import Box, Line, Span

# The private codes are those of Wingdings, which Word's forms use.
_EMPTY = r"[☐□◻❏❐❑❒○◯\uf06f-\uf072\uf0a8]|\[\s?\]|\(\s\)"
_TICKED = r"[☑☒⊠■◼✓✔✗✘●◉\uf078\uf0fd\uf0fe]|\[\s?[xX✓✔]\s?\]|\([xX]\)"
SIGNS = {False: "☐", True: "☒", None: "⍰"}  # for boxes that are no characters
_BOX = regex.compile(rf"(?P<ticked>{_TICKED})|(?P<empty>{_EMPTY})|⍰")
_NO_BULLET = regex.compile("[☐☑☒\uf0fd\uf0fe]")
# Between two boxes: the next question, or the end of a sentence. Cells are joined by tabs.
_BREAK = regex.compile(r"(?<=[^\t ].*)(?:\t|\s\S+\s?[:?]|[:?;]|(?<=\p{Ll}{3})\.(?!\S))")
_ENDS_LEAD = regex.compile(r"(?:^|[:?]|\p{Ll}{3}\.)$")
LONGEST_OPTION = 60


class Option(NamedTuple):
    spans: list[Span]  # its box and its words
    words: str
    ticked: bool | None  # None if it cannot be told


class Question(NamedTuple):
    options: list[Option]
    label: str = ""
    cover: tuple[Box, ...] = ()  # in user space: the options, if their boxes are no characters


def questions(lines: Sequence[Line]) -> Iterator[Question]:
    """`lines` are in order of document and page."""
    for _, group in groupby(lines, lambda line: line[:2]):
        page = list(group)
        if _BOX.search("\n".join([line.text for line in page])):
            yield from (own for own in on_page(page) if _is_a_choice(own.options))


def is_box(text: str) -> bool:
    return bool(_BOX.fullmatch(text))


def _is_a_choice(question: list[Option]) -> bool:
    """Most of the signs serve as bullets too."""
    if any(len(option.words) > LONGEST_OPTION for option in question):
        return False
    printed = "".join(span.text for option in question for span in option.spans)
    return len({option.ticked for option in question}) == 2 or bool(_NO_BULLET.search(printed))


def on_page(page: list[Line]) -> list[Question]:
    found: list[Question] = []
    is_open = False  # the row above ended with an option
    for row in _rows(page):
        text = "\t".join(line.text for line in row)
        boxes = list(_BOX.finditer(text))
        if not boxes:
            is_open = False
            continue
        lead = text[: boxes[0].start()].strip()
        trailing = boxes[-1].end() == len(text) and not _ENDS_LEAD.search(lead)
        end = 0
        for box, after in zip(boxes, [*boxes[1:], None], strict=True):
            if trailing:
                words = regex.split(r"[\t:?]", text[end : box.start()].rstrip())[-1].lstrip()
                start, stop = text.rindex(words, end, box.start()), box.end()
            else:
                rest = text[box.end() : after.start() if after else None]
                words = _BREAK.split(rest)[0].rstrip()
                start, stop = box.start(), box.end() + len(words)
            ticked = box.lastgroup == "ticked" if box.lastgroup else None
            option = Option(list(_spans(row, start, stop)), words.strip(), ticked)
            label = text[end:start].strip(" \t;,/").rpartition("\t")[2]
            if is_open and not label:
                found[-1].options.append(option)
            else:
                found.append(Question([option], label))
            end, is_open = stop, True
    return found


def _rows(page: list[Line]) -> Iterator[list[Line]]:
    row: list[Line] = []
    for line in page:
        if row and (
            abs(line.baseline - row[0].baseline) > line.size / 2 or line.left <= row[-1].left
        ):
            yield row
            row = []
        row.append(line)
    yield row


def _spans(row: list[Line], start: int, end: int) -> Iterator[Span]:
    for line in row:
        if max(start, 0) < min(end, len(line.text)):
            yield Span(line, max(start, 0), min(end, len(line.text)))
        start, end = start - len(line.text) - 1, end - len(line.text) - 1


def as_answered(
    mentions: list[Mention], asked: Sequence[Question], owners: Mapping[Line, str | None]
) -> list[Mention]:
    """The mentions among a question's options become one, over all the options and their boxes."""
    if not asked:
        return mentions
    by_line = defaultdict(list)
    for at, mention in enumerate(mentions):
        for span in mention.spans:
            by_line[span.line].append((at, span))
    replaced: dict[int, list[Mention]] = {}
    added: list[Mention] = []
    for question in asked:
        inside = {
            at: option
            for option in question.options
            for own in option.spans
            for at, span in by_line[own.line]
            if at not in replaced and span.start < own.end and own.start < span.end
        }
        found = [(mentions[at], option) for at, option in inside.items()]
        # A death may be published as it stands, so no other identifier can be a part of it.
        kinds = {mention.kind for mention, _ in found}
        if Kind.DEATH in kinds and len(kinds) > 1:
            inside = {at: own for at, own in inside.items() if mentions[at].kind is not Kind.DEATH}
            found = [(mentions[at], option) for at, option in inside.items()]
        if not any(_is_chosen(mention) for mention, _ in found):
            found += _by_its_label(question, owners)
        if any(_is_chosen(mention) for mention, _ in found):
            replaced |= {at: [] for at in inside}
            (replaced[min(inside)] if inside else added).extend(_answer(question, found))
    kept = (own for at, mention in enumerate(mentions) for own in replaced.get(at, [mention]))
    return [*kept, *added]


def kinds_asked(label: str) -> list[Kind]:
    return [kind for kind in fields_of(label) if KINDS[kind].treatment is Treatment.PLANNED]


def _by_its_label(
    question: Question, owners: Mapping[Line, str | None]
) -> Iterator[tuple[Mention, Option]]:
    """Boxes part the options from their label, and "F" or "Other" says nothing alone."""
    kinds = kinds_asked(question.label)
    option = next((own for own in question.options if own.ticked), question.options[0])
    owner = next(filter(None, (owners.get(span.line) for span in option.spans)), None)
    if kinds and owner:
        value = _in_its_field(kinds[0], option.words)
        yield Mention(kinds[0], option.words, tuple(option.spans), owner, "", 0.9, value), option


def _is_chosen(mention: Mention) -> bool:
    """Of a kind that a form offers options for."""
    planned = KINDS[mention.kind].treatment is Treatment.PLANNED
    return (planned or mention.kind is Kind.EVENT) and bool(mention.subject)


def _answer(question: Question, found: list[tuple[Mention, Option]]) -> Iterator[Mention]:
    """With no value, it is withheld. So is one that holds anything besides its one answer."""
    options = question.options
    ticked = [option for option in options if option.ticked]
    unread = any(option.ticked is None for option in options)
    chosen = [mention for mention, option in found if option.ticked and _is_chosen(mention)]
    first = next(mention for mention in (*chosen, *(m for m, _ in found)) if _is_chosen(mention))
    others = [(m, option) for m, option in found if not _is_chosen(m)]
    stated = first.kind is not Kind.EVENT and first.role is not Role.IMPLIED
    if not chosen and not stated and not unread:  # conditions that the subject does not have
        yield from (mention for mention, _ in others)
        return
    answers = {(mention.kind, mention.value) for mention in chosen}
    clear = len(ticked) == 1 and len(answers) < 2 and not unread
    # An option that was not ticked may name a people or a place, and says nothing by that.
    clear &= all(not own.ticked and KINDS[m.kind].treatment is Treatment.HINT for m, own in others)
    value = None
    if clear:
        value = first.value if chosen else _in_its_field(first.kind, ticked[0].words)
    spans = [span for option in options for span in option.spans]
    yield first._replace(
        text=first.text if chosen else ", ".join(option.words for option in ticked or options),
        spans=_joined([*spans, *(span for mention, _ in found for span in mention.spans)]),
        reason="the ticked option, with all the others",
        value=value,
        doubtful=first.doubtful or unread or bool(question.cover and not ticked),
        cover=question.cover,
        lead=None,
        unit=(),
        repeat=(),
    )


def _in_its_field(kind: Kind, words: str) -> str | None:
    """A code such as "F" is read only under its label, and there only the first option was."""
    for found in engine.find(kind, words, labelled=True) if kind in (Kind.SEX, Kind.RACE) else ():
        if isinstance(found.value, str) and found.value:
            return found.value
        return "F" if words[found.start].upper() in "FW" else "M"
    return None


def _joined(spans: list[Span]) -> tuple[Span, ...]:
    lines = groupby(sorted(spans), lambda span: span.line)
    parts = ((line, list(own)) for line, own in lines)
    return tuple(Span(line, own[0].start, max(span.end for span in own)) for line, own in parts)
