"""csr-redact assess"""

import os
from argparse import Namespace
from pathlib import Path

from service import pipeline
from service.cli.printing import figure, print_rows
from service.cli.progress_bar import progress_bar
from service.errors import BadInputError
from service.model import outputs
from service.model.documents import Source
from service.model.summary import PopulationUsed, StudyFigures, Summary
from service.policy import load_policy
from service.policy.loading import with_table_options
from service.policy.studies import with_studies
from service.population.tables import TableFile
from service.stages.read.evidence import Package
from service.stages.report import Result
from service.stages.report.delivery import from_earlier_runs

NEEDS_A_PERSON = 3
_FROM_BEFORE = "This run did NOT write these, and its risk summary does not cover them:"
_SOURCES = {
    "dataset": "from the population file",
    "study-size": "as given",
    "documents": "the subjects found",
}


def run(arguments: Namespace) -> int:
    password = arguments.password or os.environ.get("CSR_REDACT_PDF_PASSWORD")
    documents = [Source(path, path.name, password) for path in arguments.reports]
    package = _package(documents, arguments)
    with progress_bar() as show:
        result = pipeline.run(package, arguments.out, show)
    _print(result, arguments.out)
    return 0 if result.summary.sufficient and not result.summary.needs_review else NEEDS_A_PERSON


def _package(documents: list[Source], arguments: Namespace) -> Package:
    population, reference, meddra = (
        [TableFile(path, path.name) for path in paths]
        for paths in (arguments.population, arguments.reference, _meddra_files(arguments.meddra))
    )
    policy = with_studies(load_policy(arguments.policy), arguments.study, arguments.pool)
    policy = with_table_options(policy, arguments.column, arguments.code, arguments.encoding)
    return Package(documents, policy, population, reference, meddra, arguments.study_size)


def _meddra_files(path: Path | None) -> list[Path]:
    if path is None or path.is_file():
        return [path] if path else []
    found = [file for file in path.rglob("*") if file.name.lower() in ("mdhier.asc", "llt.asc")]
    if not found:
        raise BadInputError(
            "bad-meddra", f"{path} holds no mdhier.asc.", "Give your MedDRA's MedAscii folder."
        )
    return found


def _print(result: Result, out: Path) -> None:
    summary = result.summary
    population, measure = summary.population, summary.release.measure
    before, after = (figure(getattr(risk, measure)) for risk in (summary.before, summary.after))
    several = len(summary.studies) > 1
    flagged, earlier = len(summary.needs_review), from_earlier_runs(result, out)
    treated = (
        f"{name}: " + ", ".join(f"{n} {how}" for how, n in dict(t).items() if how != "level" and n)
        for name, t in summary.attributes.items()
    )
    print_rows(
        (
            "Subjects",
            [
                f"{summary.subjects} found, in a population of {population.size} "
                f"({_source(population) if not several else 'over all the studies'})"
            ],
        ),
        (
            "Maximum risk" if measure == "max" else "Average risk",
            [
                f"{before} before, {after} after (threshold {summary.threshold:g}, policy "
                f"{summary.policy})"
            ],
        ),
        ("By study", [_study(own, measure) for own in summary.studies if several]),
        ("Verdict", [_verdict(summary)]),
        (
            "Values",
            [*treated, f"utility {summary.utility.score:.2f} of 1{_gain(summary)}"]
            if summary.attributes
            else [],
        ),
        ("Needs a look", summary.warnings[:flagged]),
        ("Warnings", summary.warnings[flagged:]),
        ("Public", _written(result, out, outputs.PUBLIC)),
        ("Confidential", _written(result, out, outputs.CONFIDENTIAL)),
        ("From before", [_FROM_BEFORE, *map(str, earlier)] if earlier else []),
    )


def _source(population: PopulationUsed) -> str:
    return population.evidence or _SOURCES[population.source]


def _study(study: StudyFigures, measure: str) -> str:
    return (
        f"{study.name}: {figure(getattr(study.after, measure))} after, with {study.subjects} found "
        f"in a population of {study.population.size} ({_source(study.population)})"
    )


def _written(result: Result, out: Path, part: Path) -> list[str]:
    return [str(out / path) for path in result.files.values() if path.parent == part]


def _verdict(summary: Summary) -> str:
    if not summary.sufficient:
        return "NOT ready to publish; see below."
    return "The threshold is met" + (
        ", but some pages need a look." if summary.needs_review else "."
    )


def _gain(summary: Summary) -> str:
    gain = summary.population_file_gain
    if gain is None or gain.estimated_utility < summary.utility.score + 0.05:
        return ""
    return f"; a population file would raise it to roughly {gain.estimated_utility:.1f}"
