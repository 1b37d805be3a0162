"""csr-redact assess"""

import gc
import os
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from service import intake, outputs
from service.cli.printing import figure, print_rows
from service.cli.progress_bar import progress_bar
from service.documents import Source
from service.errors import BadInputError
from service.memory import collecting_paused

# The policy and all that follows it are imported while the pages are being read.
if TYPE_CHECKING:
    from service.pipeline import Package, Result
    from service.reports.models import Summary

NEEDS_A_PERSON = 3
_SOURCES = {
    "dataset": "from the population file",
    "study-size": "as given",
    "documents": "the subjects found",
}


def run(arguments: Namespace) -> int:
    password = arguments.password or os.environ.get("CSR_REDACT_PDF_PASSWORD")
    documents = [Source(path, path.name, password) for path in arguments.reports]
    with collecting_paused():
        with intake.begun(documents, arguments.out) as begun, progress_bar() as show:
            from service.pipeline import finish

            result = finish(begun, _package(documents, arguments), show)
        gc.freeze()  # the program is about to end, so no collection is worth its time
    _print(result, arguments.out)
    return 0 if result.summary.sufficient and not result.summary.needs_review else NEEDS_A_PERSON


def _package(documents: list[Source], arguments: Namespace) -> "Package":
    from service.pipeline import Package
    from service.policy import load_policy
    from service.population.tables import TableFile

    population, reference, meddra = (
        [TableFile(path, path.name) for path in paths]
        for paths in (arguments.population, arguments.reference, _meddra_files(arguments.meddra))
    )
    policy = load_policy(arguments.policy)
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


def _print(result: "Result", out: Path) -> None:
    summary = result.summary
    population, measure = summary.population, summary.release.measure
    before, after = (figure(getattr(risk, measure)) for risk in (summary.before, summary.after))
    flagged = len(summary.needs_review)
    treated = (
        f"{name}: " + ", ".join(f"{n} {how}" for how, n in dict(t).items() if how != "level" and n)
        for name, t in summary.attributes.items()
    )
    print_rows(
        (
            "Subjects",
            [
                f"{summary.subjects} found, in a population of {population.size} "
                f"({population.evidence or _SOURCES[population.source]})"
            ],
        ),
        (
            "Maximum risk" if measure == "max" else "Average risk",
            [
                f"{before} before, {after} after (threshold {summary.threshold:g}, policy "
                f"{summary.policy})"
            ],
        ),
        ("Verdict", [_verdict(summary)]),
        (
            "Values",
            [*treated, f"utility {summary.utility.score:.2f} of 1{_gain(summary)}"]
            if summary.attributes
            else [],
        ),
        ("Needs a look", summary.warnings[:flagged]),
        ("Warnings", summary.warnings[flagged:]),
        (
            "Public",
            [
                str(out / path)
                for path in (
                    *(d.redacted for d in result.documents),
                    outputs.SUMMARY,
                    outputs.REPORT,
                )
            ],
        ),
        (
            "Confidential",
            [
                str(out / path)
                for path in (
                    *(d.marked_up for d in result.documents),
                    outputs.FINDINGS,
                    outputs.UNEXPLAINED,
                    outputs.CONTROL_SHEET,
                )
            ],
        ),
    )


def _verdict(summary: "Summary") -> str:
    if not summary.sufficient:
        return "NOT ready to publish; see below."
    return "The threshold is met" + (
        ", but some pages need a look." if summary.needs_review else "."
    )


def _gain(summary: "Summary") -> str:
    gain = summary.population_file_gain
    if gain is None or gain.estimated_utility < summary.utility.score + 0.05:
        return ""
    return f"; a population file would raise it to roughly {gain.estimated_utility:.1f}"
