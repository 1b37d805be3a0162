"""The link stage: one record for each subject, from whatever the package says of that subject."""

from collections import defaultdict
from operator import attrgetter
from typing import NamedTuple

from nlp_models.mentions import Mention
from service.model.draft import Draft, Ruling
from service.model.marks import Marks
from service.stages.link.enrolment import Enrolment
from service.stages.link.subjects import Place, Subject, pages_of, subject_of
from service.stages.read.evidence import Evidence

_NUMBER = attrgetter("number")


class Linked(NamedTuple):
    everyone: list[Subject]  # in order of first mention
    ownerless: Subject
    enrolment: Enrolment
    marks: Marks

    @property
    def published(self) -> list[Subject]:
        """Those on pages that stay."""
        return [subject for subject in self.everyone if subject.published]


class Linker:
    """A subject whose mentions are the very same is not linked again."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._by_subject: tuple[list[Mention], dict[str, list[Mention]]] = ([], {})
        self._linked: dict[str, tuple[object, Subject]] = {}
        self._enrolled: tuple[dict[str, int], Enrolment] | None = None

    def link(self, draft: Draft) -> Linked:
        grouped, removed = self._grouped(draft), draft.marks.removed_pages()
        ownerless = grouped.pop("", [])
        documents = {key: mentions[0].document for key, mentions in grouped.items()}
        if self._enrolled is None or self._enrolled[0] != documents:
            self._enrolled = documents, Enrolment(documents, self._evidence)
        enrolment = self._enrolled[1]
        published = [m for m in ownerless if (m.document, m.page) not in removed]
        shared = _by_subject_spoken_of(published, draft)
        for key, mentions in grouped.items():
            gone = removed and removed & self._pages(key, mentions)
            study = enrolment.study_of[key]
            place = Place(study, study in enrolment.people, enrolment.matches.get(key))
            given = mentions, shared.get(key, []), place, gone
            if key not in self._linked or self._linked[key][0] != given:
                self._linked[key] = given, subject_of(key, *given, self._evidence)
        everyone = [self._linked[key][1] for key in grouped]
        return Linked(everyone, Subject("", ownerless, published), enrolment, draft.marks)

    def _grouped(self, draft: Draft) -> dict[str, list[Mention]]:
        """By subject, in order of first mention. What is dismissed is nobody's."""
        if draft.mentions != self._by_subject[0]:
            by_subject: dict[str, list[Mention]] = defaultdict(list)
            for mention in draft.mentions:
                by_subject[mention.subject or ""].append(mention)
            self._by_subject = list(draft.mentions), by_subject
        grouped = dict(self._by_subject[1])
        dismissed = {m.number: m for m, how in draft.ruled() if how is Ruling.DISMISS and m.subject}
        for key in {mention.subject or "" for mention in dismissed.values()}:
            grouped[key] = [m for m in grouped[key] if m.number not in dismissed]
        grouped[""] = sorted([*grouped.get("", ()), *dismissed.values()], key=_NUMBER)
        groups = (group for group in grouped.items() if group[1])
        return dict(sorted(groups, key=lambda group: group[1][0].number))

    def _pages(self, key: str, mentions: list[Mention]) -> set[tuple[int, int]]:
        if key in self._linked and (last := self._linked[key][1]).mentions == mentions:
            return last.pages
        return pages_of(mentions)


def _by_subject_spoken_of(mentions: list[Mention], draft: Draft) -> dict[str, list[Mention]]:
    """Headings and plural sentences. A summary's results are no part of a record."""
    found = defaultdict(list)
    for mention in mentions:
        if not mention.role and draft.rulings.get(mention.number) is not Ruling.DISMISS:
            for key in mention.about:
                found[key].append(mention)
    return found
