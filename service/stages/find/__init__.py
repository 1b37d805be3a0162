"""The find stage: from lines to mentions, each with its owner."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from nlp_models import finder
from nlp_models.kinds import Kind
from nlp_models.listings import Group, Listing
from nlp_models.mentions import Hit, Mention
from nlp_models.recognizers.unit import Unit
from nlp_models.subjects.roster import Listed
from nlp_models.survey import Survey
from nlp_models.text import Span
from service.errors import BadInputError
from service.model.concerns import Concern, Note
from service.model.documents import Prepared, Reading
from service.model.extraction import Document, Extraction
from service.model.file_names import describes_people
from service.model.geometry import line_box, to_frame
from service.model.marks import Area, Marks
from service.model.ordering import is_reordered
from service.policy import Policy
from service.runtime.context import Context
from service.runtime.limits import cores
from service.runtime.processes import Beat
from service.stages.find.models import model_settings
from service.stages.find.policy_marks import policy_marks
from service.stages.find.policy_mentions import with_policy_mentions
from service.stages.read.evidence import Evidence

_LOGO_PAGES = 3
_FEWEST_CHARACTERS, _MOST_CHARACTERS = 5_000, 100_000  # in one batch
_FOR_A_PASSAGE = 50  # characters that cost as much as starting on one


def find(
    documents: Sequence[Prepared],
    readings: Sequence[Reading],
    evidence: Evidence,
    policy: Policy,
    context: Context,
) -> Extraction:
    context.progress.at("finding")
    lines = [line for reading in readings for line in reading.lines]
    drawn = [question for reading in readings for question in reading.questions]
    work = finder.lay_out(lines, _hints(evidence, policy, documents), drawn)
    parts = [documents[batch[0].unit.document].part(batch) for batch in batches(work.jobs)]
    report = context.progress.of("finding", sum(document.outline.pages for document in documents))
    hits = context.processes.map(partial(_recognise, work.survey, work.hints, {}), parts, report)
    found = finder.gather(work, {number: own for part in hits for number, own in part.items()})
    found = with_policy_mentions(found, work, evidence.population, policy)
    return _extraction(found, documents, readings, policy)


def batches(jobs: Sequence[finder.Job]) -> Iterator[list[finder.Job]]:
    """Runs of passages, each from one document. The last are short, so the cores end together."""
    batch: list[finder.Job] = []
    size, left = 0, sum(len(job.unit.text) + _FOR_A_PASSAGE for job in jobs)
    for job in jobs:
        enough = min(max(left // (2 * cores()), _FEWEST_CHARACTERS), _MOST_CHARACTERS)
        if batch and (size > enough or job.unit.document != batch[0].unit.document):
            yield batch
            batch, size, left = [], 0, left - size
        batch.append(job)
        size += len(job.unit.text) + _FOR_A_PASSAGE
    if batch:
        yield batch


def _recognise(
    survey: Survey,
    hints: finder.Hints,
    seen: dict[Unit, list[Hit]],
    jobs: list[finder.Job],
    beat: Beat,
) -> dict[int, list[Hit]]:
    """Each process fills its own copy of `seen`."""
    return finder.recognise(jobs, survey, hints, beat, seen)


def _hints(evidence: Evidence, policy: Policy, documents: Sequence[Prepared]) -> finder.Hints:
    population, settings = evidence.population, policy.identifiers
    model, recognizers = model_settings()
    return finder.Hints(
        listed=[Listed(p.ids[0], p.study, p.identity) for p in population.people]
        if population
        else (),
        studies=_given_studies(policy, [document.original.name for document in documents]),
        products=sorted(population.products) if population else (),
        id_patterns=settings.id_patterns,
        always_redact=settings.always_redact,
        always_keep=settings.always_keep,
        confidential=[(mark.term, mark.justification) for mark in policy.confidential if mark.term],
        model=model,
        recognizers=recognizers,
        gated=os.environ.get("CSR_REDACT_GATING") != "off",
    )


def _given_studies(policy: Policy, names: Sequence[str]) -> dict[int, str]:
    given = policy.studies.documents
    if unknown := given.keys() - set(names):
        raise BadInputError(
            "unknown-document",
            f"A study is given for {min(unknown)}, which is not in the package.",
            "Use the file's name, without its folder.",
        )
    return {number: given[name] for number, name in enumerate(names) if name in given}


def _extraction(
    found: finder.Found, documents: Sequence[Prepared], readings: Sequence[Reading], policy: Policy
) -> Extraction:
    names, outlines = [d.original.name for d in documents], [d.outline for d in documents]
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
    notes += [Note(Concern.STUDY_UNCLEAR, document, 1) for document in found.unclear]
    described = {mention.document for mention in mentions if mention.subject}
    notes += [
        Note(Concern.FILE_NAME, n, 1) for n in sorted(described) if describes_people(names[n])
    ]
    notes += _pictures_beside_subjects(readings, mentions)
    kept = [
        Document(
            name,
            outline,
            replace(
                reading,
                lines=[x for x in reading.lines if x.scanned],
                covered=[],
                small_pictures=[],
                notes=[],
                areas=[],
                questions=[],
            ),
        )
        for name, outline, reading in zip(names, outlines, readings, strict=True)
    ]
    marks = policy_marks(policy, names, outlines, readings)
    marks = marks._replace(areas=[*marks.areas, *(a for own in readings for a in own.areas)])
    studies, listings = (
        tuple(found.studies),
        tuple(_movable(own, documents, readings) for own in found.listings),
    )
    return Extraction(kept, mentions, notes, marks, None, found.rare_indication, studies, listings)


def _movable(
    listing: Listing, documents: Sequence[Prepared], readings: Sequence[Reading]
) -> Listing:
    """Only a PDF's text can move. An earlier box or a picture among the rows would stay behind."""
    reading = readings[listing.document]
    fixed = [(line.page, to_frame(line.angle).box(line_box(line))) for line in reading.covered]
    fixed += reading.small_pictures
    marks = Marks([Area(listing.document, page, box, False, "") for page, box in fixed])
    is_pdf = not documents[listing.document].original.is_text
    groups = (
        own if is_pdf and is_reordered(listing.document, own, marks) else Group(*own[:2])
        for own in listing.groups
    )
    return listing._replace(groups=tuple(groups))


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
