"""Measure recall, precision, attribution, terms kept and leaks, beside stock Presidio."""

import argparse
import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.accuracy import tables
from benchmarks.accuracy.baseline import run_baseline
from benchmarks.accuracy.case_reports import case_report_truth
from benchmarks.accuracy.generated import generated_truth
from benchmarks.accuracy.product import ProductError, run_product
from benchmarks.accuracy.records import BenchmarkError, Truth
from benchmarks.accuracy.scoring import Miss, Score, score
from benchmarks.accuracy.tables import BASELINE, PRODUCT, Group
from samples import STYLES
from samples.generator import SizeError

CORPUS_VARIABLE = "CSR_REDACT_CORPUS"
_CASES = "case-reports"


def main(argv: Sequence[str] | None = None) -> None:
    parser = _parser()
    args = parser.parse_args(argv)
    try:
        with TemporaryDirectory() as scratch:
            groups = list(_groups(args, args.keep or Path(scratch)))
    except SizeError as error:
        parser.error(str(error))
    except BenchmarkError as error:
        sys.exit(f"error: {error}")
    misses = _misses(groups) if args.misses else {}
    print(_json(args, groups, misses) if args.json else _markdown(groups, misses))
    if any(group.failures for group in groups):
        sys.exit(1)


def _groups(args: argparse.Namespace, folder: Path) -> Iterator[Group]:
    sizes = f"{args.subjects} subjects and {args.narratives} narratives each, seed {args.seed}"
    if styles := [style for style in STYLES if style in args.styles]:
        truths = (
            generated_truth(folder / style, style, args.seed, args.subjects, args.narratives)
            for style in styles
        )
        yield _group(f"Generated reports ({sizes})", truths, args)
    if _CASES not in args.styles:
        return
    if corpus := os.environ.get(CORPUS_VARIABLE):
        truth = case_report_truth(Path(corpus) / "case-reports.json", folder / _CASES)
        yield _group("Public case reports", [truth], args)
    else:
        print(f"Case reports skipped: set {CORPUS_VARIABLE} to their folder.", file=sys.stderr)


def _group(title: str, truths: Iterable[Truth], args: argparse.Namespace) -> Group:
    scores, failures = {}, {}
    for truth in truths:
        try:
            scores[truth.name] = _measure(truth, args)
        except ProductError as error:
            failures[truth.name] = str(error)
    return Group(title, scores, failures)


def _measure(truth: Truth, args: argparse.Namespace) -> dict[str, Score]:
    print(f"Measuring {truth.name}", file=sys.stderr)
    scores = {PRODUCT: score(truth, run_product(truth, truth.report.parent / "out"))}
    if not args.no_baseline:
        scores[BASELINE] = score(truth, run_baseline(truth))
    return scores


def _misses(groups: Sequence[Group]) -> dict[str, tuple[Miss, ...]]:
    return {
        report: scores[PRODUCT].misses
        for group in groups
        for report, scores in group.scores.items()
    }


def _markdown(groups: Sequence[Group], misses: dict[str, tuple[Miss, ...]]) -> str:
    listed = (tables.misses_markdown(report, found) for report, found in misses.items() if found)
    return "\n\n".join([*map(tables.group_markdown, groups), *listed])


def _json(
    args: argparse.Namespace, groups: Sequence[Group], misses: dict[str, tuple[Miss, ...]]
) -> str:
    described = [
        {
            "title": group.title,
            "failures": group.failures,
            "total": group.totals(),
            "reports": {
                report: {system: result.figures for system, result in scores.items()}
                for report, scores in group.scores.items()
            },
        }
        for group in groups
    ]
    settings = {name: getattr(args, name) for name in ("seed", "subjects", "narratives")}
    return json.dumps({**settings, "groups": described, "misses": misses}, indent=1, default=asdict)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    everything = (*STYLES, _CASES)
    parser.add_argument(
        "--styles",
        nargs="+",
        choices=everything,
        default=everything,
        metavar="NAME",
        help=f"any of {', '.join(everything)} (default all); the last needs {CORPUS_VARIABLE}",
    )
    for flag, default, meaning in (
        ("--seed", 1, "of the generated reports"),
        ("--subjects", 60, "in each generated report"),
        ("--narratives", 24, "in each generated report"),
    ):
        parser.add_argument(
            flag, type=int, default=default, metavar="N", help=f"{meaning} (default {default})"
        )
    for flag, meaning in (
        ("--misses", "list the product's misses"),
        ("--no-baseline", "leave out stock Presidio"),
        ("--json", "print counts as JSON instead of Markdown"),
    ):
        parser.add_argument(flag, action="store_true", help=meaning)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the reports and results")
    return parser


if __name__ == "__main__":
    main()
