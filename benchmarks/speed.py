"""Whole-process wall times, as ratios from one run: python -m benchmarks.speed [--only ROW ...]"""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks import speed_reports
from benchmarks.speed_reports import Report
from benchmarks.speed_review import time_decisions

CORPUS_VARIABLE = "CSR_REDACT_CORPUS"
_OURS = (str(Path(sys.executable).with_name("csr-redact")),)
_BASELINE = (sys.executable, "-m", "benchmarks.speed_baseline")
_KEEPING = (sys.executable, "-m", "benchmarks.speed_keeping")
_EXTRACTION = "extraction"
_WRITTEN = (0, 3)  # 3 also says that a page needs a person's look
_SAMPLE_SECONDS = 0.5
_ROUNDS = 3


class Row(NamedTuple):
    work: str
    measured: str
    result: str = ""
    target: str = ""
    met: bool | None = None


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int


def measure(command: Sequence[str | Path], *, memory: bool = False) -> Usage:
    """Reading the memory maps takes time itself, so it is done only on request."""
    started, peak = time.perf_counter(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.returncode is None:
            try:
                process.wait(_SAMPLE_SECONDS if memory else None)
            except subprocess.TimeoutExpired:
                peak = max(peak, _resident(process.pid))
    if process.returncode not in _WRITTEN:
        raise SystemExit(f"{command[0]} ended with status {process.returncode}.")
    return Usage(time.perf_counter() - started, peak)


def _resident(pid: int) -> int:
    """PSS counts a page that forked processes share once. Only Linux has it."""
    total = 0
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            with suppress(psutil.Error):
                info = process.memory_full_info()
                total += getattr(info, "pss", info.rss)
    return total


def _assess(
    report: Report, folder: Path, command: Sequence[str] = _OURS, *, memory: bool = False
) -> Usage:
    out = Path(tempfile.mkdtemp(dir=folder)) / "out"
    arguments = report.path, "--population", report.population, "--out", out
    return measure([*command, "assess", *map(str, arguments)], memory=memory)


def _against_baseline(work: str, report: Report, folder: Path, target: int) -> Row:
    """In turns, since a shared machine's speed drifts within minutes."""
    stock = [*_BASELINE, str(report.path), str(folder / "baseline.pdf")]
    rounds = [(measure(stock).seconds, _assess(report, folder).seconds) for _ in range(_ROUNDS)]
    baseline, ours = map(median, zip(*rounds, strict=True))
    return Row(
        f"{work}, {report.pages:,} pages",
        f"ours {ours:.1f} s, baseline {baseline:.1f} s",
        f"{baseline / ours:.2f} times the speed",
        f"at least {target}",
        baseline / ours >= target,
    )


def pilot(folder: Path) -> Iterator[Row]:
    if corpus := os.environ.get(CORPUS_VARIABLE):
        yield _against_baseline("CDISC pilot report", speed_reports.pilot(Path(corpus)), folder, 4)
    else:
        yield Row("CDISC pilot report", f"skipped: set {CORPUS_VARIABLE}")


def narratives(folder: Path) -> Iterator[Row]:
    report = speed_reports.narratives(folder / "narratives")
    yield _against_baseline("All narratives", report, folder, 3)


@cache
def _large(folder: Path) -> tuple[Report, Usage]:
    """Its time includes saving the extraction for `decision`, which counts against us."""
    report = speed_reports.long_report(folder / "large", subjects=3000, pages=10_000)
    command = *_KEEPING, str(folder / _EXTRACTION)
    return report, _assess(report, folder, command, memory=True)


def scale(folder: Path) -> Iterator[Row]:
    short = speed_reports.long_report(folder / "small", subjects=300, pages=1000)
    # On both sides of the long run, for the same reason as the turns above.
    before, (long, large) = _assess(short, folder, memory=True), _large(folder)
    after = _assess(short, folder, memory=True)
    small = before._replace(seconds=(before.seconds + after.seconds) / 2)
    growth = large.seconds / small.seconds
    yield Row(
        "1,000 pages with 300 subjects, to 10,000 with 3,000",
        " to ".join(
            f"{usage.seconds:.1f} s ({report.pages / usage.seconds:.0f} pages a second)"
            for report, usage in ((short, small), (long, large))
        ),
        f"{growth:.1f} times the time",
        "at most 12",
        growth <= 12,
    )
    yield Row(
        "Peak memory (PSS) of all processes",
        f"{small.peak_bytes / 1e9:.2f} GB to {large.peak_bytes / 1e9:.2f} GB",
        f"{large.peak_bytes / 1e9:.2f} GB",
        "under 2",
        large.peak_bytes < 2e9,
    )


def decision(folder: Path) -> Iterator[Row]:
    seconds = time_decisions(_OURS, _large(folder)[0], folder / _EXTRACTION, folder / "service")
    yield Row("Opening the review of 10,000 pages", f"{seconds.pop('open'):.1f} s, once")
    for name, taken in seconds.items():
        work = f"One decision ({name})"
        yield Row(work, "new risk and page preview", f"{taken:.2f} s", "about 1", taken < 1.5)


def paragraph(folder: Path) -> Iterator[Row]:
    short, long = (
        measure([*_OURS, "assess", path, "--study-size", "200", "--out", path.with_suffix("")])
        for path in (speed_reports.one_paragraph(folder, count) for count in (3000, 12_000))
    )
    growth = long.seconds / short.seconds
    yield Row(
        "One paragraph of 3,000 dated sentences, to one of 12,000",
        f"{short.seconds:.1f} s to {long.seconds:.1f} s",
        f"{growth:.1f} times the time",
        "at most 5",
        growth <= 5,
    )


ROWS: dict[str, Callable[[Path], Iterator[Row]]] = {
    row.__name__: row for row in (pilot, narratives, scale, decision, paragraph)
}


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=ROWS, default=list(ROWS), metavar="ROW")
    names = parser.parse_args().only
    # The user's own settings could change the work, or point the server at a real database.
    for variable in [name for name in os.environ if name.startswith("CSR_REDACT_")]:
        if variable != CORPUS_VARIABLE:
            del os.environ[variable]
    # As installing does. Otherwise a checkout may be compiled again in every run.
    for package in ("nlp_models", "risk", "service"):
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
    print("| Work | Measured | Result | Target | Met |\n|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            for row in ROWS[name](Path(folder)):
                met = {True: "yes", False: "no", None: ""}[row.met]
                print("| " + " | ".join([*row[:-1], met]) + " |", flush=True)


if __name__ == "__main__":
    main()
