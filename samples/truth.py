"""The ground truth: the marked text of every page, and what it states of each subject."""

import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from samples.content.cohort import Cohort, Person
from samples.text import Identifier, Kept, Kind, Segment


def write_truth(path: Path, cohort: Cohort, pages: Sequence[Sequence[Segment]]) -> None:
    identifiers = []
    kept = []
    stated: defaultdict[str | None, set[Kind]] = defaultdict(set)
    for number, segments in enumerate(pages, start=1):
        for segment in segments:
            match segment.mark:
                case Identifier(kind, subject):
                    stated[subject].add(kind)
                    identifiers.append(
                        {"page": number, "kind": kind, "text": segment.text, "subject": subject}
                    )
                case Kept():
                    kept.append({"page": number, "text": segment.text})
    people = [s.person for s in cohort.subjects if s.person.id in stated]
    truth = {
        "study_size": len(cohort.subjects),
        "subjects": [{"id": p.id, "values": _values(p, stated[p.id])} for p in people],
        "identifiers": identifiers,
        "kept": kept,
    }
    path.write_text(json.dumps(truth, indent=1) + "\n", encoding="utf-8", newline="\n")


def _values(person: Person, stated: set[Kind]) -> dict[Kind, str | float]:
    values: dict[Kind, str | float] = {
        Kind.AGE: person.age,
        Kind.SEX: person.sex,
        Kind.RACE: person.race.term,
        Kind.COUNTRY: person.site.country.code,
        Kind.HEIGHT: person.height,
        Kind.WEIGHT: person.weight,
    }
    return {kind: value for kind, value in values.items() if kind in stated}
