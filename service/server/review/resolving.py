"""Checks a reviewer's decision against the assessment, and turns it into its stored effect."""

from collections.abc import Iterator

import regex

from nlp_models.kinds import Kind
from nlp_models.mentions import Mention
from nlp_models.text import Line, Span
from service.errors import BadInputError, not_found
from service.model.draft import Effect
from service.model.findings import Action
from service.model.geometry import area_at
from service.model.marks import Area, Removal
from service.server.review import messages
from service.server.review.session import ReviewSession
from service.server.store.decisions import next_number
from service.stages.read.text_files import anchored, lines_of
from service.stages.report.terms import term_of
from service.stages.verify.leftovers import FIRST_NUMBER

_VERBS = {"keep": "Kept", "dismiss": "Dismissed", "redact": "Redacted", "confirm": "Confirmed"}
_SMALLEST_SHARE = 0.002


def resolve(session: ReviewSession, decision: messages.Decision) -> Effect:
    match decision:
        case messages.Rule():
            return _rule(session, decision)
        case messages.Reassign():
            return _reassign(session, decision)
        case messages.Select():
            return _select(session, decision)
        case messages.CoverArea():
            return _cover(session, decision)
        case messages.RemovePages():
            return _remove(session, decision)
        case messages.Clear():
            return _clear(session, decision)


def _refused(cause: str, remedy: str) -> BadInputError:
    return BadInputError("bad-decision", cause, remedy)


def _open_to_rulings(session: ReviewSession, number: int) -> Mention:
    mention = session.finding(number).mention
    if number >= FIRST_NUMBER:
        raise _refused(
            "This repeats an identifier that is removed elsewhere.",
            "Rule on that finding instead; this one follows it.",
        )
    return mention


def _rule(session: ReviewSession, decision: messages.Rule) -> Effect:
    mention = _open_to_rulings(session, decision.finding)
    if mention.kind is Kind.COVERED and decision.action in ("keep", "dismiss"):
        raise _refused(
            "Text under an earlier box cannot be kept.", "Remove the box from the source document."
        )
    numbers = [mention.number]
    if decision.all_like_it:
        alike = (f.mention for f in session.assessment.findings if f.mention.kind is mention.kind)
        term = term_of(mention).lower()
        numbers = [
            m.number for m in alike if term_of(m).lower() == term and m.number < FIRST_NUMBER
        ]
    where = f"in {len(numbers)} places" if len(numbers) > 1 else f"on page {mention.page}"
    return Effect(
        decision.action, f'{_VERBS[decision.action]} "{term_of(mention)}" {where}', numbers
    )


def _reassign(session: ReviewSession, decision: messages.Reassign) -> Effect:
    mention = _open_to_rulings(session, decision.finding)
    if all(subject.id != decision.subject for subject in session.assessment.subjects):
        raise not_found("subject")
    description = f'Gave "{mention.text}" to {decision.subject}'
    return Effect("reassign", description, [mention.number], decision.subject)


def _select(session: ReviewSession, decision: messages.Select) -> Effect:
    if (decision.text is None) == (decision.rectangle is None):
        raise _refused("A selection needs either `text` or `rectangle`.", "Give one of them.")
    changed = [
        f for f in session.on_page(decision.document, decision.page) if f.action is not Action.KEEP
    ]
    taken = [span for finding in changed for span in finding.mention.spans]
    content = session.content(decision.document, decision.page)
    if isinstance(content, str):
        taken = anchored(content, taken)
    else:
        taken = content.anchored(decision.document, decision.page, taken)
    spans = [free for span in _selected(session, decision) for free in _without(span, taken)]
    if not spans:
        raise _refused(
            "The selection holds no text that is still readable.",
            "Select other words, or cover the area.",
        )
    kind = Kind.CCI if decision.justification else Kind.CUSTOM
    first, reason = (
        next_number(session.found, session.changes),
        decision.justification or "selected by a reviewer",
    )
    mentions = [
        Mention(kind, s.text, (s,), None, reason, 1.0, number=n) for n, s in enumerate(spans, first)
    ]
    label = "Marked as confidential" if decision.justification else "Redacted"
    words = " ".join(dict.fromkeys(span.text for span in spans))[:80]
    return Effect("select", f'{label} "{words}" on page {decision.page}', mentions=mentions)


