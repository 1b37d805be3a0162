"""Small reports for tests, typeset with ReportLab and read back with pdfplumber."""

import json
import re
import shutil
import subprocess
import textwrap
from dataclasses import dataclass
from pathlib import Path

import numpy
import pdfplumber
import pymupdf
import pypdfium2
from reportlab.pdfgen.canvas import Canvas

from service import pipeline
from service.model.documents import Source
from service.policy.loading import parse_policy
from service.population.tables import TableFile
from service.stages.read.evidence import Package
from service.stages.report import Result

NARRATIVE = (
    "Subject 5120-0031, a 67-year-old woman, received the first dose on 04 May 2020. "
    "She developed a rash on 13 May 2020 and was seen by Dr. Ilse Verhaegen."
)


def draw(path, *painters, size=(612, 792)):
    """One page for each function of a canvas."""
    canvas = Canvas(str(path), pagesize=size, invariant=True)
    for paint in painters:
        canvas.setFont("Times-Roman", 11)
        paint(canvas)
        canvas.showPage()
    canvas.save()
    return path


def prose(text, top=700):
    def paint(canvas):
        lines = (line for part in text.split("\n") for line in textwrap.wrap(part, 95) or [""])
        for number, line in enumerate(lines):
            canvas.drawString(72, top - 14 * number, line)

    return paint


def write_report(path, text=NARRATIVE):
    return draw(path, *map(prose, text.split("\f")))


def write_table(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")
    return TableFile(path, path.name)


def page_texts(path):
    with pdfplumber.open(path) as pdf:
        return [" ".join(page.extract_text().split()) for page in pdf.pages]


@dataclass
class Outcome:
    out: Path
    result: Result

    @property
    def summary(self):
        return self.result.summary

    @property
    def redacted(self):
        return self.out / self.result.documents[0].redacted

    @property
    def marked_up(self):
        return self.out / self.result.documents[0].marked_up

    @property
    def text(self):
        return " ".join(page_texts(self.redacted))

    @property
    def findings(self):
        return json.loads((self.out / "confidential" / "findings.json").read_text())

    @property
    def concerns(self):
        return {item.concern: item.pages for item in self.summary.needs_review}


def assess(*paths, policy='extends = "ema"', password=None, out=None, **options):
    if "population" not in options:
        options.setdefault("study_size", 200)
    out = out or paths[0].parent / f"{paths[0].stem}-out"
    sources = [Source(path, path.name, password) for path in paths]
    return Outcome(out, pipeline.run(Package(sources, parse_policy(policy), **options), out))


def rendered(path, page=1, scale=2):
    document = pypdfium2.PdfDocument(path)
    return numpy.array(document[page - 1].render(scale=scale, grayscale=True).to_pil(), int)


def stream_text(path, page=1):
    """The text in the order in which it is stored, as copying gives it."""
    with pymupdf.open(path) as document:
        return " ".join(document[page - 1].get_text().split())


def everything_in(path):
    """Every object and decoded stream, with hex strings spelt out."""
    with pymupdf.open(path) as document:
        xrefs = range(1, document.xref_length())
        parts = [document.xref_object(x).encode() + (document.xref_stream(x) or b"") for x in xrefs]
    raw = b"\n".join(parts)
    spelt = (bytes.fromhex(h.decode()) for h in re.findall(rb"<((?:[0-9A-Fa-f]{2})+)>", raw))
    return b"\n".join([raw, *spelt]).replace(b"\0", b"").decode("latin-1")


def assert_well_formed(path):
    if shutil.which("qpdf"):
        done = subprocess.run(["qpdf", "--check", path], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    with pymupdf.open(path) as document:
        assert not document.is_repaired
        assert document.metadata["encryption"] is None


def without_new_ids(text):
    """They are random, and may hold the very digits that a test looks for."""
    return re.sub(r"999\d{6}", "", text)
