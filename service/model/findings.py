"""What is done with each mention, and why."""

from enum import StrEnum, auto
from typing import NamedTuple

from nlp_models.mentions import Mention
from risk.records import Description
from service.model.concerns import Concern


class Action(StrEnum):
    KEEP = auto()
    RECODE = auto()
    GENERALISE = auto()
    REDACT = auto()


class Outcome(NamedTuple):
    action: Action
    text: str | None = None
    why: str = ""
    discloses: Description = {}  # noqa: RUF012 - never changed
    concern: Concern | None = None  # for which its page is flagged, until a reviewer rules on it


class Finding(NamedTuple):
    mention: Mention
    action: Action
    replacement: str | None  # for a redaction, the label of its box
    why: str
    discloses: Description  # what a reader learns from it of the counted attributes
    concern: Concern | None = None

    @property
    def reason(self) -> str:
        return f"{self.mention.reason}; {self.why}" if self.why else self.mention.reason
