"""findings.json: every subject's record and every finding. It is confidential."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

from nlp_models.mentions import Event, Mention
from nlp_models.subjects.roster import split_key
from risk.attributes import MONTHS
from risk.records import Band, Description, Value
from service.model.extraction import Document
from service.model.findings import Finding
from service.model.outputs import DocumentFiles
from service.population.events import PREFIX
from service.stages.link.subjects import Subject
from service.stages.report.statements import closer_look
from service.stages.report.terms import Term, unexplained_terms
from service.stages.rewrite import Assessment


def findings_json(
    assessment: Assessment,
    documents: Sequence[Document],
    files: Sequence[DocumentFiles],
    checks: Sequence[Sequence[Any]],
) -> str:
    """One entry to a line: it is quick to write, and a person can still read or grep it."""
    measured = assessment.measured
    subjects = zip(assessment.subjects, measured.disclosed, measured.class_sizes, strict=True)
    sections: dict[str, Iterable[object]] = {
        "subjects": (subject_entry(*subject) for subject in subjects),
        "findings": (finding_entry(finding, documents) for finding in assessment.findings),
        "unexplained": (term_entry(t, documents) for t in unexplained_terms(assessment.findings)),
        "prompts": closer_look(assessment),
        "documents": (
            {
                "name": own.name,
                "redacted": own.redacted.name,
                "pages": [
                    {"fingerprint": p.fingerprint} | ({"erased": p.erased} if p.erased else {})
                    for p in pages
                ],
            }
            for own, pages in zip(files, checks, strict=True)
        ),
    }
    lists = (
        f'"{name}": [\n' + ",\n".join(map(json.dumps, entries)) + "\n]"
        for name, entries in sections.items()
    )
    return "{" + ",\n".join(lists) + "}\n"


def subject_entry(subject: Subject, disclosed: Description, class_size: int) -> dict[str, Any]:
    return {
        "id": split_key(subject.id)[1],
        "study": subject.study,
        "values": stated_values(subject.values, subject.mentions),
        "disclosed": disclosed_values(disclosed),
        "class_size": class_size,
    }


def finding_entry(finding: Finding, documents: Sequence[Document]) -> dict[str, Any]:
    mention = finding.mention
    return {
        "id": mention.number,
        "document": documents[mention.document].name,
        "page": page_of(mention, documents),
        "kind": mention.kind,
        "text": mention.text,
        "subject": mention.subject and split_key(mention.subject)[1],
        "action": finding.action,
        "replacement": finding.replacement,
        "reason": finding.reason,
        "confidence": mention.confidence,
        "needs_review": mention.doubtful or finding.concern is not None,
        "in_bookmark": mention.page == 0,
    } | ({"about": [split_key(key)[1] for key in mention.about]} if mention.about else {})


def term_entry(term: Term, documents: Sequence[Document]) -> dict[str, Any]:
    first = term.findings[0].mention
    return {
        "term": term.term,
        "count": len(term.findings),
        "sample": term.sample,
        "finding": first.number,
        "document": documents[first.document].name,
        "page": page_of(first, documents),
        "boxed": term.is_boxed,
    }


def page_of(mention: Mention, documents: Sequence[Document]) -> int:
    """For a bookmark, the page that it leads to."""
    return (
        mention.page
        or documents[mention.document].outline.bookmarks[mention.spans[0].line.number].page
    )


def stated_values(values: Description, mentions: Sequence[Mention]) -> dict[str, Any]:
    def plain(name: str, value: Value) -> object:
        if isinstance(value, frozenset):
            return name == "death" or min(value)
        low, high = _ends(name, value)
        return low if low == high else [low, high]

    found = {name: plain(name, v) for name, v in values.items() if not name.startswith(PREFIX)}
    events = sorted({m.value.term for m in mentions if isinstance(m.value, Event)})
    return found | ({"events": events} if events else {})


def disclosed_values(shown: Description) -> dict[str, Any]:
    def plain(name: str, value: Value) -> object:
        if isinstance(value, frozenset):
            return sorted(value)
        low, high = _ends(name, value)
        return [None if low == 0 and high != 0 else low, high]

    found = {name: plain(name, v) for name, v in shown.items() if not name.startswith(PREFIX)}
    events = sorted(name.removeprefix(PREFIX) for name in shown if name.startswith(PREFIX))
    return found | ({"events": events} if events else {})


def _ends(name: str, band: Band) -> tuple[float | None, ...]:
    """Ages in completed years; null for an open end."""
    return tuple(
        None if math.isinf(end) else int(end // MONTHS) if name == "age" else end for end in band
    )
