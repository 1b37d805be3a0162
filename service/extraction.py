"""The find stage, whose result is all that the later ones need."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from nlp_models.kinds import Kind
from nlp_models.mentions import Hit, Mention
from nlp_models.text import Span
from service.documents import Outline, Reading
from service.errors import BadInputError
from service.geometry import to_frame
from service.limits import cores
from service.marks import Marks, policy_marks
from service.planning import Evidence
from service.policy import Policy
from service.review import Concern, Note
from service.workers import Task

# Compiling the recognisers' patterns is left until the pages are being read.
if TYPE_CHECKING:
    from nlp_models import finder
    from nlp_models.survey import StudySize, Survey

_LOGO_PAGES = 3
_FEWEST_CHARACTERS, _MOST_CHARACTERS = 5_000, 100_000  # in one task of finding
_FOR_A_PASSAGE = 50  # characters that cost as much as starting on one


@dataclass(frozen=True)
class Document:
    name: str
    outline: Outline
    reading: Reading  # of its lines, only those read by OCR; the others can be read again


@dataclass(frozen=True)
class Extraction:
    documents: list[Document]
    mentions: list[Mention]
    notes: list[Note]
    marks: Marks
    study_size: "StudySize | None"
    rare_indication: bool


def model_settings() -> tuple[str, str]:
    """The spaCy model, and the file of the sponsor's own recognisers."""
    from nlp_models.finder import DEFAULT_MODEL

    model = os.environ.get("CSR_REDACT_MODEL") or DEFAULT_MODEL
    return model, os.environ.get("CSR_REDACT_RECOGNIZERS", "")


def load_models() -> None:
    from nlp_models.finder import warm_up
    from nlp_models.recognizers.analyzer import BadRecognizersError, ModelMissingError

    model, recognizers = model_settings()
    try:
        warm_up(model, recognizers)
    except ModelMissingError:
        raise BadInputError(
            "model-missing",
            f"The spaCy model {model} is not installed, or recognises no entities.",
            "Set CSR_REDACT_MODEL to an installed model or its folder, or unset it.",
        ) from None
    except BadRecognizersError as error:
        raise BadInputError(
            "bad-recognizers",
            f"{recognizers} cannot be read as Presidio's recognisers ({error}).",
            "Correct the file that CSR_REDACT_RECOGNIZERS names, or unset it.",
        ) from None


def lay_out(readings: Sequence[Reading], evidence: Evidence, policy: Policy) -> "finder.Work":
    from nlp_models import finder

    population, settings = evidence.population, policy.identifiers
    model, recognizers = model_settings()
    hints = finder.Hints(
        subject_ids=[person.ids[0] for person in population.people] if population else (),
        products=sorted(population.products) if population else (),
        id_patterns=settings.id_patterns,
        always_redact=settings.always_redact,
        always_keep=settings.always_keep,
        confidential=[(mark.term, mark.justification) for mark in policy.confidential if mark.term],
        model=model,
        recognizers=recognizers,
        gated=os.environ.get("CSR_REDACT_GATING") != "off",
    )
    return finder.lay_out([line for reading in readings for line in reading.lines], hints)


def batches(
    jobs: Sequence["finder.Job"], characters: Callable[[int], int]
) -> Iterator[list["finder.Job"]]:
    """Runs of passages, each from one document. `characters` gives a length for what is left."""
    batch: list[finder.Job] = []
    size, left = 0, sum(len(job.unit.text) + _FOR_A_PASSAGE for job in jobs)
    for job in jobs:
        if batch and (size > characters(left) or job.unit.document != batch[0].unit.document):
            yield batch
            batch, size, left = [], 0, left - size
        batch.append(job)
        size += len(job.unit.text) + _FOR_A_PASSAGE
    if batch:
        yield batch


def find_tasks(
    jobs: Sequence["finder.Job"], survey: "Survey", hints: "finder.Hints", names: Sequence[str]
) -> list[Task[dict[int, list[Hit]]]]:
    """Long tasks are the more efficient. The last are short, so that the cores finish together."""
    from nlp_models import finder

    shares = 2 * cores()
    parts = batches(jobs, lambda n: min(max(n // shares, _FEWEST_CHARACTERS), _MOST_CHARACTERS))
    documents = ((batch, batch[0].unit.document) for batch in parts)
    recognise = partial(finder.recognise, seen={})  # each process fills its own copy
    return [Task(partial(recognise, batch, survey, hints), n, names[n]) for batch, n in documents]


def conclude(
    work: "finder.Work",
    hits: Sequence[dict[int, list[Hit]]],
    names: Sequence[str],
    outlines: Sequence[Outline],
    readings: Sequence[Reading],
    policy: Policy,
) -> Extraction:
    from nlp_models import finder

    found = finder.gather(work, {number: own for part in hits for number, own in part.items()})
    covered = [
        Mention(
            Kind.COVERED,
            line.text,
            (Span.whole(line),),
            None,
            "live text under an earlier box",
            1.0,
        )
        for reading in readings
        for line in reading.covered
    ]
    ordered = sorted([*found.mentions, *covered], key=lambda m: (m.document, m.page))
    mentions = [mention._replace(number=number) for number, mention in enumerate(ordered)]
    notes = [note for reading in readings for note in reading.notes]
    notes += [Note(Concern.NOT_ENGLISH, *where) for where in found.foreign_pages]
    notes += [Note(Concern.UNDESCRIBED, *where) for where in found.undescribed_pages]
    notes += [
        Note(Concern.SIGNATURE, n, page) for n, o in enumerate(outlines) for page in o.signed_pages
    ]
    notes += _pictures_beside_subjects(readings, mentions)
    documents = [
        Document(
            name,
            outline,
            replace(
                reading,
                lines=[x for x in reading.lines if x.scanned],
                covered=[],
                small_pictures=[],
                notes=[],
            ),
        )
        for name, outline, reading in zip(names, outlines, readings, strict=True)
    ]
    marks = policy_marks(policy, names, outlines, readings)
    return Extraction(documents, mentions, notes, marks, found.study_size, found.rare_indication)


def _pictures_beside_subjects(
    readings: Sequence[Reading], mentions: Sequence[Mention]
) -> Iterator[Note]:
    """A picture at the same place in the margin of several pages is a logo."""
    about_subjects = {(m.document, m.page) for m in mentions if m.subject}
    for document, reading in enumerate(readings):
        repeats = Counter(box for _, box in reading.small_pictures)
        for page, box in reading.small_pictures:
            scan, view = reading.scans.get(page), reading.views[page]
            frame, place = to_frame(view.angle).box(view.box), to_frame(view.angle).box(box)
            margin = 0.15 * (frame.bottom - frame.top)
            in_margin = place.bottom < frame.top + margin or place.top > frame.bottom - margin
            logo = in_margin and repeats[box] >= min(_LOGO_PAGES, len(reading.views))
            if (document, page) in about_subjects and not logo and not (scan and scan.whole_page):
                yield Note(Concern.PICTURE, document, page)
