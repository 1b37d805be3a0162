"""What one subject's findings add up to. It is worked out once, however many decisions follow."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from nlp_models.kinds import Kind
from nlp_models.mentions import Mention, MentionValue
from risk.attributes import ATTRIBUTES
from risk.records import Description, together
from service.model.findings import Action, Finding
from service.model.marks import Area

# From showing least of a value to showing most.
LEVELS = "withheld", "generalised", "kept"
_LEVEL_OF = dict.fromkeys(Action, 0) | {Action.GENERALISE: 1, Action.KEEP: 2}
_COUNTED = {name: name for name in (*ATTRIBUTES, "death")} | {Kind.EVENT: "events"}


class StatedValue(NamedTuple):
    attribute: str
    subject: str
    event: MentionValue  # a subject can have several


@dataclass(frozen=True, eq=False)
class Treated:
    findings: Sequence[Finding]

    @cached_property
    def numbers(self) -> np.ndarray:
        return np.array([finding.mention.number for finding in self.findings], np.int64)

    @cached_property
    def doubtful(self) -> list[Mention]:
        """The mentions that are changed on a guess."""
        return [m for m, action, *_ in self.findings if m.doubtful and action is not Action.KEEP]

    @cached_property
    def areas(self) -> list[Area]:
        """Over the drawn tick boxes whose answer is withheld."""
        return [
            Area(mention.document, mention.page, box, False, "Tick boxes")
            for mention, action, *_ in self.findings
            for box in mention.cover
            if action is not Action.KEEP
        ]

    @cached_property
    def flagged(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.concern]

    @cached_property
    def disclosed(self) -> Description:
        return together(finding.discloses for finding in self.findings)

    @cached_property
    def levels(self) -> dict[StatedValue, int]:
        """A value counts by the most that any of its mentions shows, as a place in `LEVELS`."""
        found: dict[StatedValue, int] = {}
        for mention, action, *_ in self.findings:
            if mention.kind in _COUNTED and mention.subject and mention.value is not None:
                event = mention.value if mention.kind is Kind.EVENT else None
                value = StatedValue(_COUNTED[mention.kind], mention.subject, event)
                found[value] = max(_LEVEL_OF[action], found.get(value, 0))
        return found


def in_order(treated: Sequence[Treated]) -> list[Finding]:
    """All their findings, by number."""
    findings = list(chain.from_iterable(own.findings for own in treated))
    order = np.concatenate([own.numbers for own in treated]).argsort(kind="stable")
    return list(map(findings.__getitem__, order.tolist()))
