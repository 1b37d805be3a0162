"""read -> find -> link -> plan -> rewrite -> write -> verify -> report"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from service import extraction, intake, outputs
from service.documents import Source
from service.extraction import Extraction
from service.memory import collecting_paused
from service.planning import Evidence
from service.policy import Policy
from service.population.datasets import read_population
from service.population.events import Dictionary, read_meddra
from service.population.tables import TableFile
from service.progress import Listener, Progress
from service.reports.models import Summary
from service.rewrite.keys import Keys
from service.workers import Crew, Task

# The later stages import Presidio, and with it spaCy. That is left until the pages are being read.
if TYPE_CHECKING:
    from service.assessment import Assessment
    from service.leftovers import Leftovers


@dataclass(frozen=True)
class Package:
    documents: Sequence[Source]
    policy: Policy
    population: Sequence[TableFile] = ()
    reference: Sequence[TableFile] = ()
    meddra: Sequence[TableFile] = ()
    study_size: int | None = None


@dataclass(frozen=True)
class Result:
    summary: Summary
    documents: list[outputs.DocumentFiles]
    leftovers: "Leftovers"


def run(package: Package, out: Path, listener: Listener = lambda step: None) -> Result:
    with collecting_paused(), intake.begun(package.documents, out) as begun:
        return finish(begun, package, listener)


def finish(begun: intake.Intake, package: Package, listener: Listener) -> Result:
    evidence, progress = read_evidence(package), Progress(listener)
    found = extract(begun.readers, evidence, package.policy, progress)
    from service.assessment import Assessor, Draft

    progress.at("planning")
    assessor = Assessor(with_findings(evidence, found), package.policy, Keys())
    assessment = assessor.assess(Draft(found.mentions, found.notes, found.marks))
    begun.reading_ahead.stop()
    prepared = begun.readers.sources
    return release(begun.originals, prepared, found, assessment, begun.folder, progress)


def read_evidence(package: Package) -> Evidence:
    dictionary = Dictionary()
    read_meddra(package.meddra, dictionary)
    return Evidence(
        read_population(package.population, dictionary) if package.population else None,
        read_population(package.reference, dictionary, as_reference=True)
        if package.reference
        else None,
        dictionary,
        package.study_size,
    )


def with_findings(evidence: Evidence, found: Extraction) -> Evidence:
    repaired = any(document.outline.repaired for document in found.documents)
    return replace(
        evidence,
        stated_size=found.study_size,
        rare_indication=found.rare_indication,
        repaired=repaired,
    )


def extract(
    readers: intake.Readers, evidence: Evidence, policy: Policy, progress: Progress
) -> Extraction:
    names, pages = [source.name for source in readers.sources], readers.pages
    extraction.load_models()  # while the children read
    readings = readers.readings(progress)
    progress.at("finding")
    work = extraction.lay_out(readings, evidence, policy)
    finding = extraction.find_tasks(work.jobs, work.survey, work.hints, names)
    with Crew(finding) as finders:
        import service.assessment
        import service.publishing  # noqa: F401 - now, and not while a core waits for them

        hits = finders.results(progress.of("finding", pages))
    return extraction.conclude(work, hits, names, readers.outlines, readings, policy)


def release(
    originals: Sequence[Source],
    prepared: Sequence[Source],
    found: Extraction,
    assessment: "Assessment",
    folder: Path,
    progress: Progress,
) -> Result:
    """Write, verify and report, into the folder's `public` and `confidential`."""
    from service.leftovers import Inspector, Leftovers, with_leftovers
    from service.pdf.report import write_report
    from service.publishing import Job, publish
    from service.reports.anonymisation import report_html
    from service.reports.control_sheet import control_sheet
    from service.reports.findings import findings_json
    from service.reports.summary import summarise
    from service.reports.terms import as_always_keep, unexplained_terms

    inspector = Inspector.of(assessment)
    identifiers = inspector.identifiers
    files = outputs.name_files([source.name for source in originals], identifiers.removed_from)
    published = [
        publish(job, assessment, inspector, folder, progress.share(job.number, len(files)))
        for job in map(Job, range(len(files)), originals, prepared, found.documents, files)
    ]
    checks = [own.checks for own in published]
    leftovers = Leftovers(
        *([*chain(*parts)] for parts in zip(*(own.leftovers for own in published), strict=True))
    )
    assessment = with_leftovers(assessment, leftovers)
    progress.at("reporting")
    summary = summarise(assessment, [own.public_name for own in files])
    html = report_html(assessment, summary, files, identifiers, None)
    with Crew([Task(partial(write_report, html, folder / outputs.REPORT))]) as crew:
        texts = {
            outputs.SUMMARY: summary.model_dump_json(indent=2) + "\n",
            outputs.FINDINGS: findings_json(assessment, found.documents, files, checks),
            outputs.CONTROL_SHEET: control_sheet(assessment, found.documents),
            outputs.UNEXPLAINED: as_always_keep(unexplained_terms(assessment.findings)),
        }
        for path, text in texts.items():
            (folder / path).write_text(text, encoding="utf-8", newline="")
        crew.results()
    return Result(summary, files, leftovers)
