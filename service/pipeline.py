"""read -> find -> link -> plan -> rewrite -> write -> verify -> report"""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from nlp_models.analyzer import DEFAULT_MODEL, ModelMissingError
from nlp_models.finder import Found, Hints, find
from nlp_models.mentions import Mention
from service import outputs
from service.assessment import Assessment, assess
from service.errors import BadInputError
from service.pdf.marked_up import write_marked_up
from service.pdf.opening import Source, open_pdf
from service.pdf.preparing import prepare
from service.pdf.reading import Reading, read
from service.pdf.redacted import write_redacted
from service.pdf.typeset import Palette
from service.pdf.verifying import verify
from service.planning import Evidence
from service.policy import Policy
from service.population.datasets import read_population
from service.population.events import Dictionary, read_meddra
from service.population.tables import TableFile
from service.progress import Listener, Progress
from service.reports.findings import findings_report
from service.reports.models import Summary
from service.reports.summary import summarise
from service.review import Concern, Note
from service.rewrite.edits import line_edits
from service.rewrite.identifiers import DirectIdentifiers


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


def run(package: Package, out: Path, listener: Listener = lambda step: None) -> Result:
    evidence = _read_evidence(package)
    progress = Progress([_page_count(source) for source in package.documents], listener)
    with outputs.staged(out) as stage:
        prepared = [prepare(s, stage / f"{n}.pdf") for n, s in enumerate(package.documents)]
        readings = [read(s, n, progress.pages_of("reading", n)) for n, s in enumerate(prepared)]
        found = _find(readings, evidence, package.policy, progress)
        progress.at("planning")
        notes = [note for reading in readings for note in reading.notes]
        notes += [Note(Concern.NOT_ENGLISH, *where) for where in found.foreign_pages]
        evidence = replace(
            evidence, stated_size=found.study_size, rare_indication=found.rare_indication
        )
        assessment = assess(found.mentions, notes, evidence, package.policy)
        files = _write(package.documents, prepared, assessment, stage, progress)
        return Result(_report(assessment, readings, files, stage), files)


def _read_evidence(package: Package) -> Evidence:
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


def _page_count(source: Source) -> int:
    with open_pdf(source) as document:
        return int(document.page_count)


def _find(
    readings: Sequence[Reading], evidence: Evidence, policy: Policy, progress: Progress
) -> Found:
    population, settings = evidence.population, policy.identifiers
    hints = Hints(
        subject_ids=[person.ids[0] for person in population.people] if population else (),
        products=sorted(population.products) if population else (),
        id_patterns=settings.id_patterns,
        always_redact=settings.always_redact,
        always_keep=settings.always_keep,
        model=os.environ.get("CSR_REDACT_MODEL") or DEFAULT_MODEL,
    )
    lines = [line for reading in readings for line in reading.lines]
    try:
        return find(lines, hints, lambda line: progress.at("finding", line.document, line.page))
    except ModelMissingError:
        raise BadInputError(
            "model-missing",
            f"The spaCy model {hints.model} is not installed, or recognises no entities.",
            "Set CSR_REDACT_MODEL to an installed model or its folder, or unset it.",
        ) from None


def _write(
    originals: Sequence[Source],
    sources: Sequence[Source],
    assessment: Assessment,
    stage: Path,
    progress: Progress,
) -> list[outputs.DocumentFiles]:
    identifiers = DirectIdentifiers.of(assessment.findings)
    files = outputs.name_files([source.name for source in sources], identifiers.removed_from)
    labels = assessment.policy.labels
    palette = Palette(
        labels.personal_box,
        labels.personal_text,
        labels.confidential_box,
        labels.confidential_text,
        labels.tint,
    )
    for number, (source, own) in enumerate(zip(sources, files, strict=True)):
        findings = [f for f in assessment.findings if f.mention.document == number]
        edits, redacted = line_edits(findings), stage / own.redacted
        write_redacted(
            source,
            redacted,
            edits,
            palette,
            identifiers.occur_in,
            progress.pages_of("writing", number),
        )
        verify(
            source, redacted, edits, identifiers.occur_in, progress.pages_of("verifying", number)
        )
        write_marked_up(
            originals[number],
            source,
            stage / own.marked_up,
            findings,
            progress.pages_of("marking up", number),
        )
    return files


def _report(
    assessment: Assessment,
    readings: Sequence[Reading],
    files: Sequence[outputs.DocumentFiles],
    stage: Path,
) -> Summary:
    def page_of(mention: Mention) -> int:
        targets = readings[mention.document].bookmark_pages[mention.spans[0].line.index :]
        return mention.page or next(iter(targets), 1)

    summary = summarise(assessment, [own.public_name for own in files])
    findings = findings_report(assessment, [own.name for own in files], page_of)
    (stage / outputs.SUMMARY).write_text(summary.model_dump_json(indent=2) + "\n", encoding="utf-8")
    (stage / outputs.FINDINGS).write_text(json.dumps(findings, indent=1) + "\n", encoding="utf-8")
    return summary
