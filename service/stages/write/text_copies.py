"""The two copies of a plain-text narrative."""

from collections.abc import Iterable
from pathlib import Path

from service.model.documents import Source
from service.model.edits import Edit, Look, edited_text, line_edits
from service.model.findings import Finding
from service.stages.read.text_files import text_of


def redacted_text(text: str, findings: Iterable[Finding]) -> str:
    edits = (
        edit._replace(start=line.number + edit.start, end=line.number + edit.end)
        for line, own in line_edits(findings).items()
        for edit in own
    )
    return edited_text(text, sorted(edits, key=lambda edit: edit.start), "[{}]")


def write_text(source: Source, redacted: Path, marked_up: Path, findings: list[Finding]) -> None:
    text = text_of(source)
    redacted.write_text(redacted_text(text, findings), encoding="utf-8", newline="")
    marks = [
        Edit(
            span.line.number + span.start,
            span.line.number + span.end,
            f"⟦{span.text} → {f.replacement or 'kept'}⟧",
            Look.PLAIN,
        )
        for f in findings
        for span in f.mention.spans
    ]
    notice = "CONFIDENTIAL: marked-up copy with personal data. Do not publish.\n\n"
    marked_up.write_text(
        notice + edited_text(text, sorted(marks, key=lambda edit: edit.start)),
        encoding="utf-8",
        newline="",
    )
