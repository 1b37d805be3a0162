"""findings.json: every subject's record and every finding. It is confidential."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from nlp_models.mentions import Event, Mention
from risk.attributes import MONTHS
from risk.records import Band, Description, Value
from service.assessment import Assessment
from service.population.events import PREFIX


def findings_report(
    assessment: Assessment, names: Sequence[str], page_of: Callable[[Mention], int]
) -> dict[str, Any]:
    measured = assessment.measured
    subjects = zip(assessment.subjects, measured.disclosed, measured.class_sizes, strict=True)
    return {
        "subjects": [
            {
                "id": subject.id,
                "values": stated_values(subject.values, subject.mentions),
                "disclosed": disclosed_values(disclosed),
                "class_size": size,
            }
            for subject, disclosed, size in subjects
        ],
        "findings": [
            {
                "document": names[finding.mention.document],
                "page": page_of(finding.mention),
                "kind": finding.mention.kind,
                "text": finding.mention.text,
                "subject": finding.mention.subject,
                "action": finding.action,
                "replacement": finding.replacement,
                "reason": finding.reason,
                "confidence": finding.mention.confidence,
                "needs_review": finding.mention.doubtful,
                "in_bookmark": finding.mention.page == 0,
            }
            for finding in assessment.findings
        ],
    }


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
