"""Health Canada's redaction control sheet (its guidance, appendix E). It is confidential."""

import csv
import io
from collections.abc import Iterator, Sequence

from nlp_models.kinds import Kind
from service.model.extraction import Document
from service.model.findings import Action
from service.stages.report.findings_file import page_of
from service.stages.rewrite import Assessment

COLUMNS = (
    "Document Name",
    "Page Number(s)",
    "Text Proposed for Redaction",
    "Qualifying Exception for Regulations",
    "Not Clinical Information",
    "Detailed Justification of Proposed Redaction",
    "Health Canada's Response to Proposed Redaction",
    "Health Canada's Rationale",
)
_PERSONAL = "Personal information"
# Which of the two applies is a legal judgement, and so the sponsor's.
_COMMERCIAL = "Sponsor to state: C.08.009.2 (2)(a) or C.08.009.2 (2)(b)"


def control_sheet(assessment: Assessment, documents: Sequence[Document]) -> str:
    sheet = io.StringIO()
    sheet.write("\ufeff")  # Excel takes the file for UTF-8 only with this mark
    writer = csv.writer(sheet)
    writer.writerow(COLUMNS)
    for document, pages, text, exception, justification in _rows(assessment, documents):
        writer.writerow(
            [
                _as_text(documents[document].name),
                pages,
                _as_text(text),
                exception,
                "",
                _as_text(justification),
                "",
                "",
            ]
        )
    return sheet.getvalue()


def _rows(
    assessment: Assessment, documents: Sequence[Document]
) -> Iterator[tuple[int, object, str, str, str]]:
    for finding in assessment.findings:
        mention = finding.mention
        if finding.action is not Action.KEEP:
            commercial = mention.kind is Kind.CCI
            why = (
                mention.reason
                if commercial
                else f"{finding.action.capitalize()} as {finding.replacement}: {finding.reason}."
            )
            yield (
                mention.document,
                page_of(mention, documents),
                mention.text,
                _COMMERCIAL if commercial else _PERSONAL,
                why,
            )
    for area in assessment.draft.marks.areas:
        yield (
            area.document,
            area.page,
            "(an area of the page)",
            _COMMERCIAL if area.confidential else _PERSONAL,
            area.reason,
        )
    for removal in assessment.draft.marks.removals:
        yield (
            removal.document,
            f"{removal.first} to {removal.last}",
            f"({removal.what or 'whole pages'})",
            "",
            removal.reason,
        )


def _as_text(value: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return (
        f"'{value}"
        if value.lstrip()[:1] in tuple("=+-@＝＋－＠") or value[:1] in ("\t", "\r")
        else value
    )
