"""The edits of printed lines that carry out the findings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

import regex

from nlp_models.kinds import Kind
from nlp_models.mentions import Mention
from nlp_models.text import Line, Span
from risk.records import Band, Value
from service.model.findings import Action, Finding

_OLDEST_IN_MONTHS, _OLDEST_IN_WEEKS = 71, 23  # both in months
_TIME_OF_DAY = regex.compile(r"(?<=\d)[T:]\d\d:?\d\d")
_VOWEL_SOUND = regex.compile(r"(?i)\[?(?:8|1[18](?!\d)|[aeio]|u(?!ni))")


class Look(Enum):
    PLAIN = auto()
    TINTED = auto()
    GAP = auto()  # left empty at its old width, under a box that is drawn over an area
    PERSONAL_BOX = auto()
    CONFIDENTIAL_BOX = auto()

    @property
    def is_box(self) -> bool:
        return self in (Look.PERSONAL_BOX, Look.CONFIDENTIAL_BOX)


class Edit(NamedTuple):
    start: int
    end: int
    text: str
    look: Look


LineEdits = dict[Line, list[Edit]]


def line_edits(findings: Iterable[Finding]) -> LineEdits:
    edits: LineEdits = defaultdict(list)
    for finding in findings:
        for span, text, look in _changes(finding):
            edits[span.line].append(Edit(span.start, span.end, text, look))
    return {
        line: _tidied(line, sorted(found, key=lambda e: e[:2])) for line, found in edits.items()
    }


def edited_text(text: str, edits: Iterable[Edit], box: str = "{}") -> str:
    result, at = "", 0
    for edit in edits:
        result += text[at : edit.start] + (box.format(edit.text) if edit.look.is_box else edit.text)
        at = edit.end
    return result + text[at:]


def _changes(finding: Finding) -> Iterator[tuple[Span, str, Look]]:
    mention, text = finding.mention, finding.replacement
    if text is None:
        return
    if mention.kind is Kind.COVERED:  # the earlier box still marks the place
        yield mention.spans[0], "", Look.GAP
        return
    look = Look.TINTED
    if finding.action is Action.REDACT:
        look = Look.CONFIDENTIAL_BOX if mention.kind is Kind.CCI else Look.PERSONAL_BOX
    first, *rest = mention.spans
    if _TIME_OF_DAY.match(first.line.text, first.end) and text[:1].isalpha():
        yield Span(first.line, first.end, first.end + 1), " ", Look.PLAIN  # not "Day 1T08:30"
    yield first, text, look
    # One mark however the value wrapped: a second would show that it was long.
    yield from ((span, "", Look.PLAIN) for span in rest)
    if finding.action is Action.GENERALISE and text.startswith("Day"):  # not "Day 8 (Day 8)"
        yield from ((span, "", Look.PLAIN) for span in mention.repeat)
    if unit_tells_more(mention, finding.discloses.get("age")):
        printed = "".join(span.text for span in mention.unit)
        years = "years" if printed[-1] in "sS" else "year"
        yield mention.unit[0], years.upper() if printed.isupper() else years, Look.PLAIN
        yield from ((span, "", Look.PLAIN) for span in mention.unit[1:])
    if mention.lead and (word := _agreeing(mention.lead.text, text, look)) != mention.lead.text:
        yield mention.lead, word, Look.PLAIN


def unit_tells_more(mention: Mention, shown: Value | None) -> bool:
    """Only a small child is so many months old, and only a baby so many weeks or days."""
    if not mention.unit:
        return False
    oldest = _OLDEST_IN_MONTHS if mention.unit[0].text[0] in "mM" else _OLDEST_IN_WEEKS
    return not (isinstance(shown, Band) and shown.high <= oldest)


def _agreeing(lead: str, text: str, look: Look) -> str:
    """Before a box the article is always "a": "an" would narrow down what is under it."""
    if lead.lower() == "on":
        word = "in" if text.startswith("Week") else "on"
    else:
        word = "an" if not look.is_box and _VOWEL_SOUND.match(text) else "a"
    return word.capitalize() if lead[0].isupper() else word


def _tidied(line: Line, edits: list[Edit]) -> list[Edit]:
    """Neighbouring boxes become one, so that they do not count the words under them."""
    tidy: list[Edit] = []
    for edit in edits:
        last = tidy[-1] if tidy else None
        if last and edit.start < last.end:  # an article that is itself being removed
            keeper = last if last.look is not Look.PLAIN else edit
            tidy[-1] = keeper._replace(start=last.start, end=max(last.end, edit.end))
        elif (
            last
            and edit.look.is_box
            and last.look is edit.look
            and line.text[last.end : edit.start].isspace()
        ):
            tidy[-1] = last._replace(end=edit.end)
        elif edit.start == 0 and not edit.text and edit.look is Look.PLAIN:
            tidy.append(edit._replace(end=len(line.text) - len(line.text[edit.end :].lstrip())))
        else:
            tidy.append(edit)
    return tidy
