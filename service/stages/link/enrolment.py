"""Which study each subject is counted in, and which rows of the population file are its people."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from nlp_models.mentions import ANONYMOUS
from nlp_models.studies import Study, known_as
from nlp_models.subjects.forms import parts_of
from nlp_models.subjects.roster import split_key
from service.population.datasets import Person
from service.population.matching import Match, match_subjects
from service.stages.read.evidence import Evidence


class Enrolment:
    def __init__(self, documents: Mapping[str, int], evidence: Evidence) -> None:
        """`documents` has each subject's key with the first document that mentions it."""
        studies = {study.name: study for study in evidence.studies}
        self.study_of = {
            key: named if (named := split_key(key)[0]) in studies else evidence.study_of(at).name
            for key, at in documents.items()
        }
        self.people: dict[str, list[Person]] = {}  # of the studies that have a file
        self.matches: dict[str, Match] = {}
        files = _by_study(evidence.population.people if evidence.population else [], list(studies))
        for name in studies:
            if on_file := known_as(name, files):
                self._enrol(name, {name: files.pop(on_file)})
        unfiled = [study for study in studies.values() if study.name not in self.people]
        claimed: dict[str, dict[str, list[Person]]] = defaultdict(dict)
        for on_file, people in files.items() if unfiled else ():
            best = max(unfiled, key=lambda study: self._claim(study, people))
            if len(studies) == 1 or any(self._claim(best, people)):
                claimed[best.name][on_file] = people
        for name, own in claimed.items():
            self._enrol(name, own if len(own) > 1 else {name: next(iter(own.values()))})

    def _match(self, study: str, people: Sequence[Person]) -> dict[str, Match]:
        keys = (key for key, own in self.study_of.items() if own == study)
        printed = {split_key(key)[1]: key for key in keys if not key.startswith(ANONYMOUS)}
        return {printed[own]: match for own, match in match_subjects([*printed], people).items()}

    def _claim(self, study: Study, people: Sequence[Person]) -> tuple[int, bool]:
        """For rows that name none of the package's studies."""
        found = sum(match.whole for match in self._match(study.name, people).values())
        return found, study.size is not None and study.size.size == len(people)

    def _enrol(self, study: str, files: Mapping[str, list[Person]]) -> None:
        """A document may tell of several studies. The file then says which is each subject's."""
        file_of = {id(person): name for name, people in files.items() for person in people}
        found = self._match(study, [person for people in files.values() for person in people])
        used = Counter(file_of[id(match.person)] for match in found.values())
        smallest = min(used or files, key=lambda name: len(files[name]))
        for key in [key for key, own in self.study_of.items() if own == study]:
            self.study_of[key] = file_of[id(found[key].person)] if key in found else smallest
        self.matches |= found
        self.people |= files


def _by_study(people: Sequence[Person], names: Sequence[str]) -> dict[str, list[Person]]:
    """With no STUDYID, a unique ID may still begin with its study."""
    beginnings = sorted(((parts_of(name), name) for name in names if name), reverse=True)
    files = defaultdict(list)
    for person in people:
        parts = parts_of(person.ids[0]) if person.ids and len(names) > 1 else ()
        begun = (name for own, name in beginnings if parts[: len(own)] == own)
        files[person.study or next(begun, "")].append(person)
    return dict(files)
