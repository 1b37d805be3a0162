"""What is compared: the truth about a report, and one system's result on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

Values = Mapping[str, object]


class BenchmarkError(Exception):
    """The measurement could not be made."""


@dataclass(frozen=True)
class Label:
    page: int
    kind: str
    text: str
    subject: str | None = None


@dataclass(frozen=True)
class Term:
    """A phrase that must stay readable, and how often it does so on its page."""

    page: int
    text: str
    times: int = 1


@dataclass(frozen=True)
class Truth:
    """Precision needs `complete` labels: without them a right finding would count as wrong."""

    name: str
    report: Path
    study_size: int
    subjects: Mapping[str, Values]
    labels: tuple[Label, ...]
    terms: tuple[Term, ...]
    complete: bool = True


@dataclass(frozen=True)
class Finding:
    page: int
    kind: str
    text: str
    subject: str | None = None
    action: str = "redact"


@dataclass(frozen=True)
class Result:
    """`subjects` is None for a system that has no notion of them.

    `size_accepted` is false if the system counted more subjects than the study has.
    """

    findings: tuple[Finding, ...]
    subjects: Mapping[str, Values] | None
    lost_terms: tuple[Term, ...] = ()
    size_accepted: bool = True
