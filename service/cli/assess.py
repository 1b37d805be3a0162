"""csr-redact assess"""

import gc
import os
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from service import outputs, pipeline
from service.cli.printing import figure, print_rows
from service.documents import Source
from service.errors import BadInputError
from service.memory import collecting_paused
from service.policy import load_policy
from service.population.tables import TableFile
from service.progress import Step
from service.reports.models import Summary

NEEDS_A_PERSON = 3
_SOURCES = {
    "dataset": "from the population file",
    "study-size": "as given",
    "documents": "the subjects found",
}


def run(arguments: Namespace) -> int:
    password = arguments.password or os.environ.get("CSR_REDACT_PDF_PASSWORD")
    package = pipeline.Package(
        documents=[Source(path, path.name, password) for path in arguments.reports],
        policy=load_policy(arguments.policy),
        population=_tables(arguments.population),
        reference=_tables(arguments.reference),
        meddra=_tables(_meddra_files(arguments.meddra)),
        study_size=arguments.study_size,
    )
    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description:<24}"),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    with Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=False,
        disable=not console.is_terminal,
    ) as bar:
        # It is drawn from this thread: a second one would not be safe to fork from.
        task = bar.add_task("Starting", total=1)

        def show(step: Step) -> None:
            page = f", page {step.page}" if step.page else ""
            bar.update(
                task, completed=step.share, description=step.stage.capitalize() + page, refresh=True
            )

        with collecting_paused():
            result = pipeline.run(package, arguments.out, show)
            gc.freeze()  # the program is about to end, so no collection is worth its time
    _print(result, arguments.out)
    return 0 if result.summary.sufficient and not result.summary.needs_review else NEEDS_A_PERSON


def _tables(paths: Iterable[Path]) -> list[TableFile]:
    return [TableFile(path, path.name) for path in paths]


def _meddra_files(path: Path | None) -> list[Path]:
    if path is None or path.is_file():
        return [path] if path else []
    found = [file for file in path.rglob("*") if file.name.lower() in ("mdhier.asc", "llt.asc")]
    if not found:
        raise BadInputError(
            "bad-meddra", f"{path} holds no mdhier.asc.", "Give your MedDRA's MedAscii folder."
        )
    return found


def _print(result: pipeline.Result, out: Path) -> None:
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
                    outputs.CONTROL_SHEET,
                )
            ],
        ),
    )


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
