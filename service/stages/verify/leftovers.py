"""Identifiers that are still read in a written file: finding them, and placing them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from nlp_models.kinds import Kind
from nlp_models.mentions import Mention
from nlp_models.text import Line, Span
from service.model.draft import Leftovers
from service.model.findings import Action, Finding
from service.model.identifiers import DirectIdentifiers
from service.stages.rewrite import Assessment
from service.stages.verify.audit import Auditor, Seen

# Each writing finds them anew, so their numbers keep clear of those that decisions refer to.
FIRST_NUMBER = 1_000_000_000
_REASON = "an identifier that was removed elsewhere, found when the written file was read"


@dataclass(frozen=True)
class Inspector:
    """Verification's search for the removed identifiers, and the audit."""

    identifiers: DirectIdentifiers
    auditor: Auditor

    @classmethod
    def of(cls, assessment: Assessment) -> "Inspector":
        recoded, intended, old_ids = defaultdict(set), set(), set()
        new_ids: dict[str | None, str] = {}
        for mention, action, replacement, *_ in assessment.findings:
            intended.add(mention.text if action is Action.KEEP else replacement or "")
            if mention.kind is Kind.SUBJECT_ID:
                old_ids.add(mention.text)
                if action is Action.RECODE and replacement:
                    recoded[replacement].add(mention.text)
                    new_ids[mention.subject] = replacement
        population = assessment.evidence.population
        old_ids.update(
            own for person in (population.people if population else ()) for own in person.ids
        )
        dates = {
            new_ids[subject.id]: [day for day in (person.first_dose, person.first_visit) if day]
            for subject in assessment.subjects
            if (person := subject.person) and subject.id in new_ids
        }
        auditor = Auditor(old_ids, recoded, dates, intended)
        return cls(DirectIdentifiers.of(assessment.findings), auditor)

    def __call__(self, text: str) -> Seen:
        seen = self.auditor.read(text)
        return seen._replace(leftovers=(*self.identifiers.found_in(text), *seen.leftovers))


def with_leftovers(assessment: Assessment, leftovers: Leftovers) -> Assessment:
    """They belong to no subject's record, so the plan and the risk stand."""
    if not any(leftovers):
        return assessment
    draft, label = assessment.draft, assessment.policy.labels.personal
    added = (m._replace(number=n) for n, m in enumerate(leftovers.mentions, FIRST_NUMBER))
    return replace(
        assessment,
        draft=replace(
            draft, marks=draft.marks._replace(areas=[*draft.marks.areas, *leftovers.areas])
        ),
        findings=[*assessment.findings, *(Finding(m, Action.REDACT, label, "", {}) for m in added)],
        notes=[*assessment.notes, *draft.still_open(leftovers.notes)],
    )


def located(
    printed: Iterable[str], lines: Sequence[Line], findings: Iterable[Finding]
) -> list[Mention]:
    """Each string's letters and digits among those of a page's lines that no finding changes."""
    changed = {
        (span.line.page, span.line.text, at)
        for finding in findings
        if finding.action is not Action.KEEP
        for span in finding.mention.spans
        for at in range(span.start, span.end)
    }
    mentions = []
    # PDFium reads a page in the order of its painting: along the rows, or down a cell.
    for ordered in (lines, sorted(lines, key=lambda line: round((line.left + line.right) / 60))):
        places = [
            (line, at) for line in ordered for at, own in enumerate(line.text) if own.isalnum()
        ]
        letters = "".join(line.text[at].lower()[0] for line, at in places)
        for wanted in ("".join(filter(str.isalnum, text)).lower() for text in printed):
            for run in _runs(wanted, letters, places):
                keys = {(line.page, line.text, at) for line, at in run}
                if changed.isdisjoint(keys):
                    changed |= keys
                    mentions.append(_mention(run))
    return mentions


def _runs(
    wanted: str, letters: str, places: list[tuple[Line, int]]
) -> Iterator[list[tuple[Line, int]]]:
    start = -1
    while wanted and (start := letters.find(wanted, start + 1)) >= 0:
        run = places[start : start + len(wanted)]
        (first, left), (last, right) = run[0], run[-1]
        if not first.text[:left][-1:].isdecimal() and not last.text[right + 1 :][:1].isdecimal():
            yield run


def _mention(run: list[tuple[Line, int]]) -> Mention:
    offsets = defaultdict(list)
    for line, at in run:
        offsets[line].append(at)
    spans = tuple(Span(line, own[0], own[-1] + 1) for line, own in offsets.items())
    return Mention(Kind.CUSTOM, " ".join(span.text for span in spans), spans, None, _REASON, 1.0)
