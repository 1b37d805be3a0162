"""A generated report with its truth."""

import json
from collections import Counter
from pathlib import Path

from benchmarks.accuracy.legibility import checkable_terms
from benchmarks.accuracy.records import Label, Term, Truth
from samples import generate


def generated_truth(folder: Path, style: str, seed: int, subjects: int, narratives: int) -> Truth:
    sample = generate(folder, style=style, seed=seed, subjects=subjects, narratives=narratives)
    truth = json.loads(sample.truth.read_text(encoding="utf-8"))
    # A bare figure from an aggregate table is no clinical term, and would swell the share kept.
    terms = Counter((k["page"], k["text"]) for k in truth["kept"] if _has_letters(k["text"]))
    return Truth(
        name=style,
        report=sample.report,
        study_size=truth["study_size"],
        subjects={subject["id"]: subject["values"] for subject in truth["subjects"]},
        labels=tuple(Label(**entry) for entry in truth["identifiers"]),
        terms=checkable_terms(sample.report, (Term(*key, n) for key, n in terms.items())),
    )


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))