def _selected(session: ReviewSession, decision: messages.Select) -> Iterator[Span]:
    document, page = decision.document, decision.page
    content = session.content(document, page)
    reading = session.found.documents[document].reading
    lines: list[Line]
    if isinstance(content, str):
        lines = [line for line in lines_of(content, document) if line.page == page]
    else:
        scanned = [line for line in reading.lines if line.page == page]
        words = content.words(document, page, reading.scans.get(page), scanned)
        lines = list(dict.fromkeys(span.line for span, _ in words))
        if decision.rectangle:
            area = area_at(reading.views[page], decision.rectangle)
            inside = [
                s
                for s, box in words
                if area.left < (box.left + box.right) / 2 < area.right
                and area.top < (box.top + box.bottom) / 2 < area.bottom
            ]
            for line in dict.fromkeys(span.line for span in inside):
                own = [span for span in inside if span.line == line]
                yield _trimmed(Span(line, own[0].start, own[-1].end))
    if decision.text:
        pattern = regex.compile(
            rf"(?i)(?<!\w){regex.escape(' '.join(decision.text.split()))}(?!\w)"
        )
        yield from (
            Span(line, *found.span()) for line in lines for found in pattern.finditer(line.text)
        )


def _trimmed(span: Span) -> Span:
    return span._replace(end=span.start + max(1, len(span.text.rstrip(".,;:"))))


def _without(span: Span, taken: list[Span]) -> Iterator[Span]:
    """The words of a span that no other finding changes."""
    masked = list(span.line.text)
    for other in (other for other in taken if other.line == span.line):
        masked[other.start : other.end] = "\0" * (other.end - other.start)
    for free in regex.compile(r"[^\s\0](?:[^\0]*[^\s\0])?").finditer(
        "".join(masked), span.start, span.end
    ):
        if any(map(str.isalnum, free[0])):
            yield Span(span.line, *free.span())


def _cover(session: ReviewSession, decision: messages.CoverArea) -> Effect:
    left, top, right, bottom = decision.rectangle
    if isinstance(session.content(decision.document, decision.page), str):
        raise _refused("A text file has no areas.", "Select the words instead.")
    if min(right - left, bottom - top) < _SMALLEST_SHARE:
        raise _refused("The rectangle is empty.", "Give its left, top, right and bottom.")
    box = area_at(
        session.found.documents[decision.document].reading.views[decision.page], decision.rectangle
    )
    reason = decision.justification or "covered by a reviewer"
    area = Area(decision.document, decision.page, box, decision.justification is not None, reason)
    return Effect("cover", f"Covered an area on page {decision.page}", areas=[area])


def _remove(session: ReviewSession, decision: messages.RemovePages) -> Effect:
    content = [session.content(decision.document, page) for page in (decision.first, decision.last)]
    if isinstance(content[0], str) or decision.last < decision.first:
        raise _refused(
            "Only a range of a PDF's pages can be removed.", "Give its first and its last page."
        )
    reason = session.files()[1].removed_from(decision.reason)  # it is printed in the public file
    removal = Removal(decision.document, decision.first, decision.last, "", reason)
    return Effect(
        "remove", f"Removed pages {decision.first} to {decision.last}", removals=[removal]
    )


def _clear(session: ReviewSession, decision: messages.Clear) -> Effect:
    notes = [
        note
        for note in session.assessment.notes
        if (note.concern, note.document) == (decision.concern, decision.document)
        and decision.page in (None, note.page)
    ]
    if not notes:
        raise not_found("open flag")
    where = f"on {len(notes)} pages" if len(notes) > 1 else f"on page {notes[0].page}"
    return Effect("clear", f"Cleared the flag {decision.concern} {where}", notes=notes)
