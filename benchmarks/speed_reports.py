"""The reports that are timed."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

import pymupdf

import samples

_TESTS = ("Albumin", "Bilirubin", "Calcium", "Creatinine", "Glucose", "Potassium", "Sodium")
_STATISTICS = ("n", "Mean", "SD", "Median", "Minimum", "Maximum")
_VISITS_PER_PAGE = 4
_RUN = 100  # pages


class Report(NamedTuple):
    path: Path
    population: Path

    @property
    def pages(self) -> int:
        with pymupdf.open(self.path) as document:
            return len(document)


def pilot(corpus: Path) -> Report:
    folder = corpus / "cdisc-pilot"
    return Report(folder / "csr-cdiscpilot01.pdf", folder / "dm.xpt")


def narratives(folder: Path) -> Report:
    sample = samples.generate(folder, subjects=400, narratives=400, listings=False)
    return Report(sample.report, sample.population)


def long_report(folder: Path, subjects: int, pages: int) -> Report:
    """Every subject has a narrative and is in the listings. Summary tables fill the other pages."""
    sample = samples.generate(folder, subjects=subjects, narratives=subjects)
    path, chance = folder / "long-csr.pdf", Random(pages)
    with pymupdf.open(sample.report) as document:
        numbers = range(1, pages - len(document) + 1)
        # A page costs more to add the more there are, so they are made in short runs.
        for at in range(0, len(numbers), _RUN):
            with pymupdf.open() as tables:
                for number in numbers[at : at + _RUN]:
                    page, lines = tables.new_page(-1, 792, 612), list(_table(number, chance))
                    page.insert_text((54, 60), lines, fontname="cour", fontsize=9)
                document.insert_pdf(tables)
        document.save(path, garbage=1, deflate=True)
    return Report(path, sample.population)


def one_paragraph(folder: Path, sentences: int) -> Path:
    """A text file with a single line."""
    days = (date(2001, 1, 1) + timedelta(number % 5000) for number in range(sentences))
    told = (f"On {day:%d %B %Y} she had a headache and saw Dr. Aune in Quorn." for day in days)
    path = folder / f"paragraph-{sentences}.txt"
    path.write_text(" ".join(["Subject 5120-0031 was a 67-year-old woman.", *told]), "utf-8")
    return path


def _table(number: int, chance: Random) -> Iterator[str]:
    def row(visit: str, statistic: str, cells: list[str]) -> str:
        return f"{visit:<12}{statistic:<12}" + "".join(f"{cell:>14}" for cell in cells)

    yield f"Table 14.6.{number} Summary of {chance.choice(_TESTS)} by Visit (Safety Population)"
    yield ""
    yield row("", "", ["Placebo", "Placebo", "Active", "Active", "Total", "Total"])
    yield row("Visit", "Statistic", ["Value", "Change"] * 3)
    for visit in range(_VISITS_PER_PAGE):
        yield ""
        for statistic in _STATISTICS:
            cells = [f"{chance.uniform(1, 150):.{0 if statistic == 'n' else 2}f}" for _ in range(6)]
            yield row(f"Week {4 * visit + 2}" if statistic == "n" else "", statistic, cells)
    yield ""
    yield "Change is from the last value before the first dose. SD = standard deviation."
