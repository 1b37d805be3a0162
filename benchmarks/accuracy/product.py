"""The product's result, through its command line alone."""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.accuracy.legibility import lost_terms
from benchmarks.accuracy.records import BenchmarkError, Finding, Result, Truth

# 3 means written, with a warning.
_SUCCESS = (0, 3)


class ProductError(BenchmarkError):
    """The product gave no result for one report."""


def run_product(truth: Truth, out: Path) -> Result:
    done = _assess(truth.report, truth.study_size, out)
    if done.returncode not in _SUCCESS:
        last_line = done.stderr.strip().rpartition("\n")[2]
        raise ProductError(f"exit status {done.returncode}: {last_line}")
    written = json.loads((out / "confidential" / "findings.json").read_text(encoding="utf-8"))
    findings = tuple(
        Finding(f["page"], f["kind"], f["text"], f["subject"], f["action"])
        for f in written["findings"]
        if not f.get("in_bookmark")
    )
    redacted = out / "public" / f"{truth.report.stem}.redacted.pdf"
    return Result(
        findings,
        {subject["id"]: subject["values"] for subject in written["subjects"]},
        lost_terms(truth.report, redacted, truth.terms),
        size_accepted=len(written["subjects"]) <= truth.study_size,
    )


def _assess(report: Path, study_size: int, out: Path) -> subprocess.CompletedProcess[str]:
    program = Path(sys.executable).with_name("csr-redact")
    command = [program, "assess", report, "--study-size", study_size, "--out", out]
    try:
        return subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    except FileNotFoundError:
        raise BenchmarkError(f"{program} is missing; install the project there") from None
