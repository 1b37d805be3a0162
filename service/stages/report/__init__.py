"""The report stage: the risk summary, the anonymisation report and the confidential records."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from service.model import outputs
from service.model.draft import Leftovers
from service.model.extraction import Document
from service.model.file_names import NameCleaner
from service.model.identifiers import DirectIdentifiers
from service.model.summary import Summary
from service.pdf.edit.from_html import write_report
from service.runtime.context import Context
from service.runtime.processes import Part
from service.stages.report.anonymisation import report_html
from service.stages.report.control_sheet import control_sheet
from service.stages.report.findings_file import findings_json
from service.stages.report.risk_summary import summarise
from service.stages.report.terms import as_always_keep, unexplained_terms
from service.stages.rewrite import Assessment
from service.stages.verify import Verified
from service.stages.verify.leftovers import with_leftovers

_OF_PACKAGE = (
    outputs.SUMMARY,
    outputs.REPORT,
    outputs.FINDINGS,
    outputs.UNEXPLAINED,
    outputs.CONTROL_SHEET,
)


@dataclass(frozen=True)
class Result:
    summary: Summary
    documents: list[outputs.DocumentFiles]
    leftovers: Leftovers

    @property
    def files(self) -> dict[str, Path]:
        """From each one's name in the working folder to its place among the results."""
        places = {}
        for number, own in enumerate(self.documents):
            places[outputs.redacted_copy(number)] = own.redacted
            places[outputs.marked_up_copy(number)] = own.marked_up
        return places | {path.name: path for path in _OF_PACKAGE}


def report(
    documents: Sequence[Document],
    assessment: Assessment,
    verified: Sequence[Verified],
    identifiers: DirectIdentifiers,
    context: Context,
) -> Result:
    context.progress.at("reporting")
    of_each = zip(*(own.leftovers for own in verified), strict=True)
    leftovers = Leftovers(*([*chain(*parts)] for parts in of_each))
    assessment = with_leftovers(assessment, leftovers)
    files = file_names(documents, assessment, identifiers)
    summary = summarise(assessment, [own.public_name for own in files])
    html = report_html(assessment, summary, files, identifiers, None)
    context.processes.each(
        [Part(partial(write_report, html, context.folder / outputs.REPORT.name))]
    )
    texts = {
        outputs.SUMMARY: summary.model_dump_json(indent=2) + "\n",
        outputs.FINDINGS: findings_json(assessment, documents, files, [v.checks for v in verified]),
        outputs.CONTROL_SHEET: control_sheet(assessment, documents),
        outputs.UNEXPLAINED: as_always_keep(unexplained_terms(assessment.findings)),
    }
    for path, text in texts.items():
        (context.folder / path.name).write_text(text, encoding="utf-8", newline="")
    return Result(summary, files, leftovers)


def file_names(
    documents: Sequence[Document], assessment: Assessment, identifiers: DirectIdentifiers
) -> list[outputs.DocumentFiles]:
    cleaner = NameCleaner(assessment.findings, identifiers)
    return outputs.name_files([document.name for document in documents], cleaner)
