"""The link stage: one record for each subject, from whatever the package says of that subject."""

from collections import defaultdict
from operator import attrgetter
from typing import NamedTuple

from nlp_models.mentions import Mention
from service.model.draft import Draft, Ruling
from service.population.matching import Match
from service.stages.link.subjects import Subject, match_people, pages_of, subject_of
from service.stages.read.evidence import Evidence

_NUMBER = attrgetter("number")


class Linked(NamedTuple):
    everyone: list[Subject]  # in order of first mention
    ownerless: Subject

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
        self._matches: tuple[list[str], dict[str, Match]] = ([], {})

    def link(self, draft: Draft) -> Linked:
        grouped, removed = self._grouped(draft), draft.marks.removed_pages()
        ownerless = grouped.pop("", [])
        if list(grouped) != self._matches[0]:
            self._matches = list(grouped), match_people(list(grouped), self._evidence.population)
        for key, mentions in grouped.items():
            gone = removed and removed & self._pages(key, mentions)
            given = mentions, self._matches[1].get(key), gone
            if key not in self._linked or self._linked[key][0] != given:
                self._linked[key] = (
                    given,
                    subject_of(key, *given, self._evidence.population, self._evidence.dictionary),
                )
        published = [m for m in ownerless if (m.document, m.page) not in removed]
        everyone = [self._linked[key][1] for key in grouped]
        return Linked(everyone, Subject("", ownerless, published))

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
