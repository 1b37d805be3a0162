"""Invent a cohort, write it up, typeset it and record what was printed."""

from dataclasses import dataclass
from pathlib import Path
from random import Random

from samples.content.cohort import Cohort, invent_cohort
from samples.content.report import compose_report
from samples.document import Document
from samples.house.loader import load_house
from samples.house.numbering import renumber
from samples.house.report import compose_house_report
from samples.population import write_population
from samples.styles import PLAIN, STYLE_FILES, STYLES
from samples.truth import write_truth
from samples.typeset.pages import lay_out
from samples.typeset.pdf import write_pdf
from samples.typeset.style import Style

DEFAULT_SUBJECTS = 240
DEFAULT_NARRATIVES = 12


class SizeError(ValueError):
    """No study of the requested size can exist."""


@dataclass(frozen=True)
class Sample:
    report: Path
    population: Path
    truth: Path


def generate(
    folder: Path,
    *,
    seed: int = 1,
    subjects: int = DEFAULT_SUBJECTS,
    narratives: int = DEFAULT_NARRATIVES,
    listings: bool = True,
    style: str = PLAIN,
) -> Sample:
    """Write the three files into `folder`. The same arguments give the same bytes."""
    _check_sizes(subjects, narratives)
    if style not in STYLES:
        raise ValueError(f"style must be one of {', '.join(STYLES)}; got {style!r}")
    folder.mkdir(parents=True, exist_ok=True)
    sample = Sample(folder / "sample-csr.pdf", folder / "population.csv", folder / "truth.json")

    cohort, document, look = _invent(style, seed, subjects, narratives, listings=listings)
    pages = lay_out(document, look)

    write_pdf(sample.report, document, pages)
    write_population(sample.population, cohort, document.protocol)
    write_truth(sample.truth, cohort, [page.marked() for page in pages])
    return sample


def _invent(
    style: str, seed: int, subjects: int, narratives: int, *, listings: bool
) -> tuple[Cohort, Document, Style]:
    if style == PLAIN:
        # Seeded with a string because Random ignores the sign of an integer.
        rng = Random(str(seed))
        cohort = invent_cohort(rng, subjects, narratives)
        return cohort, compose_report(rng, cohort, listings=listings), Style()
    house = load_house(STYLE_FILES[style])
    rng = Random(f"{style} {seed}")
    cohort = invent_cohort(rng, subjects, narratives, house.vocabulary.diagnoses)
    cohort = renumber(cohort, house.numbering)
    return cohort, compose_house_report(rng, cohort, house, listings=listings), house.look


def _check_sizes(subjects: int, narratives: int) -> None:
    if subjects < 2:
        raise SizeError(f"subjects must be at least 2, one for each arm; got {subjects}")
    if not 0 <= narratives <= subjects:
        raise SizeError(
            f"narratives must be between 0 and the number of subjects ({subjects}); "
            f"got {narratives}"
        )
