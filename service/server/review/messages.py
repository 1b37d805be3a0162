"""What a reviewer sends and sees. Documents are numbered from 0, and pages from 1."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from service.model.concerns import Concern
from service.model.summary import Summary

Number = Annotated[int, Field(ge=0, le=2_000_000_000)]
Text = Annotated[str, Field(min_length=1, max_length=1000, pattern=r"^[^\x00]*[^\s\x00][^\x00]*$")]
Share = Annotated[float, Field(ge=0, le=1)]
Rectangle = Annotated[
    tuple[Share, Share, Share, Share],
    Field(description="Left, top, right and bottom, as shares of the displayed page"),
]


class _Decision(BaseModel):
    model_config = ConfigDict(extra="forbid")

    revision: Number = Field(description="The assessment's revision, as you last saw it")


class Rule(_Decision):
    """`keep` publishes and counts it. `dismiss` says that it is no identifier."""

    action: Literal["keep", "dismiss", "redact", "confirm"]
    finding: Number
    all_like_it: bool = Field(default=False, description="Every finding of this kind and text")


class Reassign(_Decision):
    action: Literal["reassign"]
    finding: Number
    subject: Text


class Select(_Decision):
    """Missed text, given by its words or by a rectangle around it."""

    action: Literal["select"]
    document: Number = 0
    page: Number
    text: Text | None = None
    rectangle: Rectangle | None = None
    justification: Text | None = Field(
        default=None, description="Marks it commercially confidential"
    )


class CoverArea(_Decision):
    action: Literal["cover"]
    document: Number = 0
    page: Number
    rectangle: Rectangle
    justification: Text | None = Field(
        default=None, description="Marks it commercially confidential"
    )


class RemovePages(_Decision):
    action: Literal["remove"]
    document: Number = 0
    first: Number
    last: Number
    reason: Text


class Clear(_Decision):
    """Says that a flagged page was looked at. Without a page, all of this concern's were."""

    action: Literal["clear"]
    concern: Concern
    document: Number = 0
    page: Number | None = None


Decision = Annotated[
    Rule | Reassign | Select | CoverArea | RemovePages | Clear, Field(discriminator="action")
]


class DecisionView(BaseModel):
    id: int
    user: str
    at: datetime
    action: str
    description: str
    undone: bool


class Decided(BaseModel):
    decision: int
    revision: int
    summary: Summary


class FindingView(BaseModel):
    id: int
    document: str
    document_number: int
    page: int
    kind: str
    text: str
    subject: str | None
    action: str
    replacement: str | None
    reason: str
    confidence: float
    needs_review: bool
    in_bookmark: bool
    ruling: str | None
    rectangles: list[tuple[float, float, float, float]] = []


class Findings(BaseModel):
    total: int
    offset: int
    items: list[FindingView]


class TermView(BaseModel):
    term: str
    count: int
    sample: str
    finding: int = Field(description="The first. Rule on it with `all_like_it` to settle the term")
    document: str
    document_number: int
    page: int
    boxed: bool
    settled: bool


class Terms(BaseModel):
    total: int
    waiting: int
    items: list[TermView]


class SubjectView(BaseModel):
    id: str
    study: str = ""
    new_id: str | None
    values: dict[str, Any]
    disclosed: dict[str, Any]
    class_size: int
    evidence: list[FindingView] = []


class Subjects(BaseModel):
    total: int
    items: list[SubjectView]


class Flag(BaseModel):
    concern: Concern
    advice: str
    document_number: int
    page: int


class Overview(BaseModel):
    pages: list[int] = Field(description="For each document")
    kinds: dict[str, int]
    flags: list[Flag]


class PageView(BaseModel):
    findings: list[FindingView]
    areas: list[tuple[float, float, float, float]]
    removed: str | None = Field(description="The reason, if the page is taken out")
    text: str | None = Field(default=None, description="For a text file, which has no picture")
    redacted_text: str | None = None
