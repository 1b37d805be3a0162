"""The headings by which a report's appendices begin and end."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import regex

from nlp_models.text import Line
from service.model.documents import Outline
from service.policy.sections import RELEASED, SECTIONS

_HEADING = regex.compile(
    r"""(?: (?P<word> (?i: appendix | annex | attachment | section | listing | table | figure ) )
          \s+ (?P<label> \d{1,2} (?: [.-] \d+ )* [a-z]? | [A-Z] (?: \.? \d+ )* | [IVX]+ )
        | (?P<label> \d{1,2} (?: \. \d+ )* ) )
        \.? (?: \s? [:–—-] )? (?: \s+ (?P<title> \p{Lu} .* ) | \s* ) $""",
    regex.VERBOSE,
)
_KNOWN_TITLE = regex.compile(
    "|".join([RELEASED, *(own.cover or own.own for own in SECTIONS.values())])
)
_CONTENTS_ENTRY = regex.compile(
    r"\.{4}|(?:\. ){3}|^(?i:(?:table of )?contents|list of appendices)$"
)
_REMARK = regex.compile(r"\s?\([^()]*\)?$")
_WORD = regex.compile(r"\p{L}{3}")
_PROSE = regex.compile(r"\p{L}{3}\.(?:\s|$)|\b(?:is|are|was|were)\b")
_OPEN_END = regex.compile(r"(?:[:,;(]|\b(?i:in|see|and|to|of|also|under|sources?)|\p{Ll}\.)$")
_APPENDICES = regex.compile(r"1[4-9]\b|5\.3\.7")
_LONGEST_TITLE = 160
_SET_APART = 1.7  # the distance between two baselines, in the size of the type
_LINES_OF_AN_ENTRY = 4  # its number, its title on two lines, and its page


class Heading(NamedTuple):
    page: int
    line: Line | None  # a bookmark has none
    word: str  # such as "appendix"
    label: str  # such as "16.2.1" or "B"
    title: str  # in lower case
    listed: bool = False  # it stands in a list of contents

    def is_within(self, number: str) -> bool:
        return f"{self.label}.".startswith(f"{number}.")


def headings(outline: Outline, lines: Sequence[Line]) -> list[Heading]:
    """In order. A bookmark stands in where a page has no heading that can be read."""
    found: list[Heading] = []
    for page, own in groupby(lines, lambda line: line.page):
        found += _on_page(list(own)) if page else ()
    read = {heading.page for heading in found}
    marked = (_heading(b.title, b.page, None) for b in outline.bookmarks if b.page not in read)
    return sorted([*found, *(h for h in marked if h and h.page > 0)], key=lambda h: h.page)


def _on_page(lines: Sequence[Line]) -> list[Heading]:
    found = list(_printed(lines))
    steps = [
        below - above <= _LINES_OF_AN_ENTRY
        for (above, first), (below, second) in pairwise(found)
        if first.label and second.label and not second.is_within(first.label)
    ]
    listed = bool(found) and (
        sum(steps) > 1 or any(_CONTENTS_ENTRY.search(line.text) for line in lines)
    )
    return [heading._replace(listed=listed) for _, heading in found]


def _printed(lines: Sequence[Line]) -> Iterator[tuple[int, Heading]]:
    used = None  # as the title of the number before it
    for at, line in enumerate(lines):
        if line is used or not (heading := _heading(line.text, line.page, line)):
            continue
        if not heading.title and _is_followed_by_title(heading, lines, at):
            used = lines[at + 1]
            heading = heading._replace(title=_title(used.text))
        numbered = heading.word or not heading.label or _APPENDICES.match(heading.label)
        cited = _PROSE.search(heading.title) or (at and _runs_into(lines[at - 1], line))
        is_worded = heading.word or _WORD.search(heading.title)
        if is_worded and (line.bold or (numbered and not cited)):
            yield at, heading


def _is_followed_by_title(heading: Heading, lines: Sequence[Line], at: int) -> bool:
    """A bare number is a table's value, unless only a title stands beside it."""
    line = lines[at]
    if at + 1 == len(lines) or not lines[at + 1].text[:1].isupper():
        return False
    near = lines[max(0, at - 1) : at + 3]
    if [own for own in near if abs(own.baseline - line.baseline) < 1] == [line, lines[at + 1]]:
        return True
    ends_sentence = line.text.endswith(".") and not line.bold
    return bool(heading.word) and not ends_sentence


def _runs_into(above: Line, line: Line) -> bool:
    """Whether the line goes on with a sentence, or names the source of a table."""
    if not -1 < line.baseline - above.baseline < _SET_APART * line.size:
        return False
    return _OPEN_END.search(above.text) is not None and not _HEADING.match(above.text)


def _heading(text: str, page: int, line: Line | None) -> Heading | None:
    text = text.strip()
    if found := _HEADING.match(text):
        word, label = (found["word"] or "").lower(), found["label"].replace("-", ".")
        return Heading(page, line, word, label, _title(found["title"] or ""))
    may_be_title = len(text) < _LONGEST_TITLE and text[:1].isupper() and text[-1] not in ".,:"
    if may_be_title and " " in text and _KNOWN_TITLE.fullmatch(_title(text)):
        return Heading(page, line, "", "", _title(text))
    return None


def _title(text: str) -> str:
    return _REMARK.sub("", " ".join(text.lower().split()))
