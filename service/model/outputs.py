"""The names of the results."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from service.model.documents import is_text

PUBLIC, CONFIDENTIAL = Path("public"), Path("confidential")
SUMMARY = PUBLIC / "risk-summary.json"
REPORT = PUBLIC / "anonymisation-report.pdf"
CONTROL_SHEET = CONFIDENTIAL / "control-sheet.csv"
UNEXPLAINED = CONFIDENTIAL / "unexplained.toml"
FINDINGS = CONFIDENTIAL / "findings.json"


class DocumentFiles(NamedTuple):
    """Paths are relative to the output folder."""

    name: str
    public_name: str
    redacted: Path
    marked_up: Path


def redacted_copy(document: int) -> str:
    """Its name until it is delivered. A document's own can hold an ID, or not suit the system."""
    return f"redacted-{document}"


def marked_up_copy(document: int) -> str:
    return f"marked-up-{document}"


def name_files(names: Sequence[str], anonymous: Callable[[str], str]) -> list[DocumentFiles]:
    stems = [Path(name).stem for name in names]
    suffixes = [".txt" if is_text(name) else ".pdf" for name in names]
    return [
        DocumentFiles(
            name,
            public + suffix,
            PUBLIC / f"{public}.redacted{suffix}",
            CONFIDENTIAL / f"{own}.marked-up{suffix}",
        )
        for name, suffix, own, public in zip(
            names, suffixes, _distinct(stems), _distinct(list(map(anonymous, stems))), strict=True
        )
    ]


def _distinct(stems: Sequence[str]) -> list[str]:
    taken: dict[str, str] = {}
    for stem in stems:
        choices = (stem, *(f"{stem}-{number}" for number in range(2, len(stems) + 2)))
        free = next(choice for choice in choices if choice.lower() not in taken)
        taken[free.lower()] = free
    return list(taken.values())
